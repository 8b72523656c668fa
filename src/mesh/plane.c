#include "mesh/plane.h"

#include <stdlib.h>

/* The means by area. Over a connected surface the errors of single normals nearly cancel. */
static Shard mean_of(const Shard *shards, int count)
{
    Shard mean = {0};
    for (int k = 0; k < count; k++) {
        const double area = shards[k].area;
        mean.centre = point_add(mean.centre, area, point_sub(shards[k].centre, shards[0].centre));
        mean.normal = point_add(mean.normal, area, shards[k].normal);
        mean.tilt += area * shards[k].tilt;
        mean.area += area;
    }
    mean.centre = point_add(shards[0].centre, 1 / mean.area, mean.centre);
    mean.normal = point_scale(1 / point_norm(mean.normal), mean.normal);
    mean.tilt /= mean.area;
    return mean;
}

enum { KEY_OFFSET = 3 };

/* Gives each shard the interval that holds a component of its normal, or its plane's offset. */
static void set_intervals(Shard *shards, int count, int key)
{
    const Shard mean = key == KEY_OFFSET ? mean_of(shards, count) : (Shard){0};
    for (int k = 0; k < count; k++) {
        Shard *shard = &shards[k];
        const Point arm = point_sub(shard->centre, mean.centre);
        const double value = key == KEY_OFFSET ? point_dot(arm, mean.normal) : shard->normal.x[key];
        const double doubt =
            key == KEY_OFFSET ? shard->tolerance + mean.tilt * point_norm(arm) : shard->tilt;
        shard->low = value - doubt;
        shard->high = value + doubt;
    }
}

static int compare_low(const void *left, const void *right)
{
    const Shard *a = left, *b = right;
    return a->low != b->low ? (a->low > b->low) - (a->low < b->low) : a->item - b->item;
}

/* Parts a run into runs whose intervals have a point in common. Unlike chaining close values, that
 * cannot make one plane of a gentle curve. */
static void part_run(Shard *shards, int count, int key)
{
    set_intervals(shards, count, key);
    shards[0].opens_plane = false;
    qsort(shards, (size_t)count, sizeof *shards, compare_low);
    double high = -INFINITY;
    for (int k = 0; k < count; k++) {
        shards[k].opens_plane = shards[k].low > high;
        high = shards[k].opens_plane ? shards[k].high : fmin(high, shards[k].high);
    }
}

void plane_sort(Shard *shards, int count)
{
    for (int k = 0; k < count; k++)
        shards[k].opens_plane = k == 0;
    for (int key = 0; key <= KEY_OFFSET; key++)
        for (int first = 0, end = 0; first < count; first = end) {
            for (end = first + 1; end < count && !shards[end].opens_plane;)
                end++;
            if (end - first > 1)
                part_run(shards + first, end - first, key);
        }
}

static Point unit(Point vector)
{
    const double length = point_norm(vector);
    return (Point){{vector.x[0] / length, vector.x[1] / length, vector.x[2] / length}};
}

void plane_set(Point origin, Point normal, int dimension, Interface *interface)
{
    interface->flat = true;
    interface->origin = origin;
    interface->normal = normal;
    int across = 0; /* the margin keeps rounding from deciding at 45° */
    for (int a = 1; a < dimension; a++)
        across = fabs(normal.x[a]) > fabs(normal.x[across]) + 1e-3 ? a : across;
    for (int t = 0; t < dimension - 1; t++) {
        Point axis = {{0}};
        axis.x[t + (t >= across)] = 1;
        axis = point_add(axis, -point_dot(axis, normal), normal);
        if (t == 1)
            axis = point_add(axis, -point_dot(axis, interface->tangent[0]), interface->tangent[0]);
        interface->tangent[t] = unit(axis);
    }
}

void plane_fit(const Shard *shards, int count, int dimension, Interface *interface)
{
    Shard mean = mean_of(shards, count);
    for (int a = 0; a < 3; a++) /* what is left of a zero after rounding */
        if (fabs(mean.normal.x[a]) < 1e-12)
            mean.normal.x[a] = 0;
    plane_set(mean.centre, unit(mean.normal), dimension, interface);
}

/* The point farthest from a line through `from`; from that point itself if `along` is zero. */
static Point farthest(const Point *points, int count, Point from, Point along)
{
    Point best = from;
    double most = 0;
    for (int k = 0; k < count; k++) {
        Point arm = point_sub(points[k], from);
        arm = point_add(arm, -point_dot(arm, along), along);
        if (point_dot(arm, arm) > most) {
            most = point_dot(arm, arm);
            best = points[k];
        }
    }
    return best;
}

static double extent(const Point *points, int count, Point along)
{
    double low = 0, high = 0;
    for (int k = 1; k < count; k++) {
        const double s = point_dot(point_sub(points[k], points[0]), along);
        low = s < low ? s : low;
        high = s > high ? s : high;
    }
    return high - low;
}

void plane_align(const Point *points, int count, Interface *interface)
{
    /* In a rectangle these are a corner, the opposite one, and one between them. */
    const Point corner = farthest(points, count, points[0], (Point){{0}});
    const Point opposite = farthest(points, count, corner, (Point){{0}});
    const Point between = farthest(points, count, corner, unit(point_sub(opposite, corner)));
    Point turned[2];
    turned[1] = unit(point_cross(interface->normal, point_sub(between, corner)));
    turned[0] = point_cross(turned[1], interface->normal);

    Point *tangent = interface->tangent;
    const double before = extent(points, count, tangent[0]) * extent(points, count, tangent[1]);
    const double after = extent(points, count, turned[0]) * extent(points, count, turned[1]);
    if (!(after < (1 - 1e-6) * before))
        return;
    const int first =
        fabs(point_dot(turned[1], tangent[0])) > fabs(point_dot(turned[0], tangent[0]));
    for (int t = 0; t < 2; t++) {
        const Point nearest = turned[t == 0 ? first : 1 - first];
        tangent[t] = point_scale(point_dot(nearest, tangent[t]) < 0 ? -1 : 1, nearest);
    }
}
