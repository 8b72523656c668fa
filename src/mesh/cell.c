#include "mesh/cell.h"

#include "mesh/bounds.h"

#include <float.h>
#include <stddef.h>

static const ShapeInfo SHAPES[SHAPE_COUNT] = {
    [SHAPE_TRIANGLE] = {.dimension = 2,
                        .simplex = true,
                        .corner_count = 3,
                        .side_count = 3,
                        .side_corner_count = 2,
                        .corner = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}},
                        .side_corner = {{1, 2}, {0, 2}, {0, 1}}},
    [SHAPE_QUADRILATERAL] = {.dimension = 2,
                             .corner_count = 4,
                             .side_count = 4,
                             .side_corner_count = 2,
                             .corner = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{1, 1, 0}}},
                             .side_corner = {{0, 2}, {1, 3}, {0, 1}, {2, 3}}},
    [SHAPE_TETRAHEDRON] = {.dimension = 3,
                           .simplex = true,
                           .corner_count = 4,
                           .side_count = 4,
                           .side_corner_count = 3,
                           .corner = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}},
                           .side_corner = {{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}}},
    [SHAPE_HEXAHEDRON] = {.dimension = 3,
                          .corner_count = 8,
                          .side_count = 6,
                          .side_corner_count = 4,
                          .corner = {{{0, 0, 0}},
                                     {{1, 0, 0}},
                                     {{0, 1, 0}},
                                     {{1, 1, 0}},
                                     {{0, 0, 1}},
                                     {{1, 0, 1}},
                                     {{0, 1, 1}},
                                     {{1, 1, 1}}},
                          .side_corner = {{0, 2, 4, 6},
                                          {1, 3, 5, 7},
                                          {0, 1, 4, 5},
                                          {2, 3, 6, 7},
                                          {0, 1, 2, 3},
                                          {4, 5, 6, 7}}},
};

const ShapeInfo *shape_info(Shape shape)
{
    return &SHAPES[shape];
}

static void simplex_functions(int dimension, Point reference, double *values, Point *gradients)
{
    values[0] = 1;
    for (int a = 0; a < dimension; a++) {
        values[0] -= reference.x[a];
        values[a + 1] = reference.x[a];
    }
    if (!gradients)
        return;
    gradients[0] = (Point){{0}};
    for (int a = 0; a < dimension; a++) {
        gradients[0].x[a] = -1;
        gradients[a + 1] = (Point){{0}};
        gradients[a + 1].x[a] = 1;
    }
}

static void product_functions(int dimension, Point reference, double *values, Point *gradients)
{
    for (int c = 0; c < 1 << dimension; c++) {
        double factor[3] = {1, 1, 1}, slope[3] = {0, 0, 0};
        for (int a = 0; a < dimension; a++) {
            factor[a] = c >> a & 1 ? reference.x[a] : 1 - reference.x[a];
            slope[a] = c >> a & 1 ? 1 : -1;
        }
        values[c] = factor[0] * factor[1] * factor[2];
        if (gradients)
            gradients[c] =
                (Point){{slope[0] * factor[1] * factor[2], factor[0] * slope[1] * factor[2],
                         factor[0] * factor[1] * slope[2]}};
    }
}

void shape_functions(Shape shape, Point reference, double *values, Point *gradients)
{
    const ShapeInfo *info = &SHAPES[shape];
    if (info->simplex)
        simplex_functions(info->dimension, reference, values, gradients);
    else
        product_functions(info->dimension, reference, values, gradients);
}

/* Everything below works with differences from corner 0, which are exact far from the origin. */
static Point edge_to(const Cell *cell, int corner)
{
    return point_sub(cell->corner[corner], cell->corner[0]);
}

static Point diagonal(const Cell *cell)
{
    return edge_to(cell, SHAPES[cell->shape].corner_count - 1);
}

static Point cell_offset(const Cell *cell, Point reference)
{
    if (cell->aligned) {
        const Point size = diagonal(cell);
        return (Point){
            {size.x[0] * reference.x[0], size.x[1] * reference.x[1], size.x[2] * reference.x[2]}};
    }
    double values[MAX_CORNERS] = {0};
    shape_functions(cell->shape, reference, values, NULL);
    Point offset = {{0}};
    for (int c = 1; c < SHAPES[cell->shape].corner_count; c++)
        offset = point_add(offset, values[c], edge_to(cell, c));
    return offset;
}

Point cell_point(const Cell *cell, Point reference)
{
    return point_add(cell->corner[0], 1, cell_offset(cell, reference));
}

/* columns[j] = ∂x/∂ξⱼ */
static void jacobian_columns(const Cell *cell, Point reference, Point columns[3])
{
    const ShapeInfo *info = &SHAPES[cell->shape];
    columns[0] = columns[1] = (Point){{0}};
    columns[2] = (Point){{0, 0, info->dimension == 2}};
    if (info->simplex || cell->aligned) {
        for (int j = 0; j < info->dimension; j++)
            columns[j] = edge_to(cell, info->simplex ? j + 1 : 1 << j);
        return;
    }
    double values[MAX_CORNERS];
    Point gradients[MAX_CORNERS];
    product_functions(info->dimension, reference, values, gradients);
    for (int c = 1; c < 1 << info->dimension; c++)
        for (int j = 0; j < info->dimension; j++)
            columns[j] = point_add(columns[j], gradients[c].x[j], edge_to(cell, c));
}

double cell_jacobian(const Cell *cell, Point reference, Tensor *jacobian, Tensor *inverse)
{
    Point columns[3];
    jacobian_columns(cell, reference, columns);
    const double determinant = point_dot(columns[0], point_cross(columns[1], columns[2]));
    for (int j = 0; jacobian && j < 3; j++)
        for (int i = 0; i < 3; i++)
            jacobian->a[i][j] = columns[j].x[i];
    for (int i = 0; inverse && i < 3; i++) {
        const Point row = point_cross(columns[(i + 1) % 3], columns[(i + 2) % 3]);
        for (int j = 0; j < 3; j++)
            inverse->a[i][j] = row.x[j] / determinant;
    }
    return determinant;
}

static Point reference_centre(const ShapeInfo *info)
{
    const double middle = info->simplex ? 1.0 / info->corner_count : 0.5;
    return (Point){{middle, middle, info->dimension == 3 ? middle : 0}};
}

Point cell_reference(const Cell *cell, Point point)
{
    enum { MAX_NEWTON_STEPS = 40 };
    const ShapeInfo *info = &SHAPES[cell->shape];
    Point target = point_sub(point, cell->corner[0]);
    if (info->dimension == 2)
        target.x[2] = 0;
    if (cell->aligned) {
        const Point size = diagonal(cell);
        for (int a = 0; a < info->dimension; a++)
            target.x[a] /= size.x[a];
        return target;
    }
    Point reference = reference_centre(info);
    for (int k = 0; k < MAX_NEWTON_STEPS; k++) {
        Tensor inverse;
        if (cell_jacobian(cell, reference, NULL, &inverse) == 0)
            break;
        const Point step = tensor_apply(&inverse, point_sub(target, cell_offset(cell, reference)));
        reference = point_add(reference, 1, step);
        /* Convergence is quadratic, so after so short a step only rounding is left. */
        if (info->simplex || point_dot(step, step) < 1e-4 * DBL_EPSILON)
            break;
    }
    return reference;
}

double cell_volume(const Cell *cell)
{
    const ShapeInfo *info = &SHAPES[cell->shape];
    if (cell->shape == SHAPE_HEXAHEDRON && !cell->aligned) {
        Quadrature rule;
        cell_quadrature(cell, 2, &rule);
        double volume = 0;
        for (int q = 0; q < rule.count; q++)
            volume += rule.weight[q];
        return volume;
    }
    const double determinant = cell_jacobian(cell, reference_centre(info), NULL, NULL);
    if (!info->simplex)
        return determinant;
    return determinant / (info->dimension == 2 ? 2 : 6);
}

Point cell_centre(const Cell *cell)
{
    return cell_point(cell, reference_centre(&SHAPES[cell->shape]));
}

Bounds cell_bounds(const Cell *cell)
{
    const int count = SHAPES[cell->shape].corner_count;
    if (cell->aligned)
        return (Bounds){cell->corner[0], cell->corner[count - 1]};
    return bounds_around(count, cell->corner);
}

int cell_simplices(const Cell *cell, Point corners[MAX_SIMPLEX_CORNERS])
{
    /* The paths along edges from the first corner to the last, all positively oriented. */
    static const int CUTS[SHAPE_COUNT][MAX_SIMPLEX_CORNERS] = {
        [SHAPE_TRIANGLE] = {0, 1, 2},
        [SHAPE_QUADRILATERAL] = {0, 1, 3, 0, 3, 2},
        [SHAPE_TETRAHEDRON] = {0, 1, 2, 3},
        [SHAPE_HEXAHEDRON] = {0, 1, 3, 7, 0, 3, 2, 7, 0, 2, 6, 7,
                              0, 6, 4, 7, 0, 4, 5, 7, 0, 5, 1, 7},
    };
    static const int COUNTS[SHAPE_COUNT] = {1, 2, 1, 6};
    const int count = COUNTS[cell->shape];
    for (int k = 0; k < count * (SHAPES[cell->shape].dimension + 1); k++)
        corners[k] = cell->corner[CUTS[cell->shape][k]];
    return count;
}

/* Whether the corners of a side, taken in ascending order, give the inward normal. */
static bool side_turns_inward(Shape shape, int side)
{
    static const bool INWARD[SHAPE_COUNT][MAX_SIDES] = {
        [SHAPE_TRIANGLE] = {false, true, false},
        [SHAPE_QUADRILATERAL] = {true, false, false, true},
        [SHAPE_TETRAHEDRON] = {false, true, false, true},
        [SHAPE_HEXAHEDRON] = {true, false, false, true, true, false},
    };
    return INWARD[shape][side];
}

SideGeometry cell_side(const Cell *cell, int side)
{
    const ShapeInfo *info = &SHAPES[cell->shape];
    const int count = info->side_corner_count;
    const Point first = cell->corner[info->side_corner[side][0]];
    Point edge[MAX_SIDE_CORNERS] = {{{0}}}, sum = {{0}};
    for (int k = 1; k < count; k++) {
        edge[k] = point_sub(cell->corner[info->side_corner[side][k]], first);
        sum = point_add(sum, 1, edge[k]);
    }
    Point vector = {{edge[1].x[1], -edge[1].x[0], 0}}; /* ∫ ν, up to its sign */
    if (count == 3)
        vector = point_scale(0.5, point_cross(edge[1], edge[2]));
    else if (count == 4)
        vector = point_scale(0.5, point_cross(edge[3], point_sub(edge[2], edge[1])));

    SideGeometry geometry = {.centre = point_add(first, 1.0 / count, sum),
                             .area = point_norm(vector)};
    const double length = side_turns_inward(cell->shape, side) ? -geometry.area : geometry.area;
    for (int a = 0; a < 3; a++)
        geometry.normal.x[a] = vector.x[a] == 0 ? 0 : vector.x[a] / length;
    return geometry;
}
