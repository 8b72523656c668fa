#include "mesh/topology.h"

#include <string.h>

Keys keys_new(Pool *pool, int64_t capacity, int width, int range)
{
    return (Keys){.width = width, .range = range, .items = NEW(pool, int, capacity *width)};
}

static int *key_at(const Keys *keys, int index)
{
    return keys->items + (int64_t)index * keys->width;
}

void keys_add_set(Keys *keys, int count, const int *vertices)
{
    int *key = key_at(keys, keys->count++);
    for (int i = 0; i < count; i++) {
        int j = i;
        for (; j > 0 && key[j - 1] > vertices[i]; j--)
            key[j] = key[j - 1];
        key[j] = vertices[i];
    }
    for (int i = count; i < keys->width; i++)
        key[i] = -1;
}

/* One stable counting sort of `from` by a column of the keys. `start` has range + 2 entries. */
static void sort_by_column(const Keys *keys, int column, const int *from, int *to, int *start)
{
    memset(start, 0, ((size_t)keys->range + 2) * sizeof *start);
    for (int i = 0; i < keys->count; i++)
        start[key_at(keys, i)[column] + 2]++;
    for (int value = 0; value <= keys->range; value++)
        start[value + 1] += start[value];
    for (int i = 0; i < keys->count; i++)
        to[start[key_at(keys, from[i])[column] + 1]++] = from[i];
}

/* A radix sort, unlike a search among the cells at each vertex, is linear for any valence. */
Status keys_match(Pool *pool, const Keys *keys, int **first, Error *error)
{
    SCRATCH(scratch);
    int *result = NEW(pool, int, keys->count);
    int *order = NEW(&scratch, int, keys->count);
    int *start = NEW(&scratch, int, (int64_t)keys->range + 2);
    TRY(pool_status(pool, error));
    TRY(pool_status(&scratch, error));

    /* The passes alternate between the two arrays, and end in `order`. */
    int *const list[2] = {order, result};
    for (int i = 0; i < keys->count; i++)
        list[keys->width % 2][i] = i;
    for (int column = keys->width - 1; column >= 0; column--)
        sort_by_column(keys, column, list[(column + 1) % 2], list[column % 2], start);

    const size_t bytes = (size_t)keys->width * sizeof(int);
    for (int i = 0, leader = 0; i < keys->count; i++) {
        if (i == 0 || memcmp(key_at(keys, order[i]), key_at(keys, order[i - 1]), bytes) != 0)
            leader = order[i];
        result[order[i]] = leader;
    }
    *first = result;
    return STATUS_OK;
}

int topology_side_vertices(const Mesh *mesh, Facet facet, int vertices[MAX_SIDE_CORNERS])
{
    const ShapeInfo *info = shape_info(mesh->shapes[facet.cell]);
    const int *corners = mesh->corners + (facet.cell << mesh->dimension);
    for (int k = 0; k < info->side_corner_count; k++)
        vertices[k] = corners[info->side_corner[facet.side][k]];
    return info->side_corner_count;
}

/* The sense in which a side's vertex numbers turn, seen from outside the cell. */
static bool side_sense(const Mesh *mesh, Facet facet)
{
    int v[MAX_SIDE_CORNERS] = {0};
    const int count = topology_side_vertices(mesh, facet, v);
    /* ShapeInfo lists the corners of a side in one sense or the other, by the side's number. */
    const bool simplex = shape_info(mesh->shapes[facet.cell])->simplex;
    const bool listed = (simplex ? facet.side : facet.side / 2 + facet.side + 1) % 2;
    if (count == 2)
        return listed != (v[0] < v[1]);
    const int turn[MAX_SIDE_CORNERS] = {v[0], v[1], v[count - 1], v[2]};
    int least = 0;
    for (int k = 1; k < (count == 3 ? 3 : 4); k++)
        least = turn[k] < turn[least] ? k : least;
    return listed != (turn[(least + 1) % count] < turn[(least + count - 1) % count]);
}

static int widest_side(const Mesh *mesh)
{
    return memchr(mesh->shapes, SHAPE_HEXAHEDRON, (size_t)mesh->cell_count) ? 4 : mesh->dimension;
}

/* The boundary triangles, and every triangle within a boundary quadrilateral, with their cells. */
static void list_triangles(const Mesh *mesh, const int *neighbours, Keys *keys, int *cells)
{
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int side = 0; side < shape_info(mesh->shapes[cell])->side_count; side++) {
            if (neighbours[cell * MAX_SIDES + side] >= 0)
                continue;
            int v[MAX_SIDE_CORNERS] = {0};
            const int count = topology_side_vertices(mesh, (Facet){cell, side}, v);
            for (int k = 0; k < (count == 3 ? 1 : 4); k++) {
                cells[keys->count] = cell;
                keys_add_set(keys, 3, (const int[]){v[k], v[(k + 1) % 4], v[(k + 2) % 4]});
            }
        }
}

/* Tetrahedra against a hexahedron would otherwise leave a wall inside the mesh. */
static Status find_misfit(const Mesh *mesh, const int *neighbours, Flaw *flaw, Error *error)
{
    SCRATCH(scratch);
    int64_t capacity = 0;
    for (int64_t i = 0; i < mesh->cell_count * MAX_SIDES; i++)
        capacity += neighbours[i] < 0 ? 4 : 0;
    Keys keys = keys_new(&scratch, capacity, 3, (int)mesh->vertex_count);
    int *cells = NEW(&scratch, int, capacity);
    TRY(pool_status(&scratch, error));
    list_triangles(mesh, neighbours, &keys, cells);
    int *first = NULL;
    TRY(keys_match(&scratch, &keys, &first, error));
    for (int i = 0; i < keys.count && flaw->kind == FLAW_NONE; i++)
        if (mesh->shapes[cells[i]] != mesh->shapes[cells[first[i]]])
            *flaw = (Flaw){FLAW_MISFIT, {cells[first[i]], cells[i]}};
    return STATUS_OK;
}

static Flaw join_sides(const Mesh *mesh, const int *first, int *neighbours)
{
    const int room = 2 * mesh->dimension;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int side = 0; side < room; side++) {
            const int own = cell * room + side, twin = first[own];
            neighbours[own] = -1;
            if (twin == own || side >= shape_info(mesh->shapes[cell])->side_count)
                continue;
            const int other = twin / room;
            if (neighbours[twin] >= 0)
                return (Flaw){FLAW_BRANCH, {other, neighbours[twin], cell}};
            if (side_sense(mesh, (Facet){cell, side}) ==
                side_sense(mesh, (Facet){other, twin % room}))
                return (Flaw){FLAW_FOLD, {other, cell}};
            neighbours[own] = other;
            neighbours[twin] = cell;
        }
    return (Flaw){FLAW_NONE, {0}};
}

Status topology_connect(const Mesh *mesh, int *neighbours, Flaw *flaw, Error *error)
{
    SCRATCH(scratch);
    const int room = 2 * mesh->dimension, width = widest_side(mesh);
    Keys keys = keys_new(&scratch, mesh->cell_count * room, width, (int)mesh->vertex_count);
    TRY(pool_status(&scratch, error));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int side = 0; side < room; side++) {
            int v[MAX_SIDE_CORNERS];
            const bool real = side < shape_info(mesh->shapes[cell])->side_count;
            keys_add_set(&keys, real ? topology_side_vertices(mesh, (Facet){cell, side}, v) : 0, v);
        }
    int *first = NULL;
    TRY(keys_match(&scratch, &keys, &first, error));
    *flaw = join_sides(mesh, first, neighbours);
    pool_free(&scratch);
    const bool mixed =
        width == 4 && memchr(mesh->shapes, SHAPE_TETRAHEDRON, (size_t)mesh->cell_count);
    return mixed && flaw->kind == FLAW_NONE ? find_misfit(mesh, neighbours, flaw, error)
                                            : STATUS_OK;
}
