#include "mesh/face.h"

/* Of the smaller face. It lets 0.3333333 meet 1/3, and is far below any discretisation error. */
static const double RELATIVE_TOLERANCE = 1e-6;

static double larger(double a, double b)
{
    return a > b ? a : b;
}

static double smaller(double a, double b)
{
    return a < b ? a : b;
}

static double height_above(const Face *face, Point point)
{
    return point_dot(point_sub(point, face->centre), face->normal);
}

static void take_corners(const Cell *cell, int side, Face *face)
{
    static const int IN_TURN[2][MAX_SIDE_CORNERS] = {{0, 1, 2}, {0, 1, 3, 2}};
    const int *index = shape_info(cell->shape)->side_corner[side];
    for (int k = 0; k < face->count; k++)
        face->corner[k] = cell->corner[index[IN_TURN[face->count == 4][k]]];
    if (face->count == 2)
        return;
    const Point second = face->corner[1], last = face->corner[face->count - 1];
    const Point turn =
        point_cross(point_sub(second, face->corner[0]), point_sub(last, face->corner[0]));
    if (point_dot(turn, face->normal) < 0) {
        face->corner[1] = last;
        face->corner[face->count - 1] = second;
    }
}

void face_create(const Mesh *mesh, Facet facet, Face *face)
{
    Cell cell;
    mesh_cell(mesh, facet.cell, &cell);
    const ShapeInfo *info = shape_info(cell.shape);
    const SideGeometry side = cell_side(&cell, facet.side);
    *face = (Face){.facet = facet,
                   .count = info->side_corner_count,
                   .centre = side.centre,
                   .normal = side.normal,
                   .area = side.area,
                   .rounding = mesh_rounding(mesh)};
    take_corners(&cell, facet.side, face);

    double longest = 0;
    for (int k = 0; k < face->count; k++) {
        const Point corner = face->corner[k];
        const double edge = point_norm(point_sub(face->corner[(k + 1) % face->count], corner));
        longest = larger(longest, edge);
        face->rim += face->count == 2 ? 1 : edge;
        face->radius = larger(face->radius, point_norm(point_sub(corner, face->centre)));
        face->warp = larger(face->warp, face->count == 4 ? fabs(height_above(face, corner)) : 0);
    }
    face->width = face->count == 2 ? longest : (face->count == 3 ? 2 : 1) * face->area / longest;
    for (int c = 0; c < info->corner_count; c++)
        face->depth = larger(face->depth, -height_above(face, cell.corner[c]));
}

double face_tolerance(const Face *f, const Face *g, double thinnest)
{
    const double size = smaller(face_size(f), face_size(g));
    const double relative = smaller(RELATIVE_TOLERANCE * size, 0.1 * thinnest);
    return smaller(relative + 2 * (f->rounding + g->rounding), 0.1 * size);
}

static bool coincide(const Face *f, const Face *g, double tolerance)
{
    if (f->count != g->count)
        return false;
    for (int k = 0; k < f->count; k++) {
        bool found = false;
        for (int l = 0; l < g->count && !found; l++) {
            const Point offset = point_sub(f->corner[k], g->corner[l]);
            found = point_dot(offset, offset) <= tolerance * tolerance;
        }
        if (!found)
            return false;
    }
    return true;
}

/* The unit vector in a face's plane that points inwards from its edge k (in 2D, its end k). */
static Point inward_from(const Face *face, int k)
{
    const Point edge = point_sub(face->corner[(k + 1) % face->count], face->corner[k]);
    Point inward = face->count == 2 ? edge : point_cross(face->normal, edge);
    const double length = point_norm(inward);
    for (int a = 0; a < 3; a++)
        inward.x[a] /= length;
    return inward;
}

static void append(Polygon *polygon, Point corner)
{
    if (polygon->count < 2 * MAX_SIDE_CORNERS)
        polygon->corner[polygon->count++] = corner;
}

/* Keeps what lies on the inward side of a plane, and tells whether that is more than a sliver.
 * A corner within the tolerance counts as on the plane, so that no edge is shorter than that. */
static bool clip(Polygon *polygon, Point origin, Point inward, double tolerance)
{
    double distance[2 * MAX_SIDE_CORNERS];
    bool inside = false, outside = false;
    for (int k = 0; k < polygon->count; k++) {
        const double d = point_dot(point_sub(polygon->corner[k], origin), inward);
        distance[k] = fabs(d) <= tolerance ? 0 : d;
        inside |= distance[k] > 0;
        outside |= distance[k] < 0;
    }
    if (!inside || !outside)
        return inside;
    const Polygon whole = *polygon;
    polygon->count = 0;
    for (int k = 0; k < whole.count; k++) {
        const int next = (k + 1) % whole.count;
        if (distance[k] >= 0)
            append(polygon, whole.corner[k]);
        if (distance[k] * distance[next] >= 0 || (whole.count == 2 && k == 1))
            continue;
        Point cut = point_add(whole.corner[k], distance[k] / (distance[k] - distance[next]),
                              point_sub(whole.corner[next], whole.corner[k]));
        for (int a = 0; a < 3; a++) /* a cut along a grid line lies on it exactly */
            if (inward.x[(a + 1) % 3] == 0 && inward.x[(a + 2) % 3] == 0)
                cut.x[a] = origin.x[a];
        append(polygon, cut);
    }
    return true;
}

/* Sets the area of the common part, and tells whether it is more than a sliver. */
static bool measure(Meeting *meeting, double tolerance)
{
    const Polygon *polygon = &meeting->common;
    Point previous = point_sub(polygon->corner[1], polygon->corner[0]), twice = {{0}};
    double span = point_norm(previous);
    if (polygon->count == 2) {
        meeting->area = span;
        return span > tolerance;
    }
    for (int k = 2; k < polygon->count; k++) {
        const Point spoke = point_sub(polygon->corner[k], polygon->corner[0]);
        twice = point_add(twice, 1, point_cross(previous, spoke));
        span = larger(span, point_norm(spoke));
        previous = spoke;
    }
    meeting->area = point_norm(twice) / 2;
    return meeting->area > tolerance * span / 2;
}

void face_meet_wholly(const Face *face, Meeting *meeting)
{
    meeting->common.count = face->count;
    for (int k = 0; k < face->count; k++)
        meeting->common.corner[k] = face->corner[k];
    meeting->area = face->area;
    meeting->least_gap = meeting->most_gap = 0;
    meeting->parallel = true;
}

/* Clips the narrow face by the wide one, whose plane is the better known. */
static MeetingKind meet_in_part(const Face *wide, const Face *narrow, double tolerance,
                                Meeting *meeting)
{
    const Point offset = point_sub(narrow->centre, wide->centre);
    const Point aside = point_add(offset, -point_dot(offset, wide->normal), wide->normal);
    if (point_norm(aside) > wide->radius + narrow->radius)
        return MEETING_NONE;
    face_meet_wholly(narrow, meeting);
    for (int k = 0; k < wide->count; k++)
        if (!clip(&meeting->common, wide->corner[k], inward_from(wide, k), tolerance))
            return MEETING_NONE;
    if (meeting->common.count < (narrow->count == 2 ? 2 : 3) || !measure(meeting, tolerance))
        return MEETING_NONE;

    meeting->least_gap = INFINITY;
    meeting->most_gap = -INFINITY;
    for (int k = 0; k < meeting->common.count; k++) {
        const double gap = height_above(wide, meeting->common.corner[k]);
        meeting->least_gap = smaller(meeting->least_gap, gap);
        meeting->most_gap = larger(meeting->most_gap, gap);
    }
    if (wide->warp > tolerance) {
        meeting->least_gap -= wide->warp;
        meeting->most_gap += wide->warp;
    }
    meeting->parallel = meeting->most_gap - meeting->least_gap <= 2 * tolerance;
    const bool touching = meeting->least_gap >= -tolerance && meeting->most_gap <= tolerance;
    return touching ? MEETING_PARTLY : MEETING_APART;
}

MeetingKind face_meet(const Face *f, const Face *g, double thinnest, Meeting *meeting)
{
    if (!face_opposes(f->normal, g->normal))
        return MEETING_NONE;
    const double tolerance = face_tolerance(f, g, thinnest);
    if (!coincide(f, g, tolerance))
        return f->width >= g->width ? meet_in_part(f, g, tolerance, meeting)
                                    : meet_in_part(g, f, tolerance, meeting);
    face_meet_wholly(f, meeting);
    return MEETING_MATCHING;
}

/* Whether a line from the origin passes to the left of the edge from p to q. Swapping p and q gives
 * the opposite answer whatever the rounding, which is what leaves no crack between faces. */
static bool passes_left(Point direction, Point p, Point q)
{
    int a = 0;
    while (a < 2 && p.x[a] == q.x[a])
        a++;
    const bool ascending = p.x[a] < q.x[a];
    const Point turn = point_cross(ascending ? p : q, ascending ? q : p);
    return (point_dot(direction, turn) > 0) == ascending;
}

/* For the segment from the origin to `end`, and a face with the given outward normal and corner. */
static int passage(Point end, Point normal, Point corner)
{
    const bool starts_behind = point_dot(corner, normal) > 0;
    const bool ends_behind = point_dot(point_sub(corner, end), normal) > 0;
    return starts_behind - ends_behind;
}

int face_crossing(const Face *face, Point from, Point to)
{
    const Point end = point_sub(to, from), first = point_sub(face->corner[0], from);
    if (face->count == 2) {
        const Point second = point_sub(face->corner[1], from);
        const bool between =
            (point_cross(end, first).x[2] > 0) != (point_cross(end, second).x[2] > 0);
        return between ? passage(end, face->normal, first) : 0;
    }
    int sum = 0;
    for (int k = 2; k < face->count; k++) {
        const Point p = point_sub(face->corner[k - 1], from), q = point_sub(face->corner[k], from);
        const bool left = passes_left(end, first, p);
        if (passes_left(end, p, q) == left && passes_left(end, q, first) == left)
            sum += passage(end, point_cross(point_sub(p, first), point_sub(q, first)), first);
    }
    return sum;
}
