#include "subdomain/taylor_element.h"

#include <string.h>

int taylor_node_count(Shape shape, bool enriched)
{
    const ShapeInfo *info = shape_info(shape);
    const int bubbles = info->simplex ? 1 : info->corner_count - 1;
    return quadratic_count(lattice_of(shape)) + (enriched ? bubbles : 0);
}

/* The product of the barycentric coordinates, scaled to 1 at the centre. */
static void simplex_bubble(Shape shape, Point reference, double *value, Point *gradient)
{
    const int corners = shape_info(shape)->corner_count;
    double shares[MAX_CORNERS];
    Point slopes[MAX_CORNERS];
    shape_functions(shape, reference, shares, slopes);
    *value = 1;
    *gradient = (Point){{0}};
    for (int c = 0; c < corners; c++) {
        *gradient =
            point_scale(corners, point_add(point_scale(shares[c], *gradient), *value, slopes[c]));
        *value *= corners * shares[c];
    }
}

/* The centre's function, times each product of the coordinates from the centre. */
static void cube_bubbles(int dimension, Point reference, int count, double *values,
                         Point *gradients)
{
    for (int axes = 1; axes < 1 << dimension; axes++) {
        double value = values[count / 2];
        Point gradient = gradients[count / 2];
        for (int a = 0; a < dimension; a++) {
            if (!(axes >> a & 1))
                continue;
            const double factor = 4 * reference.x[a] - 2;
            gradient = point_scale(factor, gradient);
            gradient.x[a] += 4 * value;
            value *= factor;
        }
        values[count + axes - 1] = value;
        gradients[count + axes - 1] = gradient;
    }
}

void taylor_functions(Shape shape, bool enriched, Point reference, double *values, Point *gradients)
{
    const Lattice lattice = lattice_of(shape);
    const int count = quadratic_count(lattice);
    quadratic_functions(lattice, reference, values, gradients);
    if (enriched && lattice.simplex)
        simplex_bubble(shape, reference, &values[count], &gradients[count]);
    else if (enriched)
        cube_bubbles(lattice.dimension, reference, count, values, gradients);
}

double taylor_map_gradients(const Cell *cell, Point reference, int count, const Point *from,
                            Point *to)
{
    Tensor inverse, transposed;
    const double determinant = cell_jacobian(cell, reference, NULL, &inverse);
    for (int e = 0; e < 9; e++)
        transposed.a[e / 3][e % 3] = inverse.a[e % 3][e / 3];
    for (int k = 0; k < count; k++)
        to[k] = tensor_apply(&transposed, from[k]);
    return determinant;
}

static void tabulate_sides(TaylorElement *element, const Cell *unit)
{
    const Lattice lattice = lattice_of(unit->shape);
    memset(element->side_mean, 0, sizeof element->side_mean);
    for (int side = 0; side < shape_info(unit->shape)->side_count; side++) {
        Quadrature rule;
        side_quadrature(unit, side, 2, &rule);
        const double area = cell_side(unit, side).area;
        for (int q = 0; q < rule.count; q++) {
            double values[MAX_LATTICE_NODES];
            quadratic_functions(lattice, rule.reference[q], values, NULL);
            vector_add(quadratic_count(lattice), rule.weight[q] / area, values,
                       element->side_mean[side]);
        }
    }
}

static void tabulate(TaylorElement *element, Shape shape, bool enriched)
{
    const ShapeInfo *info = shape_info(shape);
    Cell unit = {.shape = shape};
    memcpy(unit.corner, info->corner, sizeof unit.corner);
    Quadrature rule;
    cell_quadrature(&unit, enriched ? 4 : 3, &rule);
    element->enriched = enriched;
    element->dimension = info->dimension;
    element->node_count = taylor_node_count(shape, enriched);
    element->corner_count = info->corner_count;
    element->size = element->node_count * info->dimension + info->corner_count;
    element->point_count = rule.count;
    for (int q = 0; q < rule.count; q++) {
        element->reference[q] = rule.reference[q];
        element->unit_weight[q] = rule.weight[q];
        taylor_functions(shape, enriched, rule.reference[q], element->velocity[q],
                         element->slope[q]);
        shape_functions(shape, rule.reference[q], element->pressure[q], NULL);
    }
    tabulate_sides(element, &unit);
}

/* Up to the rounding of ordinary grid lines, in each component by itself. */
static bool congruent(const Cell *a, const Cell *b)
{
    for (int c = 1; c < shape_info(a->shape)->corner_count; c++) {
        const Point edge = point_sub(a->corner[c], a->corner[0]);
        const Point other = point_sub(b->corner[c], b->corner[0]);
        for (int i = 0; i < 3; i++)
            if (fabs(edge.x[i] - other.x[i]) > 1e-12 * fabs(edge.x[i]))
                return false;
    }
    return true;
}

bool taylor_element_fit(TaylorElement *element, const Cell *cell, bool enriched)
{
    if (element->node_count == 0 || element->cell.shape != cell->shape ||
        element->enriched != enriched)
        tabulate(element, cell->shape, enriched);
    else if (congruent(&element->cell, cell))
        return false;
    element->cell = *cell;
    for (int q = 0; q < element->point_count; q++)
        element->weight[q] = element->unit_weight[q] *
                             taylor_map_gradients(cell, element->reference[q], element->node_count,
                                                  element->slope[q], element->gradient[q]);
    for (int side = 0; side < shape_info(cell->shape)->side_count; side++) {
        const SideGeometry geometry = cell_side(cell, side);
        element->side_area[side] = point_scale(geometry.area, geometry.normal);
    }
    return true;
}

/* Turns the block G[a][b] = ∫ ∂ₐφᵢ ∂ᵦφⱼ of two nodes into μ (tr G I + Gᵀ). */
static void stress_block(Dense block, double viscosity)
{
    double trace = 0;
    for (int a = 0; a < block.rows; a++)
        trace += AT(block, a, a);
    for (int a = 0; a < block.rows; a++) {
        AT(block, a, a) = viscosity * (AT(block, a, a) + trace);
        for (int b = 0; b < a; b++) {
            const double lower = AT(block, a, b);
            AT(block, a, b) = viscosity * AT(block, b, a);
            AT(block, b, a) = viscosity * lower;
        }
    }
}

void taylor_element_matrix(const TaylorElement *element, double viscosity, double *work,
                           Dense matrix)
{
    const int d = element->dimension, velocities = element->node_count * d, size = element->size;
    const Dense plain = dense_view(work, size, element->point_count);
    const Dense weighed =
        dense_view(work + (int64_t)size * element->point_count, size, element->point_count);
    for (int q = 0; q < element->point_count; q++)
        for (int i = 0; i < size; i++) {
            AT(plain, i, q) = i < velocities ? element->gradient[q][i / d].x[i % d]
                                             : -element->pressure[q][i - velocities];
            AT(weighed, i, q) = element->weight[q] * AT(plain, i, q);
        }
    dense_multiply(1, plain, PLAIN, weighed, TRANSPOSED, 0, matrix);
    for (int j = 0; j < velocities; j += d)
        for (int i = 0; i < velocities; i += d)
            stress_block(dense_block(matrix, i, j, d, d), viscosity);
    for (int j = velocities; j < size; j++)
        for (int i = velocities; i < size; i++)
            AT(matrix, i, j) = 0;
}

/* Velocities are taken relative to the first node's, so that fast flow costs no digits. Bubbles are
 * not part of that sum to 1. */
double taylor_element_apply(const TaylorElement *element, double viscosity, const double *x,
                            double *y)
{
    const int d = element->dimension, nodes = element->node_count, velocities = nodes * d;
    const int quadratic = quadratic_count(lattice_of(element->cell.shape)) * d;
    double u[MAX_TAYLOR_SIZE] = {0}, energy = 0;
    for (int i = 0; i < velocities; i++)
        u[i] = x[i] - (i < quadratic ? x[i % d] : 0);
    memset(y, 0, (size_t)element->size * sizeof *y);
    for (int q = 0; q < element->point_count; q++) {
        const Point *gradient = element->gradient[q];
        const double weight = element->weight[q];
        const double pressure =
            vector_dot(element->corner_count, element->pressure[q], x + velocities);
        Point rows[3] = {{{0}}};
        for (int a = 0; a < d; a++)
            for (int k = 0; k < nodes; k++)
                rows[a] = point_add(rows[a], u[k * d + a], gradient[k]);
        for (int a = 0; a < d; a++) {
            const Point column = {{rows[0].x[a], rows[1].x[a], rows[2].x[a]}};
            Point stress = point_scale(weight * viscosity, point_add(rows[a], 1, column));
            energy += point_dot(stress, rows[a]);
            stress.x[a] -= weight * pressure;
            for (int k = 0; k < nodes; k++)
                y[k * d + a] += point_dot(stress, gradient[k]);
        }
        const double divergence = rows[0].x[0] + rows[1].x[1] + rows[2].x[2];
        vector_add(element->corner_count, -weight * divergence, element->pressure[q],
                   y + velocities);
    }
    return energy;
}
