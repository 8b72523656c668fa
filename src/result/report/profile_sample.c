/* Sampling the mortar flux, tile by tile. Where tiles meet on a pixel the one with the higher cell
 * number wins, whichever rank holds it. */
#include "result/report/profile.h"

#include "result/contacts.h"

#include <string.h>

#define CELLS_PER_INTERFACE 0x1p28

typedef struct {
    Profile *profile;
    const Medium *exact; /* of a side that has an exact solution, or NULL */
    double first_cell;
    Stroke *edges;
    int64_t edge_capacity;
    Pool *pool;
} Painter;

/* The exact flux along the tile's normal. A point where it is singular gives NaN. */
static Status exact_flux(const Painter *painter, const Tile *tile, int count, const Point *points,
                         const double *weights, double *sum, Error *error)
{
    enum { BATCH = 32 };
    *sum = painter->exact ? 0 : NAN;
    for (int first = 0; first < count && painter->exact; first += BATCH) {
        Point velocity[BATCH];
        const int size = count - first < BATCH ? count - first : BATCH;
        const Status status =
            medium_exact(painter->exact, size, points + first, NULL, velocity, NULL, error);
        if (status != STATUS_OK) {
            *sum = NAN;
            return status == STATUS_INPUT ? STATUS_OK : status;
        }
        for (int q = 0; q < size; q++)
            *sum += weights[first + q] * point_dot(velocity[q], tile->normal);
    }
    return STATUS_OK;
}

static void paint(const Painter *painter, const Tile *tile, int64_t pixel, double flux,
                  double exact)
{
    const Profile *profile = painter->profile;
    const double cell = painter->first_cell + tile->mortar_cell;
    const double sign = profile->straight && point_dot(tile->normal, profile->normal) < 0 ? -1 : 1;
    if (cell > profile->samples[pixel].cell)
        profile->samples[pixel] = (FluxSample){cell, sign * flux, sign * exact};
}

/* The polynomial through the flux at the tile's quadrature points, which is the mortar's own. */
static double interpolate(const Tile *tile, int axis, double x)
{
    double sum = 0;
    for (int q = 0; q < tile->point_count; q++) {
        double term = tile->flux[q];
        for (int r = 0; r < tile->point_count; r++)
            if (r != q)
                term *= (x - tile->points[r].x[axis]) /
                        (tile->points[q].x[axis] - tile->points[r].x[axis]);
        sum += term;
    }
    return isfinite(sum) ? sum : tile->mean_flux;
}

static Status paint_segment(const Painter *painter, const Tile *tile, Error *error)
{
    const View *view = &painter->profile->view;
    const int axis = view->axis[0];
    const Point start = tile->corners[0], along = point_sub(tile->corners[1], start);
    const double a = view_spot(view, start).x[0], b = view_spot(view, tile->corners[1]).x[0];
    const Span span = view_span(view, 0, fmin(a, b), fmax(a, b));
    for (int i = span.first; i < span.end && a != b; i++) {
        const double x = view_coordinate(view, 0, i);
        const Point point = point_add(start, (x - start.x[axis]) / along.x[axis], along);
        double exact;
        TRY(exact_flux(painter, tile, 1, &point, (double[]){1}, &exact, error));
        paint(painter, tile, i, interpolate(tile, axis, x), exact);
    }
    return STATUS_OK;
}

static Status paint_polygon(Painter *painter, const Tile *tile, Error *error)
{
    const View *view = &painter->profile->view;
    const int count = tile->corner_count;
    Stroke *edges = painter->edges =
        pool_reserve(painter->pool, painter->edges, &painter->edge_capacity, count, sizeof *edges);
    TRY(pool_status(painter->pool, error));
    for (int k = 0; k < count; k++)
        edges[k] = (Stroke){
            {view_spot(view, tile->corners[k]), view_spot(view, tile->corners[(k + 1) % count])}};
    const Span rows = view_rows(view, count, edges);
    double exact = NAN;
    if (rows.first < rows.end)
        TRY(exact_flux(painter, tile, tile->point_count, tile->points, tile->weights, &exact,
                       error));
    for (int j = rows.first; j < rows.end; j++) {
        const Span row = view_row(view, count, edges, j);
        for (int i = row.first; i < row.end; i++)
            paint(painter, tile, (int64_t)j * view->size[0] + i, tile->mean_flux,
                  exact / tile->area);
    }
    return STATUS_OK;
}

static Status paint_tile(void *context, const Tile *tile, Error *error)
{
    Painter *painter = context;
    const Profile *profile = painter->profile;
    const int across = profile->view.across;
    /* The far side of a closed surface would hide the near one. */
    if (!profile->straight && tile->normal.x[across] * profile->normal.x[across] <= 0)
        return STATUS_OK;
    return tile->corner_count == 2 ? paint_segment(painter, tile, error)
                                   : paint_polygon(painter, tile, error);
}

static Status paint_members(const Results *results, const bool *members, Painter *painter,
                            Error *error)
{
    const Model *model = results->model;
    for (int i = 0; i < model->layout.interface_count; i++) {
        if (!members[i] || !interface_is_ours(model, i))
            continue;
        painter->first_cell = 1 + i * CELLS_PER_INTERFACE;
        painter->exact = NULL;
        for (int side = 1; side >= 0; side--)
            if (model->problem->blocks[interface_block(model, i, side)].exact_pressure)
                painter->exact = &model->media[interface_block(model, i, side)];
        TRY(skeleton_visit(&model->skeleton, i, results->solution->mortar, paint_tile, painter,
                           error));
    }
    return STATUS_OK;
}

Status profile_sample(Pool *pool, const Results *results, const bool *members, Profile *profile,
                      Error *error)
{
    SCRATCH(scratch);
    const Comm *comm = results->model->comm;
    const int64_t count = view_pixels(&profile->view);
    FluxSample *samples = profile->samples = NEW(pool, FluxSample, count);
    double *winner = NEW(&scratch, double, count);
    Status status = pools_status(pool, &scratch, error);
    if (status == STATUS_OK)
        status = paint_members(results, members, &(Painter){.profile = profile, .pool = &scratch},
                               error);
    TRY(comm_agree(comm, status, error));
    for (int64_t i = 0; i < count; i++)
        winner[i] = samples[i].cell;
    comm_max(comm, winner, count);
    for (int64_t i = 0; i < count; i++)
        if (samples[i].cell < winner[i])
            memset(&samples[i], 0, sizeof *samples);
    comm_or(comm, (uint8_t *)samples, count * (int64_t)sizeof *samples);
    return STATUS_OK;
}
