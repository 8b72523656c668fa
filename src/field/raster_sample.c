/* Samples a raster at points, and over boxes and simplices. The outermost array cells reach to
 * infinity. */
#include "field/raster_grid.h"

#include <float.h>
#include <string.h>

/* An overlap below this part of a cell's width, or of its volume, is taken for rounding. */
static const double sliver_width = 1e-9, sliver_volume = 1e-12;

/* The array cells from `first` to `last` along an axis. */
typedef struct {
    int first, last;
} Span;

/* How far apart two lines may be and still be the same, for a cell of that width. */
static double slack(const Raster *raster, int axis, double width)
{
    const double *lines = raster->lines[axis];
    const double rounding = 4 * DBL_EPSILON * (fabs(lines[0]) + fabs(lines[raster->cells[axis]]));
    const double distance = rounding + sliver_width * width;
    return distance < width / 4 ? distance : width / 4;
}

/* The last cell that starts at or below x; else the first. */
static int find_cell(const Raster *raster, int axis, double x)
{
    const double *lines = raster->lines[axis];
    int low = 0, high = raster->cells[axis];
    const double even = (x - lines[0]) / (lines[high] - lines[0]) * high;
    if (even >= 0 && even < high && lines[(int)even] <= x && x < lines[(int)even + 1])
        return (int)even;
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        *(lines[middle] <= x ? &low : &high) = middle;
    }
    return low;
}

/* The cells that [lower, upper] overlaps. None lies before `from`, which may be -1 if unknown. */
static Span find_span(const Raster *raster, int axis, double lower, double upper, int from)
{
    const double *lines = raster->lines[axis], margin = slack(raster, axis, upper - lower);
    const int end = raster->cells[axis] - 1;
    Span span = {from < 0 ? find_cell(raster, axis, lower) : from, 0};
    while (span.first < end && lines[span.first + 1] <= lower + margin)
        span.first++;
    for (span.last = span.first; span.last < end && lines[span.last + 1] < upper - margin;)
        span.last++;
    return span;
}

static const double *component_values(const Raster *raster, int component)
{
    return raster->values +
           (int64_t)component * raster->cells[0] * raster->cells[1] * raster->cells[2];
}

static int64_t cell_index(const Raster *raster, int i, int j, int k)
{
    return i + (int64_t)raster->cells[0] * (j + (int64_t)raster->cells[1] * k);
}

int64_t raster_cell_at(const Raster *raster, Point point)
{
    int cell[3] = {0};
    for (int a = 0; a < raster->dimension; a++) {
        const double *lines = raster->lines[a];
        const int i = find_cell(raster, a, point.x[a]);
        cell[a] = i + (i + 1 < raster->cells[a] &&
                       lines[i + 1] <= point.x[a] + slack(raster, a, lines[i + 1] - lines[i]));
    }
    return cell_index(raster, cell[0], cell[1], cell[2]);
}

double raster_at(const Raster *raster, int component, Point point)
{
    return component_values(raster, component)[raster_cell_at(raster, point)];
}

/* A weighted mean, summed as departures from its first value so that equal values give exactly
 * that value. Starts zeroed but for `geometric`. */
typedef struct {
    bool geometric;
    double first, origin; /* that value, and its logarithm if the mean is geometric */
    double sum, weight, zero_weight;
} Mean;

static void mean_add(Mean *mean, double value, double weight)
{
    if (isnan(value) || !(weight > 0))
        return;
    if (mean->geometric && value == 0) {
        mean->zero_weight += weight;
        return;
    }
    if (mean->weight == 0) {
        mean->first = value;
        mean->origin = mean->geometric ? log(value) : value;
    }
    if (value != mean->first)
        mean->sum += weight * ((mean->geometric ? log(value) : value) - mean->origin);
    mean->weight += weight;
}

static double mean_value(const Mean *mean)
{
    if (mean->zero_weight > sliver_volume * mean->weight)
        return 0;
    if (mean->weight == 0)
        return NAN;
    if (mean->sum == 0)
        return mean->first;
    const double result = mean->origin + mean->sum / mean->weight;
    return mean->geometric ? exp(result) : result;
}

/* The cells of a grid along one axis. */
typedef struct {
    const double *nodes, *lines;
    int size;
    Span *spans; /* [size] */

} Axis;

/* The part of the grid's `cell` that lies in the array's cell i. */
static double overlap(const Axis *axis, int cell, int i)
{
    const Span span = axis->spans[cell];
    if (span.first == span.last)
        return 1;
    const double lower = axis->nodes[cell], upper = axis->nodes[cell + 1];
    return ((i == span.last ? upper : axis->lines[i + 1]) -
            (i == span.first ? lower : axis->lines[i])) /
           (upper - lower);
}

static double box_mean(const Raster *raster, const double *values, const Axis axes[3],
                       const int cell[3])
{
    const Span x = axes[0].spans[cell[0]], y = axes[1].spans[cell[1]], z = axes[2].spans[cell[2]];
    if (x.first == x.last && y.first == y.last && z.first == z.last)
        return values[cell_index(raster, x.first, y.first, z.first)];
    Mean mean = {.geometric = raster->geometric};
    for (int k = z.first; k <= z.last; k++) {
        for (int j = y.first; j <= y.last; j++) {
            const double *row = values + cell_index(raster, 0, j, k);
            const double area = overlap(&axes[2], cell[2], k) * overlap(&axes[1], cell[1], j);
            for (int i = x.first; i <= x.last; i++)
                mean_add(&mean, row[i], area * overlap(&axes[0], cell[0], i));
        }
    }
    return mean_value(&mean);
}

/* For a grid whose cells each lie within one array cell. */
static void copy_values(const Raster *raster, const double *from, const Axis axes[3], double *to)
{
    const Span *x = axes[0].spans;
    const int size = axes[0].size;
    bool aligned = size > 0;
    for (int i = 1; i < size; i++)
        aligned = aligned && x[i].first == x[0].first + i;
    for (int k = 0; k < axes[2].size; k++) {
        for (int j = 0; j < axes[1].size; j++, to += size) {
            const double *row =
                from + cell_index(raster, 0, axes[1].spans[j].first, axes[2].spans[k].first);
            if (aligned)
                memcpy(to, row + x[0].first, (size_t)size * sizeof *to);
            else
                for (int i = 0; i < size; i++)
                    to[i] = row[x[i].first];
        }
    }
}

Status raster_sample_grid(const Raster *raster, int component, const double *const nodes[3],
                          const int size[3], double *values, Error *error)
{
    SCRATCH(scratch);
    const int layers = raster->dimension == 3 ? size[2] : 1;
    Span *spans = NEW(&scratch, Span, (int64_t)size[0] + size[1] + layers);
    TRY(pool_status(&scratch, error));
    static const double flat[] = {0, 1}; /* the one layer of a 2D grid */
    const bool solid = raster->dimension == 3;
    const Axis axes[3] = {{nodes[0], raster->lines[0], size[0], spans},
                          {nodes[1], raster->lines[1], size[1], spans + size[0]},
                          {solid ? nodes[2] : flat, solid ? raster->lines[2] : flat, layers,
                           spans + size[0] + size[1]}};
    bool single = true;
    for (int a = 0; a < (solid ? 3 : 2); a++) {
        for (int i = 0, from = -1; i < axes[a].size; i++) {
            const Span span = find_span(raster, a, nodes[a][i], nodes[a][i + 1], from);
            axes[a].spans[i] = span;
            from = span.last;
            single = single && span.first == span.last;
        }
    }
    const double *from = component_values(raster, component);
    if (single) {
        copy_values(raster, from, axes, values);
        return STATUS_OK;
    }
    for (int k = 0; k < layers; k++)
        for (int j = 0; j < size[1]; j++)
            for (int i = 0; i < size[0]; i++)
                *values++ = box_mean(raster, from, axes, (int[3]){i, j, k});
    return STATUS_OK;
}

typedef struct {
    Point corners[4];
    double volume;
} Simplex;

/* Simplices on their way through the array's planes, an axis at a time. */
typedef struct {
    const Raster *raster;
    const double *values;
    Point origin; /* of the simplices' coordinates: near them, to keep their digits */
    Span spans[3];
    int cell[3];
    Mean mean;
} Clipping;

static void slice(Clipping *clipping, const Simplex *simplex, int axis);

/* Passes on the part of the simplex that is above the lower plane of the current cell (side 0),
 * and below its upper plane (side 1). A cut through an edge gives two simplices, which share the
 * volume as they share the edge, and each has one corner less off the plane. */
static void clip(Clipping *clipping, const Simplex *simplex, int axis, int side)
{
    if (side == 2) {
        slice(clipping, simplex, axis + 1);
        return;
    }
    const int cell = clipping->cell[axis];
    const bool outermost =
        cell == (side ? clipping->spans[axis].last : clipping->spans[axis].first);
    const double plane = clipping->raster->lines[axis][cell + side] - clipping->origin.x[axis];
    int inside = -1, outside = -1;
    for (int c = 0; c <= clipping->raster->dimension && !outermost; c++) {
        const double x = simplex->corners[c].x[axis];
        if (x != plane)
            *((x < plane) == (side == 1) ? &inside : &outside) = c;
    }
    if (outside < 0) {
        clip(clipping, simplex, axis, side + 1);
    } else if (inside >= 0) {
        const Point from = simplex->corners[inside];
        const Point edge = point_sub(simplex->corners[outside], from);
        const double share = (plane - from.x[axis]) / edge.x[axis];
        Point cut = point_add(from, share, edge);
        cut.x[axis] = plane;
        for (int half = 0; half < 2; half++) {
            Simplex part = *simplex;
            part.corners[half ? inside : outside] = cut;
            part.volume *= half ? 1 - share : share;
            clip(clipping, &part, axis, side);
        }
    }
}

static void find_extent(const Point *corners, int count, int axis, double *lower, double *upper)
{
    *lower = *upper = corners[0].x[axis];
    for (int c = 1; c < count; c++) {
        const double x = corners[c].x[axis];
        *lower = x < *lower ? x : *lower;
        *upper = x > *upper ? x : *upper;
    }
}

static int clamp(int cell, Span span)
{
    return cell < span.first ? span.first : cell > span.last ? span.last : cell;
}

static void slice(Clipping *clipping, const Simplex *simplex, int axis)
{
    const Raster *raster = clipping->raster;
    int *cell = clipping->cell;
    if (axis == raster->dimension) {
        mean_add(&clipping->mean, clipping->values[cell_index(raster, cell[0], cell[1], cell[2])],
                 simplex->volume);
        return;
    }
    double lower, upper;
    find_extent(simplex->corners, raster->dimension + 1, axis, &lower, &upper);
    const Span span = clipping->spans[axis];
    const double origin = clipping->origin.x[axis], *lines = raster->lines[axis];
    /* Adding the origin rounds, so the search starts a cell early. */
    cell[axis] = clamp(find_cell(raster, axis, origin + lower) - 1, span);
    do
        clip(clipping, simplex, axis, 0);
    while (cell[axis] < span.last && lines[++cell[axis]] - origin < upper);
}

double raster_mean(const Raster *raster, int component, int simplex_count, const Point *corners)
{
    const int dimension = raster->dimension, each = dimension + 1;
    Clipping clipping = {.raster = raster,
                         .values = component_values(raster, component),
                         .origin = corners[0],
                         .mean = {.geometric = raster->geometric}};
    Span *spans = clipping.spans;
    bool single = true;
    for (int a = 0; a < dimension; a++) {
        double lower, upper;
        find_extent(corners, simplex_count * each, a, &lower, &upper);
        spans[a] = find_span(raster, a, lower, upper, -1);
        single = single && spans[a].first == spans[a].last;
    }
    if (single)
        return clipping.values[cell_index(raster, spans[0].first, spans[1].first, spans[2].first)];

    for (int s = 0; s < simplex_count; s++) {
        Simplex simplex = {0};
        for (int c = 0; c < each; c++)
            simplex.corners[c] = point_sub(corners[s * each + c], clipping.origin);
        const Point *p = simplex.corners;
        const Point normal = point_cross(point_sub(p[1], p[0]), point_sub(p[2], p[0]));
        simplex.volume =
            fabs(dimension == 2 ? normal.x[2] : point_dot(normal, point_sub(p[3], p[0])));
        slice(&clipping, &simplex, 0);
    }
    return mean_value(&clipping.mean);
}
