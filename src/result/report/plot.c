#include "result/report/plot.h"

#include "result/report/markup.h"

#define WIDE_SPACE "&#8195;"
#define PERCENT(fraction) HUNDREDTHS(100 * (fraction))

/* Ticks below the plot, with the title under its right end. */
static void add_lower_axis(Buffer *page, const Axis *axis, int parts, bool grid)
{
    Ticks ticks;
    axis_ticks(axis, parts, &ticks);
    buffer_add(page, "<svg y=\"100%\" class=\"below\">");
    for (int k = 0; k < ticks.count; k++) {
        char text[NUMBER_SIZE];
        const char *x = markup_hundredths(100 * ticks.fraction[k], text);
        buffer_format(page, "<line x1=\"%s%%\" x2=\"%s%%\" y2=\"4\"/>", x, x);
        buffer_format(page, "<text x=\"%s%%\" y=\"18\">%s</text>", x, ticks.label[k]);
    }
    if (grid)
        buffer_add(page, "<line x2=\"100%\"/>");
    buffer_format(page, "<text class=\"title\" x=\"100%%\" y=\"35\">%s%s%s</text></svg>",
                  axis->title, *ticks.note ? WIDE_SPACE : "", ticks.note);
}

/* Ticks to the left of the plot, with the title above them. */
static void add_left_axis(Buffer *page, const Axis *axis, int parts, bool grid)
{
    Ticks ticks;
    axis_ticks(axis, parts, &ticks);
    buffer_add(page, "<g class=\"left\">");
    for (int k = 0; k < ticks.count; k++) {
        char text[NUMBER_SIZE];
        const char *y = markup_hundredths(100 * (1 - ticks.fraction[k]), text);
        buffer_format(page, "<line %s y1=\"%s%%\" y2=\"%s%%\"/>",
                      grid ? "class=\"rule\" x2=\"100%\"" : "x2=\"-4\"", y, y);
        buffer_format(page, "<text x=\"-8\" y=\"%s%%\" dy=\"4\">%s</text>", y, ticks.label[k]);
    }
    buffer_format(page, "<text class=\"title\" y=\"-9\">%s%s%s</text></g>", axis->title,
                  *ticks.note ? WIDE_SPACE : "", ticks.note);
}

void plot_begin(Buffer *page, const Plot *plot)
{
    const bool chart = plot->aspect == 0;
    if (chart)
        buffer_add(page, "<div class=\"plot chart\">");
    else
        buffer_format(page, "<div class=\"plot\" style=\"--aspect:%s\">", ROUNDED(plot->aspect, 5));
    buffer_format(page, "<svg role=\"img\" aria-label=\"%s\">", plot->description);
    add_lower_axis(page, &plot->axis[0], !chart && plot->aspect < 0.45 ? 3 : 6, chart);
    add_left_axis(page, &plot->axis[1], plot->aspect > 2.2 ? 4 : 6, chart);
}

void plot_picture(Buffer *page, const Picture *picture)
{
    buffer_add(page, "<image width=\"100%\" height=\"100%\" preserveAspectRatio=\"none\" href=\"");
    png_add_address(page, picture);
    buffer_add(page, "\"/>");
}

void plot_begin_paths(Buffer *page)
{
    buffer_format(page, "<svg viewBox=\"0 0 %d %d\" preserveAspectRatio=\"none\">", PATH_UNITS,
                  PATH_UNITS);
}

void plot_end_paths(Buffer *page)
{
    buffer_add(page, "</svg>");
}

void plot_end(Buffer *page)
{
    buffer_add(page, "</svg></div>\n");
}

void plot_label(Buffer *page, Spot spot, bool centred, const char *name)
{
    enum { LONGEST_LABEL = 18 };
    const bool leftwards = spot.x[0] > 0.6;
    buffer_format(page, "<text class=\"label\" x=\"%s%%\" y=\"%s%%\" ", PERCENT(spot.x[0]),
                  PERCENT(1 - spot.x[1]));
    if (centred)
        buffer_add(page, "dy=\"4\" text-anchor=\"middle\">");
    else
        buffer_format(page, "dx=\"%d\" dy=\"%d\" text-anchor=\"%s\">", leftwards ? -8 : 8,
                      spot.x[1] > 0.8 ? 15 : -7, leftwards ? "end" : "start");
    markup_text(page, name, LONGEST_LABEL);
    buffer_add(page, "</text>");
}

void plot_colour_bar(Buffer *page, const Plot *plot, const Axis *scale, ColourMap colours)
{
    enum { STEPS = SHADE_COUNT - SHADE_FIRST };
    if (!(scale->high > scale->low))
        return;
    uint8_t shades[STEPS];
    for (int k = 0; k < STEPS; k++)
        shades[k] = (uint8_t)(SHADE_FIRST + k);
    buffer_format(page, "<div class=\"bar\" style=\"--aspect:%s\">", ROUNDED(plot->aspect, 5));
    buffer_add(page, "<svg role=\"img\" aria-label=\"Colour scale\">");
    plot_picture(page, &(Picture){STEPS, 1, colours, shades});
    add_lower_axis(page, scale, 5, false);
    plot_end(page);
}

void plot_begin_figure(Buffer *page, const char *quantity, const Axis *scale)
{
    buffer_format(page, "<figure data-quantity=\"%s\" data-scale=\"%s\" data-low=\"", quantity,
                  scale->kind == AXIS_LOG ? "log10" : "linear");
    buffer_add_number(page, scale->low, "");
    buffer_add(page, "\" data-high=\"");
    buffer_add_number(page, scale->high, "");
    buffer_add(page, "\">");
}

void plot_note_stretch(Buffer *page, const View *view)
{
    for (int d = 0; d < 2; d++)
        if (view->stretch[d] > 1)
            buffer_format(page, " <small>%s stretched %s times</small>",
                          view_axis_name(view->axis[d]), ROUNDED(view->stretch[d], 1));
}
