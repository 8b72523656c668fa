/* Dealing a bridge's mortar out to its pieces. */
#include "mortar/bridge.h"

#include <stdlib.h>
#include <string.h>

static int side_piece(const Layout *layout, const Bridge *bridge, int side)
{
    return layout->interfaces[bridge->interfaces[0]].piece[side];
}

/* The piece of each port of one side. Check the pool. */
static int *port_pieces(Pool *pool, const Layout *layout, const Bridge *bridge, const Share *whole,
                        int side)
{
    const int any = side_piece(layout, bridge, side);
    const Trace trace = trace_of(layout, any);
    int *pieces = NEW(pool, int, whole->q.rows);
    for (int f = 0, port = 0; pieces && f < whole->facet_count; f++)
        for (int k = trace_ports(trace, whole->facets[f]); k > 0; k--)
            pieces[port++] = layout_piece(layout, layout->pieces[any].block, whole->facets[f].cell);
    return pieces;
}

/* The pieces that an unknown reaches, ascending. */
typedef struct {
    int unknown, count;
    int *pieces;
} Reach;

static void reach_add(Reach *reach, int piece)
{
    int at = reach->count;
    while (at > 0 && reach->pieces[at - 1] > piece)
        at--;
    if (at > 0 && reach->pieces[at - 1] == piece)
        return;
    memmove(reach->pieces + at + 1, reach->pieces + at,
            (size_t)(reach->count++ - at) * sizeof piece);
    reach->pieces[at] = piece;
}

static int compare_pieces(const Reach *a, const Reach *b)
{
    for (int k = 0; k < a->count && k < b->count; k++)
        if (a->pieces[k] != b->pieces[k])
            return a->pieces[k] - b->pieces[k];
    return a->count - b->count;
}

static int compare_reaches(const void *left, const void *right)
{
    const Reach *a = left, *b = right;
    return compare_pieces(a, b) != 0 ? compare_pieces(a, b) : a->unknown - b->unknown;
}

/* Sorted, so that equal ones follow each other. */
static Status find_reaches(Pool *pool, const Layout *layout, const Bridge *bridge,
                           const Share sides[2], Reach **result, Error *error)
{
    const int *pieces[2] = {port_pieces(pool, layout, bridge, &sides[0], 0),
                            port_pieces(pool, layout, bridge, &sides[1], 1)};
    Reach *reaches = *result = NEW(pool, Reach, bridge->size);
    int *room = NEW(pool, int,
                    2LL * bridge->size + sparse_entries(&sides[0].q) + sparse_entries(&sides[1].q));
    TRY(pool_status(pool, error));
    for (int j = 0; j < bridge->size; j++) {
        reaches[j] = (Reach){j, 0, room};
        for (int side = 0; side < 2; side++) {
            const Sparse *q = &sides[side].q;
            for (int k = q->start[j]; k < q->start[j + 1]; k++)
                reach_add(&reaches[j], pieces[side][q->row[k]]);
            if (q->start[j] == q->start[j + 1]) /* a group has a side in each block */
                reach_add(&reaches[j], side_piece(layout, bridge, side));
        }
        room += reaches[j].count;
    }
    qsort(reaches, (size_t)bridge->size, sizeof *reaches, compare_reaches);
    return STATUS_OK;
}

Status bridge_group(Pool *pool, const Layout *layout, const Share sides[2], Bridge *bridge,
                    Error *error)
{
    SCRATCH(scratch);
    bridge->size = sides[0].q.columns;
    Reach *reaches;
    TRY(find_reaches(&scratch, layout, bridge, sides, &reaches, error));
    int *order = NEW(pool, int, bridge->size);
    bridge->groups = NEW(pool, Group, bridge->size);
    TRY(pool_status(pool, error));
    for (int k = 0; k < bridge->size; k++) {
        const Reach *reach = &reaches[k];
        if (k == 0 || compare_pieces(reach - 1, reach) != 0)
            bridge->groups[bridge->group_count++] =
                (Group){.side_count = reach->count,
                        .subdomain = pool_copy(pool, reach->pieces, reach->count, sizeof(int)),
                        .kind = GROUP_PROJECTED};
        bridge->groups[bridge->group_count - 1].size++;
        order[k] = reach->unknown;
    }
    bridge->order = order;
    return pool_status(pool, error);
}

/* Takes a piece's facets out of its side, and gives each port its place among the piece's, or −1.
 */
static Status share_facets(Pool *pool, const Layout *layout, int piece, const Share *whole,
                           int *place, Share *share, Error *error)
{
    const Trace trace = trace_of(layout, piece);
    int64_t capacity[2] = {0, 0}, filled = 0;
    Facet *facets = NULL;
    double *grams = NULL;
    const double *gram = whole->grams;
    for (int f = 0; f < whole->facet_count; f++) {
        const Facet facet = whole->facets[f];
        const int64_t ports = trace_ports(trace, facet);
        const bool own = layout_piece(layout, layout->pieces[piece].block, facet.cell) == piece;
        for (int k = 0; k < ports; k++)
            *place++ = own ? share->q.rows++ : -1;
        if (own) {
            facets = pool_reserve(pool, facets, &capacity[0], share->facet_count + 1, sizeof facet);
            grams = pool_reserve(pool, grams, &capacity[1], filled + ports * ports, sizeof *grams);
            TRY(pool_status(pool, error));
            facets[share->facet_count++] = facet;
            memcpy(grams + filled, gram, (size_t)(ports * ports) * sizeof *grams);
            filled += ports * ports;
        }
        gram += ports * ports;
    }
    share->facets = facets;
    share->grams = grams;
    return STATUS_OK;
}

static bool is_side_of(const Group *group, int piece)
{
    for (int side = 0; side < group->side_count; side++)
        if (group->subdomain[side] == piece)
            return true;
    return false;
}

Status bridge_share(Pool *pool, const Layout *layout, const Bridge *bridge, const Share sides[2],
                    int piece, Share *share, Error *error)
{
    SCRATCH(scratch);
    const int first_block = layout->pieces[side_piece(layout, bridge, 0)].block;
    const Share *whole = &sides[layout->pieces[piece].block != first_block];
    int *place = NEW(&scratch, int, whole->q.rows);
    TRY(pool_status(&scratch, error));
    *share = (Share){.straddles = true};
    TRY(share_facets(pool, layout, piece, whole, place, share, error));

    Triplets entries = {.pool = &scratch};
    const int *unknown = bridge->order;
    int columns = 0;
    for (const Group *group = bridge->groups; group < bridge->groups + bridge->group_count;
         group++) {
        for (int j = 0; j < group->size && is_side_of(group, piece); j++, columns++)
            for (int k = whole->q.start[unknown[j]]; k < whole->q.start[unknown[j] + 1]; k++)
                if (place[whole->q.row[k]] >= 0)
                    triplets_add(&entries, place[whole->q.row[k]], columns, whole->q.value[k]);
        unknown += group->size;
    }
    return sparse_assemble(pool, share->q.rows, columns, &entries, &share->q, error);
}

void bridge_gather(const Bridge *bridge, const double *mortar, double *unknowns)
{
    const int *unknown = bridge->order;
    for (const Group *group = bridge->groups; group < bridge->groups + bridge->group_count; group++)
        for (int j = 0; j < group->size; j++)
            unknowns[*unknown++] = mortar[group->first + j];
}
