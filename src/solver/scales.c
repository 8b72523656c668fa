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

/* How the other sides of a link resist a flow through one port, relative to this side. */
static double relative_resistance(const Scales *scales, const Link *link, const Sparse *row)
{
    const Group *group = &scales->space->groups[link->group];
    const double *own = sides_at(&scales->resistance, link->group, link->side);
    double sum = 0, weights = 0;
    for (int k = row->start[0]; k < row->start[1]; k++) {
        const int j = row->row[k] - link->offset;
        if (j < 0 || j >= group->size || own[j] == 0)
            continue;
        sum += row->value[k] * row->value[k] * (scales->total[group->first + j] / own[j] - 1);
        weights += row->value[k] * row->value[k];
    }
    return weights > 0 ? sum / weights : 1;
}

/* The resistances that the skin may take a share of. Where a Darcy face straddles groups, their
 * flows can cancel in it at no cost, so it counts for no more than the faces opposite. It must not
 * count for less: if those straddle too, only the skin keeps S̃ regular. */
static Status skin_resistances(Pool *pool, const Scales *scales, const Subdomain *subdomain,
                               double **resistance, Error *error)
{
    const double least = 1e-10;
    const Coupling *coupling = subdomain->coupling;
    const Link **link_of = NEW(pool, const Link *, coupling->size);
    *resistance = pool_copy(pool, subdomain->port_resistance, coupling->port_count, sizeof(double));
    Sparse rows;
    TRY(pool_status(pool, error));
    TRY(sparse_transpose(pool, &coupling->q, &rows, error));
    for (const Link *link = coupling->links; link < coupling->links + coupling->link_count; link++)
        for (int j = 0; j < scales->space->groups[link->group].size; j++)
            link_of[link->offset + j] = link;
    for (int port = 0; port < rows.columns && is_darcy(subdomain); port++) {
        const Sparse row = sparse_columns(&rows, port, 1);
        const Link *last = NULL;
        double share = 1;
        int links = 0;
        for (int k = row.start[0]; k < row.start[1]; k++) {
            if (link_of[row.row[k]] == last)
                continue;
            last = link_of[row.row[k]];
            share = fmin(share, relative_resistance(scales, last, &row));
            links++;
        }
        (*resistance)[port] *= links > 1 ? fmax(share, least) : 1;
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
}

static Status allocate(Pool *pool, Scales *scales, Error *error)
{
    SCRATCH(scratch);
    const Space *space = scales->space;
    int64_t *length = NEW(&scratch, int64_t, space->model->skeleton.group_count);
    TRY(pool_status(&scratch, error));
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
