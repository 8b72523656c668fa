#include "result/report/outline.h"

/* A path may take a byte for every so many pixels. Cells must be this many pixels wide. */
enum { PIXELS_PER_BYTE = 3, FINEST_CELL = 8 };

typedef struct {
    const Layout *layout;
    const Slice *slice;
    int64_t budget; /* bytes of each path */
    bool too_fine;
    Outline outline;
} Tracing;

static void add_stroke(const Tracing *tracing, Path *path, Stroke stroke)
{
    if (path->text.length <= tracing->budget)
        path_segment(path, stroke.end[0], stroke.end[1]);
}

static void trace_grid(Tracing *tracing, const Mesh *grid)
{
    const View *view = &tracing->slice->view;
    const Stroke diagonal = {
        {view_spot(view, grid->bounds.lower), view_spot(view, grid->bounds.upper)}};
    for (int d = 0; d < 2; d++) {
        const int axis = view->axis[d], size = grid->size[axis];
        const double pixels = (diagonal.end[1].x[d] - diagonal.end[0].x[d]) * view->size[d];
        const bool fine = size * (double)FINEST_CELL > pixels;
        tracing->too_fine |= fine && size > view->size[d] / (4 * FINEST_CELL);
        for (int k = 0; k <= size; k += fine ? size : 1) {
            Stroke line = diagonal;
            line.end[0].x[d] = line.end[1].x[d] =
                (grid->nodes[axis][k] - view->lower[d]) / view->extent[d];
            add_stroke(tracing, k % size ? &tracing->outline.cells : &tracing->outline.blocks,
                       line);
        }
    }
}

/* The path that a side belongs to, or NULL. A side between two cells goes with the later one. */
static Path *path_of_side(Tracing *tracing, int block, int64_t cell, int other)
{
    Outline *outline = &tracing->outline;
    if (other > cell)
        return NULL;
    Path *path = &outline->blocks;
    if (other >= 0) {
        const int own = layout_piece(tracing->layout, block, cell);
        const int across = layout_piece(tracing->layout, block, other);
        if (own < 0 || across < 0)
            return NULL;
        path = own == across ? &outline->cells : &outline->subdomains;
    }
    return path->text.length <= tracing->budget ? path : NULL;
}

static void trace_mesh(Tracing *tracing, int block, const Mesh *mesh)
{
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        Path *paths[MAX_SIDES] = {0};
        bool wanted = false;
        const int sides = shape_info(mesh_shape(mesh, cell))->side_count;
        for (int side = 0; side < sides; side++) {
            paths[side] = path_of_side(tracing, block, cell, mesh_neighbours(mesh, cell)[side]);
            wanted = wanted || paths[side];
        }
        if (!wanted)
            continue;
        CellCut cut;
        slice_cut_cell(&tracing->slice->view, mesh, cell, &cut);
        for (int k = 0; k < cut.count; k++)
            if (paths[cut.side[k]])
                add_stroke(tracing, paths[cut.side[k]], cut.edge[k]);
    }
}

/* The cuts of a box grid run along the pixels, which give them without a look at every cell. */
static bool across_a_cut(const void *context, int64_t a, int64_t b)
{
    const Tracing *tracing = context;
    const int first = tracing->slice->piece[a], second = tracing->slice->piece[b];
    if (first == second || first < 0 || second < 0)
        return false;
    const Piece *pieces = tracing->layout->pieces;
    return pieces[first].block == pieces[second].block && !pieces[first].cells;
}

static void drop_if(bool unwanted, Path *path)
{
    if (unwanted)
        path->text.length = 0;
}

Outline outline_create(Pool *pool, const Model *model, const Slice *slice)
{
    const Path empty = {.text.pool = pool};
    Tracing tracing = {&model->layout, slice, view_pixels(&slice->view) / PIXELS_PER_BYTE, false,
                       (Outline){empty, empty, empty}};
    Outline *outline = &tracing.outline;
    for (int b = 0; b < model->problem->block_count; b++) {
        const Mesh *mesh = &model->domain.meshes[b];
        if (!slice_meets(&slice->view, mesh->dimension, mesh->bounds))
            continue;
        if (mesh_is_box(mesh))
            trace_grid(&tracing, mesh);
        else
            trace_mesh(&tracing, b, mesh);
    }
    view_borders(&slice->view, across_a_cut, &tracing, &outline->subdomains);
    drop_if(outline->blocks.text.length > tracing.budget, &outline->blocks);
    drop_if(outline->subdomains.text.length > tracing.budget, &outline->subdomains);
    drop_if(outline->cells.text.length > tracing.budget || tracing.too_fine, &outline->cells);
    return *outline;
}
