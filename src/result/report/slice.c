/* Every rank finds the cell of every pixel, and evaluates those of its own subdomains. A box grid
 * is searched by pixel, so its size does not matter; a mesh is gone through once. */
#include "result/report/slice.h"

#include "base/parallel.h"
#include "mesh/range.h"

enum { LONGEST_RUN = 16 };

typedef struct {
    const Model *model;
    Slice *slice;
    int64_t *cell; /* [pixels] */
    int *column;   /* [width] room for a box grid's cell under each column of pixels */
    bool found;
} Sampling;

bool slice_meets(const View *view, int dimension, Bounds bounds)
{
    return dimension == 2 || (bounds.lower.x[view->across] <= view->level &&
                              view->level < bounds.upper.x[view->across]);
}

void slice_cut_cell(const View *view, const Mesh *mesh, int64_t index, CellCut *cut)
{
    static const int in_turn[][MAX_SIDE_CORNERS] = {{0, 1, 2}, {0, 1, 3, 2}};
    Cell cell;
    mesh_cell(mesh, index, &cell);
    const ShapeInfo *info = shape_info(cell.shape);
    int above = 0;
    for (int c = 0; c < info->corner_count; c++)
        above += cell.corner[c].x[view->across] > view->level;
    cut->count = 0;
    if (mesh->dimension == 3 && (above == 0 || above == info->corner_count))
        return;
    const int count = info->side_corner_count;
    for (int side = 0; side < info->side_count; side++) {
        Point corners[MAX_SIDE_CORNERS];
        for (int k = 0; k < count; k++)
            corners[k] = cell.corner[info->side_corner[side][in_turn[count == 4][k]]];
        if (view_cut(view, count, corners, &cut->edge[cut->count]))
            cut->side[cut->count++] = side;
    }
}

static void claim(Sampling *sampling, int64_t pixel, int piece, int64_t cell)
{
    if (piece < 0)
        return;
    sampling->slice->piece[pixel] = piece;
    sampling->cell[pixel] = cell;
    sampling->found = true;
}

static int grid_place(const Mesh *grid, int axis, double x)
{
    const int below = range_lines_below(grid, axis, x);
    if (below > grid->size[axis])
        return grid->size[axis] - 1;
    return below > 0 ? below - 1 : 0;
}

static void locate_in_grid(Sampling *sampling, int block, const Mesh *grid)
{
    const View *view = &sampling->slice->view;
    const Spot lower = view_spot(view, grid->bounds.lower);
    const Spot upper = view_spot(view, grid->bounds.upper);
    const Span columns = view_span(view, 0, lower.x[0], upper.x[0]);
    const Span rows = view_span(view, 1, lower.x[1], upper.x[1]);
    for (int i = columns.first; i < columns.end; i++)
        sampling->column[i] = grid_place(grid, view->axis[0], view_coordinate(view, 0, i));
    int at[3], piece = -1;
    int64_t last = -1;
    at[view->across] = grid_place(grid, view->across, view->level);
    for (int j = rows.first; j < rows.end; j++) {
        at[view->axis[1]] = grid_place(grid, view->axis[1], view_coordinate(view, 1, j));
        for (int i = columns.first; i < columns.end; i++) {
            at[view->axis[0]] = sampling->column[i];
            const int64_t cell = mesh_index(grid, at);
            if (cell != last)
                piece = layout_piece(&sampling->model->layout, block, cell);
            last = cell;
            claim(sampling, (int64_t)j * view->size[0] + i, piece, cell);
        }
    }
}

static void locate_in_mesh(Sampling *sampling, int block, const Mesh *mesh)
{
    const View *view = &sampling->slice->view;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        CellCut cut;
        slice_cut_cell(view, mesh, cell, &cut);
        const Span rows = view_rows(view, cut.count, cut.edge);
        const int piece = layout_piece(&sampling->model->layout, block, cell);
        for (int j = rows.first; j < rows.end; j++) {
            const Span row = view_row(view, cut.count, cut.edge, j);
            for (int i = row.first; i < row.end; i++)
                claim(sampling, (int64_t)j * view->size[0] + i, piece, cell);
        }
    }
}

static void locate(Sampling *sampling, double position)
{
    const Domain *domain = &sampling->model->domain;
    View *view = &sampling->slice->view;
    const Point size = point_sub(domain->bounds.upper, domain->bounds.lower);
    sampling->slice->position = position;
    view->level = position + 1e-7 * size.x[view->across];
    for (int64_t pixel = 0; pixel < view_pixels(view); pixel++)
        sampling->slice->piece[pixel] = -1;
    for (int b = 0; b < domain->problem->block_count; b++) {
        const Mesh *mesh = &domain->meshes[b];
        if (slice_meets(view, domain->dimension, mesh->bounds))
            (mesh_is_box(mesh) ? locate_in_grid : locate_in_mesh)(sampling, b, mesh);
    }
}

/* The centre of a cell about halfway through the largest subdomain. */
static Point active_point(const Layout *layout)
{
    int largest = 0;
    for (int p = 1; p < layout->piece_count; p++)
        if (layout->pieces[p].cell_count > layout->pieces[largest].cell_count)
            largest = p;
    const Piece *piece = &layout->pieces[largest];
    int slot = piece->slot_count / 2;
    while (layout_cell(layout, largest, slot) < 0)
        slot = (slot + 1) % piece->slot_count;
    Cell cell;
    mesh_cell(&layout->domain->meshes[piece->block], layout_cell(layout, largest, slot), &cell);
    return cell_centre(&cell);
}

static double mean_permeability(const Subdomain *subdomain, int slot)
{
    if (subdomain->medium->block->physics != PHYSICS_DARCY)
        return NAN;
    const Tensor k = subdomain_permeability(subdomain, slot);
    return (k.a[0][0] + k.a[1][1] + k.a[2][2]) / subdomain->medium->dimension;
}

/* Samples a few pixels of one row and one cell. Over so few, even a distorted cell's map is as good
 * as linear. */
static void sample_run(const View *view, const Subdomain *subdomain, int64_t index, int row,
                       Span run, Sample *samples)
{
    const int count = run.end - run.first;
    Cell cell;
    Point point, reference[LONGEST_RUN], velocity[LONGEST_RUN] = {0};
    double pressure[LONGEST_RUN];
    mesh_cell(subdomain->mesh, index, &cell);
    point.x[view->across] = view->level;
    point.x[view->axis[1]] = view_coordinate(view, 1, row);
    point.x[view->axis[0]] = view_coordinate(view, 0, run.first);
    reference[0] = cell_reference(&cell, point);
    if (count > 1) {
        point.x[view->axis[0]] = view_coordinate(view, 0, run.end - 1);
        const Point change = point_sub(cell_reference(&cell, point), reference[0]);
        for (int k = 1; k < count; k++)
            reference[k] = point_add(reference[0], k / (count - 1.0), change);
    }
    const int slot = layout_slot(subdomain->layout, subdomain->index, index);
    subdomain_evaluate(subdomain, slot, &cell, count, reference, pressure, velocity, NULL);
    const double permeability = mean_permeability(subdomain, slot);
    for (int k = 0; k < count; k++)
        samples[run.first + k] =
            (Sample){{pressure[k], point_norm(velocity[k]), permeability},
                     {velocity[k].x[view->axis[0]], velocity[k].x[view->axis[1]]}};
}

static void sample_row(void *context, int64_t row)
{
    const Sampling *sampling = context;
    const Model *model = sampling->model;
    const Slice *slice = sampling->slice;
    const int width = slice->view.size[0];
    const int *piece = slice->piece + row * width;
    const int64_t *cell = sampling->cell + row * width;
    for (int i = 0, end; i < width; i = end) {
        end = i + 1;
        while (end < width && end - i < LONGEST_RUN && piece[end] == piece[i] &&
               cell[end] == cell[i])
            end++;
        if (piece[i] >= 0 && model->place[piece[i]] >= 0)
            sample_run(&slice->view, &model->owned[model->place[piece[i]]], cell[i], (int)row,
                       (Span){i, end}, slice->samples + row * width);
    }
}

Status slice_create(Pool *pool, const Model *model, int across, int pixels, Slice *slice,
                    Error *error)
{
    SCRATCH(scratch);
    slice->view = view_create(model->domain.bounds, across, pixels);
    const int64_t count = view_pixels(&slice->view);
    slice->piece = NEW(pool, int, count);
    slice->samples = NEW(pool, Sample, count);
    Sampling sampling = {model, slice, NEW(&scratch, int64_t, count),
                         NEW(&scratch, int, slice->view.size[0]), false};
    TRY(comm_agree(model->comm, pools_status(pool, &scratch, error), error));
    locate(&sampling, slice->view.level);
    if (!sampling.found)
        locate(&sampling, active_point(&model->layout).x[across]);
    parallel_each(slice->view.size[1], sample_row, &sampling);
    /* Other ranks' samples are zeros, so each rank gets all of them, bit for bit. */
    comm_or(model->comm, (uint8_t *)slice->samples, count * (int64_t)sizeof(Sample));
    return STATUS_OK;
}
