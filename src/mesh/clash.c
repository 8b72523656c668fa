#include "mesh/clash.h"

#include "mesh/bounds.h"
#include "mesh/place.h"

enum { MAX_WARNINGS = 10 };

static Status refuse(const Domain *domain, int a, int b, Point point, Error *error)
{
    const Block *blocks = domain->problem->blocks;
    return FAIL_INPUT(error, blocks[b].geometry_where,
                      "blocks '%s' and '%s' overlap near %s; blocks may touch, but must not share "
                      "any %s",
                      blocks[a].name, blocks[b].name, place_of(point, domain->dimension).text,
                      domain->dimension == 2 ? "area" : "volume");
}

Status clash_check_grids(const Contacts *contacts, const Surface *surfaces, int a, int b,
                         Error *error)
{
    const Mesh *p = surfaces[a].mesh, *q = surfaces[b].mesh;
    if (!mesh_is_box(p) || !mesh_is_box(q))
        return STATUS_OK;
    Point centre = {{0}};
    double least = INFINITY;
    for (int axis = 0; axis < p->dimension; axis++) {
        const double lower = fmax(p->bounds.lower.x[axis], q->bounds.lower.x[axis]);
        const double upper = fmin(p->bounds.upper.x[axis], q->bounds.upper.x[axis]);
        centre.x[axis] = (lower + upper) / 2;
        least = fmin(least, upper - lower);
    }
    if (least <= 0)
        return STATUS_OK;
    Face f, g;
    face_create(p, (Facet){0, 0}, &f);
    face_create(q, (Facet){0, 0}, &g);
    if (least <= face_tolerance(&f, &g, contacts->thinnest))
        return STATUS_OK;
    return refuse(contacts->domain, a, b, centre, error);
}

/* Adds up the passages of a segment through a surface, and notes whether there was any. */
static int count_crossings(const Surface *surface, Point from, Point to, bool *any)
{
    const Bounds path = bounds_around(2, (Point[]){from, to});
    SurfaceSearch search;
    surface_search(surface, bounds_widen(path, mesh_rounding(surface->mesh)), NULL, &search);
    int sum = 0;
    for (const Face *face = surface_next(&search); face; face = surface_next(&search)) {
        const int crossing = face_crossing(face, from, to);
        sum += crossing;
        *any |= crossing != 0;
    }
    return sum;
}

/* A ray from inside leaves once more than it enters. */
static bool encloses(const Surface *surface, Point point)
{
    if (!bounds_meet(&surface->mesh->bounds, &(Bounds){point, point}))
        return false;
    Point beyond = point;
    beyond.x[0] = surface->zone.upper.x[0];
    bool any = false;
    return count_crossings(surface, point, beyond, &any) > 0;
}

/* A face's corners, drawn far enough into its cell to be clear of blocks that only touch it. They
 * move towards a point off every line of symmetry, so that rays from them miss all vertices. */
static void draw_inwards(const Mesh *mesh, const Face *face, double rounding, Point *corners)
{
    Cell cell;
    mesh_cell(mesh, face->facet.cell, &cell);
    double depth = face->depth;
    for (int side = 0; side < shape_info(cell.shape)->side_count; side++) {
        Face other;
        face_create(mesh, (Facet){face->facet.cell, side}, &other);
        depth = fmin(depth, other.depth);
    }
    const Point inside = cell_point(&cell, (Point){{0.2713, 0.2291, 0.2477}});
    const double fraction = fmin(1e-4 + 20 * rounding / depth, 0.9);
    for (int k = 0; k < face->count; k++)
        corners[k] = point_add(face->corner[k], fraction, point_sub(inside, face->corner[k]));
}

/* Whether the rim of a face, just inside its own block, lies in or passes through another block.
 * If two blocks overlap, that holds for a face of one of them. */
static bool intrudes(const Surface *own, const Face *face, const Surface *other)
{
    Point corners[MAX_SIDE_CORNERS];
    draw_inwards(own->mesh, face, face->rounding + mesh_rounding(other->mesh), corners);
    bool crosses = false;
    for (int k = face->count == 2; k < face->count; k++)
        count_crossings(other, corners[k], corners[(k + 1) % face->count], &crosses);
    return crosses || encloses(other, corners[0]);
}

/* The places where two blocks have different polygons for one curve. Boundaries that are parallel
 * wherever they miss each other are no such case. */
static Status find_curves(Pool *pool, const Contact *contact, Tree *curves, Error *error)
{
    Bounds *zones = NEW(pool, Bounds, contact->miss_count);
    TRY(pool_status(pool, error));
    bool curved = false;
    for (int k = 0; k < contact->miss_count; k++) {
        zones[k] = contact->misses[k].zone;
        curved |= !contact->misses[k].parallel;
    }
    return tree_create(pool, curved ? contact->miss_count : 0, zones, curves, error);
}

Status clash_check_meshes(const Contacts *contacts, const Surface *surfaces, const Contact *contact,
                          Error *error)
{
    const int a = contact->block[0], b = contact->block[1];
    if (a == b || (mesh_is_box(surfaces[a].mesh) && mesh_is_box(surfaces[b].mesh)))
        return STATUS_OK;
    SCRATCH(scratch);
    Tree curves;
    TRY(find_curves(&scratch, contact, &curves, error));
    for (int side = 0; side < 2; side++) {
        const Surface *own = &surfaces[contact->block[side]];
        const Surface *other = &surfaces[contact->block[1 - side]];
        SurfaceSearch search;
        surface_search(own, other->mesh->bounds, NULL, &search);
        for (const Face *face = surface_next(&search); face; face = surface_next(&search)) {
            TreeSearch near = {.tree = &curves, .region = bounds_around(face->count, face->corner)};
            if (tree_next(&near) < 0 && intrudes(own, face, other))
                return refuse(contacts->domain, a, b, face->centre, error);
        }
    }
    return STATUS_OK;
}

/* A gap is harmless if a third block fills it, or if no flow would cross it anyway. */
static bool is_wall(const Contacts *contacts, int block, Facet facet)
{
    return domain_conducts(contacts->domain, block, facet) &&
           !contacts_cover_wholly(contacts, block, contacts_of_face(contacts, block, facet));
}

static void warn_of(const Domain *domain, const Contact *contact, const Miss *miss,
                    Warnings *warnings)
{
    const Block *a = &domain->problem->blocks[contact->block[0]];
    const Block *b = &domain->problem->blocks[contact->block[1]];
    const Place place = place_of(miss->place, domain->dimension);
    if (a != b)
        warn(warnings, b->geometry_where,
             "blocks '%s' and '%s' nearly touch near %s, with a gap or mismatch %.3g wide, and are "
             "not coupled there; if flow should cross, make their boundaries coincide",
             a->name, b->name, place.text, miss->width);
    else if (miss->width > 0)
        warn(warnings, b->geometry_where,
             "two boundaries of block '%s' nearly touch near %s, with a gap or mismatch %.3g wide, "
             "and are not coupled there; if flow should cross, mesh both sides on one boundary",
             b->name, place.text, miss->width);
    else
        warn(warnings, b->geometry_where,
             "two boundaries of block '%s' touch near %s without sharing their nodes, and are not "
             "coupled there; if flow should cross, merge the nodes, or make each side a block of "
             "its own with `group`",
             b->name, place.text);
}

void clash_warn_of_misses(const Contacts *contacts, Warnings *warnings)
{
    int count = 0;
    for (int c = 0; c < contacts->count; c++) {
        const Contact *contact = &contacts->items[c];
        const Miss *widest = NULL;
        for (int k = 0; k < contact->miss_count; k++) {
            const Miss *miss = &contact->misses[k];
            if ((!widest || miss->width > widest->width) &&
                is_wall(contacts, contact->block[0], miss->facet[0]) &&
                is_wall(contacts, contact->block[1], miss->facet[1]))
                widest = miss;
        }
        if (widest && count++ < MAX_WARNINGS)
            warn_of(contacts->domain, contact, widest, warnings);
    }
    if (count > MAX_WARNINGS)
        warn(warnings, (Location){.file = contacts->domain->problem->path},
             "%d more pairs of blocks nearly touch and are not coupled", count - MAX_WARNINGS);
}
