#include "result/norms.h"

#include "base/parallel.h"
#include "result/contacts.h"

#include <string.h>

/* Formulas are fast on many points, so cells are gathered until they hold BATCH of them. */
enum { BATCH = 256, BATCH_ROOM = BATCH + MAX_QUADRATURE };

/* A function d over a volume: its mean, and ∫ (d − mean)². Kept in this form, an error of 1e-3 is
 * still resolved under a mean of 1e7. */
typedef struct {
    double volume, mean, spread;
} Moments;

/* One subdomain's integrals of squared errors, with the interfaces of which it is side 0. */
typedef struct {
    Moments pressure;
    double velocity, gradient, mortar, projected_mortar;
} Share;

/* Quadrature points, with the discrete solution [0] and the exact one [1]. */
typedef struct {
    const Medium *medium;
    Share *share;
    int count;
    Point point[BATCH_ROOM];
    double weight[BATCH_ROOM], pressure[2][BATCH_ROOM];
    Point velocity[2][BATCH_ROOM];
    Tensor gradient[2][BATCH_ROOM];
} Batch;

typedef struct {
    const Model *model;
    const double *mortar;
    Share *shares; /* [subdomain_count] */
} Job;

static double square(double x)
{
    return x * x;
}

static void moments_merge(Moments *sum, Moments part)
{
    if (part.volume == 0)
        return;
    const double step = part.mean - sum->mean, fraction = part.volume / (sum->volume + part.volume);
    sum->spread += part.spread + square(step) * sum->volume * fraction;
    sum->mean += step * fraction;
    sum->volume += part.volume;
}

static Moments pressure_moments(const Batch *batch)
{
    const double origin = batch->pressure[0][0] - batch->pressure[1][0];
    Moments moments = {0};
    for (int q = 0; q < batch->count; q++) {
        moments.volume += batch->weight[q];
        moments.mean += batch->weight[q] * (batch->pressure[0][q] - batch->pressure[1][q] - origin);
    }
    moments.mean = origin + moments.mean / moments.volume;
    for (int q = 0; q < batch->count; q++)
        moments.spread +=
            batch->weight[q] * square(batch->pressure[0][q] - batch->pressure[1][q] - moments.mean);
    return moments;
}

/* Adds the batch's cells to its share, and empties it. */
static Status settle_cells(Batch *batch, Error *error)
{
    if (batch->count == 0)
        return STATUS_OK;
    const bool stokes = batch->medium->block->physics == PHYSICS_STOKES;
    TRY(medium_exact(batch->medium, batch->count, batch->point, batch->pressure[1],
                     batch->velocity[1], stokes ? batch->gradient[1] : NULL, error));
    double velocity = 0, gradient = 0;
    for (int q = 0; q < batch->count; q++) {
        const Point miss = point_sub(batch->velocity[0][q], batch->velocity[1][q]);
        velocity += batch->weight[q] * point_dot(miss, miss);
        for (int k = 0; stokes && k < 9; k++)
            gradient += batch->weight[q] * square(batch->gradient[0][q].a[k / 3][k % 3] -
                                                  batch->gradient[1][q].a[k / 3][k % 3]);
    }
    batch->share->velocity += velocity;
    batch->share->gradient += gradient;
    moments_merge(&batch->share->pressure, pressure_moments(batch));
    batch->count = 0;
    return STATUS_OK;
}

static Status integrate_cells(const Subdomain *subdomain, Batch *batch, Error *error)
{
    const Block *block = subdomain->medium->block;
    const int order = trace_is_constant(block->scheme) ? 3 : 4;
    for (int slot = 0; slot < subdomain->slot_count; slot++) {
        const int64_t index = layout_cell(subdomain->layout, subdomain->index, slot);
        if (index < 0)
            continue;
        Cell cell;
        Quadrature rule;
        mesh_cell(subdomain->mesh, index, &cell);
        cell_quadrature(&cell, order, &rule);
        const int at = batch->count;
        memcpy(&batch->point[at], rule.point, (size_t)rule.count * sizeof(Point));
        memcpy(&batch->weight[at], rule.weight, (size_t)rule.count * sizeof(double));
        subdomain_evaluate(subdomain, slot, &cell, rule.count, rule.reference,
                           &batch->pressure[0][at], &batch->velocity[0][at],
                           block->physics == PHYSICS_STOKES ? &batch->gradient[0][at] : NULL);
        batch->count += rule.count;
        if (batch->count >= BATCH)
            TRY(settle_cells(batch, error));
    }
    return settle_cells(batch, error);
}

static Status integrate_tile(void *context, const Tile *tile, Error *error)
{
    Batch *batch = context;
    for (int q = 0; q < tile->point_count; q++) {
        const int left = tile->point_count - q;
        if (q % BATCH == 0)
            TRY(medium_exact(batch->medium, left < BATCH ? left : BATCH, tile->points + q, NULL,
                             batch->velocity[1], NULL, error));
        const double exact = point_dot(batch->velocity[1][q % BATCH], tile->normal);
        batch->share->mortar += tile->weights[q] * square(tile->flux[q] - exact);
        for (int side = 0; side < 2; side++)
            batch->share->projected_mortar +=
                tile->weights[q] * square(tile->projected[side][q] - exact);
    }
    return STATUS_OK;
}

/* The cuts of an automatic split come and go with refinement and change no answer, so they would
 * only spoil the rates. */
static bool is_asked_for(const Model *model, int interface)
{
    const int index = interface_block(model, interface, 0);
    const Block *block = &model->problem->blocks[index];
    return index != interface_block(model, interface, 1) || block->split.kind != SPLIT_AUTO ||
           block->inner_mortar.space != SPACE_AUTO || block->inner_mortar.cells[0];
}

static Status integrate_subdomain(void *context, int64_t place, Error *error)
{
    const Job *job = context;
    const Model *model = job->model;
    const Subdomain *subdomain = &model->owned[place];
    if (!subdomain->piece)
        return STATUS_OK;
    SCRATCH(scratch);
    Batch *batch = NEW(&scratch, Batch, 1);
    TRY(pool_status(&scratch, error));
    Share share = {0};
    batch->share = &share;
    batch->medium = subdomain->medium;
    const bool known = subdomain->medium->block->exact_pressure != NULL;
    if (known)
        TRY(integrate_cells(subdomain, batch, error));
    for (int k = 0; k < subdomain->piece->interface_count; k++) {
        const int interface = subdomain->piece->interfaces[k];
        if (model->layout.interfaces[interface].piece[0] != subdomain->index ||
            !is_asked_for(model, interface))
            continue;
        batch->medium = &model->media[interface_block(model, interface, known ? 0 : 1)];
        if (batch->medium->block->exact_pressure)
            TRY(skeleton_visit(&model->skeleton, interface, job->mortar, integrate_tile, batch,
                               error));
    }
    job->shares[subdomain->index] = share;
    return STATUS_OK;
}

/* `regions` is zeroed room for the moments of each region. */
static ErrorNorms combine_shares(const Model *model, const Share *shares, Moments *regions)
{
    for (int s = 0; s < model->layout.piece_count; s++)
        if (model->standing[s].sealed)
            moments_merge(&regions[model->standing[s].region], shares[s].pressure);
    ErrorNorms sum = {0};
    for (int s = 0; s < model->layout.piece_count; s++) {
        const Physics physics = model->problem->blocks[model->layout.pieces[s].block].physics;
        const Moments own = shares[s].pressure;
        const double offset = own.mean - regions[model->standing[s].region].mean;
        sum.pressure[physics] += own.spread + own.volume * square(offset);
        sum.velocity[physics] += shares[s].velocity;
        sum.stokes_gradient += shares[s].gradient;
        sum.mortar += shares[s].mortar;
        sum.projected_mortar += shares[s].projected_mortar;
    }
    return (ErrorNorms){{sqrt(sum.velocity[0]), sqrt(sum.velocity[1])},
                        {sqrt(sum.pressure[0]), sqrt(sum.pressure[1])},
                        sqrt(sum.stokes_gradient),
                        sqrt(sum.mortar),
                        sqrt(sum.projected_mortar)};
}

Status norms_measure(const Model *model, const double *mortar, ErrorNorms *norms, Error *error)
{
    SCRATCH(scratch);
    Job job = {model, mortar, NEW(&scratch, Share, model->subdomain_count)};
    Moments *regions = NEW(&scratch, Moments, model->subdomain_count);
    Status status = pool_status(&scratch, error);
    if (status == STATUS_OK)
        status = parallel_for(model->owned_count, integrate_subdomain, &job, error);
    TRY(comm_agree(model->comm, status, error));
    /* Other ranks' shares are zeros, so each rank gets all of them, bit for bit. */
    comm_or(model->comm, (uint8_t *)job.shares, model->subdomain_count * (int64_t)sizeof(Share));
    *norms = combine_shares(model, job.shares, regions);
    return STATUS_OK;
}
