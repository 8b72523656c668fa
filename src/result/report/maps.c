/* The maps of pressure, speed and permeability, with the lines that lie over them. */
#include "result/report/markup.h"
#include "result/report/outline.h"
#include "result/report/plot.h"
#include "result/report/report.h"
#include "result/report/shading.h"
#include "result/report/streamlines.h"

enum { MOST_LABELS = 16, MOST_MARKS = 2000, MANY_BLOCKS = 100, MANY_SUBDOMAINS = 600 };

static const struct {
    const char *key, *title;
    ColourMap colours;
} QUANTITIES[SHOWN_COUNT] = {{"pressure", "Pressure", COLOURS_SEA},
                             {"speed", "Speed", COLOURS_EMBER},
                             {"permeability", "Permeability", COLOURS_EARTH}};

/* From the bottom up. */
typedef enum {
    LAYER_CELLS,
    LAYER_SUBDOMAINS,
    LAYER_STREAMLINES,
    LAYER_BLOCKS,
    LAYER_MORTARS,
    LAYER_WELLS,
    LAYER_PROBES,
    LAYER_COUNT
} LayerKind;

enum { ON_ROCK = 1 << SHOWN_PERMEABILITY, ON_ALL = (1 << SHOWN_COUNT) - 1 };

static const struct {
    const char *key, *title;
    unsigned maps; /* a bit for each that it lies over */
} LAYERS[LAYER_COUNT] = {{"cells", "Cells", ON_ROCK},
                         {"subdomains", "Subdomains", ON_ROCK},
                         {"streamlines", "Streamlines", ON_ALL & ~ON_ROCK},
                         {"blocks", "Blocks", ON_ALL},
                         {"mortars", "Mortar grids", ON_ALL},
                         {"wells", "Wells", ON_ALL},
                         {"probes", "Probes", ON_ALL}};

/* A layer has lines, and marks of some kind: arrows, vertices or points. */
typedef struct {
    Path lines, marks;
} Layer;

typedef struct {
    const Report *report;
    Shading shadings[SHOWN_COUNT];
    Layer layers[3][LAYER_COUNT]; /* on each slice */
    double flow;                  /* between streamlines */
    Shown rock;                   /* the map that carries the grids */
} Atlas;

static bool is_drawn(const Layer *layer)
{
    return layer->lines.text.length + layer->marks.text.length > 0;
}

static void draw_layers(Pool *pool, Atlas *atlas, int index)
{
    const Model *model = atlas->report->model;
    const Case *problem = model->problem;
    const Slice *slice = &atlas->report->slices[index];
    const MortarGrid *mortars = &atlas->report->mortars[index];
    Layer *layers = atlas->layers[index];
    const Outline outline = outline_create(pool, model, slice);
    layers[LAYER_CELLS].lines = outline.cells;
    layers[LAYER_SUBDOMAINS].lines = outline.subdomains;
    layers[LAYER_BLOCKS].lines = outline.blocks;
    layers[LAYER_MORTARS] = (Layer){mortars->cells, mortars->vertices};
    if (model->domain.dimension == 2) {
        const Streamlines streamlines = streamlines_create(pool, slice);
        layers[LAYER_STREAMLINES] = (Layer){streamlines.lines, streamlines.arrows};
        atlas->flow = streamlines.flow;
    }
    if (slice->view.across != 2)
        return;
    layers[LAYER_WELLS].marks.text.pool = layers[LAYER_PROBES].marks.text.pool = pool;
    for (int w = 0; w < problem->well_count && w < MOST_MARKS; w++)
        path_dot(&layers[LAYER_WELLS].marks, view_spot(&slice->view, problem->wells[w].at.value));
    for (int p = 0; p < problem->probe_count && p < MOST_MARKS; p++)
        path_dot(&layers[LAYER_PROBES].marks, view_spot(&slice->view, problem->probes[p].at.value));
}

/* Each layer is written once. Its look is inherited from where it is used. */
static void define_layers(Buffer *page, const Atlas *atlas)
{
    buffer_add(page, "<svg class=\"store\" aria-hidden=\"true\"><defs>");
    for (int s = 0; s < atlas->report->slice_count; s++)
        for (int k = 0; k < LAYER_COUNT; k++) {
            const Layer *layer = &atlas->layers[s][k];
            if (!is_drawn(layer))
                continue;
            buffer_format(page, "<g id=\"%s-%d\">", LAYERS[k].key, s);
            path_add(page, &layer->lines, "class=\"lines\"");
            path_add(page, &layer->marks, "class=\"marks\"");
            buffer_add(page, "</g>\n");
        }
    buffer_add(page, "</defs></svg>\n");
}

/* Layers that would hide the colours start switched off. */
static bool is_crowded(const Model *model, LayerKind layer)
{
    if (layer == LAYER_BLOCKS || layer == LAYER_MORTARS)
        return model->problem->block_count > MANY_BLOCKS;
    return layer == LAYER_SUBDOMAINS && model->layout.piece_count > MANY_SUBDOMAINS;
}

/* The legend doubles as switches, which the style sheet obeys. */
static void add_legend(Buffer *page, const Atlas *atlas)
{
    buffer_add(page, "<div class=\"switches\" role=\"group\" aria-label=\"Layers of the maps\">");
    for (int k = LAYER_COUNT - 1; k >= 0; k--) {
        bool drawn = false;
        for (int s = 0; s < atlas->report->slice_count; s++)
            drawn = drawn || is_drawn(&atlas->layers[s][k]);
        if (drawn)
            buffer_format(
                page, "<label><input type=\"checkbox\" id=\"show-%s\"%s/>%s</label>", LAYERS[k].key,
                is_crowded(atlas->report->model, (LayerKind)k) ? "" : " checked=\"checked\"",
                LAYERS[k].title);
    }
    buffer_add(page, "</div>\n");
}

/* Each name goes to the middle of its block's pixels, if that is in the block. */
static void label_blocks(Buffer *page, const Model *model, const Slice *slice)
{
    enum { STRIDE = 4 };
    const int count = model->problem->block_count, *size = slice->view.size;
    if (count < 2 || count > MOST_LABELS)
        return;
    double sums[MOST_LABELS][3] = {{0}};
    for (int j = STRIDE / 2; j < size[1]; j += STRIDE)
        for (int i = STRIDE / 2; i < size[0]; i += STRIDE) {
            const int piece = slice->piece[(int64_t)j * size[0] + i];
            for (int k = 0; k < 3 && piece >= 0; k++)
                sums[model->layout.pieces[piece].block][k] += (double[]){i, j, 1}[k];
        }
    buffer_add(page, "<g class=\"blocks\">");
    for (int b = 0; b < count; b++) {
        if (sums[b][2] == 0)
            continue;
        const double i = sums[b][0] / sums[b][2], j = sums[b][1] / sums[b][2];
        const int piece = slice->piece[(int64_t)j * size[0] + (int)i];
        if (piece >= 0 && model->layout.pieces[piece].block == b)
            plot_label(page, (Spot){{i / size[0], j / size[1]}}, true,
                       model->problem->blocks[b].name);
    }
    buffer_add(page, "</g>");
}

static void label_points(Buffer *page, const Case *problem, const View *view)
{
    if (view->across != 2 || problem->well_count + problem->probe_count > MOST_LABELS)
        return;
    buffer_add(page, "<g class=\"wells\">");
    for (int w = 0; w < problem->well_count; w++)
        plot_label(page, view_spot(view, problem->wells[w].at.value), false,
                   problem->wells[w].name);
    buffer_add(page, "</g><g class=\"probes\">");
    for (int p = 0; p < problem->probe_count; p++)
        plot_label(page, view_spot(view, problem->probes[p].at.value), false,
                   problem->probes[p].name);
    buffer_add(page, "</g>");
}

static void add_caption(Buffer *page, const Shading *shading, Shown shown)
{
    const double span = shown == SHOWN_PRESSURE ? shading->most - shading->least : 0;
    buffer_format(page, "<figcaption>%s <small>", QUANTITIES[shown].title);
    if (shading->scale.high > shading->scale.low)
        buffer_format(page, "%s to %s%s",
                      ROUNDED(shading->least, markup_digits(shading->least, span)),
                      ROUNDED(shading->most, markup_digits(shading->most, span)),
                      shading->scale.kind == AXIS_LOG ? ", log scale" : "");
    else
        buffer_format(page, "%s throughout",
                      ROUNDED(shading->most, shown == SHOWN_PRESSURE ? 10 : 5));
    buffer_add(page, "</small></figcaption>");
}

static void add_map(Buffer *page, const Atlas *atlas, int index, Shown shown)
{
    const Model *model = atlas->report->model;
    const Slice *slice = &atlas->report->slices[index];
    const View *view = &slice->view;
    const Shading *shading = &atlas->shadings[shown];
    uint8_t *shades = shading_apply(page->pool, shading, slice);
    const char *description =
        pool_format(page->pool, "Map of the %s over %s and %s", QUANTITIES[shown].key,
                    view_axis_name(view->axis[0]), view_axis_name(view->axis[1]));
    if (!shades || !description)
        return;
    const Plot plot = plot_of_view(view, description);
    plot_begin_figure(page, QUANTITIES[shown].key, &shading->scale);
    add_caption(page, shading, shown);
    plot_begin(page, &plot);
    plot_picture(page, &(Picture){view->size[0], view->size[1], QUANTITIES[shown].colours, shades});
    plot_begin_paths(page);
    const unsigned own = 1U << shown | (shown == atlas->rock ? ON_ROCK : 0);
    for (int k = 0; k < LAYER_COUNT; k++)
        if (LAYERS[k].maps & own && is_drawn(&atlas->layers[index][k]))
            buffer_format(page,
                          "<g class=\"%s\"><use class=\"under\" href=\"#%s-%d\"/>"
                          "<use class=\"over\" href=\"#%s-%d\"/></g>",
                          LAYERS[k].key, LAYERS[k].key, index, LAYERS[k].key, index);
    plot_end_paths(page);
    if (shown == atlas->rock)
        label_blocks(page, model, slice);
    if (shown == SHOWN_PRESSURE)
        label_points(page, model->problem, view);
    plot_end(page);
    plot_colour_bar(page, &plot, &shading->scale, QUANTITIES[shown].colours);
    buffer_add(page, "</figure>\n");
    pool_release(page->pool, shades);
}

static void add_slice(Buffer *page, const Atlas *atlas, int index)
{
    const Domain *domain = &atlas->report->model->domain;
    const Slice *slice = &atlas->report->slices[index];
    const View *view = &slice->view;
    const double depth =
        domain->bounds.upper.x[view->across] - domain->bounds.lower.x[view->across];
    if (domain->dimension == 3) {
        buffer_format(page, "<h3>Slice at %s = %s", view_axis_name(view->across),
                      ROUNDED(slice->position, markup_digits(slice->position, depth)));
        plot_note_stretch(page, view);
        buffer_add(page, "</h3>\n");
    } else if (view->stretch[0] * view->stretch[1] > 1) {
        buffer_add(page, "<h3>Not to scale");
        plot_note_stretch(page, view);
        buffer_add(page, "</h3>\n");
    }
    const bool wide = view->aspect > (domain->dimension == 2 ? 1.45 : 2.5);
    buffer_format(page, "<div class=\"maps%s\">\n", wide ? " wide" : "");
    for (Shown shown = 0; shown <= atlas->rock; shown++)
        add_map(page, atlas, index, shown);
    buffer_add(page, "</div>\n");
}

static bool has_inactive_cells(const Model *model)
{
    int64_t cells = 0;
    for (int b = 0; b < model->problem->block_count; b++)
        cells += model->domain.meshes[b].cell_count;
    return model->cells < cells;
}

static void add_notes(Buffer *page, const Atlas *atlas)
{
    const Model *model = atlas->report->model;
    bool sources = false, tensors = false, stokes = false;
    for (int b = 0; b < model->problem->block_count; b++) {
        sources = sources || model->media[b].has_source;
        tensors = tensors || model->media[b].components > 1;
        stokes = stokes || model->problem->blocks[b].physics == PHYSICS_STOKES;
    }
    const Shading *speeds = &atlas->shadings[SHOWN_SPEED];
    buffer_format(page, "<p class=\"note\">Ranges are those of the pixels%s. ",
                  model->domain.dimension == 3 ? " of all three slices" : " shown");
    if (speeds->scale.kind == AXIS_LOG && log10(speeds->least) < speeds->scale.low)
        buffer_add(page, "Speeds below the scale take its darkest colour. ");
    if (atlas->flow > 0)
        buffer_format(page, "A flow of about %s passes between neighbouring streamlines%s. ",
                      ROUNDED(atlas->flow, 2), sources ? ", more or less where sources act" : "");
    if (tensors)
        buffer_add(page, "The permeability is the mean of the tensor’s diagonal. ");
    if (stokes && atlas->rock == SHOWN_PERMEABILITY)
        buffer_add(page, "Stokes blocks have no permeability, and are grey. ");
    if (has_inactive_cells(model))
        buffer_add(page, "Hatched areas are inactive, or outside the blocks. ");
    if (model->domain.dimension == 3 &&
        model->problem->well_count + model->problem->probe_count > 0)
        buffer_add(page, "Wells and probes are seen from above, whatever their depth. ");
    buffer_add(page, "</p>\n");
}

void report_maps(Buffer *page, const Report *report)
{
    Atlas atlas = {.report = report};
    for (Shown shown = 0; shown < SHOWN_COUNT; shown++)
        atlas.shadings[shown] = shading_choose(report->slices, report->slice_count, shown);
    atlas.rock = atlas.shadings[SHOWN_PERMEABILITY].most > 0 ? SHOWN_PERMEABILITY : SHOWN_SPEED;
    for (int s = 0; s < report->slice_count; s++)
        draw_layers(page->pool, &atlas, s);
    buffer_format(page, "<section id=\"solution\"%s><h2>Solution</h2>\n",
                  has_inactive_cells(report->model) ? " class=\"holed\"" : "");
    define_layers(page, &atlas);
    add_legend(page, &atlas);
    for (int s = 0; s < report->slice_count; s++)
        add_slice(page, &atlas, s);
    add_notes(page, &atlas);
    buffer_add(page, "</section>\n");
}
