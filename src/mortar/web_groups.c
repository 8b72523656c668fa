/* The unknowns of the Stokes mortar, their groups, and the map from them to every port. */
#include "mesh/plane.h"
#include "mortar/algebra.h"
#include "mortar/web_parts.h"

#include <stdlib.h>

/* A node that follows no other, and the pieces that it reaches. */
typedef struct {
    int node, side_count;
    const int *sides;
} Source;

/* Both pieces of a shred know all its nodes, so that either can report on it. */
static Status find_reach(Pool *pool, const Web *web, const Sparse *weights, Sparse *reach,
                         Error *error)
{
    SCRATCH(scratch);
    Triplets list = {.pool = &scratch};
    for (int i = 0; i < web->shreds.count; i++) {
        const Shred *shred = web_shred(web, i);
        const int *piece = web->layout->interfaces[shred->interface].piece;
        const int panes[] = {shred->carrier, shred->pane[0], shred->pane[1]};
        for (int p = 0; p < (shred->panel == NO_PANEL ? 1 : 3); p++) {
            const Pane *pane = web_pane(web, panes[p]);
            for (int k = 0; k < 2 * pane->node_count; k++)
                triplets_add(&list, piece[k % 2], pane->node[k / 2], 1);
        }
    }
    Sparse known;
    TRY(sparse_assemble(&scratch, web->layout->piece_count, web->nodes.count, &list, &known,
                        error));
    return sparse_product(pool, &known, weights, reach, error);
}

static int compare_sides(const Source *a, const Source *b)
{
    for (int s = 0; s < a->side_count && s < b->side_count; s++)
        if (a->sides[s] != b->sides[s])
            return a->sides[s] - b->sides[s];
    return a->side_count - b->side_count;
}

static int compare_sources(const void *left, const void *right)
{
    const Source *a = left, *b = right;
    const int order = compare_sides(a, b);
    return order != 0 ? order : a->node - b->node;
}

/* The directions of a node's unknowns. Against Darcy they are the normal and the tangents, whose
 * resistances differ by many orders. Gives their number. */
static int directions_of(const Web *web, const WebNode *node, Point directions[3])
{
    if (node->restraint.hold != HOLD_NONE) {
        directions[0] = node->restraint.vector;
        return 1;
    }
    Interface plane = {0};
    plane_set(node->at, point_norm(node->normal) > 0 ? node->normal : (Point){{1}}, web->dimension,
              &plane);
    directions[0] = plane.normal;
    directions[1] = plane.tangent[0];
    directions[2] = plane.tangent[1];
    return web->dimension;
}

static void add_column(const Web *web, const Sparse *weights, int node, Point vector, int column,
                       Triplets *values)
{
    for (int k = weights->start[node]; k < weights->start[node + 1]; k++)
        for (int a = 0; a < web->dimension; a++)
            if (vector.x[a] != 0)
                triplets_add(values, weights->row[k] * web->dimension + a, column,
                             weights->value[k] * vector.x[a]);
}

static Status list_sources(Pool *pool, const Web *web, const Sparse *reach, Source **sources,
                           int *count, Error *error)
{
    *sources = NEW(pool, Source, web->nodes.count);
    TRY(pool_status(pool, error));
    *count = 0;
    for (int n = 0; n < web->nodes.count; n++) {
        const int sides = reach->start[n + 1] - reach->start[n];
        if (sides > 0 && web_node(web, n)->restraint.hold != HOLD_ALL)
            (*sources)[(*count)++] = (Source){n, sides, reach->row + reach->start[n]};
    }
    qsort(*sources, (size_t)*count, sizeof **sources, compare_sources);
    return STATUS_OK;
}

/* Makes the groups, and lists each node's velocity for each unknown and for the lift. */
static Status number_unknowns(Pool *pool, Web *web, const Sparse *weights, Triplets *values,
                              Error *error)
{
    SCRATCH(scratch);
    Sparse reach;
    Source *sources;
    int count;
    TRY(find_reach(&scratch, web, weights, &reach, error));
    TRY(list_sources(&scratch, web, &reach, &sources, &count, error));
    List groups = LIST(pool, Group);
    int *group_of = NEW(pool, int, (int64_t)count * web->dimension);
    int *first_unknown = NEW(pool, int, count);
    for (const Source *source = sources; source < sources + count; source++) {
        if (first_unknown && (source == sources || compare_sides(source - 1, source) != 0)) {
            first_unknown[groups.count] = web->unknown_count;
            const int *sides = pool_copy(pool, source->sides, source->side_count, sizeof(int));
            list_add(&groups, &(Group){source->side_count, sides, .kind = GROUP_STOKES});
        }
        TRY(pool_status(pool, error));
        Point directions[3];
        const int size = directions_of(web, web_node(web, source->node), directions);
        ((Group *)groups.items)[groups.count - 1].size += size;
        for (int k = 0; k < size; k++) {
            group_of[web->unknown_count] = groups.count - 1;
            add_column(web, weights, source->node, directions[k], web->unknown_count++, values);
        }
    }
    for (int n = 0; n < web->nodes.count; n++)
        if (web_node(web, n)->restraint.hold == HOLD_ALL)
            add_column(web, weights, n, web_node(web, n)->restraint.vector, web->unknown_count,
                       values);
    web->groups = groups.items;
    web->group_count = groups.count;
    web->group_of = group_of;
    web->first_unknown = first_unknown;
    return pool_status(pool, error);
}

/* The flat projection: a Darcy port is a moment of the mortar's flow into the Stokes side. */
static void add_darcy_ports(const Web *web, const Shred *shred, int side, Triplets *ports)
{
    const Pane *darcy = web_pane(web, shred->pane[side]), *carrier = web_pane(web, shred->carrier);
    const Point normal = web_pane(web, shred->pane[1 - side])->sheet.normal;
    double sums[MAX_SIDE_CORNERS][MAX_PANE_NODES] = {{0}};
    PlaneRule rule;
    shred_rule(web, shred, &rule);
    for (int q = 0; q < rule.count; q++) {
        double tests[MAX_SIDE_CORNERS], values[MAX_PANE_NODES];
        pane_port_functions(darcy, rule.point[q], tests);
        pane_functions(carrier, rule.point[q], values);
        for (int i = 0; i < darcy->port_count; i++)
            vector_add(carrier->node_count, rule.weight[q] * tests[i], values, sums[i]);
    }
    const int first = web->nodes.count * web->dimension + darcy->first_port;
    for (int i = 0; i < darcy->port_count; i++)
        for (int k = 0; k < carrier->node_count; k++)
            for (int a = 0; a < web->dimension; a++)
                if (normal.x[a] != 0)
                    triplets_add(ports, first + i, carrier->node[k] * web->dimension + a,
                                 -normal.x[a] * sums[i][k]);
}

/* The velocities of the nodes and then the Darcy ports, given the velocities. */
static Status find_ports(Pool *pool, const Web *web, Sparse *ports, Error *error)
{
    SCRATCH(scratch);
    const int velocities = web->nodes.count * web->dimension;
    Triplets list = {.pool = &scratch};
    for (int i = 0; i < velocities; i++)
        triplets_add(&list, i, i, 1);
    for (int i = 0; i < 2 * web->shreds.count; i++)
        if (web_pane(web, web_shred(web, i / 2)->pane[i % 2])->darcy)
            add_darcy_ports(web, web_shred(web, i / 2), i % 2, &list);
    return sparse_assemble(pool, velocities + web->port_count, velocities, &list, ports, error);
}

/* Faces touch within a tolerance, and slivers count as no overlap. The little flow that an unknown
 * would so create is taken off the port that carries most of it: one of Darcy's, if it has any. */
static void cancel_outflow(const Web *web, const Sparse *map, int column, Triplets *changes)
{
    const int d = web->dimension, velocities = web->nodes.count * d;
    double net = 0, gross = 0, most = 0;
    int best = -1;
    for (int k = map->start[column]; k < map->start[column + 1]; k++) {
        const int row = map->row[k];
        const WebNode *node = row < velocities ? web_node(web, row / d) : NULL;
        const double carried = fabs(map->value[k]) * (node ? point_norm(node->outflow) : 1);
        net += map->value[k] * (node ? node->outflow.x[row % d] : 1);
        gross += carried;
        if (carried > most || (!node && best < velocities)) {
            most = carried;
            best = row;
        }
    }
    if (fabs(net) <= 1e-14 * gross)
        return;
    if (best >= velocities) {
        triplets_add(changes, best, column, -net);
        return;
    }
    const Point outflow = web_node(web, best / d)->outflow;
    for (int a = 0; a < d; a++)
        triplets_add(changes, best / d * d + a, column,
                     -net * outflow.x[a] / point_dot(outflow, outflow));
}

Status web_number(Pool *pool, Web *web, const Sparse *weights, Error *error)
{
    SCRATCH(scratch);
    Triplets list = {.pool = &scratch}, changes = {.pool = &scratch};
    Sparse values, ports, map, change, balanced;
    TRY(number_unknowns(pool, web, weights, &list, error));
    TRY(sparse_assemble(&scratch, web->nodes.count * web->dimension, web->unknown_count + 1, &list,
                        &values, error));
    TRY(find_ports(&scratch, web, &ports, error));
    TRY(sparse_product(&scratch, &ports, &values, &map, error));
    for (int j = 0; j < web->unknown_count; j++)
        cancel_outflow(web, &map, j, &changes);
    TRY(sparse_assemble(&scratch, map.rows, map.columns, &changes, &change, error));
    TRY(algebra_sum(&scratch, &map, 1, &change, &balanced, error));
    return sparse_transpose(pool, &balanced, &web->map, error);
}
