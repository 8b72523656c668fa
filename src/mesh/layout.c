#include "mesh/layout.h"

#include "mesh/face.h"
#include "mesh/layout_index.h"

#include <limits.h>

Status layout_create(Pool *pool, const Domain *domain, Warnings *warnings, Layout *layout,
                     Error *error)
{
    SCRATCH(scratch);
    const Case *problem = domain->problem;
    LayoutIndex *index = NEW(pool, LayoutIndex, 1);
    BlockIndex *blocks = NEW(pool, BlockIndex, problem->block_count);
    Parts *parts = NEW(&scratch, Parts, problem->block_count);
    TRY(pool_status(pool, error));
    TRY(pool_status(&scratch, error));
    *layout = (Layout){.domain = domain, .index = index};
    index->blocks = blocks;

    Contacts contacts;
    TRY(contacts_find(&scratch, domain, warnings, &contacts, error));
    index->thinnest = contacts.thinnest;
    TRY(split_blocks(&scratch, &contacts, warnings, parts, error));
    Draft draft = {.pool = pool, .layout = layout, .index = index};
    TRY(pieces_find(&draft, parts, error));
    if (layout->piece_count == 0)
        return FAIL_INPUT(error, problem->blocks[0].where,
                          "no cell is active; `active` and the permeability must both be other "
                          "than zero somewhere");
    List seams = LIST(&scratch, Seam);
    TRY(seams_find(&draft, &contacts, &seams, error));
    return interfaces_group(&draft, &seams, error);
}

int64_t layout_cell(const Layout *layout, int piece, int slot)
{
    const Piece *own = &layout->pieces[piece];
    if (own->cells)
        return own->cells[slot];
    const int row = slot / own->size[0];
    const int at[3] = {own->first[0] + slot % own->size[0], own->first[1] + row % own->size[1],
                       own->first[2] + row / own->size[1]};
    const int64_t cell = mesh_index(piece_mesh(layout, piece), at);
    const bool full = own->cell_count == own->slot_count;
    return full || layout->index->blocks[own->block].piece[cell] == piece ? cell : -1;
}

int layout_piece(const Layout *layout, int block, int64_t cell)
{
    const BlockIndex *index = &layout->index->blocks[block];
    if (index->piece)
        return index->piece[cell];
    int at[3];
    mesh_position(&layout->domain->meshes[block], cell, at);
    return index->first_piece + index->step[0][at[0]] + index->step[1][at[1]] +
           index->step[2][at[2]];
}

int layout_slot(const Layout *layout, int piece, int64_t cell)
{
    const Piece *own = &layout->pieces[piece];
    if (own->cells)
        return layout->index->blocks[own->block].slot[cell];
    int at[3];
    mesh_position(piece_mesh(layout, piece), cell, at);
    return at[0] - own->first[0] +
           own->size[0] * (at[1] - own->first[1] + own->size[1] * (at[2] - own->first[2]));
}

Status layout_face_pairs(Pool *pool, const Layout *layout, int interface, Facet **facets,
                         int *pair_count, Error *error)
{
    const InterfaceIndex *index = &layout->index->interfaces[interface];
    const Facet *stored = layout->index->pairs + 2 * (int64_t)index->first_pair;
    if (!index->whole_side) {
        *pair_count = index->pair_count;
        *facets = pool_copy(pool, stored, 2 * (int64_t)index->pair_count, sizeof *stored);
        return pool_status(pool, error);
    }
    const int piece = layout->interfaces[interface].piece[0];
    const Range layer = range_side(piece_range(&layout->pieces[piece]), stored[0].side);
    *pair_count = (int)range_count(layer);
    Facet *next = *facets = NEW(pool, Facet, 2 * range_count(layer));
    TRY(pool_status(pool, error));
    for (Walk w = walk_begin(piece_mesh(layout, piece), layer); w.more; walk_next(&w)) {
        *next++ = (Facet){w.cell, stored[0].side};
        *next++ = (Facet){w.cell + stored[1].cell - stored[0].cell, stored[1].side};
    }
    return STATUS_OK;
}

/* Finds again what two faces were found to share. The lower block's goes first, as it did then. */
static void make_overlap(const Layout *layout, const int block[2], const Facet facet[2],
                         Overlap *overlap)
{
    const int first = block[0] > block[1];
    Face f, g;
    face_create(&layout->domain->meshes[block[first]], facet[first], &f);
    face_create(&layout->domain->meshes[block[1 - first]], facet[1 - first], &g);
    Meeting meeting = {0};
    if (block[0] == block[1])
        face_meet_wholly(&f, &meeting);
    else
        face_meet(&f, &g, layout->index->thinnest, &meeting);
    *overlap = (Overlap){
        .facet = {facet[0], facet[1]}, .corner_count = meeting.common.count, .area = meeting.area};
    for (int c = 0; c < meeting.common.count; c++)
        overlap->corner[c] = meeting.common.corner[c];
}

Status layout_overlaps(Pool *pool, const Layout *layout, int interface, Overlap **overlaps,
                       int *count, Error *error)
{
    SCRATCH(scratch);
    Facet *pairs;
    TRY(layout_face_pairs(&scratch, layout, interface, &pairs, count, error));
    *overlaps = NEW(pool, Overlap, *count);
    TRY(pool_status(pool, error));
    const int *piece = layout->interfaces[interface].piece;
    const int block[2] = {layout->pieces[piece[0]].block, layout->pieces[piece[1]].block};
    for (int k = 0; k < *count; k++)
        make_overlap(layout, block, pairs + 2 * (int64_t)k, &(*overlaps)[k]);
    return STATUS_OK;
}

static Status make_outer_face(Pool *pool, const Layout *layout, int block, const Exposure *exposure,
                              OuterFace *face, Error *error)
{
    const int count = exposure->partner_count;
    *face = (OuterFace){.facet = exposure->facet, .inner = exposure->inner, .covered_count = count};
    if (count == 0)
        return STATUS_OK;
    Overlap *overlaps = NEW(pool, Overlap, count);
    const Overlap **covered = NEW(pool, const Overlap *, count);
    TRY(pool_status(pool, error));
    for (int k = 0; k < count; k++) {
        const Partner *partner = &layout->index->partners[exposure->first_partner + k];
        make_overlap(layout, (int[]){block, partner->block},
                     (Facet[]){exposure->facet, partner->facet}, &overlaps[k]);
        covered[k] = &overlaps[k];
    }
    face->covered = covered;
    return STATUS_OK;
}

Status layout_outer_faces(Pool *pool, const Layout *layout, int piece, OuterFace **faces,
                          int *count, Error *error)
{
    const Piece *own = &layout->pieces[piece];
    const PieceIndex *index = &layout->index->pieces[piece];
    int64_t total = index->exposure_count;
    for (int side = 0; side < MAX_SIDES; side++)
        if (index->outer_sides >> side & 1)
            total += range_count(range_side(piece_range(own), side));
    if (total > INT_MAX)
        return FAIL_INPUT(error, layout->domain->problem->blocks[own->block].where,
                          "a subdomain has too many cells on the boundary; give a finer `split`");
    *count = (int)total;
    OuterFace *next = *faces = NEW(pool, OuterFace, total);
    TRY(pool_status(pool, error));
    for (int side = 0; side < MAX_SIDES; side++) {
        if (!(index->outer_sides >> side & 1))
            continue;
        const Range layer = range_side(piece_range(own), side);
        for (Walk w = walk_begin(piece_mesh(layout, piece), layer); w.more; walk_next(&w))
            next++->facet = (Facet){w.cell, side};
    }
    for (int k = 0; k < index->exposure_count; k++)
        TRY(make_outer_face(pool, layout, own->block,
                            &layout->index->exposures[index->first_exposure + k], next++, error));
    return STATUS_OK;
}
