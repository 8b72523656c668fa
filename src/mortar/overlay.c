#include "mortar/overlay.h"

#include "mesh/bounds.h"
#include "mortar/algebra.h"

#include <float.h>

/* A shape function whose variance over a face's part is less than this has no slope there. */
static const double LEAST_VARIANCE = 1e-6;

static Point to_plane(const Overlay *overlay, Point point)
{
    const Point offset = point_sub(point, overlay->interface->origin);
    Point result = {{0}};
    for (int a = 0; a < overlay->axes; a++)
        result.x[a] = point_dot(offset, overlay->interface->tangent[a]);
    return result;
}

Point overlay_point(const Overlay *overlay, Point in_plane)
{
    Point offset = {{0}};
    for (int a = 0; a < overlay->axes; a++)
        offset = point_add(offset, in_plane.x[a], overlay->interface->tangent[a]);
    return point_add(overlay->interface->origin, 1, offset);
}

static void flatten(const Overlay *overlay, Overlap *overlap)
{
    Point *corner = overlap->corner;
    for (int k = 0; k < overlap->corner_count; k++)
        corner[k] = to_plane(overlay, corner[k]);
    if (overlay->axes == 1) {
        corner[2] = (Point){{corner[1].x[0], 1}};
        corner[3] = (Point){{corner[0].x[0], 1}};
        overlap->corner_count = 4;
    }
    overlap->area = polygon_area(overlap->corner_count, corner);
}

static void describe_face(const Overlay *overlay, const Mesh *mesh, Facet facet, PlaneFace *face)
{
    Cell cell;
    mesh_cell(mesh, facet.cell, &cell);
    const ShapeInfo *info = shape_info(cell.shape);
    Point *c = face->corner;
    face->corner_count = info->side_corner_count;
    for (int k = 0; k < face->corner_count; k++) {
        c[k] = to_plane(overlay, cell.corner[info->side_corner[facet.side][k]]);
        face->vertex[k] = cell.vertex[info->side_corner[facet.side][k]];
    }
    face->bounds = bounds_around(face->corner_count, c);
    if (face->corner_count == 2) {
        face->bounds.upper.x[1] = 1;
        face->area = fabs(c[1].x[0] - c[0].x[0]);
    } else {
        const Point in_turn[] = {c[0], c[1], c[face->corner_count - 1], c[2]};
        face->area = polygon_area(face->corner_count, in_turn);
    }
}

/* The coefficient of s t in the map of a quadrilateral from the unit square. */
static Point twist_of(const PlaneFace *face)
{
    const Point *c = face->corner;
    if (face->corner_count < 4)
        return (Point){{0}};
    return point_sub(point_sub(c[3], c[2]), point_sub(c[1], c[0]));
}

/* Solves offset = s u + t v + s t twist by Newton's method. */
static Point face_reference(const PlaneFace *face, Point point)
{
    const Point *c = face->corner;
    const Point offset = point_sub(point, c[0]), u = point_sub(c[1], c[0]);
    if (face->corner_count == 2)
        return (Point){{offset.x[0] / u.x[0]}};
    const Point v = point_sub(c[2], c[0]), twist = twist_of(face);
    double s = 0.5, t = 0.5;
    for (int step = 0; step < 30; step++) {
        const Point along_s = point_add(u, t, twist), along_t = point_add(v, s, twist);
        const Point miss = point_add(point_add(offset, -s, along_s), -t, v);
        const double determinant = point_cross(along_s, along_t).x[2];
        const double ds = point_cross(miss, along_t).x[2] / determinant;
        const double dt = point_cross(along_s, miss).x[2] / determinant;
        s += ds;
        t += dt;
        if (fabs(ds * dt) * point_norm(twist) <= DBL_EPSILON * point_norm(u)) /* the next miss */
            break;
    }
    return (Point){{s, t}};
}

int overlay_shapes(const OverlaySide *side, int face, Point point, double *values)
{
    if (side->degree == 0) {
        values[0] = 1;
        return 1;
    }
    const Point reference = face_reference(&side->faces[face], point);
    const int count = side->faces[face].corner_count;
    const double s = reference.x[0], t = reference.x[1], both = count == 4 ? s * t : 0;
    const double all[] = {1 - s - t + both, s - both, t - both, both};
    for (int k = 0; k < count; k++)
        values[k] = all[k];
    return count;
}

PlaneOrder overlay_order(const Overlay *overlay, int degree, int total_degree)
{
    /* A bilinear function on a face that lies askew is quadratic along each axis. */
    const int trace = overlay->side[0].degree || overlay->side[1].degree ? overlay->axes : 0;
    const int along = overlay->twisted ? MAX_GAUSS : 1 + (degree > trace ? degree : trace);
    const int fan =
        overlay->twisted ? MAX_GAUSS : 1 + (total_degree > trace ? total_degree : trace);
    return (PlaneOrder){{along, overlay->axes == 2 ? along : 1}, fan};
}

static void add_gram(const Overlay *overlay, const OverlaySide *side, int overlap)
{
    const Overlap *common = &overlay->overlaps[overlap];
    const int face = side->face_of[overlap];
    const Dense gram = algebra_block(&side->modes, side->port[face]);
    PlaneRule rule;
    polygon_rule(common->corner_count, common->corner, overlay_order(overlay, 0, 0), &rule);
    for (int q = 0; q < rule.count; q++) {
        double shape[MAX_SIDE_CORNERS];
        const int count = overlay_shapes(side, face, rule.point[q], shape);
        for (int j = 0; j < count; j++)
            for (int i = 0; i < count; i++)
                AT(gram, i, j) += rule.weight[q] * shape[i] * shape[j];
    }
}

/* Replaces the Gram matrix of a face's shape functions by its modes, the constant first. */
static void gram_to_modes(Dense gram, double part)
{
    double values[MAX_SIDE_CORNERS * MAX_SIDE_CORNERS] = {0};
    const Dense vectors = dense_view(values, gram.rows, gram.rows);
    for (int k = 0; k < gram.rows; k++)
        AT(vectors, k, 0) = AT(vectors, k, k) = 1;
    algebra_orthonormalise(gram, LEAST_VARIANCE * part, vectors);
    for (int j = 0; j < gram.rows; j++)
        for (int i = 0; i < gram.rows; i++)
            AT(gram, i, j) = AT(vectors, j, i);
}

static Status find_modes(Pool *pool, const Overlay *overlay, OverlaySide *side, Error *error)
{
    TRY(algebra_blocks(pool, side->count, side->port, &side->modes, error));
    double *values = side->modes.value;
    for (int f = 0; side->degree == 0 && f < side->count; f++)
        values[f] = side->faces[f].part;
    for (int k = 0; side->degree > 0 && k < overlay->overlap_count; k++)
        add_gram(overlay, side, k);
    side->grams = pool_copy(pool, values, sparse_entries(&side->modes), sizeof *values);
    for (int f = 0; f < side->count; f++) {
        if (side->degree > 0)
            gram_to_modes(algebra_block(&side->modes, side->port[f]), side->faces[f].part);
        else
            values[f] = values[f] > 0 ? 1 / sqrt(values[f]) : 0;
    }
    return pool_status(pool, error);
}

static Status list_faces(Pool *pool, Trace trace, int side, Overlay *overlay, Error *error)
{
    Facet *facets = NEW(pool, Facet, overlay->overlap_count);
    int *face_of = NEW(pool, int, overlay->overlap_count);
    TRY(pool_status(pool, error));
    for (int k = 0; k < overlay->overlap_count; k++)
        facets[k] = overlay->overlaps[k].facet[side];
    const int count = facets_sort(facets, overlay->overlap_count);

    PlaneFace *faces = NEW(pool, PlaneFace, count);
    int *port = NEW(pool, int, count + 1);
    TRY(pool_status(pool, error));
    for (int f = 0; f < count; f++) {
        describe_face(overlay, trace.mesh, facets[f], &faces[f]);
        port[f + 1] = port[f] + trace_ports(trace, facets[f]);
        overlay->twisted |= trace.degree && point_norm(twist_of(&faces[f])) > overlay->tolerance;
    }
    for (int k = 0; k < overlay->overlap_count; k++) {
        face_of[k] = facets_find(facets, count, overlay->overlaps[k].facet[side]);
        faces[face_of[k]].part += overlay->overlaps[k].area;
    }
    overlay->side[side] =
        (OverlaySide){trace.degree, count, facets, faces, port, face_of, {0}, NULL};
    return STATUS_OK;
}

static void measure(Overlay *overlay)
{
    for (int k = 0; k < overlay->overlap_count; k++) {
        const Overlap *overlap = &overlay->overlaps[k];
        const Bounds bounds = bounds_around(overlap->corner_count, overlap->corner);
        overlay->extent = k ? bounds_join(overlay->extent, bounds) : bounds;
        overlay->area += overlap->area;
    }
    double reach = point_norm(overlay->interface->origin);
    for (int a = 0; a < overlay->axes; a++)
        reach += bounds_reach(overlay->extent, a);
    overlay->tolerance = 8 * DBL_EPSILON * reach;
}

Status overlay_create(Pool *pool, const Layout *layout, const int *interfaces, int count,
                      Overlay *overlay, Error *error)
{
    *overlay = (Overlay){.interface = &layout->interfaces[interfaces[0]],
                         .axes = layout->domain->dimension - 1};
    Overlap *overlaps = NULL;
    int64_t capacity = 0;
    int total = 0;
    for (int i = 0; i < count; i++) {
        SCRATCH(scratch);
        Overlap *more;
        int added;
        TRY(layout_overlaps(&scratch, layout, interfaces[i], &more, &added, error));
        overlaps = pool_reserve(pool, overlaps, &capacity, (int64_t)total + added, sizeof *more);
        TRY(pool_status(pool, error));
        for (int k = 0; k < added; k++) {
            flatten(overlay, &more[k]);
            overlaps[total++] = more[k];
        }
    }
    overlay->overlaps = overlaps;
    overlay->overlap_count = total;
    measure(overlay);
    for (int s = 0; s < 2; s++)
        TRY(list_faces(pool, trace_of(layout, overlay->interface->piece[s]), s, overlay, error));
    for (int s = 0; s < 2; s++)
        TRY(find_modes(pool, overlay, &overlay->side[s], error));
    return STATUS_OK;
}
