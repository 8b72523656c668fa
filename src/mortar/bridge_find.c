/* Finding the interfaces that belong to one bridge. */
#include "mortar/bridge.h"

#include "base/graph.h"
#include "mortar/choose.h"

#include <stdlib.h>

/* A face of an interface. A body is a set of pieces that are connected within their block: one
 * mortar must not serve more, since it may have too few unknowns to balance each. */
typedef struct {
    int body[2], side;
    Facet facet;
    int interface;
} Occurrence;

static int compare_occurrences(const void *left, const void *right)
{
    const Occurrence *a = left, *b = right;
    for (int s = 0; s < 2; s++)
        if (a->body[s] != b->body[s])
            return a->body[s] - b->body[s];
    return a->side != b->side ? a->side - b->side : mesh_compare_facets(a->facet, b->facet);
}

static bool is_automatic(const Layout *layout, const Interface *interface)
{
    const Case *problem = layout->domain->problem;
    const int a = layout->pieces[interface->piece[0]].block;
    const int b = layout->pieces[interface->piece[1]].block;
    return !interface->matching && problem->blocks[a].physics == PHYSICS_DARCY &&
           problem->blocks[b].physics == PHYSICS_DARCY &&
           !choose_is_given(case_mortar(problem, a, b));
}

typedef struct {
    Pool *pool;
    Occurrence *items;
    int64_t count, capacity;
} Occurrences;

static Status list_faces(const Layout *layout, int interface, int *bodies, Occurrences *list,
                         Error *error)
{
    SCRATCH(scratch);
    const int *piece = layout->interfaces[interface].piece;
    Overlap *overlaps;
    int count;
    TRY(layout_overlaps(&scratch, layout, interface, &overlaps, &count, error));
    list->items = pool_reserve(list->pool, list->items, &list->capacity, list->count + 2LL * count,
                               sizeof *list->items);
    TRY(pool_status(list->pool, error));
    const int body[2] = {sets_find(bodies, piece[0]), sets_find(bodies, piece[1])};
    for (int k = 0; k < count; k++)
        for (int side = 0; side < 2; side++)
            list->items[list->count++] =
                (Occurrence){{body[0], body[1]}, side, overlaps[k].facet[side], interface};
    return STATUS_OK;
}

/* Joins the interfaces that have a face in common and lie between the same two bodies. */
static Status join_interfaces(const Layout *layout, int *sets, Error *error)
{
    SCRATCH(scratch);
    int *bodies = sets_create(&scratch, layout->piece_count);
    TRY(pool_status(&scratch, error));
    for (int i = 0; i < layout->interface_count; i++) {
        const int *piece = layout->interfaces[i].piece;
        if (layout->pieces[piece[0]].block == layout->pieces[piece[1]].block)
            sets_join(bodies, piece[0], piece[1]);
    }
    Occurrences list = {.pool = &scratch};
    for (int i = 0; i < layout->interface_count; i++)
        if (is_automatic(layout, &layout->interfaces[i]))
            TRY(list_faces(layout, i, bodies, &list, error));
    if (list.count > 0)
        qsort(list.items, (size_t)list.count, sizeof *list.items, compare_occurrences);
    for (int64_t k = 1; k < list.count; k++)
        if (compare_occurrences(&list.items[k - 1], &list.items[k]) == 0)
            sets_join(sets, list.items[k - 1].interface, list.items[k].interface);
    return STATUS_OK;
}

Status bridges_find(Pool *pool, const Layout *layout, Bridge **bridges, int *count, Error *error)
{
    SCRATCH(scratch);
    int *sets = sets_create(&scratch, layout->interface_count);
    int *size = NEW(&scratch, int, layout->interface_count);
    int **next = NEW(&scratch, int *, layout->interface_count);
    TRY(pool_status(&scratch, error));
    TRY(join_interfaces(layout, sets, error));
    int total = 0;
    for (int i = 0; i < layout->interface_count; i++)
        total += ++size[sets_find(sets, i)] == 2;
    *bridges = NEW(pool, Bridge, total);
    *count = 0;
    for (int i = 0; i < layout->interface_count; i++) {
        if (size[i] > 1) {
            next[i] = NEW(pool, int, size[i]);
            TRY(pool_status(pool, error));
            (*bridges)[(*count)++] = (Bridge){.interface_count = size[i], .interfaces = next[i]};
        }
        if (next[sets_find(sets, i)])
            *next[sets_find(sets, i)]++ = i;
    }
    return pool_status(pool, error);
}
