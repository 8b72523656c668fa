#include "mortar/sheet.h"

#include "mesh/bounds.h"

void sheet_create(const Mesh *mesh, Facet facet, Sheet *sheet)
{
    Cell cell;
    mesh_cell(mesh, facet.cell, &cell);
    const ShapeInfo *info = shape_info(cell.shape);
    const SideGeometry side = cell_side(&cell, facet.side);
    *sheet =
        (Sheet){.corner_count = info->side_corner_count, .normal = side.normal, .area = side.area};
    for (int k = 0; k < sheet->corner_count; k++) {
        sheet->corner[k] = cell.corner[info->side_corner[facet.side][k]];
        sheet->vertex[k] = cell.vertex[info->side_corner[facet.side][k]];
    }
}

/* x = corner 0 + s along[0] + t along[1] + s t twist */
typedef struct {
    Point along[2], twist;
} Chart;

static Chart chart_of(const Sheet *sheet)
{
    const Point *c = sheet->corner;
    Chart chart = {.along = {point_sub(c[1], c[0])}};
    if (sheet->corner_count > 2)
        chart.along[1] = point_sub(c[2], c[0]);
    if (sheet->corner_count > 3)
        chart.twist = point_sub(point_sub(c[3], c[2]), chart.along[0]);
    return chart;
}

static Point tangent_at(const Chart *chart, Point reference, int axis)
{
    return point_add(chart->along[axis], reference.x[1 - axis], chart->twist);
}

static Point offset_at(const Chart *chart, Point reference)
{
    return point_add(point_scale(reference.x[0], tangent_at(chart, reference, 0)), reference.x[1],
                     chart->along[1]);
}

Point sheet_point(const Sheet *sheet, Point reference)
{
    const Chart chart = chart_of(sheet);
    return point_add(sheet->corner[0], 1, offset_at(&chart, reference));
}

Point sheet_node(const Sheet *sheet, int node)
{
    int ends[2];
    quadratic_ends(sheet_lattice(sheet), node, ends);
    return ends[0] == ends[1] ? sheet->corner[ends[0]]
                              : sheet_point(sheet, quadratic_node(sheet_lattice(sheet), node));
}

static Point middle(const Sheet *sheet)
{
    const double at = sheet->corner_count == 3 ? 1.0 / 3 : 0.5;
    return (Point){{at, sheet->corner_count > 2 ? at : 0}};
}

Point sheet_centre(const Sheet *sheet)
{
    return sheet_point(sheet, middle(sheet));
}

void sheet_outline(const Sheet *sheet, Point corners[MAX_SIDE_CORNERS])
{
    for (int k = 0; k < sheet->corner_count; k++)
        corners[sheet->corner_count == 4 && k >= 2 ? 5 - k : k] = sheet->corner[k];
}

void sheet_duals(const Sheet *sheet, Point reference, Point duals[2])
{
    const Chart chart = chart_of(sheet);
    const Point u = tangent_at(&chart, reference, 0), v = tangent_at(&chart, reference, 1);
    if (sheet->corner_count == 2) {
        duals[0] = point_scale(1 / point_dot(u, u), u);
        duals[1] = (Point){{0}};
        return;
    }
    const Point across = point_cross(u, v);
    const Point scaled = point_scale(1 / point_dot(across, across), across);
    duals[0] = point_cross(v, scaled);
    duals[1] = point_cross(scaled, u);
}

Point sheet_reference(const Sheet *sheet, Point point)
{
    enum { MOST_STEPS = 30 };
    const Chart chart = chart_of(sheet);
    const Point offset = point_sub(point, sheet->corner[0]);
    const bool affine = point_dot(chart.twist, chart.twist) == 0;
    Point reference = middle(sheet), duals[2];
    for (int step = 0; step < MOST_STEPS; step++) {
        const Point miss = point_sub(offset, offset_at(&chart, reference));
        sheet_duals(sheet, reference, duals);
        const Point change = {{point_dot(duals[0], miss), point_dot(duals[1], miss)}};
        reference = point_add(reference, 1, change);
        if (affine || point_norm(change) < 1e-9) /* Newton's next step would be its square */
            break;
    }
    return reference;
}

void sheet_linear(const Sheet *sheet, Point point, double values[MAX_SIDE_CORNERS])
{
    const Point reference = sheet_reference(sheet, point);
    const double s = reference.x[0], t = reference.x[1];
    values[3] = sheet->corner_count == 4 ? s * t : 0;
    values[2] = t - values[3];
    values[1] = s - values[3];
    values[0] = 1 - s - values[2];
}

void sheet_quadratic(const Sheet *sheet, Point point, double values[MAX_SHEET_NODES])
{
    quadratic_functions(sheet_lattice(sheet), sheet_reference(sheet, point), values, NULL);
}

/* At least the tolerance of face_meet, so that no node of a touching face is missed. */
static double tolerance_of(const Sheet *sheet, double rounding)
{
    const Chart chart = chart_of(sheet);
    double width = point_norm(chart.along[0]);
    if (sheet->corner_count > 2)
        width = fmin(width, point_norm(chart.along[1]));
    return fmin(4e-6 * width + 4 * rounding, 0.1 * width);
}

Bounds sheet_bounds(const Sheet *sheet, double rounding)
{
    return bounds_widen(bounds_around(sheet->corner_count, sheet->corner),
                        2 * tolerance_of(sheet, rounding));
}

static double snapped(double share, double slack)
{
    const double nearest = round(2 * share) / 2;
    return fabs(share - nearest) <= slack ? nearest : share;
}

bool sheet_locate(const Sheet *sheet, Point point, double rounding, double values[MAX_SHEET_NODES])
{
    const double tolerance = tolerance_of(sheet, rounding);
    Point reference = sheet_reference(sheet, point), duals[2];
    if (!(point_norm(point_sub(sheet_point(sheet, reference), point)) <= tolerance))
        return false;
    sheet_duals(sheet, reference, duals);
    for (int a = 0; a < 2; a++) {
        reference.x[a] = snapped(reference.x[a], tolerance * point_norm(duals[a]));
        if (reference.x[a] < 0 || reference.x[a] > 1)
            return false;
    }
    if (sheet->corner_count == 3) {
        const double rest = 1 - reference.x[0] - reference.x[1];
        if (fabs(rest) <= tolerance * point_norm(point_add(duals[0], 1, duals[1])))
            reference.x[1] = 1 - reference.x[0];
        else if (rest < 0)
            return false;
    }
    quadratic_functions(sheet_lattice(sheet), reference, values, NULL);
    return true;
}

void sheet_rule(const Sheet *sheet, int order, PlaneRule *rule, Point *areas)
{
    static const Point SQUARE[] = {{{0, 0}}, {{1, 0}}, {{1, 1}}, {{0, 1}}};
    static const Point SIMPLEX[] = {{{0, 0}}, {{1, 0}}, {{0, 1}}};
    if (sheet->corner_count == 4)
        polygon_rule(4, SQUARE, (PlaneOrder){{order, order}, order}, rule);
    else
        outline_rule(sheet->corner_count, SIMPLEX, order, rule);
    const Chart chart = chart_of(sheet);
    for (int q = 0; q < rule->count; q++) {
        const Point reference = rule->point[q];
        Point area = point_scale(sheet->area, sheet->normal);
        if (sheet->corner_count > 2)
            area = point_cross(tangent_at(&chart, reference, 0), tangent_at(&chart, reference, 1));
        if (areas)
            areas[q] = point_scale(copysign(rule->weight[q], point_dot(area, sheet->normal)), area);
        rule->weight[q] *= point_norm(area);
        rule->point[q] = point_add(sheet->corner[0], 1, offset_at(&chart, reference));
    }
}

void outline_rule(int count, const Point *corners, int order, PlaneRule *rule)
{
    rule->count = 0;
    for (int k = count > 2 ? 2 : 1; k < count; k++) {
        Quadrature fan;
        if (count == 2)
            simplex_quadrature(2, corners, order, &fan);
        else
            simplex_quadrature(3, (Point[]){corners[0], corners[k - 1], corners[k]}, order, &fan);
        for (int q = 0; q < fan.count; q++) {
            rule->point[rule->count] = fan.point[q];
            rule->weight[rule->count++] = fan.weight[q];
        }
    }
}

void sheet_outflows(const Sheet *sheet, Point outflows[MAX_SHEET_NODES])
{
    /* Far from the origin, points are exact only in a copy that has been moved there. */
    Sheet moved = *sheet;
    for (int k = 0; k < sheet->corner_count; k++)
        moved.corner[k] = point_sub(sheet->corner[k], sheet->corner[0]);
    PlaneRule rule;
    Point areas[MAX_GAUSS * MAX_GAUSS];
    sheet_rule(&moved, 2, &rule, areas);
    for (int k = 0; k < MAX_SHEET_NODES; k++)
        outflows[k] = (Point){{0}};
    for (int q = 0; q < rule.count; q++) {
        double values[MAX_SHEET_NODES];
        sheet_quadratic(&moved, rule.point[q], values);
        for (int k = 0; k < sheet_node_count(sheet); k++)
            outflows[k] = point_add(outflows[k], values[k], areas[q]);
    }
    for (int k = 0; sheet->corner_count == 3 && k < sheet_node_count(sheet); k++)
        if (point_norm(outflows[k]) < 0.1 * sheet->area) /* a triangle's corners carry no flow */
            outflows[k] = (Point){{0}};
}
