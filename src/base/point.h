/* Points and vectors. They have three components in any dimension; in 2D the last is 0. */
#ifndef FMSOLVE_BASE_POINT_H
#define FMSOLVE_BASE_POINT_H

#include <math.h>

typedef struct {
    double x[3];
} Point;

typedef struct {
    double a[3][3];
} Tensor;

typedef struct {
    Point lower, upper;
} Bounds;

static inline Point point_sub(Point p, Point q)
{
    return (Point){{p.x[0] - q.x[0], p.x[1] - q.x[1], p.x[2] - q.x[2]}};
}

/* p + factor q */
static inline Point point_add(Point p, double factor, Point q)
{
    return (Point){{p.x[0] + factor * q.x[0], p.x[1] + factor * q.x[1], p.x[2] + factor * q.x[2]}};
}

static inline Point point_scale(double factor, Point p)
{
    return (Point){{factor * p.x[0], factor * p.x[1], factor * p.x[2]}};
}

static inline double point_dot(Point p, Point q)
{
    return p.x[0] * q.x[0] + p.x[1] * q.x[1] + p.x[2] * q.x[2];
}

static inline double point_norm(Point p)
{
    return sqrt(point_dot(p, p));
}

static inline Point point_cross(Point p, Point q)
{
    return (Point){{p.x[1] * q.x[2] - p.x[2] * q.x[1], p.x[2] * q.x[0] - p.x[0] * q.x[2],
                    p.x[0] * q.x[1] - p.x[1] * q.x[0]}};
}

static inline Point tensor_apply(const Tensor *t, Point p)
{
    Point result;
    for (int i = 0; i < 3; i++)
        result.x[i] = t->a[i][0] * p.x[0] + t->a[i][1] * p.x[1] + t->a[i][2] * p.x[2];
    return result;
}

#endif
