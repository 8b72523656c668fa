#include "solver/scales.h"

#include "base/parallel.h"

/* block += Qᵀ diag(resistance) Q, where Q has the columns of one group. */
static Status add_block(const Sparse *q, const double *resistance, Dense block, Error *error)
{
    SCRATCH(scratch);
    Sparse rows;
    TRY(sparse_transpose(&scratch, q, &rows, error));
    for (int port = 0; port < rows.columns; port++)
        for (int j = rows.start[port]; j < rows.start[port + 1]; j++)
            for (int i = rows.start[port]; i < rows.start[port + 1]; i++)
                AT(block, rows.row[i], rows.row[j]) +=
                    resistance[port] * (rows.value[i] * rows.value[j]);
    return STATUS_OK;
}

static bool is_darcy(const Subdomain *subdomain)
{
    return subdomain->medium->block->physics == PHYSICS_DARCY;
}

/* The resistances that the skin may take a share of. Where a Darcy face takes the flows of several
 * groups, they can cancel in it at no cost, so it counts for no more than the best conductor that
 * those groups reach. */
static Status skin_resistances(Pool *pool, const Scales *scales, const Subdomain *subdomain,
                               double **resistance, Error *error)
{
    const Coupling *coupling = subdomain->coupling;
    const Link **taken = NEW(pool, const Link *, coupling->port_count);
    double *least =
        pool_copy(pool, subdomain->port_resistance, coupling->port_count, sizeof *least);
    *resistance = pool_copy(pool, subdomain->port_resistance, coupling->port_count, sizeof *least);
    TRY(pool_status(pool, error));
    for (int l = 0; l < coupling->link_count && is_darcy(subdomain); l++) {
        const Link *link = &coupling->links[l];
        const Group *group = &scales->space->groups[link->group];
        double best = INFINITY;
        for (int side = 0; side < group->side_count && group->kind == GROUP_PROJECTED; side++)
            best = fmin(best, *sides_at(&scales->least, link->group, side));
        const int *start = coupling->q.start + link->offset;
        for (int k = start[0]; k < start[group->size]; k++) {
            const int port = coupling->q.row[k];
            least[port] = fmin(least[port], best);
            taken[port] = taken[port] ? taken[port] : link;
            if (taken[port] != link)
                (*resistance)[port] = least[port];
        }
    }
    return STATUS_OK;
}

/* Rock resists so much more than free fluid that its share of a skin would swamp the fluid, in
 * motions that the rock does not feel. It gives just enough to keep those clear of its rounding. */
static void add_faint_rock(const Scales *scales, const Link *link)
{
    const double faint = 1e-7;
    const int size = scales->space->groups[link->group].size;
    const double *resistance = sides_at(&scales->resistance, link->group, link->side);
    const Dense block = dense_view(sides_at(&scales->blocks, link->group, link->side), size, size);
    for (int i = 0; i < size; i++)
        AT(block, i, i) = faint * resistance[i];
}

static Status measure_blocks(void *context, int64_t index, Error *error)
{
    SCRATCH(scratch);
    const Scales *scales = context;
    const Subdomain *subdomain = &scales->space->model->owned[index];
    const Coupling *coupling = subdomain->coupling;
    double *resistance = NULL;
    for (int l = 0; l < coupling->link_count; l++) {
        const Link *link = &coupling->links[l];
        const Group *group = &scales->space->groups[link->group];
        if (group->kind == GROUP_STOKES && is_darcy(subdomain))
            add_faint_rock(scales, link);
        if (group->kind == GROUP_EXACT || (group->kind == GROUP_STOKES && is_darcy(subdomain)))
            continue;
        if (!resistance)
            TRY(skin_resistances(&scratch, scales, subdomain, &resistance, error));
        const Sparse columns = sparse_columns(&coupling->q, link->offset, group->size);
        double *block = sides_at(&scales->blocks, link->group, link->side);
        TRY(add_block(&columns, resistance, dense_view(block, group->size, group->size), error));
    }
    return STATUS_OK;
}

static void measure_subdomain(void *context, int64_t index)
{
    const Scales *scales = context;
    const Subdomain *subdomain = &scales->space->model->owned[index];
    const Coupling *coupling = subdomain->coupling;
    const Sparse *q = &coupling->q;
    double *outflow = sides_of(&scales->outflow, subdomain);
    double *resistance = sides_of(&scales->resistance, subdomain);
    for (int j = 0; j < coupling->size; j++) {
        for (int k = q->start[j]; k < q->start[j + 1]; k++) {
            const int port = q->row[k];
            outflow[j] +=
                q->value[k] * (subdomain->port_outflow ? subdomain->port_outflow[port] : 1);
            resistance[j] += q->value[k] * q->value[k] * subdomain->port_resistance[port];
        }
    }
    for (const Link *link = coupling->links; link < coupling->links + coupling->link_count;
         link++) {
        const Group *group = &scales->space->groups[link->group];
        double least = INFINITY;
        for (int k = q->start[link->offset];
             group->kind == GROUP_PROJECTED && k < q->start[link->offset + group->size]; k++)
            least = fmin(least, subdomain->port_resistance[q->row[k]]);
        *sides_at(&scales->least, link->group, link->side) = least;
    }
}

static Status allocate(Pool *pool, Scales *scales, Error *error)
{
    SCRATCH(scratch);
    const Space *space = scales->space;
    int64_t *length = NEW(&scratch, int64_t, space->model->skeleton.group_count);
    TRY(pool_status(&scratch, error));
    for (int i = 0; i < space->held_count; i++)
        length[space->held[i]] = 1;
    TRY(sides_create(pool, space, length, &scales->least, error));
    for (int i = 0; i < space->held_count; i++) {
        const Group *group = &space->groups[space->held[i]];
        length[space->held[i]] =
            group->kind == GROUP_EXACT ? 0 : (int64_t)group->size * group->size;
    }
    scales->total = NEW(pool, double, space->size);
    TRY(sides_create(pool, space, NULL, &scales->outflow, error));
    TRY(sides_create(pool, space, NULL, &scales->resistance, error));
    return sides_create(pool, space, length, &scales->blocks, error);
}

Status scales_create(Pool *pool, const Space *space, Scales *scales, Error *error)
{
    *scales = (Scales){.space = space};
    const Model *model = space->model;
    TRY(comm_agree(model->comm, allocate(pool, scales, error), error));
    parallel_each(model->owned_count, measure_subdomain, scales);
    sides_exchange(&scales->outflow);
    sides_exchange(&scales->least);
    sides_sum(&scales->resistance, scales->total);
    TRY(comm_agree(model->comm, parallel_for(model->owned_count, measure_blocks, scales, error),
                   error));
    sides_exchange(&scales->blocks);
    return STATUS_OK;
}

void scales_add_skin(const Scales *scales, int g, Dense block)
{
    const Group *group = &scales->space->groups[g];
    if (group->kind == GROUP_EXACT) {
        for (int i = 0; i < group->size; i++)
            AT(block, i, i) += SKIN * scales->total[group->first + i];
        return;
    }
    for (int side = 0; side < group->side_count; side++)
        dense_add(SKIN, dense_view(sides_at(&scales->blocks, g, side), group->size, group->size),
                  block);
}
