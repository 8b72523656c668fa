/* The mortar flux beside the exact one: curves in 2D, and maps in 3D. */
#include "result/report/markup.h"
#include "result/report/plot.h"
#include "result/report/report.h"
#include "result/report/shading.h"

enum { MOST_VERTICES = 48, MOST_GRID_BYTES = 1000 };

typedef struct {
    double least, most;
    bool has_exact;
} FluxRange;

static double flux_of(const FluxSample *sample, bool exact)
{
    if (sample->cell == 0)
        return NAN;
    return exact ? sample->exact : sample->flux;
}

/* A flux below `noise` is only rounding, and is not to be magnified. */
static FluxRange range_of(const Profile *profile, double noise)
{
    FluxRange range = {INFINITY, -INFINITY, false};
    for (int64_t i = 0; i < view_pixels(&profile->view); i++)
        for (int exact = 0; exact < 2; exact++) {
            const double flux = flux_of(&profile->samples[i], exact);
            range.least = fmin(range.least, flux);
            range.most = fmax(range.most, flux);
            range.has_exact |= exact && isfinite(flux);
        }
    if (fmax(-range.least, range.most) < noise) {
        range.least = -noise;
        range.most = noise;
    }
    return range;
}

static void add_caption(Buffer *page, const Report *report, const Profile *profile, bool exact)
{
    const Domain *domain = &report->model->domain;
    const Block *blocks = domain->problem->blocks;
    const View *view = &profile->view;
    const char *across = view_axis_name(view->across);
    const double depth =
        domain->bounds.upper.x[view->across] - domain->bounds.lower.x[view->across];
    buffer_format(page, "<figcaption>%s ", exact ? "Exact flux" : "Flux");
    if (profile->aligned) {
        const double level = fabs(view->level) < 1e-12 * depth ? 0 : view->level;
        buffer_format(page, "across %s = %s", across, ROUNDED(level, markup_digits(level, depth)));
    } else if (profile->block[0] == profile->block[1]) {
        buffer_add(page, "across a cut in ");
        markup_text(page, blocks[profile->block[0]].name, LONGEST_NAME);
    } else {
        buffer_add(page, profile->straight ? "between " : "from ");
        markup_text(page, blocks[profile->block[0]].name, LONGEST_NAME);
        buffer_add(page, profile->straight ? " and " : " to ");
        markup_text(page, blocks[profile->block[1]].name, LONGEST_NAME);
    }
    buffer_format(page, " <small>positive towards %s%s</small>",
                  profile->normal.x[view->across] > 0 ? "+" : "−", across);

    if (domain->dimension == 3)
        plot_note_stretch(page, view);
    buffer_add(page, "</figcaption>");
}

static void add_curve(Buffer *page, const Plot *plot, const Profile *profile, bool exact)
{
    Path path = {.text.pool = page->pool};
    bool drawing = false;
    for (int i = 0; i < profile->view.size[0]; i++) {
        const double flux = flux_of(&profile->samples[i], exact);
        if (isfinite(flux))
            (drawing ? path_line : path_move)(
                &path, plot_spot(plot, view_coordinate(&profile->view, 0, i), flux));
        drawing = isfinite(flux);
    }
    path_add(page, &path, exact ? "class=\"curve exact\"" : "class=\"curve s0\"");
}

/* Marks the ends of the mortar cells on the axis, and says whether they were few enough. */
static bool add_vertices(Buffer *page, const Profile *profile)
{
    const int size = profile->view.size[0];
    Path path = {.text.pool = page->pool};
    int count = 0;
    for (int i = 0; i <= size; i++)
        if ((i > 0 ? profile->samples[i - 1].cell : 0) !=
            (i < size ? profile->samples[i].cell : 0)) {
            path_dot(&path, (Spot){{(double)i / size, 0}});
            count++;
        }
    if (count > MOST_VERTICES)
        return false;
    path_add(page, &path, "class=\"ring\"");
    path_add(page, &path, "class=\"hole\"");
    return true;
}

static void add_chart(Buffer *page, const Report *report, const Profile *profile, FluxRange range)
{
    const Plot plot = {
        {view_axis(&profile->view, 0), axis_around(AXIS_LINEAR, range.least, range.most, "flux")},
        .description = "The mortar flux along the interfaces"};
    plot_begin_figure(page, "flux", &plot.axis[1]);
    add_caption(page, report, profile, false);
    plot_begin(page, &plot);
    plot_begin_paths(page);
    add_curve(page, &plot, profile, false);
    add_curve(page, &plot, profile, true);
    const bool vertices = add_vertices(page, profile);
    plot_end_paths(page);
    plot_end(page);
    buffer_format(page, "<ul class=\"key\"><li class=\"s0\">mortar</li>%s%s</ul></figure>\n",
                  range.has_exact ? "<li class=\"exact\">exact</li>" : "",
                  vertices ? "<li class=\"vertex\">mortar vertices</li>" : "");
}

static bool in_different_cells(const void *context, int64_t a, int64_t b)
{
    const FluxSample *samples = context;
    return samples[a].cell != samples[b].cell;
}

static void add_surface(Buffer *page, const Report *report, const Profile *profile, FluxRange range,
                        bool exact)
{
    const View *view = &profile->view;
    const double most = fmax(fabs(range.least), fabs(range.most));
    const Axis scale = {AXIS_LINEAR, -most, most, ""};
    uint8_t *shades = NEW(page->pool, uint8_t, view_pixels(view));
    if (!shades)
        return;
    for (int64_t i = 0; i < view_pixels(view); i++) {
        const double flux = flux_of(&profile->samples[i], exact);
        shades[i] = isfinite(flux) ? colour_shade(axis_fraction(&scale, flux)) : SHADE_CLEAR;
    }
    const Plot plot = plot_of_view(view, "Map of the flux over the interfaces");
    plot_begin_figure(page, exact ? "exact-flux" : "flux", &scale);
    add_caption(page, report, profile, exact);
    plot_begin(page, &plot);
    plot_picture(page, &(Picture){view->size[0], view->size[1], COLOURS_SIGNED, shades});
    Path grid = {.text.pool = page->pool};
    if (!exact)
        view_borders(view, in_different_cells, profile->samples, &grid);
    plot_begin_paths(page);
    if (grid.text.length <= MOST_GRID_BYTES && grid.text.length > 0)
        path_add(page, &grid, "class=\"mesh\"");
    plot_end_paths(page);
    plot_end(page);
    plot_colour_bar(page, &plot, &scale, COLOURS_SIGNED);
    buffer_add(page, "</figure>\n");
}

void report_fluxes(Buffer *page, const Report *report)
{
    const Profiles *profiles = &report->profiles;
    const bool surfaces = report->model->domain.dimension == 3;
    if (profiles->count == 0)
        return;
    const double fastest = shading_choose(report->slices, report->slice_count, SHOWN_SPEED).most;
    buffer_add(page, "<section id=\"fluxes\"><h2>Mortar flux</h2>\n<div class=\"columns\">\n");
    for (const Profile *profile = profiles->items; profile < profiles->items + profiles->count;
         profile++) {
        const FluxRange range = range_of(profile, 1e-10 * fastest);
        if (!surfaces)
            add_chart(page, report, profile, range);
        for (int exact = 0; surfaces && exact <= range.has_exact; exact++)
            add_surface(page, report, profile, range, exact);
    }
    buffer_format(page,
                  "</div>\n<p class=\"note\">The flux is the velocity normal to an interface%s.",
                  surfaces ? ", here as its mean between each pair of faces" : "");
    if (profiles->interfaces_shown < report->model->layout.interface_count) {
        buffer_format(page, " The figures cover %d of the ", profiles->interfaces_shown);
        markup_count(page, report->model->layout.interface_count);
        buffer_add(page, " interfaces; the vtk and csv formats hold them all.");
    }
    buffer_add(page, "</p></section>\n");
}
