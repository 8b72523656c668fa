#include "result/report/view.h"

#define WIDEST 8.0           /* width over height, beyond which a view is stretched */
#define TALLEST 5.0          /* and height over width */
#define STRETCHED_ASPECT 4.0 /* which it then has at most */
#define SLACK 1e-6           /* of a pixel, so that none falls between two cells */

View view_create(Bounds bounds, int across, int pixels)
{
    View view = {.axis = {across == 0, across == 2 ? 1 : 2},
                 .across = across,
                 .level = (bounds.lower.x[across] + bounds.upper.x[across]) / 2,
                 .stretch = {1, 1}};
    for (int d = 0; d < 2; d++) {
        view.lower[d] = bounds.lower.x[view.axis[d]];
        view.extent[d] = bounds.upper.x[view.axis[d]] - view.lower[d];
        if (!(view.extent[d] > 0))
            view.extent[d] = 1;
    }
    const double aspect = view.extent[0] / view.extent[1];
    if (aspect > WIDEST)
        view.stretch[1] = axis_round_step(aspect / STRETCHED_ASPECT);
    if (1 / aspect > TALLEST)
        view.stretch[0] = axis_round_step(1 / aspect / STRETCHED_ASPECT);
    view.aspect = aspect * view.stretch[0] / view.stretch[1];
    view.size[0] = (int)lround(sqrt(pixels * view.aspect));
    view.size[1] = (int)lround(sqrt(pixels / view.aspect));
    return view;
}

const char *view_axis_name(int axis)
{
    static const char *const names[] = {"x", "y", "z"};
    return names[axis];
}

Axis view_axis(const View *view, int d)
{
    return (Axis){AXIS_LINEAR, view->lower[d], view->lower[d] + view->extent[d],
                  view_axis_name(view->axis[d])};
}

Span view_span(const View *view, int d, double from, double to)
{
    const int size = view->size[d];
    const double first = from * size + 0.5 - SLACK, end = to * size + 0.5 + SLACK;
    if (!(first < size && end > 0))
        return (Span){0, 0};
    return (Span){first > 0 ? (int)first : 0, end < size ? (int)end : size};
}

bool view_cut(const View *view, int count, const Point *corners, Stroke *cut)
{
    if (count == 2) {
        *cut = (Stroke){{view_spot(view, corners[0]), view_spot(view, corners[1])}};
        return true;
    }
    int found = 0;
    for (int k = 0; k < count && found < 2; k++) {
        const Point from = corners[k], to = corners[(k + 1) % count];
        const double a = from.x[view->across] - view->level, b = to.x[view->across] - view->level;
        if ((a > 0) != (b > 0))
            cut->end[found++] = view_spot(view, point_add(from, a / (a - b), point_sub(to, from)));
    }
    return found == 2;
}

static void widen(double range[2], double value)
{
    range[0] = value < range[0] ? value : range[0];
    range[1] = value > range[1] ? value : range[1];
}

Span view_rows(const View *view, int count, const Stroke *edges)
{
    double range[2] = {INFINITY, -INFINITY};
    for (int k = 0; k < 2 * count; k++)
        widen(range, edges[k / 2].end[k % 2].x[1]);
    return view_span(view, 1, range[0], range[1]);
}

Span view_row(const View *view, int count, const Stroke *edges, int row)
{
    const double y = (row + 0.5) / view->size[1], slack = 2 * SLACK / view->size[1];
    double range[2] = {INFINITY, -INFINITY};
    for (int k = 0; k < count; k++) {
        const double *from = edges[k].end[0].x, *to = edges[k].end[1].x;
        const double a = from[1] - y, b = to[1] - y;
        if (fabs(a) <= slack)
            widen(range, from[0]);
        if (fabs(b) <= slack)
            widen(range, to[0]);
        if ((a > 0) != (b > 0))
            widen(range, from[0] + a / (a - b) * (to[0] - from[0]));
    }
    return view_span(view, 0, range[0], range[1]);
}

void view_borders(const View *view, PixelsDiffer *differ, const void *context, Path *path)
{
    const int64_t stride[2] = {1, view->size[0]};
    for (int d = 0; d < 2; d++) {
        const int along = 1 - d, length = view->size[along];
        for (int line = 1; line < view->size[d]; line++) {
            bool drawing = false;
            for (int k = 0; k <= length; k++) {
                const int64_t pixel = line * stride[d] + k * stride[along];
                if (drawing == (k < length && differ(context, pixel - stride[d], pixel)))
                    continue;
                Spot spot;
                spot.x[d] = (double)line / view->size[d];
                spot.x[along] = (double)k / length;
                (drawing ? path_line : path_move)(path, spot);
                drawing = !drawing;
            }
        }
    }
}
