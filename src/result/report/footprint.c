#include "result/report/footprint.h"

#include "base/parallel.h"
#include "mesh/bounds.h"
#include "mesh/list.h"
#include "result/contacts.h"
#include "result/report/slice.h"

#include <stddef.h>

enum { FEW_INTERFACES = 200, MOST_BYTES = 100000 };

#define FINEST_CELL                                                                                \
    0.018 /* of the view's mean side: vertices that are closer would run together                  \
           */

typedef struct {
    const Results *results;
    const bool *wanted;
    Footprint *footprints;
} Survey;

static Status measure_tile(void *context, const Tile *tile, Error *error)
{
    (void)error;
    Footprint *footprint = context;
    const Bounds bounds = bounds_around(tile->corner_count, tile->corners);
    footprint->bounds = footprint->area > 0 ? bounds_join(footprint->bounds, bounds) : bounds;
    footprint->area += tile->area;
    if (tile->area > footprint->largest_tile) {
        footprint->largest_tile = tile->area;
        footprint->normal = tile->normal;
    }
    return STATUS_OK;
}

static Status measure_interface(void *context, int64_t interface, Error *error)
{
    const Survey *survey = context;
    const Model *model = survey->results->model;
    if (!survey->wanted[interface])
        return STATUS_OK;
    survey->footprints[interface] = (Footprint){0};
    if (!interface_is_ours(model, interface))
        return STATUS_OK;
    return skeleton_visit(&model->skeleton, (int)interface, survey->results->solution->mortar,
                          measure_tile, &survey->footprints[interface], error);
}

Status footprints_measure(const Results *results, const bool *wanted, Footprint *footprints,
                          Error *error)
{
    const Model *model = results->model;
    const int64_t count = model->layout.interface_count;
    Survey survey = {results, wanted, footprints};
    TRY(comm_agree(model->comm, parallel_for(count, measure_interface, &survey, error), error));
    comm_or(model->comm, (uint8_t *)footprints, count * (int64_t)sizeof *footprints);
    return STATUS_OK;
}

bool footprint_joins_blocks(const Model *model, int interface)
{
    return interface_block(model, interface, 0) != interface_block(model, interface, 1);
}

Status footprints_create(Pool *pool, const Results *results, Footprint **footprints, Error *error)
{
    const Model *model = results->model;
    const int count = model->layout.interface_count;
    bool *wanted = NEW(pool, bool, count);
    *footprints = NEW(pool, Footprint, count);
    TRY(comm_agree(model->comm, pool_status(pool, error), error));
    for (int i = 0; i < count; i++) {
        const MortarChoice *inner =
            &model->problem->blocks[interface_block(model, i, 0)].inner_mortar;
        const bool coarse = inner->space != SPACE_AUTO || inner->cell_axes > 0;
        wanted[i] = footprint_joins_blocks(model, i) || (coarse && count <= FEW_INTERFACES);
    }
    return footprints_measure(results, wanted, *footprints, error);
}

/* What a view shows of one mortar cell. */
typedef struct {
    int interface;
    bool seen;
    Stroke stroke;
} Bar;

typedef struct {
    const View *view;
    Bar *bars; /* [mortar cells] of one interface */
} Cutting;

static double shown_length(const View *view, Spot a, Spot b)
{
    return hypot((a.x[0] - b.x[0]) * view->aspect, a.x[1] - b.x[1]) / sqrt(view->aspect);
}

/* A cell's tiles are cut along one line, so its bar joins the two ends that are farthest apart. */
static Status cut_tile(void *context, const Tile *tile, Error *error)
{
    (void)error;
    const Cutting *cutting = context;
    Bar *bar = &cutting->bars[tile->mortar_cell];
    Stroke cut;
    if (!view_cut(cutting->view, tile->corner_count, tile->corners, &cut))
        return STATUS_OK;
    if (!bar->seen)
        bar->stroke = cut;
    bar->seen = true;
    Spot *end = bar->stroke.end;
    for (int k = 0; k < 2; k++) {
        const double from[] = {shown_length(cutting->view, end[0], cut.end[k]),
                               shown_length(cutting->view, end[1], cut.end[k])};
        if (fmax(from[0], from[1]) > shown_length(cutting->view, end[0], end[1]))
            end[from[0] > from[1]] = cut.end[k];
    }
    return STATUS_OK;
}

static Status cut_interface(const Results *results, const View *view, int interface, List *bars,
                            Error *error)
{
    SCRATCH(scratch);
    const Skeleton *skeleton = &results->model->skeleton;
    const int cells = skeleton_facts(skeleton, interface).cells;
    Cutting cutting = {view, NEW(&scratch, Bar, cells)};
    TRY(pool_status(&scratch, error));
    TRY(skeleton_visit(skeleton, interface, results->solution->mortar, cut_tile, &cutting, error));
    for (int c = 0; c < cells; c++) {
        cutting.bars[c].interface = interface;
        if (cutting.bars[c].seen)
            list_add(bars, &cutting.bars[c]);
    }
    return pool_status(bars->pool, error);
}

static void draw_bars(const View *view, const Bar *bars, int count, MortarGrid *grid)
{
    double length = 0;
    for (int k = 0; k < count; k++)
        length += shown_length(view, bars[k].stroke.end[0], bars[k].stroke.end[1]);
    for (int k = 0; k < count; k++) {
        const Spot *end = bars[k].stroke.end;
        path_segment(&grid->cells, end[0], end[1]);
        for (int e = 0; e < 2 && length > count * FINEST_CELL; e++)
            path_dot(&grid->vertices, end[e]);
        if (grid->cells.text.length + grid->vertices.text.length > MOST_BYTES) {
            grid->cells.text.length = grid->vertices.text.length = 0;
            return;
        }
    }
}

Status footprints_cut(Pool *pool, const Results *results, const Footprint *footprints,
                      const View *view, MortarGrid *grid, Error *error)
{
    SCRATCH(scratch);
    const Model *model = results->model;
    List bars = LIST(&scratch, Bar);
    Status status = STATUS_OK;
    for (int i = 0; i < model->layout.interface_count && status == STATUS_OK; i++)
        if (footprints[i].area > 0 && interface_is_ours(model, i) &&
            slice_meets(view, model->domain.dimension, footprints[i].bounds))
            status = cut_interface(results, view, i, &bars, error);
    TRY(comm_agree(model->comm, status, error));
    int64_t count;
    TRY(comm_gather(model->comm, &scratch, bars.items, bars.count, sizeof(Bar), &bars.items, &count,
                    error));
    bars.count = (int)count;
    *grid = (MortarGrid){.cells.text.pool = pool, .vertices.text.pool = pool};
    if (list_sort(&bars, offsetof(Bar, interface), model->layout.interface_count))
        draw_bars(view, bars.items, bars.count, grid);
    return comm_agree(model->comm, pools_status(pool, &scratch, error), error);
}
