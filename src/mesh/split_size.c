/* The size of automatic subdomains. Small ones factor cheaply and stay in cache; large ones leave
 * fewer unknowns to the interface iteration. The balance lies near 1,000 local unknowns. */
#include "mesh/split.h"

SplitSize split_size(const Block *block, const Mesh *mesh)
{
    static const double EDGE[][2] = {
        [SCHEME_TPFA] = {32, 8}, [SCHEME_RT0] = {24, 7},         [SCHEME_BDM1] = {18, 5},
        [SCHEME_RT1] = {18, 5},  [SCHEME_TAYLOR_HOOD] = {12, 4},
    };
    double edge = EDGE[block->scheme][mesh->dimension - 2];
    if (shape_info(mesh_shape(mesh, 0))->simplex) /* fewer unknowns to a cell */
        edge *= 1.4;
    return (SplitSize){.edge = {edge, edge, mesh->dimension == 3 ? edge : 1}, .whole = 4};
}
