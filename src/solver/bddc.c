#include "solver/bddc.h"

#include "base/parallel.h"
#include "solver/joints.h"

#include <limits.h>

/* A subdomain's constraints are those of its links in turn. Each is tied to coarse unknowns: to one
 * with the sign +, or on a group's first side to one for each other side, with the sign −. */
typedef struct {
    int constraint, unknown;
    double sign;
} Tie;

typedef struct Response {
    Dense basis; /* H C */
    int tie_count;
    Tie *ties;
    double *values; /* workspace, one for each constraint */
} Response;

static int owned_index(const Bddc *bddc, const Subdomain *subdomain)
{
    return (int)(subdomain - bddc->locals->space->model->owned);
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

/* Lists a subdomain's ties, and sets its basis to C. */
static Status tie_subdomain(Pool *pool, const Bddc *bddc, const Coupling *coupling,
                            Response *response, Error *error)
{
    int constraints = 0, most_ties = 0;
    for (int l = 0; l < coupling->link_count; l++) {
        const int g = coupling->links[l].group;
        constraints += bddc->joints[g].constraints.columns;
        most_ties += bddc->first[g + 1] - bddc->first[g];
    }
    response->basis = dense_new(pool, coupling->size, constraints);
    response->ties = NEW(pool, Tie, most_ties);
    response->values = NEW(pool, double, constraints);
    TRY(pool_status(pool, error));

    for (int l = 0, first = 0; l < coupling->link_count; l++) {
        const Link *link = &coupling->links[l];
        const Dense c = bddc->joints[link->group].constraints;
        dense_copy(c, dense_block(response->basis, link->offset, first, c.rows, c.columns));
        for (int side = 1; side < bddc->locals->space->groups[link->group].side_count; side++) {
            const int unknown = bddc->first[link->group] + (side - 1) * c.columns;
            for (int k = 0; k < c.columns && (link->side == 0 || link->side == side); k++)
                response->ties[response->tie_count++] =
                    (Tie){first + k, unknown + k, link->side == 0 ? -1 : 1};
        }
        first += c.columns;
    }
    return STATUS_OK;
}

static Status respond_batch(void *context, int64_t index, Error *error)
{
    const Bddc *bddc = context;
    const Batch *batch = &bddc->locals->batches[index];
    Dense basis[MAX_MEMBERS];
    int most = 0;
    for (int m = 0; m < batch->count; m++) {
        Response *response = &bddc->responses[owned_index(bddc, batch->member[m])];
        TRY(tie_subdomain(batch->pool, bddc, batch->member[m]->coupling, response, error));
        basis[m] = response->basis;
        most = basis[m].columns > most ? basis[m].columns : most;
    }
    for (int j = 0; j < most; j++) {
        double *x[MAX_MEMBERS];
        for (int m = 0; m < batch->count; m++)
            x[m] = j < basis[m].columns ? &AT(basis[m], 0, j) : NULL;
        batch->kind->dirichlet(batch, x);
    }
    return STATUS_OK;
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

typedef struct {
    const Bddc *bddc;
    const int64_t *start; /* by owned subdomain, in `entries` */
    Triplet *entries;
} Assembly;

/* The lower triangle of Cᵀ H C. A subdomain's ties have distinct unknowns. */
static void assemble_subdomain(void *context, int64_t index)
{
    const Assembly *assembly = context;
    const Response *response = &assembly->bddc->responses[index];
    const Coupling *coupling = assembly->bddc->locals->space->model->owned[index].coupling;
    Triplet *entry = assembly->entries + assembly->start[index];
    for (int j = 0; j < response->tie_count; j++) {
        const Tie column = response->ties[j];
        constrain(assembly->bddc, coupling, &AT(response->basis, 0, column.constraint),
                  response->values);
        for (int i = 0; i < response->tie_count; i++) {
            const Tie row = response->ties[i];
            if (row.unknown >= column.unknown)
                *entry++ = (Triplet){row.unknown, column.unknown,
                                     row.sign * column.sign * response->values[row.constraint]};
        }
    }
}

static void assemble_coarse(const Bddc *bddc, Triplets *list)
{
    const int owned = bddc->locals->space->model->owned_count;
    int64_t *start = NEW(list->pool, int64_t, owned + 1);
    for (int i = 0; start && i < owned; i++) {
        const int64_t ties = bddc->responses[i].tie_count;
        list->count = start[i + 1] = start[i] + ties * (ties + 1) / 2;
    }
    list->items = NEW(list->pool, Triplet, list->count);
    if (list->items)
        parallel_each(owned, assemble_subdomain, &(Assembly){bddc, start, list->items});
}

Status bddc_create(Pool *pool, Locals *locals, const Scales *scales, PreconditionerKind kind,
                   Bddc *bddc, Error *error)
{
    SCRATCH(scratch);
    const Model *model = locals->space->model;
    *bddc = (Bddc){.locals = locals, .responses = NEW(pool, Response, model->owned_count)};
    TRY(joints_create(pool, locals, scales, kind, &bddc->joints, &bddc->adaptive, error));
    TRY(number_unknowns(pool, bddc, error));
    TRY(comm_agree(model->comm, parallel_for(locals->count, respond_batch, bddc, error), error));
    Triplets entries = {.pool = &scratch};
    assemble_coarse(bddc, &entries);
    return coarse_create(pool, model->comm, bddc->first[model->skeleton.group_count], &entries,
                         "the coarse matrix of the preconditioner", &bddc->coarse, error);
}

typedef struct {
    const Bddc *bddc;
    const double *residual;
    double *flux;
} Application;

static void solve_apart(void *context, int64_t index)
{
    const Application *application = context;
    const Bddc *bddc = application->bddc;
    const Batch *batch = &bddc->locals->batches[index];
    double *q[MAX_MEMBERS];
    for (int m = 0; m < batch->count; m++) {
        const Coupling *coupling = batch->member[m]->coupling;
        q[m] = sides_of(&bddc->locals->local, batch->member[m]);
        for (int l = 0; l < coupling->link_count; l++) {
            const Link *link = &coupling->links[l];
            const Group *group = &bddc->locals->space->groups[link->group];
            joint_share(&bddc->joints[link->group], group, link->side,
                        application->residual + group->first, q[m] + link->offset);
        }
    }
    batch->kind->dirichlet(batch, q);
    for (int m = 0; m < batch->count; m++)
        constrain(bddc, batch->member[m]->coupling, q[m],
                  bddc->responses[owned_index(bddc, batch->member[m])].values);
}

static void enforce_constraints(void *context, int64_t index)
{
    const Bddc *bddc = context;
    const Response *response = &bddc->responses[index];
    for (int k = 0; k < response->basis.columns; k++)
        response->values[k] = 0;
    for (int t = 0; t < response->tie_count; t++) {
        const Tie tie = response->ties[t];
        response->values[tie.constraint] += tie.sign * bddc->coarse.vector[tie.unknown];
    }
    dense_apply(-1, response->basis, PLAIN, response->values, 1,
                sides_of(&bddc->locals->local, &bddc->locals->space->model->owned[index]));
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
    parallel_each(space->model->owned_count, enforce_constraints, bddc);

    sides_exchange(&bddc->locals->local);
    space_each(space, join_group, &application);
}
