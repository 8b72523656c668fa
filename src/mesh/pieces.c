/* The connected sets of active cells in each part. */
#include "base/graph.h"
#include "mesh/bounds.h"
#include "mesh/layout_index.h"

typedef struct {
    Draft *draft;
    List pieces, details; /* of Piece and PieceIndex */
    int block;
} Finder;

static void add_grid_piece(Finder *finder, Range range, int cell_count, bool plain)
{
    const Piece piece = {.block = finder->block,
                         .slot_count = (int)range_count(range),
                         .cell_count = cell_count,
                         .first = {range.first[0], range.first[1], range.first[2]},
                         .size = {range.size[0], range.size[1], range.size[2]}};
    list_add(&finder->pieces, &piece);
    list_add(&finder->details, &(PieceIndex){.plain = plain});
}

static Range part_range(const Parts *parts, int part)
{
    Range range;
    for (int a = 0; a < 3; a++) {
        const int *cut = &parts->cuts[a][part % parts->along[a]];
        range.first[a] = cut[0];
        range.size[a] = cut[1] - cut[0];
        part /= parts->along[a];
    }
    return range;
}

static Status find_in_open_grid(Finder *finder, const Mesh *grid, const Parts *parts, Error *error)
{
    Draft *draft = finder->draft;
    for (int a = 0, stride = 1; a < 3; stride *= parts->along[a++]) {
        int *step = NEW(draft->pool, int, grid->size[a]);
        TRY(pool_status(draft->pool, error));
        for (int k = 0; k < parts->along[a]; k++)
            for (int i = parts->cuts[a][k]; i < parts->cuts[a][k + 1]; i++)
                step[i] = k * stride;
        draft->index->blocks[finder->block].step[a] = step;
    }
    for (int part = 0; part < parts->count; part++) {
        const Range range = part_range(parts, part);
        add_grid_piece(finder, range, (int)range_count(range), true);
    }
    draft->layout->part_count += parts->count;
    return STATUS_OK;
}

/* Joins the cells of a part, numbered x fastest, across the faces that both sides leave open. */
static void join_cells(const Mesh *grid, const uint8_t *open, Range range, int *sets)
{
    const int64_t stride[3] = {1, grid->size[0], (int64_t)grid->size[0] * grid->size[1]};
    const int step[3] = {1, range.size[0], range.size[0] * range.size[1]};
    int local = 0;
    for (Walk w = walk_begin(grid, range); w.more; walk_next(&w), local++)
        for (int a = 0; a < 3; a++)
            if (w.at[a] > range.first[a] && (open[w.cell] & open[w.cell - stride[a]]) >> a & 1)
                sets_join(sets, local, local - step[a]);
}

static void take_cell(Piece *piece, const int at[3])
{
    piece->cell_count++;
    piece->slot_count = 1;
    for (int a = 0; a < 3; a++) {
        const int end = piece->first[a] + piece->size[a];
        piece->first[a] = at[a] < piece->first[a] ? at[a] : piece->first[a];
        piece->size[a] = (at[a] < end ? end : at[a] + 1) - piece->first[a];
        piece->slot_count *= piece->size[a];
    }
}

static Status find_in_ragged_part(Finder *finder, const Mesh *grid, const uint8_t *open,
                                  Range range, int *piece_of, Error *error)
{
    SCRATCH(scratch);
    int *sets = sets_create(&scratch, (int)range_count(range));
    int *piece_of_set = NEW(&scratch, int, range_count(range));
    TRY(pool_status(&scratch, error));
    join_cells(grid, open, range, sets);
    int local = 0;
    for (Walk w = walk_begin(grid, range); w.more; walk_next(&w), local++) {
        piece_of[w.cell] = -1;
        if (!open[w.cell])
            continue;
        const int set = sets_find(sets, local);
        if (set == local) {
            piece_of_set[set] = finder->pieces.count;
            add_grid_piece(finder, (Range){{w.at[0], w.at[1], w.at[2]}, {1, 1, 1}}, 0, false);
        }
        Piece *pieces = finder->pieces.items;
        if (!pieces || finder->draft->pool->failed)
            break;
        piece_of[w.cell] = piece_of_set[set];
        take_cell(&pieces[piece_of_set[set]], w.at);
    }
    return pool_status(finder->draft->pool, error);
}

static Status find_in_grid(Finder *finder, const Mesh *grid, const uint8_t *open,
                           const Parts *parts, Error *error)
{
    Draft *draft = finder->draft;
    int *piece_of = NEW(draft->pool, int, grid->cell_count);
    TRY(pool_status(draft->pool, error));
    draft->index->blocks[finder->block].piece = piece_of;
    const unsigned all = (1U << grid->dimension) - 1;
    for (int part = 0; part < parts->count; part++) {
        const Range range = part_range(parts, part);
        const int first = finder->pieces.count;
        unsigned shared = all;
        for (Walk w = walk_begin(grid, range); w.more && shared == all; walk_next(&w)) {
            shared &= open[w.cell];
            piece_of[w.cell] = first;
        }
        if (shared == all)
            add_grid_piece(finder, range, (int)range_count(range), true);
        else
            TRY(find_in_ragged_part(finder, grid, open, range, piece_of, error));
        draft->layout->part_count += finder->pieces.count > first;
    }
    return STATUS_OK;
}

static int part_of(const Parts *parts, int cell)
{
    return parts->of_cell ? parts->of_cell[cell] : 0;
}

/* The least cell of a piece of a mesh. */
typedef struct {
    int part, cell;
} Root;

/* Adds the pieces of a mesh, still without cells, and gives each cell's piece. */
static Status label_mesh(Finder *finder, const Mesh *mesh, const Parts *parts, int *piece_of,
                         Error *error)
{
    SCRATCH(scratch);
    const Domain *domain = finder->draft->layout->domain;
    const int count = (int)mesh->cell_count, block = finder->block;
    int *sets = sets_create(&scratch, count);
    TRY(pool_status(&scratch, error));
    for (int cell = 0; cell < count; cell++) {
        const bool active = domain_open(domain, block, cell);
        const int side_count = active ? shape_info(mesh_shape(mesh, cell))->side_count : 0;
        for (int side = 0; side < side_count; side++) {
            const int other = mesh_neighbours(mesh, cell)[side];
            if (other > cell && part_of(parts, other) == part_of(parts, cell) &&
                domain_open(domain, block, other))
                sets_join(sets, cell, other);
        }
    }
    List list = LIST(&scratch, Root);
    for (int cell = 0; cell < count; cell++) {
        piece_of[cell] = -1;
        if (sets_find(sets, cell) == cell && domain_open(domain, block, cell))
            list_add(&list, &(Root){part_of(parts, cell), cell});
    }
    list_sort(&list, offsetof(Root, part), parts->count);
    TRY(pool_status(&scratch, error));
    const Root *roots = list.items;
    for (int k = 0; k < list.count; k++) {
        finder->draft->layout->part_count += k == 0 || roots[k].part != roots[k - 1].part;
        piece_of[roots[k].cell] = finder->pieces.count;
        list_add(&finder->pieces, &(Piece){.block = block});
        list_add(&finder->details, &(PieceIndex){0});
    }
    for (int cell = 0; cell < count; cell++)
        piece_of[cell] = piece_of[sets_find(sets, cell)];
    return pool_status(finder->draft->pool, error);
}

static Status find_in_mesh(Finder *finder, const Mesh *mesh, const Parts *parts, Error *error)
{
    Pool *pool = finder->draft->pool;
    int *piece_of = NEW(pool, int, mesh->cell_count), *slot_of = NEW(pool, int, mesh->cell_count);
    int *cells = NEW(pool, int, mesh->cell_count);
    TRY(pool_status(pool, error));
    BlockIndex *index = &finder->draft->index->blocks[finder->block];
    index->piece = piece_of;
    index->slot = slot_of;
    TRY(label_mesh(finder, mesh, parts, piece_of, error));

    Piece *pieces = finder->pieces.items;
    PieceIndex *details = finder->details.items;
    if (!pieces || !details) /* no cell so far is active */
        return STATUS_OK;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (piece_of[cell] >= 0)
            slot_of[cell] = pieces[piece_of[cell]].cell_count++;
    for (int p = index->first_piece, used = 0; p < finder->pieces.count; p++) {
        pieces[p].slot_count = pieces[p].cell_count;
        pieces[p].cells = cells + used;
        used += pieces[p].cell_count;
    }
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int p = piece_of[cell];
        if (p < 0)
            continue;
        cells[pieces[p].cells - cells + slot_of[cell]] = cell;
        Cell shape;
        mesh_cell(mesh, cell, &shape);
        const Bounds bounds = cell_bounds(&shape);
        details[p].bounds = slot_of[cell] == 0 ? bounds : bounds_join(details[p].bounds, bounds);
    }
    return STATUS_OK;
}

Status pieces_find(Draft *draft, const Parts *parts, Error *error)
{
    const Domain *domain = draft->layout->domain;
    Finder finder = {draft, LIST(draft->pool, Piece), LIST(draft->pool, PieceIndex), 0};
    for (int b = 0; b < domain->problem->block_count; b++) {
        const Mesh *mesh = &domain->meshes[b];
        BlockIndex *index = &draft->index->blocks[b];
        finder.block = b;
        index->first_piece = finder.pieces.count;
        if (!mesh_is_box(mesh))
            TRY(find_in_mesh(&finder, mesh, &parts[b], error));
        else if (domain->open[b])
            TRY(find_in_grid(&finder, mesh, domain->open[b], &parts[b], error));
        else
            TRY(find_in_open_grid(&finder, mesh, &parts[b], error));
        index->piece_count = finder.pieces.count - index->first_piece;
    }
    draft->layout->piece_count = finder.pieces.count;
    draft->layout->pieces = draft->pieces = finder.pieces.items;
    draft->index->pieces = finder.details.items;
    return pool_status(draft->pool, error);
}
