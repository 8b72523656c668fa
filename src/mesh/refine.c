/* Uniform refinement. A corner of a child is the mean of some corners of its parent, and is named
 * by their bit mask. The children of cell c are numbered from c 2^dimension. */
#include "mesh/topology.h"

#include <string.h>

enum { MAX_NODES = 27, MASKS = 1 << MAX_CORNERS };

typedef struct {
    uint8_t mask[MAX_CORNERS][MAX_CORNERS];  /* [child][corner] */
    int parent_side[MAX_CORNERS][MAX_SIDES]; /* that a child's side lies in, or −1 */
} Pattern;

static const uint8_t triangles[4][3] = {{1, 3, 5}, {3, 2, 6}, {5, 6, 4}, {6, 5, 3}};
static const uint8_t corner_tetrahedra[4][4] = {
    {1, 3, 5, 9}, {3, 2, 6, 10}, {5, 6, 4, 12}, {9, 10, 12, 8}};

/* Between them lies an octahedron, with three diagonals: the ends of each, and the four other
 * corners in turn around it. */
static const uint8_t diagonals[3][6] = {
    {3, 12, 5, 9, 10, 6}, {5, 10, 3, 6, 12, 9}, {6, 9, 3, 10, 12, 5}};

/* One pattern per shape, and two more for the other diagonals of a tetrahedron. */
enum { PATTERN_COUNT = SHAPE_COUNT + 2 };

static uint8_t child_mask(Shape shape, int diagonal, int child, int corner)
{
    if (shape == SHAPE_TRIANGLE)
        return triangles[child][corner];
    if (shape == SHAPE_TETRAHEDRON && child < 4)
        return corner_tetrahedra[child][corner];
    if (shape == SHAPE_TETRAHEDRON)
        return diagonals[diagonal][corner < 2 ? corner : 2 + (child + corner) % 4];
    unsigned mask = 0; /* the edge, face or cell that has `child` and `corner` opposite */
    for (int k = 0; k < shape_info(shape)->corner_count; k++)
        mask |= (unsigned)(((k ^ child) & (k ^ corner)) == 0) << k;
    return (uint8_t)mask;
}

static int side_holding(const ShapeInfo *info, unsigned mask)
{
    for (int side = 0; side < info->side_count; side++) {
        unsigned rest = mask;
        for (int k = 0; k < info->side_corner_count; k++)
            rest &= ~(1U << info->side_corner[side][k]);
        if (rest == 0)
            return side;
    }
    return -1;
}

static Pattern make_pattern(Shape shape, int diagonal)
{
    const ShapeInfo *info = shape_info(shape);
    Pattern pattern = {0};
    for (int child = 0; child < 1 << info->dimension; child++) {
        for (int k = 0; k < info->corner_count; k++)
            pattern.mask[child][k] = child_mask(shape, diagonal, child, k);
        for (int side = 0; side < info->side_count; side++) {
            unsigned mask = 0;
            for (int k = 0; k < info->side_corner_count; k++)
                mask |= pattern.mask[child][info->side_corner[side][k]];
            pattern.parent_side[child][side] = side_holding(info, mask);
        }
    }
    return pattern;
}

/* The corners that the children of a shape have between them. */
typedef struct {
    int count;
    uint8_t mask[MAX_NODES];
} Nodes;

static Nodes list_nodes(Shape shape, const Pattern *pattern)
{
    const ShapeInfo *info = shape_info(shape);
    Nodes nodes = {0};
    for (int child = 0; child < 1 << info->dimension; child++)
        for (int k = 0; k < info->corner_count; k++)
            if (!memchr(nodes.mask, pattern->mask[child][k], (size_t)nodes.count))
                nodes.mask[nodes.count++] = pattern->mask[child][k];
    return nodes;
}

typedef struct {
    const Mesh *coarse;
    Pattern patterns[PATTERN_COUNT];
    Nodes nodes[SHAPE_COUNT];
} Refiner;

static const int *corners_of(const Mesh *mesh, int64_t cell)
{
    return mesh->corners + (cell << mesh->dimension);
}

/* Measured from the first corner, so that a coordinate that all share is kept exactly. */
static Point node_point(const Mesh *mesh, const int *corners, unsigned mask)
{
    const Point first = mesh->vertices[corners[__builtin_ctz(mask)]];
    Point sum = {{0}};
    int count = 0;
    for (; mask; mask &= mask - 1, count++)
        sum = point_add(sum, 1, point_sub(mesh->vertices[corners[__builtin_ctz(mask)]], first));
    return point_add(first, 1.0 / count, sum);
}

/* Always cutting along the shortest diagonal keeps tetrahedra from flattening, level by level. */
static const Pattern *choose_pattern(const Refiner *refiner, int64_t cell)
{
    const Mesh *mesh = refiner->coarse;
    if (mesh->shapes[cell] != SHAPE_TETRAHEDRON)
        return &refiner->patterns[mesh->shapes[cell]];
    int best = 0;
    double least = INFINITY;
    for (int d = 0; d < 3; d++) {
        const Point along = point_sub(node_point(mesh, corners_of(mesh, cell), diagonals[d][0]),
                                      node_point(mesh, corners_of(mesh, cell), diagonals[d][1]));
        if (point_dot(along, along) < least) {
            least = point_dot(along, along);
            best = d;
        }
    }
    return &refiner->patterns[best == 0 ? SHAPE_TETRAHEDRON : SHAPE_COUNT + best - 1];
}

/* A node is known by its least vertex and the one opposite. Centres of faces and cells are kept
 * apart from midpoints of edges by an offset. */
static void add_node_key(Keys *keys, const Mesh *mesh, const int *corners, unsigned mask)
{
    const int low = __builtin_ctz(mask), high = 31 - __builtin_clz(mask);
    int least = low;
    for (int k = low + 1; k <= high; k++)
        if ((mask >> k & 1) && corners[k] < corners[least])
            least = k;
    const int offset = mask == (1U << low | 1U << high) ? 0 : (int)mesh->vertex_count;
    keys_add_set(keys, 2, (const int[]){corners[least], corners[least ^ low ^ high] + offset});
}

/* Gives each node of each cell its vertex in the fine mesh. These are numbered as cells first meet
 * them, which keeps the vertices of neighbouring cells close in memory. */
static Status number_nodes(Pool *pool, const Refiner *refiner, int **numbers, int64_t *vertex_count,
                           Error *error)
{
    SCRATCH(scratch);
    const Mesh *coarse = refiner->coarse;
    int64_t count = 0;
    for (int64_t cell = 0; cell < coarse->cell_count; cell++)
        count += refiner->nodes[coarse->shapes[cell]].count;
    Keys keys = keys_new(&scratch, count, 2, 2 * (int)coarse->vertex_count);
    TRY(pool_status(&scratch, error));
    for (int64_t cell = 0; cell < coarse->cell_count; cell++) {
        const Nodes *nodes = &refiner->nodes[coarse->shapes[cell]];
        for (int n = 0; n < nodes->count; n++)
            add_node_key(&keys, coarse, corners_of(coarse, cell), nodes->mask[n]);
    }
    TRY(keys_match(pool, &keys, numbers, error));
    int *number = *numbers, next = 0;
    for (int i = 0; i < keys.count; i++)
        number[i] = number[i] == i ? next++ : number[number[i]];
    *vertex_count = next;
    return STATUS_OK;
}

static void make_children(const Refiner *refiner, const int *numbers, Point *vertices,
                          uint8_t *shapes, int *corners)
{
    const Mesh *coarse = refiner->coarse;
    const int dimension = coarse->dimension;
    int vertex_of[MASKS] = {0}, made = 0;
    for (int64_t cell = 0; cell < coarse->cell_count; cell++) {
        const Shape shape = coarse->shapes[cell];
        const Nodes *nodes = &refiner->nodes[shape];
        for (int n = 0; n < nodes->count; n++, numbers++) {
            vertex_of[nodes->mask[n]] = *numbers;
            if (*numbers == made)
                vertices[made++] = node_point(coarse, corners_of(coarse, cell), nodes->mask[n]);
        }
        const Pattern *pattern = choose_pattern(refiner, cell);
        for (int child = 0; child < 1 << dimension; child++) {
            const int64_t index = (cell << dimension) + child;
            shapes[index] = (uint8_t)shape;
            for (int k = 0; k < shape_info(shape)->corner_count; k++)
                corners[(index << dimension) + k] = vertex_of[pattern->mask[child][k]];
        }
    }
}

static void inherit_sets(const Refiner *refiner, int *neighbours)
{
    const Mesh *coarse = refiner->coarse;
    const int dimension = coarse->dimension, room = 2 * dimension;
    for (int64_t cell = 0; cell < coarse->cell_count; cell++) {
        const int side_count = shape_info(coarse->shapes[cell])->side_count;
        for (int side = 0; side < side_count; side++) {
            const int across = coarse->neighbours[cell * room + side];
            if (across >= -1)
                continue;
            const Pattern *pattern = choose_pattern(refiner, cell);
            for (int child = 0; child < 1 << dimension; child++)
                for (int k = 0; k < side_count; k++)
                    if (pattern->parent_side[child][k] == side)
                        neighbours[((cell << dimension) + child) * room + k] = across;
        }
    }
}

static Status copy_names(Pool *pool, const Mesh *coarse, Mesh *fine, Error *error)
{
    const char **names = NEW(pool, const char *, coarse->name_count);
    TRY(pool_status(pool, error));
    for (int i = 0; i < coarse->name_count; i++)
        names[i] = pool_text(pool, coarse->names[i]);
    fine->name_count = coarse->name_count;
    fine->set_count = coarse->set_count;
    fine->names = names;
    fine->set_has = pool_copy(pool, coarse->set_has,
                              (int64_t)coarse->set_count * coarse->name_count, sizeof(bool));
    return pool_status(pool, error);
}

static Status make_cells(Pool *pool, const Refiner *refiner, Mesh *fine, Error *error)
{
    SCRATCH(scratch);
    int *numbers = NULL;
    TRY(number_nodes(&scratch, refiner, &numbers, &fine->vertex_count, error));
    Point *vertices = NEW(pool, Point, fine->vertex_count);
    uint8_t *shapes = NEW(pool, uint8_t, fine->cell_count);
    int *corners = NEW(pool, int, fine->cell_count << fine->dimension);
    TRY(pool_status(pool, error));
    make_children(refiner, numbers, vertices, shapes, corners);
    fine->vertices = vertices;
    fine->shapes = shapes;
    fine->corners = corners;
    return STATUS_OK;
}

Status mesh_refine(Pool *pool, const Mesh *coarse, Mesh *fine, Error *error)
{
    Mesh mesh = {.dimension = coarse->dimension,
                 .cell_count = coarse->cell_count << coarse->dimension,
                 .bounds = coarse->bounds};
    if (mesh.cell_count > MAX_MESH_CELLS)
        return FAIL_INPUT(error, (Location){0},
                          "a refined mesh would have %lld cells, and one block may have %d; refine "
                          "less, or use several blocks",
                          (long long)mesh.cell_count, MAX_MESH_CELLS);
    Refiner refiner = {.coarse = coarse};
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        refiner.patterns[shape] = make_pattern(shape, 0);
        refiner.nodes[shape] = list_nodes(shape, &refiner.patterns[shape]);
    }
    for (int diagonal = 1; diagonal < 3; diagonal++)
        refiner.patterns[SHAPE_COUNT + diagonal - 1] = make_pattern(SHAPE_TETRAHEDRON, diagonal);
    TRY(make_cells(pool, &refiner, &mesh, error));

    int *neighbours = NEW(pool, int, mesh.cell_count * 2 * mesh.dimension);
    TRY(pool_status(pool, error));
    Flaw flaw;
    TRY(topology_connect(&mesh, neighbours, &flaw, error));
    if (flaw.kind != FLAW_NONE)
        return FAIL_INPUT(error, (Location){0},
                          "cells %d and %d of a mesh overlap, so it cannot be refined; mesh the "
                          "region again",
                          flaw.cell[0] >> mesh.dimension, flaw.cell[1] >> mesh.dimension);
    inherit_sets(&refiner, neighbours);
    mesh.neighbours = neighbours;
    TRY(copy_names(pool, coarse, &mesh, error));
    *fine = mesh;
    return STATUS_OK;
}
