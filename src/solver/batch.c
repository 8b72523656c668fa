#include "solver/batch.h"

#include "base/parallel.h"
#include "solver/batch_lanes.h"

#include <stdlib.h>
#include <string.h>

/* The pieces of box grids, sorted so that those of one shape follow each other. Those of all ranks
 * are counted, so that the number of ranks does not decide how a subdomain is solved. */
typedef struct {
    int size[3];
    int owned; /* or −1 if it is not for this rank's lanes */
} Candidate;

static bool same_shape(const Candidate *a, const Candidate *b)
{
    return memcmp(a->size, b->size, sizeof a->size) == 0;
}

static int compare_candidates(const void *left, const void *right)
{
    const Candidate *a = left, *b = right;
    return same_shape(a, b) ? a->owned - b->owned : memcmp(a->size, b->size, sizeof a->size);
}

typedef struct {
    const Space *space;
    bool *accepted; /* by owned subdomain */
    Batch *slots;   /* likewise: the batch that begins with it, or an empty one */
    int shape_count;
    int *shape_start; /* [shape_count + 1] in `shaped` */
    Batch **shaped;
    Pool *shape_pools;
} Sorting;

static void ask_subdomain(void *context, int64_t index)
{
    const Sorting *sorting = context;
    sorting->accepted[index] =
        batch_lanes_accepts(sorting->space, &sorting->space->model->owned[index]);
}

/* Moves the subdomains of one shape out of their own batches, into lanes. */
static void fill_lanes(Sorting *sorting, const Candidate *candidates, int count)
{
    int next = sorting->shape_start[sorting->shape_count];
    for (int i = 0; i < count; i++) {
        Batch *own = &sorting->slots[candidates[i].owned];
        Batch *batch = &sorting->slots[candidates[i - i % MAX_MEMBERS].owned];
        own->count = 0;
        batch->kind = &batch_lanes;
        batch->member[batch->count++] = own->member[0];
        if (batch == own)
            sorting->shaped[next++] = batch;
    }
    sorting->shape_start[++sorting->shape_count] = next;
}

static Status find_shapes(Sorting *sorting, Error *error)
{
    const int least = 2; /* a plan costs about as much as one general factor */
    SCRATCH(scratch);
    const Model *model = sorting->space->model;
    Candidate *candidates = NEW(&scratch, Candidate, model->layout.piece_count);
    TRY(pool_status(&scratch, error));
    parallel_each(model->owned_count, ask_subdomain, sorting);
    int count = 0;
    for (int p = 0; p < model->layout.piece_count; p++) {
        const int *size = model->layout.pieces[p].size, place = model->place[p];
        if (!model->layout.pieces[p].cells)
            candidates[count++] = (Candidate){{size[0], size[1], size[2]},
                                              place >= 0 && sorting->accepted[place] ? place : -1};
    }
    qsort(candidates, (size_t)count, sizeof *candidates, compare_candidates);
    for (int first = 0, end = 0; first < count; first = end) {
        int ours = first;
        for (; end < count && same_shape(&candidates[first], &candidates[end]); end++)
            ours += candidates[end].owned < 0;
        if (end - first >= least && ours < end)
            fill_lanes(sorting, candidates + ours, end - ours);
    }
    return STATUS_OK;
}

static Status prepare_shape(void *context, int64_t shape, Error *error)
{
    const Sorting *sorting = context;
    const int *start = sorting->shape_start + shape;
    return batch_lanes_prepare(&sorting->shape_pools[shape], sorting->shaped + start[0],
                               start[1] - start[0], error);
}

Status batches_create(Pool *pool, const Space *space, Batch **batches, int *count, Error *error)
{
    SCRATCH(scratch);
    const int owned = space->model->owned_count;
    Sorting sorting = {.space = space,
                       .accepted = NEW(&scratch, bool, owned),
                       .slots = NEW(pool, Batch, owned),
                       .shape_start = NEW(&scratch, int, owned + 1),
                       .shaped = NEW(&scratch, Batch *, owned),
                       .shape_pools = pool_children(pool, owned)};
    Pool *pools = pool_children(pool, owned);
    TRY(pools_status(pool, &scratch, error));
    for (int i = 0; i < owned; i++)
        sorting.slots[i] = (Batch){.kind = &batch_general,
                                   .count = 1,
                                   .member = {&space->model->owned[i]},
                                   .pool = &pools[i]};
    if (!space->model->problem->solver.general_only)
        TRY(find_shapes(&sorting, error));
    TRY(parallel_for(sorting.shape_count, prepare_shape, &sorting, error));

    *batches = sorting.slots;
    *count = 0;
    for (int i = 0; i < owned; i++)
        if (sorting.slots[i].count > 0)
            sorting.slots[(*count)++] = sorting.slots[i];
    return STATUS_OK;
}
