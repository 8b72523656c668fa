#include "mesh/mesh.h"

#include "mesh/bounds.h"

#include <float.h>

double mesh_rounding(const Mesh *mesh)
{
    return mesh->noise + 2 * DBL_EPSILON * bounds_magnitude(mesh->bounds);
}

Shape mesh_shape(const Mesh *mesh, int64_t cell)
{
    if (!mesh_is_box(mesh))
        return (Shape)mesh->shapes[cell];
    return mesh->dimension == 2 ? SHAPE_QUADRILATERAL : SHAPE_HEXAHEDRON;
}

static void box_cell(const Mesh *mesh, int64_t index, Cell *cell)
{
    int at[3];
    mesh_position(mesh, index, at);
    const int64_t row = (int64_t)mesh->size[0] + 1, layer = row * ((int64_t)mesh->size[1] + 1);
    for (int c = 0; c < 1 << mesh->dimension; c++) {
        const int i = at[0] + (c & 1), j = at[1] + (c >> 1 & 1), k = at[2] + (c >> 2);
        cell->vertex[c] = i + row * j + layer * k;
        cell->corner[c] = (Point){{mesh->nodes[0][i], mesh->nodes[1][j], mesh->nodes[2][k]}};
    }
}

void mesh_cell(const Mesh *mesh, int64_t index, Cell *cell)
{
    cell->shape = mesh_shape(mesh, index);
    cell->aligned = mesh_is_box(mesh);
    if (cell->aligned) {
        box_cell(mesh, index, cell);
        return;
    }
    const int *corners = mesh->corners + (index << mesh->dimension);
    const int count = shape_info(cell->shape)->corner_count;
    for (int c = 0; c < count; c++) {
        cell->vertex[c] = corners[c];
        cell->corner[c] = mesh->vertices[corners[c]];
    }
}

static Facet box_across(const Mesh *mesh, Facet facet)
{
    int at[3];
    mesh_position(mesh, facet.cell, at);
    const int axis = facet.side / 2;
    at[axis] += facet.side % 2 ? 1 : -1;
    const bool inside = at[axis] >= 0 && at[axis] < mesh->size[axis];
    return (Facet){inside ? mesh_index(mesh, at) : -1, facet.side ^ 1};
}

static bool same_vertices(const Mesh *mesh, Facet facet, Facet other)
{
    const ShapeInfo *info = shape_info(mesh_shape(mesh, facet.cell));
    const ShapeInfo *other_info = shape_info(mesh_shape(mesh, other.cell));
    const int *corners = mesh->corners + (facet.cell << mesh->dimension);
    const int *other_corners = mesh->corners + (other.cell << mesh->dimension);
    int shared = 0;
    for (int k = 0; k < info->side_corner_count; k++)
        for (int l = 0; l < other_info->side_corner_count; l++)
            shared += corners[info->side_corner[facet.side][k]] ==
                      other_corners[other_info->side_corner[other.side][l]];
    return shared == info->side_corner_count;
}

Facet mesh_across(const Mesh *mesh, Facet facet)
{
    if (mesh_is_box(mesh))
        return box_across(mesh, facet);
    const int cell = mesh_neighbours(mesh, facet.cell)[facet.side];
    if (cell < 0)
        return (Facet){-1, 0};
    const int *back = mesh_neighbours(mesh, cell);
    const int side_count = shape_info(mesh_shape(mesh, cell))->side_count;
    Facet across = {-1, 0};
    for (int side = 0; side < side_count; side++) {
        /* Two cells may share more than one side; only then do the vertices have to decide. */
        const Facet candidate = {cell, side};
        if (back[side] == facet.cell && (across.cell < 0 || same_vertices(mesh, facet, candidate)))
            across = candidate;
    }
    return across;
}

bool mesh_side_is_named(const Mesh *mesh, Facet facet, int name)
{
    if (mesh_is_box(mesh) || name < 0 || name >= mesh->name_count)
        return false;
    const int neighbour = mesh_neighbours(mesh, facet.cell)[facet.side];
    return neighbour < 0 && mesh->set_has[(int64_t)(-1 - neighbour) * mesh->name_count + name];
}
