/* Gathering the seams between each pair of pieces into interfaces. */
#include "mesh/face.h"
#include "mesh/layout_index.h"
#include "mesh/plane.h"

#include <stdlib.h>

typedef struct {
    const Layout *layout;
    List interfaces, details; /* of Interface and InterfaceIndex */
    Facet *pairs;
    int pair_count;
} Grouping;

static void add_pair(Grouping *grouping, const Seam *seam)
{
    Facet *pair = grouping->pairs + 2 * (int64_t)grouping->pair_count++;
    pair[0] = seam->facet[0];
    pair[1] = seam->facet[1];
}

/* Adds an interface that holds the last `pair_count` pairs. */
static void add_interface(Grouping *grouping, const Interface *interface, int pair_count,
                          bool whole_side)
{
    list_add(&grouping->interfaces, interface);
    list_add(&grouping->details,
             &(InterfaceIndex){grouping->pair_count - pair_count, pair_count, whole_side});
}

/* Seams on one side of a box grid are known to be flat without looking at them. */
static bool group_on_grid_side(Grouping *grouping, const Seam *seams, int count, int s)
{
    const Mesh *grid = piece_mesh(grouping->layout, seams->piece[s]);
    if (!mesh_is_box(grid))
        return false;
    const int side = seams->facet[s].side;
    Interface interface = {.piece = {seams->piece[0], seams->piece[1]}, .matching = true};
    for (int k = 0; k < count; k++) {
        if (seams[k].facet[s].side != side)
            return false;
        interface.matching &= seams[k].matching;
    }
    int at[3];
    mesh_position(grid, seams->facet[s].cell, at);
    at[side / 2] += side % 2;
    Point origin = {{0}}, normal = {{0}};
    for (int a = 0; a < grid->dimension; a++)
        origin.x[a] = grid->nodes[a][at[a]];
    normal.x[side / 2] = side % 2 != s ? 1 : -1;
    plane_set(origin, normal, grid->dimension, &interface);
    for (int k = 0; k < count; k++)
        add_pair(grouping, &seams[k]);
    add_interface(grouping, &interface, count, seams->whole_side);
    return true;
}

static void seam_face(const Layout *layout, const Seam *seam, int s, Face *face)
{
    face_create(piece_mesh(layout, seam->piece[s]), seam->facet[s], face);
}

/* Returns false for a warped seam, which lies in no plane. */
static bool make_shard(const Layout *layout, const Seam *seams, int k, Shard *shard)
{
    const int s = mesh_is_box(piece_mesh(layout, seams[k].piece[1])); /* its plane is exact */
    Face face;
    seam_face(layout, &seams[k], s, &face);
    const double tolerance = face_tolerance(&face, &face, layout->index->thinnest);
    *shard = (Shard){.item = k,
                     .centre = face.centre,
                     .normal = point_scale(s ? -1 : 1, face.normal),
                     .area = seams[k].matching ? face.area : seams[k].area,
                     .tolerance = tolerance,
                     .tilt = tolerance / face.width};
    return !seams[k].matching || face.warp <= tolerance;
}

static Status align_tangents(const Layout *layout, const Seam *seams, const Shard *shards,
                             int count, Interface *interface, Error *error)
{
    const double *normal = interface->normal.x;
    if (layout->domain->dimension == 2 ||
        (normal[0] != 0) + (normal[1] != 0) + (normal[2] != 0) == 1)
        return STATUS_OK;
    SCRATCH(scratch);
    List points = LIST(&scratch, Point);
    for (int k = 0; k < count; k++) {
        Face faces[2];
        for (int s = 0; s < 2; s++)
            seam_face(layout, &seams[shards[k].item], s, &faces[s]);
        Meeting meeting = {0};
        face_meet(&faces[0], &faces[1], layout->index->thinnest, &meeting);
        for (int c = 0; c < meeting.common.count; c++)
            list_add(&points, &meeting.common.corner[c]);
    }
    TRY(pool_status(&scratch, error));
    if (points.count > 0)
        plane_align(points.items, points.count, interface);
    return STATUS_OK;
}

static Status fit_plane(const Layout *layout, const Seam *seams, const Shard *shards, int count,
                        Interface *interface, Error *error)
{
    plane_fit(shards, count, layout->domain->dimension, interface);
    return align_tangents(layout, seams, shards, count, interface, error);
}

static Status add_nonmatching(Grouping *grouping, const Seam *seams, const Shard *shards, int count,
                              bool *taken, Error *error)
{
    Interface interface = {.piece = {seams->piece[0], seams->piece[1]}};
    TRY(fit_plane(grouping->layout, seams, shards, count, &interface, error));
    for (int k = 0; k < count; k++) {
        add_pair(grouping, &seams[shards[k].item]);
        taken[shards[k].item] = true;
    }
    add_interface(grouping, &interface, count, false);
    return STATUS_OK;
}

/* Each plane with a seam that does not match is an interface. All other seams make one more. */
static Status group_by_planes(Grouping *grouping, const Seam *seams, int count, Error *error)
{
    SCRATCH(scratch);
    Shard *shards = NEW(&scratch, Shard, count);
    bool *taken = NEW(&scratch, bool, count);
    TRY(pool_status(&scratch, error));
    int flat = 0;
    for (int k = 0; k < count; k++)
        flat += make_shard(grouping->layout, seams, k, &shards[flat]);
    plane_sort(shards, flat);

    const Shard *plane = NULL; /* the last one that matches */
    int plane_size = 0, left = count;
    for (int first = 0, end = 0; first < flat; first = end) {
        bool matching = true;
        for (end = first; end < flat && (end == first || !shards[end].opens_plane); end++)
            matching &= seams[shards[end].item].matching;
        if (matching) {
            plane = shards + first;
            plane_size = end - first;
        } else {
            TRY(add_nonmatching(grouping, seams, shards + first, end - first, taken, error));
            left -= end - first;
        }
    }
    if (left == 0)
        return STATUS_OK;
    Interface interface = {.piece = {seams->piece[0], seams->piece[1]}, .matching = true};
    if (plane_size == left)
        TRY(fit_plane(grouping->layout, seams, plane, plane_size, &interface, error));
    for (int k = 0; k < count; k++)
        if (!taken[k])
            add_pair(grouping, &seams[k]);
    add_interface(grouping, &interface, left, false);
    return STATUS_OK;
}

static Status list_for_pieces(Draft *draft, Error *error)
{
    const Layout *layout = draft->layout;
    int *lists = NEW(draft->pool, int, 2 * (int64_t)layout->interface_count);
    TRY(pool_status(draft->pool, error));
    for (int i = 0; i < layout->interface_count; i++)
        for (int s = 0; s < 2; s++)
            draft->pieces[layout->interfaces[i].piece[s]].interface_count++;
    int64_t used = 0;
    for (int p = 0; p < layout->piece_count; p++) {
        Piece *piece = &draft->pieces[p];
        piece->interfaces = lists + used;
        used += piece->interface_count;
        piece->interface_count = 0;
    }
    for (int i = 0; i < layout->interface_count; i++)
        for (int s = 0; s < 2; s++) {
            Piece *piece = &draft->pieces[layout->interfaces[i].piece[s]];
            lists[piece->interfaces - lists + piece->interface_count++] = i;
        }
    return STATUS_OK;
}

static int compare_seams(const void *left, const void *right)
{
    const Seam *a = left, *b = right;
    if (a->piece[1] != b->piece[1])
        return a->piece[1] - b->piece[1];
    const int order = mesh_compare_facets(a->facet[0], b->facet[0]);
    return order != 0 ? order : mesh_compare_facets(a->facet[1], b->facet[1]);
}

/* The seams come by piece[0] already, and those of plain pieces are mostly in order. */
static void sort_seams(Seam *seams, int count)
{
    for (int first = 0, end = 0; first < count; first = end) {
        bool sorted = true;
        for (end = first + 1; end < count && seams[end].piece[0] == seams[first].piece[0]; end++)
            sorted &= seams[end - 1].piece[1] <= seams[end].piece[1];
        if (!sorted)
            qsort(seams + first, (size_t)(end - first), sizeof *seams, compare_seams);
    }
}

Status interfaces_group(Draft *draft, List *seams, Error *error)
{
    Layout *layout = draft->layout;
    sort_seams(seams->items, seams->count);
    Grouping grouping = {.layout = layout,
                         .interfaces = LIST(draft->pool, Interface),
                         .details = LIST(draft->pool, InterfaceIndex),
                         .pairs = NEW(draft->pool, Facet, 2 * (int64_t)seams->count)};
    TRY(pool_status(draft->pool, error));
    const Seam *all = seams->items;
    for (int first = 0, count = 0; first < seams->count; first += count) {
        const Seam *group = all + first;
        for (count = 1; first + count < seams->count && group[count].piece[0] == group->piece[0] &&
                        group[count].piece[1] == group->piece[1];)
            count++;
        if (!group_on_grid_side(&grouping, group, count, 0) &&
            !group_on_grid_side(&grouping, group, count, 1))
            TRY(group_by_planes(&grouping, group, count, error));
    }
    TRY(pool_status(draft->pool, error));
    layout->interface_count = grouping.interfaces.count;
    layout->interfaces = grouping.interfaces.items;
    draft->index->interfaces = grouping.details.items;
    draft->index->pairs = grouping.pairs;
    return list_for_pieces(draft, error);
}
