/* From the content of a Gmsh file to a checked mesh. Cells keep the order of the file. */
#include "mesh/gmsh.h"

#include "base/file.h"
#include "mesh/bounds.h"
#include "mesh/topology.h"

#include <float.h>
#include <string.h>

typedef struct {
    const GmshFile *file;
    Mesh mesh;
    Point *vertices;
    uint8_t *shapes;
    int *corners;
    int *element_of; /* [cell_count] */
    int *vertex_of;  /* [node_count], or −1 */
} Builder;

static const GmshElement *element_at(const Builder *builder, int64_t cell)
{
    return &builder->file->elements[builder->element_of[cell]];
}

static Status refuse_element(const GmshFile *file, const GmshElement *element, const char *fault,
                             Error *error)
{
    return FAIL_INPUT(error, gmsh_location(file, element->offset), "element %lld, a %s, %s",
                      (long long)element->tag, element->family->name, fault);
}

static Status find_dimension(const GmshFile *file, int *dimension, Error *error)
{
    const Location where = {.file = file->path};
    if (file->element_count > MAX_MESH_CELLS)
        return FAIL_INPUT(error, where, "the mesh has %lld elements, and one file may have %d",
                          (long long)file->element_count, MAX_MESH_CELLS);
    *dimension = 0;
    for (int64_t i = 0; i < file->element_count; i++)
        if (file->elements[i].family->dimension > *dimension)
            *dimension = file->elements[i].family->dimension;
    if (*dimension < 2)
        return FAIL_INPUT(error, where,
                          "the mesh has no cells; mesh it with gmsh -2 or -3, and if it has "
                          "physical groups, put its surfaces or volumes in one too");
    return STATUS_OK;
}

/* Gmsh lists the corners of a quadrilateral, and of each end of a hexahedron, in turn. */
static Status add_cell(Builder *builder, int index, Error *error)
{
    const GmshFile *file = builder->file;
    const GmshElement *element = &file->elements[index];
    const Shape shape = element->family->shape;
    if (shape == SHAPE_COUNT)
        return refuse_element(file, element,
                              "is not supported; mesh with tetrahedra or with hexahedra", error);
    Mesh *mesh = &builder->mesh;
    const bool simplex = shape_info(shape)->simplex;
    int *corners = builder->corners + (mesh->cell_count << mesh->dimension);
    for (int k = 0; k < element->family->corner_count; k++) {
        const int64_t tag = file->corners[element->first + k], node = gmsh_find_node(file, tag);
        if (node < 0)
            return FAIL_INPUT(error, gmsh_location(file, element->offset),
                              "element %lld has the node %lld, which $Nodes does not list",
                              (long long)element->tag, (long long)tag);
        if (builder->vertex_of[node] < 0)
            builder->vertex_of[node] = (int)mesh->vertex_count++;
        corners[simplex ? k : k ^ (k >> 1 & 1)] = builder->vertex_of[node];
    }
    builder->shapes[mesh->cell_count] = (uint8_t)shape;
    builder->element_of[mesh->cell_count++] = index;
    return STATUS_OK;
}

static Status gather_cells(Pool *pool, Pool *scratch, Builder *builder, const bool *chosen,
                           Error *error)
{
    const GmshFile *file = builder->file;
    Mesh *mesh = &builder->mesh;
    int64_t count = 0;
    for (int64_t i = 0; i < file->element_count; i++)
        count += chosen[i];
    mesh->shapes = builder->shapes = NEW(pool, uint8_t, count);
    mesh->corners = builder->corners = NEW(pool, int, count << mesh->dimension);
    builder->element_of = NEW(scratch, int, count);
    builder->vertex_of = NEW(scratch, int, file->node_count);
    TRY(pool_status(pool, error));
    TRY(pool_status(scratch, error));
    memset(builder->vertex_of, -1, (size_t)file->node_count * sizeof(int));
    for (int i = 0; i < file->element_count; i++)
        if (chosen[i])
            TRY(add_cell(builder, i, error));

    mesh->vertices = builder->vertices = NEW(pool, Point, mesh->vertex_count);
    TRY(pool_status(pool, error));
    for (int64_t node = 0; node < file->node_count; node++)
        if (builder->vertex_of[node] >= 0)
            builder->vertices[builder->vertex_of[node]] = file->nodes[node].point;
    mesh->bounds = bounds_around((int)mesh->vertex_count, mesh->vertices);
    return STATUS_OK;
}

/* Format 2 lists a cell once for each physical group that holds it, with its nodes in any order. */
static Status drop_repeats(Builder *builder, Error *error)
{
    SCRATCH(scratch);
    Mesh *mesh = &builder->mesh;
    const int room = 1 << mesh->dimension;
    int width = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (shape_info(mesh->shapes[cell])->corner_count > width)
            width = shape_info(mesh->shapes[cell])->corner_count;
    Keys keys = keys_new(&scratch, mesh->cell_count, width, (int)mesh->vertex_count);
    TRY(pool_status(&scratch, error));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        keys_add_set(&keys, shape_info(mesh->shapes[cell])->corner_count,
                     mesh->corners + cell * room);
    int *first = NULL;
    TRY(keys_match(&scratch, &keys, &first, error));
    mesh->cell_count = 0;
    for (int64_t cell = 0; cell < keys.count; cell++) {
        if (first[cell] != cell)
            continue;
        const int64_t to = mesh->cell_count++;
        builder->shapes[to] = builder->shapes[cell];
        builder->element_of[to] = builder->element_of[cell];
        memmove(builder->corners + to * room, builder->corners + cell * room,
                (size_t)room * sizeof(int));
    }
    return STATUS_OK;
}

/* Moves a 2D mesh to z = 0. */
static Status flatten(Builder *builder, Error *error)
{
    Bounds *bounds = &builder->mesh.bounds;
    const Point extent = point_sub(bounds->upper, bounds->lower);
    const double noise =
        1e-9 * fmax(extent.x[0], extent.x[1]) + 16 * DBL_EPSILON * fabs(bounds->upper.x[2]);
    if (!(extent.x[2] <= noise))
        return FAIL_INPUT(error, (Location){.file = builder->file->path},
                          "the mesh has only surfaces, and their z runs from %.10g to %.10g; a 2D "
                          "mesh must lie in a plane of constant z, and a 3D mesh needs gmsh -3 "
                          "and, if it has physical groups, a Physical Volume",
                          bounds->lower.x[2], bounds->upper.x[2]);
    for (int64_t i = 0; i < builder->mesh.vertex_count; i++)
        builder->vertices[i].x[2] = 0;
    bounds->lower.x[2] = bounds->upper.x[2] = 0;
    return STATUS_OK;
}

/* The sign of the Jacobian at a corner; 0 if rounding in the coordinates could have made it. */
static int corner_sign(const Mesh *mesh, const int *corners, bool simplex, int corner)
{
    const Point origin = mesh->vertices[corners[corner]];
    Point edge[3] = {[2] = {{0, 0, 1}}}, reach = {{0}};
    for (int a = 0; a < mesh->dimension; a++) {
        const Point end = mesh->vertices[corners[simplex ? a + 1 : corner ^ 1 << a]];
        edge[a] = corner >> a & 1 ? point_sub(origin, end) : point_sub(end, origin);
        for (int i = 0; i < 3; i++)
            reach.x[i] += fabs(origin.x[i]) + fabs(end.x[i]);
    }
    double determinant = 0, noise = 0;
    for (int a = 0; a < mesh->dimension; a++) {
        const Point cofactors = point_cross(edge[(a + 1) % 3], edge[(a + 2) % 3]);
        determinant = point_dot(edge[a], cofactors);
        for (int i = 0; i < 3; i++)
            noise += 2 * DBL_EPSILON * reach.x[i] * fabs(cofactors.x[i]);
    }
    return (determinant > noise) - (determinant < -noise);
}

/* Makes a cell positive, by exchanging its first two axes if need be. */
static Status orient(Builder *builder, int64_t cell, Error *error)
{
    const ShapeInfo *info = shape_info(builder->shapes[cell]);
    int *corners = builder->corners + (cell << info->dimension);
    const int sign = corner_sign(&builder->mesh, corners, info->simplex, 0);
    for (int k = 0; k < (info->simplex ? 1 : info->corner_count); k++) {
        const int own = k == 0 ? sign : corner_sign(&builder->mesh, corners, false, k);
        if (own == 0 || own != sign)
            return refuse_element(builder->file, element_at(builder, cell),
                                  own == 0 ? "is degenerate: it is flat at a corner; mesh it again"
                                           : "is not convex, or is twisted; mesh it again",
                                  error);
    }
    for (int k = 1; sign < 0 && k < info->corner_count; k += 4) {
        const int kept = corners[k];
        corners[k] = corners[k + 1];
        corners[k + 1] = kept;
    }
    return STATUS_OK;
}

static Status refuse_flaw(const Builder *builder, Flaw flaw, Error *error)
{
    long long tag[3];
    for (int i = 0; i < 3; i++)
        tag[i] = element_at(builder, flaw.cell[i])->tag;
    const Location where = gmsh_location(builder->file, element_at(builder, flaw.cell[1])->offset);
    if (flaw.kind == FLAW_BRANCH)
        return FAIL_INPUT(error, where,
                          "elements %lld, %lld and %lld share one side, which at most two cells "
                          "may do; remove the surfaces or volumes that overlap",
                          tag[0], tag[1], tag[2]);
    if (flaw.kind == FLAW_FOLD)
        return FAIL_INPUT(error, where,
                          "elements %lld and %lld overlap: the mesh folds over at their common "
                          "side; mesh it again",
                          tag[0], tag[1]);
    return FAIL_INPUT(error, where,
                      "elements %lld and %lld put a triangle against a quadrilateral; give the "
                      "tetrahedra and the hexahedra a physical group and a block each",
                      tag[0], tag[1]);
}

static Status connect_cells(Pool *pool, Builder *builder, Error *error)
{
    Mesh *mesh = &builder->mesh;
    int *neighbours = NEW(pool, int, mesh->cell_count * 2 * mesh->dimension);
    TRY(pool_status(pool, error));
    Flaw flaw;
    TRY(topology_connect(mesh, neighbours, &flaw, error));
    if (flaw.kind != FLAW_NONE)
        return refuse_flaw(builder, flaw, error);
    mesh->neighbours = neighbours;
    return gmsh_name_sides(pool, builder->file, builder->vertex_of, mesh, neighbours, error);
}

static void warn_of_losses(const Builder *builder, Warnings *warnings)
{
    const Location where = {.file = builder->file->path};
    bool curved = false;
    for (int64_t cell = 0; cell < builder->mesh.cell_count && !curved; cell++)
        curved = element_at(builder, cell)->curved;
    if (curved)
        warn(warnings, where,
             "cells of second order or higher are read by their corners, so their edges are "
             "straight");
    if (builder->file->periodic)
        warn(warnings, where, "$Periodic is ignored: periodic sides are ordinary boundaries");
}

Status gmsh_load(Pool *pool, const char *path, const char *data, size_t size, const char *group,
                 Location where, Warnings *warnings, Mesh *mesh, Error *error)
{
    SCRATCH(scratch);
    GmshFile file = {.path = path, .data = data, .size = size};
    Builder builder = {.file = &file};
    bool *chosen = NULL;
    TRY(gmsh_parse(&scratch, &file, error));
    TRY(find_dimension(&file, &builder.mesh.dimension, error));
    TRY(gmsh_choose(&scratch, &file, builder.mesh.dimension, group, where, &chosen, error));
    TRY(gather_cells(pool, &scratch, &builder, chosen, error));
    TRY(drop_repeats(&builder, error));
    if (builder.mesh.dimension == 2)
        TRY(flatten(&builder, error));
    for (int64_t cell = 0; cell < builder.mesh.cell_count; cell++)
        TRY(orient(&builder, cell, error));
    TRY(connect_cells(pool, &builder, error));
    warn_of_losses(&builder, warnings);
    *mesh = builder.mesh;
    return STATUS_OK;
}

/* Whether the first line shows wide characters or a lone CR, which no binary mesh has there. */
static bool is_foreign_text(Bytes bytes)
{
    const size_t length = strcspn(bytes.data, "\r\n");
    const char *end = bytes.data + length;
    return length < bytes.size && (*end == '\0' || (*end == '\r' && end[1] != '\n'));
}

Status mesh_read_gmsh(Pool *pool, const char *path, const char *group, Location where,
                      Warnings *warnings, Mesh *mesh, Error *error)
{
    SCRATCH(scratch);
    Bytes bytes;
    TRY(file_read(&scratch, path, where, &bytes, error));
    if (is_foreign_text(bytes))
        TRY(text_decode(&scratch, &bytes, path, error));
    return gmsh_load(pool, path, bytes.data, bytes.size, group, where, warnings, mesh, error);
}
