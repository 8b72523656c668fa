#include "solver/locals.h"

#include "base/parallel.h"

#include <string.h>

Status locals_create(Pool *pool, const Space *space, Locals *locals, Error *error)
{
    *locals = (Locals){.space = space};
    TRY(analyses_create(pool, &locals->analyses, error));
    TRY(batches_create(pool, space, &locals->batches, &locals->count, error));
    return sides_create(pool, space, NULL, &locals->local, error);
}

typedef struct {
    const Locals *locals;
    BatchRequest request;
} Factoring;

static Status factor_batch(void *context, int64_t index, Error *error)
{
    const Factoring *factoring = context;
    Batch *batch = &factoring->locals->batches[index];
    return batch->kind->factor(batch, &factoring->request, error);
}

Status locals_factor(Locals *locals, const Scales *scales, Error *error)
{
    Factoring factoring = {locals, {.scales = scales, .analyses = locals->analyses}};
    return parallel_for(locals->count, factor_batch, &factoring, error);
}

typedef struct {
    const Locals *locals;
    const double *flux;
    Balance *balances;
} Sweep;

static void apply_batch(void *context, int64_t index)
{
    const Sweep *sweep = context;
    const Batch *batch = &sweep->locals->batches[index];
    double *x[MAX_MEMBERS];
    for (int m = 0; m < batch->count; m++) {
        x[m] = sides_of(&sweep->locals->local, batch->member[m]);
        space_gather(sweep->locals->space, batch->member[m], sweep->flux, x[m]);
    }
    batch->kind->neumann(batch, x);
}

void locals_apply(const Locals *locals, const double *x, double *y)
{
    parallel_each(locals->count, apply_batch, &(Sweep){locals, x, NULL});
    sides_sum(&locals->local, y);
}

/* Starts a solve from q = Q λ + lift. The flows of the detours are kept behind the ports. */
static void start_member(const Sweep *sweep, Subdomain *subdomain, double *ports)
{
    const Coupling *coupling = subdomain->coupling;
    double *local = sides_of(&sweep->locals->local, subdomain);
    space_gather(sweep->locals->space, subdomain, sweep->flux, local);
    if (coupling->lift)
        memcpy(ports, coupling->lift, (size_t)coupling->port_count * sizeof *ports);
    sparse_apply(&coupling->q, 1, local, ports);
    sparse_apply(&coupling->detours, 1, local, ports + coupling->port_count);
    subdomain->constant = 0;
    subdomain->scheme->start(subdomain, ports);
}

static void finish_member(const Sweep *sweep, const Subdomain *subdomain, double *ports)
{
    double *local = sides_of(&sweep->locals->local, subdomain);
    subdomain->scheme->trace(subdomain, ports);
    memset(local, 0, (size_t)subdomain->coupling->size * sizeof *local);
    sparse_apply_transposed(&subdomain->coupling->q, 1, ports, local);
    double *drop = ports + subdomain->coupling->port_count;
    for (int d = 0; d < subdomain->coupling->detours.rows; d++)
        drop[d] *= subdomain_detour_resistance(subdomain, d);
    sparse_apply_transposed(&subdomain->coupling->detours, -1, drop, local);
}

static bool has_residual(const Subdomain *subdomain, double *residual)
{
    if (subdomain->unknowns > 0)
        subdomain->scheme->residual(subdomain, residual);
    for (int i = 0; i < subdomain->unknowns; i++)
        if (residual[i] != 0)
            return true;
    return false;
}

static Balance *balance_of(const Sweep *sweep, const Subdomain *member)
{
    return &sweep->balances[member - sweep->locals->space->model->owned];
}

/* Iterative refinement. A round gains the digits that the contrast leaves of double precision, and
 * a member stops when its cells balance to rounding, or no longer improve. `x` has room for each
 * member's unknowns. */
static void refine(const Sweep *sweep, const Batch *batch, double *x[])
{
    enum { MAX_ROUNDS = 30 };
    const double rounding = 2e-13;
    for (int round = 0;; round++) {
        bool busy = false;
        for (int m = 0; m < batch->count; m++) {
            const Subdomain *member = batch->member[m];
            if (x[m] && !has_residual(member, x[m])) {
                *balance_of(sweep, member) = member->scheme->balance(member);
                x[m] = NULL;
            }
            busy |= x[m] != NULL;
        }
        if (!busy)
            return;
        batch->kind->solve(batch, x);
        for (int m = 0; m < batch->count; m++) {
            if (!x[m])
                continue;
            Subdomain *member = batch->member[m];
            Balance *balance = balance_of(sweep, member);
            const double before = round == 0 ? INFINITY : balance->residual;
            member->scheme->correct(member, x[m]);
            *balance = member->scheme->balance(member);
            const double after = balance->residual;
            if (after <= rounding * balance->flow || !(after < before / 2) || round == MAX_ROUNDS)
                x[m] = NULL;
        }
    }
}

static Status solve_batch(void *context, int64_t index, Error *error)
{
    SCRATCH(scratch);
    const Sweep *sweep = context;
    const Batch *batch = &sweep->locals->batches[index];
    double *x[MAX_MEMBERS] = {0}, *ports[MAX_MEMBERS] = {0};
    for (int m = 0; m < batch->count; m++) {
        Subdomain *member = batch->member[m];
        x[m] = NEW(&scratch, double, member->unknowns);
        ports[m] =
            NEW(&scratch, double, member->coupling->port_count + member->coupling->detours.rows);
        TRY(pool_status(&scratch, error));
        start_member(sweep, member, ports[m]);
    }
    refine(sweep, batch, x);
    for (int m = 0; m < batch->count; m++)
        finish_member(sweep, batch->member[m], ports[m]);
    return STATUS_OK;
}

Status locals_solve(const Locals *locals, const double *flux, double *jump, Balance *balances,
                    Error *error)
{
    const Status solved =
        parallel_for(locals->count, solve_batch, &(Sweep){locals, flux, balances}, error);
    TRY(comm_agree(locals->space->model->comm, solved, error));
    sides_sum(&locals->local, jump);
    return STATUS_OK;
}
