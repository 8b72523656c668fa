#include "solver/coarse.h"

#include "base/system.h"
#include "solver/definite.h"

#include <string.h>

static Status factor(Pool *pool, const Triplets *entries, const char *what, Coarse *coarse,
                     Error *error)
{
    if (comm_rank(coarse->comm) != 0 || coarse->size == 0)
        return STATUS_OK;
    SCRATCH(scratch);
    Sparse lower;
    TRY(sparse_assemble(&scratch, coarse->size, coarse->size, entries, &lower, error));
    return definite_sparse(pool, &lower, (FactorOptions){0}, what, &coarse->factor, error);
}

Status coarse_create(Pool *pool, const Comm *comm, int size, const Triplets *entries,
                     const char *what, Coarse *coarse, Error *error)
{
    SCRATCH(scratch);
    *coarse = (Coarse){.comm = comm, .size = size, .vector = NEW(pool, double, size)};
    TRY(comm_agree(comm, pools_status(pool, entries->pool, error), error));

    const double begin = system_seconds();
    Triplets all = {.pool = &scratch};
    void *items;
    TRY(comm_gather(comm, &scratch, entries->items, entries->count, sizeof(Triplet), &items,
                    &all.count, error));
    all.items = items;
    TRY(comm_agree(comm, factor(pool, &all, what, coarse, error), error));
    coarse->seconds = system_seconds() - begin;
    return STATUS_OK;
}

void coarse_clear(Coarse *coarse)
{
    memset(coarse->vector, 0, (size_t)coarse->size * sizeof(double));
}

void coarse_solve(Coarse *coarse)
{
    if (coarse->size == 0)
        return;
    comm_sum(coarse->comm, coarse->vector, coarse->size);
    const double begin = system_seconds();
    if (coarse->factor)
        factor_solve(coarse->factor, coarse->vector);
    coarse->seconds += system_seconds() - begin;
    comm_broadcast(coarse->comm, coarse->vector, coarse->size * (int64_t)sizeof(double));
}
