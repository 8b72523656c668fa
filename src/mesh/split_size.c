/* The size of automatic subdomains. Small ones factor cheaply and stay in cache; large ones leave
 * fewer unknowns to the interface iteration. The balance lies near 1,000 local unknowns. */
#include "mesh/split.h"

/* Flat cells are drawn for layered rock. An upright interface then needs a constraint for about
 * every layer that it crosses, and parts of few layers keep the coarse problem small. */
static bool has_flat_cells(const Mesh *mesh)
{
    if (!mesh_is_box(mesh) || mesh->dimension < 3)
        return false;
    double width[3];
    for (int axis = 0; axis < 3; axis++)
        width[axis] = (mesh->bounds.upper.x[axis] - mesh->bounds.lower.x[axis]) / mesh->size[axis];
    return 3.5 * width[2] < fmin(width[0], width[1]);
}

SplitSize split_size(const Block *block, const Mesh *mesh)
{
    static const double EDGE[][2] = {
        [SCHEME_TPFA] = {32, 8}, [SCHEME_RT0] = {24, 7},         [SCHEME_BDM1] = {18, 5},
        [SCHEME_RT1] = {18, 5},  [SCHEME_TAYLOR_HOOD] = {12, 4},
    };
    double edge = EDGE[block->scheme][mesh->dimension - 2];
    if (shape_info(mesh_shape(mesh, 0))->simplex) /* fewer unknowns to a cell */
        edge *= 1.4;
    if (has_flat_cells(mesh))
        return (SplitSize){.edge = {1.25 * edge, 1.25 * edge, 0.625 * edge}, .whole = 4};
    return (SplitSize){.edge = {edge, edge, mesh->dimension == 3 ? edge : 1}, .whole = 4};
}
