/* A rectangle of pixels on a plane across a coordinate axis, and the geometry of drawing on it. */
#ifndef FMSOLVE_RESULT_REPORT_VIEW_H
#define FMSOLVE_RESULT_REPORT_VIEW_H

#include "base/point.h"
#include "result/report/axis.h"
#include "result/report/path.h"

typedef struct {
    int axis[2], across; /* the coordinates that run rightwards and upwards, and the third */
    double level;        /* of the plane, along `across` */
    double lower[2], extent[2];
    int size[2];       /* in pixels, numbered by rows from the lower left */
    double aspect;     /* width over height, as shown */
    double stretch[2]; /* 1, except along the short side of a very thin view */
} View;

/* A view of `bounds` through their middle, with about so many pixels. */
View view_create(Bounds bounds, int across, int pixels);

static inline int64_t view_pixels(const View *view)
{
    return (int64_t)view->size[0] * view->size[1];
}

/* The coordinate of the centres of a column (d = 0) or a row (d = 1) of pixels. */
static inline double view_coordinate(const View *view, int d, int index)
{
    return view->lower[d] + view->extent[d] * ((index + 0.5) / view->size[d]);
}

static inline Spot view_spot(const View *view, Point point)
{
    return (Spot){{(point.x[view->axis[0]] - view->lower[0]) / view->extent[0],
                   (point.x[view->axis[1]] - view->lower[1]) / view->extent[1]}};
}

const char *view_axis_name(int axis);
Axis view_axis(const View *view, int d);

/* The columns or rows, first … end − 1, whose centres lie between two fractions of the view. */
typedef struct {
    int first, end;
} Span;
Span view_span(const View *view, int d, double from, double to);

typedef struct {
    Spot end[2];
} Stroke;

/* Where the plane cuts a face with its corners in turn, if it does. A corner on the plane counts as
 * below it. A face with two corners is one of a 2D domain, and lies in the plane. */
bool view_cut(const View *view, int count, const Point *corners, Stroke *cut);

/* The rows of a convex polygon, given by its edges in any order, and its pixels in one of them. */
Span view_rows(const View *view, int count, const Stroke *edges);
Span view_row(const View *view, int count, const Stroke *edges, int row);

/* Adds the borders between neighbouring pixels that `differ` tells apart. */
typedef bool PixelsDiffer(const void *context, int64_t a, int64_t b);
void view_borders(const View *view, PixelsDiffer *differ, const void *context, Path *path);

#endif
