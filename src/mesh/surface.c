#include "mesh/surface.h"

#include "mesh/bounds.h"
#include "mesh/list.h"

/* A chord strays from its arc by less than a tenth of its length if it spans 45° or less. */
static const double CELL_FRACTION = 0.25;
static const double BLOCK_FRACTION = 2e-3;

static double reach_for(const Surface *surface, double size)
{
    return fmax(CELL_FRACTION * surface->coarsening * size, surface->least_reach);
}

double surface_slack(const Surface *surface, const Face *face)
{
    return CELL_FRACTION * surface->coarsening * face_size(face);
}

double surface_reach(const Surface *surface, const Face *face)
{
    return reach_for(surface, face_size(face));
}

Bounds surface_zone(const Surface *surface, const Face *face)
{
    Bounds zone = bounds_around(face->count, face->corner);
    const double reach = surface_reach(surface, face);
    for (int a = 0; a < 3; a++) {
        zone.lower.x[a] -= reach * fabs(face->normal.x[a]);
        zone.upper.x[a] += reach * fabs(face->normal.x[a]);
    }
    return zone;
}

static double side_depth(const Mesh *grid, int side)
{
    const double *lines = grid->nodes[side / 2] + (side % 2 ? grid->size[side / 2] - 1 : 0);
    return lines[1] - lines[0];
}

static void cover_grid(Surface *surface)
{
    const Mesh *grid = surface->mesh;
    for (int a = 0; a < grid->dimension; a++) {
        const double lower = side_depth(grid, 2 * a), upper = side_depth(grid, 2 * a + 1);
        surface->zone.lower.x[a] -= reach_for(surface, lower);
        surface->zone.upper.x[a] += reach_for(surface, upper);
        surface->thinnest = fmin(surface->thinnest, fmin(lower, upper));
    }
}

static Status cover_mesh(Pool *pool, Surface *surface, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = surface->mesh;
    List faces = LIST(pool, Face), zones = LIST(&scratch, Bounds);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const int side_count = shape_info(mesh_shape(mesh, cell))->side_count;
        for (int side = 0; side < side_count; side++) {
            if (mesh_neighbours(mesh, cell)[side] >= 0)
                continue;
            Face face;
            face_create(mesh, (Facet){cell, side}, &face);
            const Bounds zone = surface_zone(surface, &face);
            list_add(&faces, &face);
            list_add(&zones, &zone);
            surface->zone = bounds_join(surface->zone, zone);
            surface->thinnest = fmin(surface->thinnest, face.depth);
        }
    }
    TRY(pool_status(&scratch, error));
    surface->faces = faces.items;
    return tree_create(pool, zones.count, zones.items, &surface->tree, error);
}

Status surface_create(Pool *pool, const Mesh *mesh, int refine, Surface *surface, Error *error)
{
    double extent = INFINITY;
    for (int a = 0; a < mesh->dimension; a++)
        extent = fmin(extent, mesh->bounds.upper.x[a] - mesh->bounds.lower.x[a]);
    *surface = (Surface){.mesh = mesh,
                         .coarsening = ldexp(1, refine),
                         .least_reach = BLOCK_FRACTION * extent,
                         .thinnest = INFINITY,
                         .zone = mesh->bounds};
    if (!mesh_is_box(mesh))
        return cover_mesh(pool, surface, error);
    cover_grid(surface);
    return STATUS_OK;
}

void surface_search(const Surface *surface, Bounds region, const Point *opposing,
                    SurfaceSearch *search)
{
    search->surface = surface;
    search->opposing = opposing;
    search->tree = (TreeSearch){.tree = &surface->tree, .region = region};
    search->side = -1;
    search->walk.more = false;
}

/* Starts a walk through the cells whose faces on the present side are sought. */
static void enter_side(SurfaceSearch *search)
{
    const Mesh *grid = search->surface->mesh;
    const int side = search->side, axis = side / 2;
    Point normal = {{0}};
    normal.x[axis] = side % 2 ? 1 : -1;
    if (search->opposing && !face_opposes(normal, *search->opposing))
        return;
    const Bounds region = search->tree.region;
    const double plane = grid->nodes[axis][side % 2 ? grid->size[axis] : 0];
    const double reach = reach_for(search->surface, side_depth(grid, side));
    if (region.lower.x[axis] > plane + reach || region.upper.x[axis] < plane - reach)
        return;
    Range range = range_meeting(grid, region);
    range.first[axis] = 0;
    range.size[axis] = grid->size[axis];
    search->walk = walk_begin(grid, range_side(range, side));
}

const Face *surface_next(SurfaceSearch *search)
{
    const Mesh *mesh = search->surface->mesh;
    if (!mesh_is_box(mesh)) {
        for (int k = tree_next(&search->tree); k >= 0; k = tree_next(&search->tree)) {
            const Face *face = &search->surface->faces[k];
            if (!search->opposing || face_opposes(face->normal, *search->opposing))
                return face;
        }
        return NULL;
    }
    while (!search->walk.more) {
        if (++search->side >= 2 * mesh->dimension)
            return NULL;
        enter_side(search);
    }
    face_create(mesh, (Facet){search->walk.cell, search->side}, &search->face);
    walk_next(&search->walk);
    return &search->face;
}
