/* Boxes whose sides lie across the axes. */
#ifndef FMSOLVE_MESH_BOUNDS_H
#define FMSOLVE_MESH_BOUNDS_H

#include "base/point.h"

#include <stdbool.h>

static inline Bounds bounds_join(Bounds a, Bounds b)
{
    for (int i = 0; i < 3; i++) {
        a.lower.x[i] = b.lower.x[i] < a.lower.x[i] ? b.lower.x[i] : a.lower.x[i];
        a.upper.x[i] = b.upper.x[i] > a.upper.x[i] ? b.upper.x[i] : a.upper.x[i];
    }
    return a;
}

/* The least box that holds one or more points. */
static inline Bounds bounds_around(int count, const Point *points)
{
    Bounds bounds = {points[0], points[0]};
    for (int k = 1; k < count; k++)
        bounds = bounds_join(bounds, (Bounds){points[k], points[k]});
    return bounds;
}

static inline Bounds bounds_widen(Bounds bounds, double margin)
{
    for (int i = 0; i < 3; i++) {
        bounds.lower.x[i] -= margin;
        bounds.upper.x[i] += margin;
    }
    return bounds;
}

/* Whether two boxes have a point in common. */
static inline bool bounds_meet(const Bounds *a, const Bounds *b)
{
    for (int i = 0; i < 3; i++)
        if (a->lower.x[i] > b->upper.x[i] || b->lower.x[i] > a->upper.x[i])
            return false;
    return true;
}

/* The largest magnitude of a coordinate along an axis, which sets their rounding. */
static inline double bounds_reach(Bounds bounds, int axis)
{
    const double lower = -bounds.lower.x[axis], upper = bounds.upper.x[axis];
    return lower > upper ? lower : upper;
}

/* The same over all axes. */
static inline double bounds_magnitude(Bounds bounds)
{
    double most = 0;
    for (int i = 0; i < 3; i++)
        most = bounds_reach(bounds, i) > most ? bounds_reach(bounds, i) : most;
    return most;
}

#endif
