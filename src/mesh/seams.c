/* What lies beyond each face around a piece: another piece, inactive cells, or the outside. */
#include "mesh/layout_index.h"

typedef struct {
    const Layout *layout;
    const Contacts *contacts;
    List *seams;
    List exposures, partners;
    int piece, block;
    const Mesh *mesh;
} Scan;

static Facet facet_beyond(const Scan *scan, const Cover *cover)
{
    return cover->touch->facet[cover->other > scan->block];
}

static bool flows_beyond(const Scan *scan, const Cover *cover)
{
    return domain_conducts(scan->layout->domain, cover->other, facet_beyond(scan, cover));
}

static void scan_boundary_face(Scan *scan, Facet facet)
{
    const Covers covers = contacts_of_face(scan->contacts, scan->block, facet);
    int coupled = 0;
    for (int k = 0; k < covers.count; k++) {
        const Cover *cover = &covers.covers[k];
        if (!flows_beyond(scan, cover))
            continue;
        coupled++;
        if (cover->other < scan->block)
            continue;
        const Facet beyond = facet_beyond(scan, cover);
        const Seam seam = {
            .piece = {scan->piece, layout_piece(scan->layout, cover->other, beyond.cell)},
            .facet = {facet, beyond},
            .area = cover->touch->area,
            .matching = cover->touch->matching};
        list_add(scan->seams, &seam);
    }
    Exposure exposure = {.facet = facet,
                         .inner = contacts_cover_wholly(scan->contacts, scan->block, covers),
                         .first_partner = scan->partners.count};
    if (exposure.inner && coupled == covers.count)
        return;
    for (int k = 0; k < covers.count; k++) {
        const Cover *cover = &covers.covers[k];
        if (!exposure.inner || flows_beyond(scan, cover))
            list_add(&scan->partners, &(Partner){cover->other, facet_beyond(scan, cover)});
    }
    exposure.partner_count = scan->partners.count - exposure.first_partner;
    list_add(&scan->exposures, &exposure);
}

/* The piece's own cell must conduct across the face. */
static void scan_face(Scan *scan, Facet facet)
{
    const Facet across = mesh_across(scan->mesh, facet);
    if (across.cell < 0) {
        scan_boundary_face(scan, facet);
    } else if (!domain_conducts(scan->layout->domain, scan->block, across)) {
        list_add(&scan->exposures, &(Exposure){.facet = facet, .inner = true});
    } else {
        const int other = layout_piece(scan->layout, scan->block, across.cell);
        if (other > scan->piece)
            list_add(scan->seams, &(Seam){{scan->piece, other}, {facet, across}, .matching = true});
    }
}

static bool side_is_touched(const Scan *scan, Range layer, int side)
{
    if (scan->contacts->covers[scan->block].count == 0)
        return false;
    for (Walk w = walk_begin(scan->mesh, layer); w.more; walk_next(&w))
        if (contacts_of_face(scan->contacts, scan->block, (Facet){w.cell, side}).count > 0)
            return true;
    return false;
}

/* A side that lies wholly against the outside, or against another plain piece, is taken whole. */
static void scan_plain_side(Scan *scan, int side, PieceIndex *details)
{
    const Layout *layout = scan->layout;
    const Range layer = range_side(piece_range(&layout->pieces[scan->piece]), side);
    const Facet first = {mesh_index(scan->mesh, layer.first), side};
    const Facet across = mesh_across(scan->mesh, first);
    const int other = across.cell < 0 ? -1 : layout_piece(layout, scan->block, across.cell);
    if (across.cell < 0 && !side_is_touched(scan, layer, side)) {
        details->outer_sides |= 1U << side;
    } else if (other < 0 || !layout->index->pieces[other].plain) {
        for (Walk w = walk_begin(scan->mesh, layer); w.more; walk_next(&w))
            scan_face(scan, (Facet){w.cell, side});
    } else if (other > scan->piece) {
        list_add(
            scan->seams,
            &(Seam){{scan->piece, other}, {first, across}, .matching = true, .whole_side = true});
    }
}

static void scan_ragged_piece(Scan *scan)
{
    const Mesh *grid = scan->mesh;
    const Range range = piece_range(&scan->layout->pieces[scan->piece]);
    const int *piece_of = scan->layout->index->blocks[scan->block].piece;
    const uint8_t *open = scan->layout->domain->open[scan->block];
    const int64_t stride[3] = {1, grid->size[0], (int64_t)grid->size[0] * grid->size[1]};
    for (Walk w = walk_begin(grid, range); w.more; walk_next(&w)) {
        if (piece_of[w.cell] != scan->piece)
            continue;
        for (int a = 0; a < grid->dimension; a++) {
            if (!(open[w.cell] >> a & 1))
                continue;
            if (w.at[a] == range.first[a] || !(open[w.cell - stride[a]] >> a & 1))
                scan_face(scan, (Facet){w.cell, 2 * a});
            if (w.at[a] == range.first[a] + range.size[a] - 1 ||
                !(open[w.cell + stride[a]] >> a & 1))
                scan_face(scan, (Facet){w.cell, 2 * a + 1});
        }
    }
}

static void scan_mesh_piece(Scan *scan)
{
    const Piece *piece = &scan->layout->pieces[scan->piece];
    const int *piece_of = scan->layout->index->blocks[scan->block].piece;
    for (int slot = 0; slot < piece->slot_count; slot++) {
        const int cell = piece->cells[slot];
        const int side_count = shape_info(mesh_shape(scan->mesh, cell))->side_count;
        for (int side = 0; side < side_count; side++) {
            const int other = mesh_neighbours(scan->mesh, cell)[side];
            if (other < 0 || piece_of[other] != scan->piece)
                scan_face(scan, (Facet){cell, side});
        }
    }
}

Status seams_find(Draft *draft, const Contacts *contacts, List *seams, Error *error)
{
    Scan scan = {.layout = draft->layout,
                 .contacts = contacts,
                 .seams = seams,
                 .exposures = LIST(draft->pool, Exposure),
                 .partners = LIST(draft->pool, Partner)};
    for (int piece = 0; piece < draft->layout->piece_count; piece++) {
        PieceIndex *details = &draft->index->pieces[piece];
        scan.piece = piece;
        scan.block = draft->pieces[piece].block;
        scan.mesh = piece_mesh(draft->layout, piece);
        details->first_exposure = scan.exposures.count;
        if (!mesh_is_box(scan.mesh))
            scan_mesh_piece(&scan);
        else if (!details->plain)
            scan_ragged_piece(&scan);
        else
            for (int side = 0; side < 2 * scan.mesh->dimension; side++)
                scan_plain_side(&scan, side, details);
        details->exposure_count = scan.exposures.count - details->first_exposure;
    }
    draft->index->exposures = scan.exposures.items;
    draft->index->partners = scan.partners.items;
    TRY(pool_status(seams->pool, error));
    return pool_status(draft->pool, error);
}
