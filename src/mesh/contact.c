#include "mesh/contact.h"

#include "base/parallel.h"
#include "mesh/bounds.h"
#include "mesh/clash.h"
#include "mesh/list.h"

#include <stdlib.h>

typedef struct {
    Contacts *contacts;
    Surface *surfaces; /* [block_count] */
    Pool *pools;       /* one for each task */
} Search;

static Status make_surface(void *context, int64_t block, Error *error)
{
    const Search *search = context;
    const Domain *domain = search->contacts->domain;
    return surface_create(&search->pools[block], &domain->meshes[block], domain->refine,
                          &search->surfaces[block], error);
}

static Status pair_blocks(Pool *pool, const Search *search, Error *error)
{
    SCRATCH(scratch);
    Contacts *contacts = search->contacts;
    const int block_count = contacts->domain->problem->block_count;
    Bounds *zones = NEW(&scratch, Bounds, block_count);
    TRY(pool_status(&scratch, error));
    for (int b = 0; b < block_count; b++)
        zones[b] = search->surfaces[b].zone;
    Tree tree;
    TRY(tree_create(&scratch, block_count, zones, &tree, error));

    List pairs = LIST(pool, Contact);
    for (int b = 0; b < block_count; b++) {
        TreeSearch near = {.tree = &tree, .region = zones[b]};
        for (int a = tree_next(&near); a >= 0; a = tree_next(&near)) {
            if (a < b) /* at once, since many blocks in one place would make very many pairs */
                TRY(clash_check_grids(contacts, search->surfaces, a, b, error));
            if (a < b || (a == b && !mesh_is_box(search->surfaces[b].mesh)))
                list_add(&pairs, &(Contact){.block = {a, b}});
        }
    }
    list_sort(&pairs, offsetof(Contact, block[0]), block_count);
    contacts->count = pairs.count;
    contacts->items = pairs.items;
    return pool_status(pool, error);
}

static bool share_a_corner(const Face *f, const Face *g)
{
    for (int k = 0; k < f->count; k++)
        for (int l = 0; l < g->count; l++)
            if (point_norm(point_sub(f->corner[k], g->corner[l])) == 0)
                return true;
    return false;
}

/* The faces of two blocks, being compared. */
typedef struct {
    const Surface *surface[2];
    double thinnest;
    List touches, misses;
} Comparison;

static void note_miss(Comparison *comparison, const Face *f, const Face *g, const Meeting *meeting,
                      bool apart)
{
    const Surface *a = comparison->surface[0], *b = comparison->surface[1];
    if (meeting->most_gap > fmax(surface_reach(a, f), surface_reach(b, g)) ||
        -meeting->least_gap > fmax(surface_slack(a, f), surface_slack(b, g)))
        return;
    /* The two sides of a notch, or of a layer that pinches out, are no fault of a mesh. */
    if (a == b && apart &&
        (share_a_corner(f, g) || -meeting->least_gap > fmin(f->depth, g->depth) / 2))
        return;
    const Bounds common = bounds_around(meeting->common.count, meeting->common.corner);
    const Miss miss = {.facet = {f->facet, g->facet},
                       .zone = bounds_join(surface_zone(a, f), surface_zone(b, g)),
                       .place = point_scale(0.5, point_add(common.lower, 1, common.upper)),
                       .width = apart ? fmax(meeting->most_gap, -meeting->least_gap) : 0,
                       .parallel = meeting->parallel};
    list_add(&comparison->misses, &miss);
}

static void compare_face(Comparison *comparison, const Face *f)
{
    const Surface *a = comparison->surface[0], *b = comparison->surface[1];
    SurfaceSearch search;
    surface_search(b, surface_zone(a, f), &f->normal, &search);
    for (const Face *g = surface_next(&search); g; g = surface_next(&search)) {
        if (a == b && mesh_compare_facets(f->facet, g->facet) > 0)
            continue;
        Meeting meeting;
        const MeetingKind kind = face_meet(f, g, comparison->thinnest, &meeting);
        if (kind == MEETING_NONE)
            continue;
        if (kind == MEETING_APART || a == b)
            note_miss(comparison, f, g, &meeting, kind == MEETING_APART);
        else
            list_add(&comparison->touches,
                     &(Touch){{f->facet, g->facet}, meeting.area, kind == MEETING_MATCHING});
    }
}

static Status compare_blocks(void *context, int64_t index, Error *error)
{
    const Search *search = context;
    Contact *contact = &search->contacts->items[index];
    Pool *pool = &search->pools[index];
    const Surface *a = &search->surfaces[contact->block[0]];
    const Surface *b = &search->surfaces[contact->block[1]];
    Comparison comparison = {
        {a, b}, search->contacts->thinnest, LIST(pool, Touch), LIST(pool, Miss)};
    SurfaceSearch faces;
    surface_search(a, b->zone, NULL, &faces);
    for (const Face *f = surface_next(&faces); f; f = surface_next(&faces))
        compare_face(&comparison, f);
    TRY(pool_status(pool, error));

    contact->touch_count = comparison.touches.count;
    contact->touches = comparison.touches.items;
    contact->miss_count = comparison.misses.count;
    contact->misses = comparison.misses.items;
    contact->matching = true;
    for (int k = 0; k < contact->touch_count; k++)
        contact->matching &= contact->touches[k].matching;
    return clash_check_meshes(search->contacts, search->surfaces, contact, error);
}

static Status list_neighbours(Pool *pool, Contacts *contacts, Error *error)
{
    List list = LIST(pool, Neighbour);
    for (int c = 0; c < contacts->count; c++) {
        const Contact *contact = &contacts->items[c];
        for (int side = 0; side < 2 && contact->touch_count > 0; side++)
            list_add(&list, &(Neighbour){contact->block[side], contact->block[1 - side], contact});
    }
    contacts->first_neighbour =
        list_sort(&list, offsetof(Neighbour, block), contacts->domain->problem->block_count);
    contacts->neighbours = list.items;
    return pool_status(pool, error);
}

static int compare_covers(const void *left, const void *right)
{
    const Cover *a = left, *b = right;
    const int order = mesh_compare_facets(a->facet, b->facet);
    if (order != 0 || a->other != b->other)
        return order != 0 ? order : a->other - b->other;
    return (a->touch > b->touch) - (a->touch < b->touch);
}

static Status list_covers(void *context, int64_t block, Error *error)
{
    const Search *search = context;
    const Contacts *contacts = search->contacts;
    List list = LIST(&search->pools[block], Cover);
    for (int n = contacts->first_neighbour[block]; n < contacts->first_neighbour[block + 1]; n++) {
        const Neighbour *neighbour = &contacts->neighbours[n];
        for (int k = 0; k < neighbour->contact->touch_count; k++) {
            const Touch *touch = &neighbour->contact->touches[k];
            const Facet own = touch->facet[block > neighbour->other];
            list_add(&list, &(Cover){own, neighbour->other, touch});
        }
    }
    TRY(pool_status(list.pool, error));
    if (list.count > 0)
        qsort(list.items, (size_t)list.count, sizeof(Cover), compare_covers);
    contacts->covers[block] = (Covers){list.count, list.items};
    return STATUS_OK;
}

/* Runs tasks whose results go to children of `pool`. */
static Status run(Pool *pool, int count, ParallelTask *task, Search *search, Error *error)
{
    search->pools = pool_children(pool, count);
    TRY(pool_status(pool, error));
    return parallel_for(count, task, search, error);
}

static Status check_choice(const Contacts *contacts, const InterfaceChoice *choice, Error *error)
{
    const int a = choice->block[0], b = choice->block[1];
    for (int n = contacts->first_neighbour[a]; n < contacts->first_neighbour[a + 1]; n++)
        if (contacts->neighbours[n].other == b)
            return STATUS_OK;
    const Block *blocks = contacts->domain->problem->blocks;
    return FAIL_INPUT(error, choice->where,
                      "blocks '%s' and '%s' do not touch, so there is no interface between them; "
                      "name two blocks that share part of a side",
                      blocks[a].name, blocks[b].name);
}

Status contacts_find(Pool *pool, const Domain *domain, Warnings *warnings, Contacts *contacts,
                     Error *error)
{
    SCRATCH(scratch);
    const Case *problem = domain->problem;
    *contacts = (Contacts){
        .domain = domain, .thinnest = INFINITY, .covers = NEW(pool, Covers, problem->block_count)};
    Search search = {.contacts = contacts,
                     .surfaces = NEW(&scratch, Surface, problem->block_count)};
    TRY(run(&scratch, problem->block_count, make_surface, &search, error));
    for (int b = 0; b < problem->block_count; b++)
        contacts->thinnest = fmin(contacts->thinnest, search.surfaces[b].thinnest);

    TRY(pair_blocks(pool, &search, error));
    TRY(run(pool, contacts->count, compare_blocks, &search, error));
    TRY(list_neighbours(pool, contacts, error));
    TRY(run(pool, problem->block_count, list_covers, &search, error));
    clash_warn_of_misses(contacts, warnings);
    for (int k = 0; k < problem->interface_count; k++)
        TRY(check_choice(contacts, &problem->interfaces[k], error));
    return STATUS_OK;
}

Covers contacts_of_face(const Contacts *contacts, int block, Facet facet)
{
    const Covers all = contacts->covers[block];
    int low = 0, high = all.count;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (mesh_compare_facets(all.covers[middle].facet, facet) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    while (high < all.count && mesh_compare_facets(all.covers[high].facet, facet) == 0)
        high++;
    return (Covers){high - low, high > low ? all.covers + low : NULL};
}

bool contacts_cover_wholly(const Contacts *contacts, int block, Covers covers)
{
    if (covers.count == 0 || covers.covers[0].touch->matching)
        return covers.count > 0;
    const Mesh *meshes = contacts->domain->meshes;
    Face face;
    face_create(&meshes[block], covers.covers[0].facet, &face);
    Face roughest = face;
    double rest = face.area;
    for (int k = 0; k < covers.count; k++) {
        rest -= covers.covers[k].touch->area;
        roughest.rounding = fmax(roughest.rounding, mesh_rounding(&meshes[covers.covers[k].other]));
    }
    return rest <= face.rim * face_tolerance(&face, &roughest, contacts->thinnest);
}
