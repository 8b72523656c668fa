#include "solver/bddc.h"

#include "base/parallel.h"
#include "solver/joints.h"

#include <limits.h>
#include <string.h>

/* A subdomain's constraints are those of its links in turn. Each is tied to coarse unknowns: to one
 * with the sign +, or on a group's first side to one for each other side, with the sign −. */
typedef struct {
    int constraint, unknown;
    double sign;
} Tie;

typedef struct Response {
    int constraint_count, tie_count;
    Tie *ties;
    double *values; /* workspace, one for each constraint */
    Dense basis;    /* H C; it has no values where a second Dirichlet solve is about as fast */
} Response;

static Response *response_of(const Bddc *bddc, const Subdomain *subdomain)
{
    return &bddc->responses[subdomain - bddc->locals->space->model->owned];
}

static Status number_unknowns(Pool *pool, Bddc *bddc, Error *error)
{
    SCRATCH(scratch);
    const Space *space = bddc->locals->space;
    const Comm *comm = space->model->comm;
    const int groups = space->model->skeleton.group_count;
    double *count = NEW(&scratch, double, groups);
    bddc->first = NEW(pool, int, groups + 1);
    TRY(comm_agree(comm, pools_status(pool, &scratch, error), error));
    for (int i = 0; i < space->held_count; i++)
        count[space->held[i]] = bddc->joints[space->held[i]].constraints.columns;
    comm_max(comm, count, groups);

    Status status = STATUS_OK;
    for (int g = 0; g < groups && status == STATUS_OK; g++) {
        const double next = bddc->first[g] + count[g] * (space->groups[g].side_count - 1);
        if (next > INT_MAX)
            status = FAIL(error, "the coarse problem is too large; use larger subdomains (split)");
        else if (space->groups[g].size > 0 && count[g] != bddc->joints[g].constraints.columns)
            status = FAIL(error, "breakdown: two ranks round differently, and disagree on the "
                                 "constraints of an interface; run all on one kind of processor");
        else
            bddc->first[g + 1] = (int)next;
    }
    return comm_agree(comm, status, error);
}

static Status tie_subdomain(Pool *pool, const Bddc *bddc, const Coupling *coupling,
                            Response *response, Error *error)
{
    int most_ties = 0;
    for (int l = 0; l < coupling->link_count; l++) {
        const int g = coupling->links[l].group;
        most_ties += bddc->first[g + 1] - bddc->first[g];
    }
    response->ties = NEW(pool, Tie, most_ties);
    TRY(pool_status(pool, error));
    for (int l = 0; l < coupling->link_count; l++) {
        const Link *link = &coupling->links[l];
        const int count = bddc->joints[link->group].constraints.columns;
        for (int side = 1; side < bddc->locals->space->groups[link->group].side_count; side++) {
            const int unknown = bddc->first[link->group] + (side - 1) * count;
            for (int k = 0; k < count && (link->side == 0 || link->side == side); k++)
                response->ties[response->tie_count++] =
                    (Tie){response->constraint_count + k, unknown + k, link->side == 0 ? -1 : 1};
        }
        response->constraint_count += count;
    }
    response->values = NEW(pool, double, response->constraint_count);
    return pool_status(pool, error);
}

/* values = Cᵀ q */
static void constrain(const Bddc *bddc, const Coupling *coupling, const double *q, double *values)
{
    for (int l = 0; l < coupling->link_count; l++) {
        const Dense c = bddc->joints[coupling->links[l].group].constraints;
        for (int k = 0; k < c.columns; k++)
            *values++ = vector_dot(c.rows, &AT(c, 0, k), q + coupling->links[l].offset);
    }
}

/* The lower triangle of Cᵀ H C. A subdomain's ties have distinct unknowns. */
static void write_entries(const Bddc *bddc, const Subdomain *subdomain, Dense basis, Triplet *entry)
{
    const Response *response = response_of(bddc, subdomain);
    for (int j = 0; j < response->tie_count; j++) {
        const Tie column = response->ties[j];
        constrain(bddc, subdomain->coupling, &AT(basis, 0, column.constraint), response->values);
        for (int i = 0; i < response->tie_count; i++) {
            const Tie row = response->ties[i];
            if (row.unknown >= column.unknown)
                *entry++ = (Triplet){row.unknown, column.unknown,
                                     row.sign * column.sign * response->values[row.constraint]};
        }
    }
}

static bool basis_pays(const Bddc *bddc, const Batch *batch)
{
    int64_t entries = 0;
    for (int m = 0; m < batch->count; m++)
        entries += (int64_t)batch->member[m]->coupling->size *
                   response_of(bddc, batch->member[m])->constraint_count;
    return 4 * entries <= batch->count * batch->dirichlet_cost;
}

/* A subdomain's C, as one matrix. Check the pool. */
static Dense gather_constraints(Pool *pool, const Bddc *bddc, const Subdomain *subdomain)
{
    const Coupling *coupling = subdomain->coupling;
    const Dense all =
        dense_new(pool, coupling->size, response_of(bddc, subdomain)->constraint_count);
    for (int l = 0, first = 0; all.value && l < coupling->link_count; l++) {
        const Dense c = bddc->joints[coupling->links[l].group].constraints;
        dense_copy(c, dense_block(all, coupling->links[l].offset, first, c.rows, c.columns));
        first += c.columns;
    }
    return all;
}

typedef struct {
    const Bddc *bddc;
    const int64_t *start; /* by owned subdomain, in `entries` */
    Triplet *entries;
} Assembly;

static Status assemble_batch(void *context, int64_t index, Error *error)
{
    SCRATCH(scratch);
    const Assembly *assembly = context;
    const Bddc *bddc = assembly->bddc;
    const Batch *batch = &bddc->locals->batches[index];
    Pool *pool = basis_pays(bddc, batch) ? batch->pool : &scratch;
    Dense basis[MAX_MEMBERS];
    int most = 0;
    for (int m = 0; m < batch->count; m++) {
        basis[m] = gather_constraints(pool, bddc, batch->member[m]);
        most = basis[m].columns > most ? basis[m].columns : most;
    }
    TRY(pool_status(pool, error));
    for (int j = 0; j < most; j++) {
        double *x[MAX_MEMBERS];
        for (int m = 0; m < batch->count; m++)
            x[m] = j < basis[m].columns ? &AT(basis[m], 0, j) : NULL;
        batch->kind->dirichlet(batch, x);
    }
    for (int m = 0; m < batch->count; m++) {
        Response *response = response_of(bddc, batch->member[m]);
        write_entries(bddc, batch->member[m], basis[m],
                      assembly->entries + assembly->start[response - bddc->responses]);
        if (pool != &scratch)
            response->basis = basis[m];
    }
    return STATUS_OK;
}

static Status assemble_coarse(Pool *pool, Bddc *bddc, Triplets *list, Error *error)
{
    const Model *model = bddc->locals->space->model;
    int64_t *start = NEW(list->pool, int64_t, model->owned_count + 1);
    bddc->responses = NEW(pool, Response, model->owned_count);
    TRY(pools_status(pool, list->pool, error));
    for (int i = 0; i < model->owned_count; i++) {
        TRY(tie_subdomain(pool, bddc, model->owned[i].coupling, &bddc->responses[i], error));
        const int64_t ties = bddc->responses[i].tie_count;
        list->count = start[i + 1] = start[i] + ties * (ties + 1) / 2;
    }
    list->items = NEW(list->pool, Triplet, list->count);
    TRY(pool_status(list->pool, error));
    return parallel_for(bddc->locals->count, assemble_batch, &(Assembly){bddc, start, list->items},
                        error);
}

Status bddc_create(Pool *pool, Locals *locals, const Scales *scales, PreconditionerKind kind,
                   Bddc *bddc, Error *error)
{
    SCRATCH(scratch);
    const Model *model = locals->space->model;
    *bddc = (Bddc){.locals = locals};
    TRY(joints_create(pool, locals, scales, kind, &bddc->joints, &bddc->adaptive, error));
    TRY(number_unknowns(pool, bddc, error));
    Triplets entries = {.pool = &scratch};
    TRY(comm_agree(model->comm, assemble_coarse(pool, bddc, &entries, error), error));
    return coarse_create(pool, model->comm, bddc->first[model->skeleton.group_count], &entries,
                         "the coarse matrix of the preconditioner", &bddc->coarse, error);
}

typedef struct {
    const Bddc *bddc;
    const double *residual;
    double *flux;
} Application;

static void share_residual(const Application *application, const Coupling *coupling, double *g)
{
    const Bddc *bddc = application->bddc;
    for (int l = 0; l < coupling->link_count; l++) {
        const Link *link = &coupling->links[l];
        const Group *group = &bddc->locals->space->groups[link->group];
        joint_share(&bddc->joints[link->group], group, link->side,
                    application->residual + group->first, g + link->offset);
    }
}

/* q = H g, and its constraints. */
static void solve_apart(void *context, int64_t index)
{
    const Application *application = context;
    const Bddc *bddc = application->bddc;
    const Batch *batch = &bddc->locals->batches[index];
    double *q[MAX_MEMBERS];
    for (int m = 0; m < batch->count; m++) {
        q[m] = sides_of(&bddc->locals->local, batch->member[m]);
        share_residual(application, batch->member[m]->coupling, q[m]);
    }
    batch->kind->dirichlet(batch, q);
    for (int m = 0; m < batch->count; m++)
        constrain(bddc, batch->member[m]->coupling, q[m],
                  response_of(bddc, batch->member[m])->values);
}

/* q = H (g ∓ C π) */
static void solve_constrained(void *context, int64_t index)
{
    const Application *application = context;
    const Bddc *bddc = application->bddc;
    const Batch *batch = &bddc->locals->batches[index];
    double *q[MAX_MEMBERS];
    for (int m = 0; m < batch->count; m++) {
        const Coupling *coupling = batch->member[m]->coupling;
        const Response *response = response_of(bddc, batch->member[m]);
        double *pressure = response->values;
        memset(pressure, 0, (size_t)response->constraint_count * sizeof *pressure);
        for (const Tie *tie = response->ties; tie < response->ties + response->tie_count; tie++)
            pressure[tie->constraint] += tie->sign * bddc->coarse.vector[tie->unknown];

        q[m] = sides_of(&bddc->locals->local, batch->member[m]);
        if (response->basis.value) {
            dense_apply(-1, response->basis, PLAIN, pressure, 1, q[m]);
            continue;
        }
        share_residual(application, coupling, q[m]);
        for (int l = 0; l < coupling->link_count; l++) {
            const Dense c = bddc->joints[coupling->links[l].group].constraints;
            for (int k = 0; k < c.columns; k++)
                vector_add(c.rows, -*pressure++, &AT(c, 0, k), q[m] + coupling->links[l].offset);
        }
    }
    if (!response_of(bddc, batch->member[0])->basis.value)
        batch->kind->dirichlet(batch, q);
}

static void join_group(void *context, int group)
{
    const Application *application = context;
    const Locals *locals = application->bddc->locals;
    joint_join(&application->bddc->joints[group], &locals->local, group,
               application->flux + locals->space->groups[group].first);
}

void bddc_apply(Bddc *bddc, const double *residual, double *flux)
{
    const Space *space = bddc->locals->space;
    Application application = {bddc, residual, flux};
    parallel_each(bddc->locals->count, solve_apart, &application);

    coarse_clear(&bddc->coarse);
    for (int i = 0; i < space->model->owned_count; i++) {
        const Response *response = &bddc->responses[i];
        for (int t = 0; t < response->tie_count; t++) {
            const Tie tie = response->ties[t];
            bddc->coarse.vector[tie.unknown] += tie.sign * response->values[tie.constraint];
        }
    }
    coarse_solve(&bddc->coarse);
    parallel_each(bddc->locals->count, solve_constrained, &application);

    sides_exchange(&bddc->locals->local);
    space_each(space, join_group, &application);
}
