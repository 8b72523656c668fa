/* Plots in SVG. Ticks and labels are placed in percent of a plot whose size the page decides, so
 * text and lines keep their size from a phone to a desk.
 *
 * A plot is plot_begin, perhaps plot_picture, paths between plot_begin_paths and plot_end_paths,
 * any labels, and plot_end. */
#ifndef FMSOLVE_RESULT_REPORT_PLOT_H
#define FMSOLVE_RESULT_REPORT_PLOT_H

#include "result/report/png.h"
#include "result/report/view.h"

typedef struct {
    Axis axis[2];
    double aspect;           /* width over height of a map; 0 for a chart, which has grid lines */
    const char *description; /* for those who cannot see it; markup */
} Plot;

static inline Spot plot_spot(const Plot *plot, double x, double y)
{
    return (Spot){{axis_fraction(&plot->axis[0], x), axis_fraction(&plot->axis[1], y)}};
}

static inline Plot plot_of_view(const View *view, const char *description)
{
    return (Plot){{view_axis(view, 0), view_axis(view, 1)}, view->aspect, description};
}

void plot_begin(Buffer *page, const Plot *plot);
void plot_picture(Buffer *page, const Picture *picture);
void plot_begin_paths(Buffer *page);
void plot_end_paths(Buffer *page);
void plot_end(Buffer *page);

/* A name beside a spot, on the side that has more room; or, if `centred`, on it. */
void plot_label(Buffer *page, Spot spot, bool centred, const char *name);

/* A bar under a map with the colours along its scale; nothing if the scale is a single value. */
void plot_colour_bar(Buffer *page, const Plot *plot, const Axis *scale, ColourMap colours);

/* Opens a figure that shows a quantity in colours, with the scale in its attributes. */
void plot_begin_figure(Buffer *page, const char *quantity, const Axis *scale);

/* Says so, if the view is not to scale. */
void plot_note_stretch(Buffer *page, const View *view);

#endif
