/* The mixed elements on single cells. */
#include "subdomain/element.h"
#include "support.h"

static const SchemeKind schemes[] = {SCHEME_RT0, SCHEME_BDM1, SCHEME_RT1};

typedef void Check(const Element *element, SchemeKind scheme, uint64_t *seed);

static void check_all(Check *check)
{
    uint64_t seed = 1;
    for (int s = 0; s < 3; s++)
        for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
            SCRATCH(pool);
            Error error;
            Element element;
            assert_ok(element_create(&pool, schemes[s], shape, &element, &error));
            check(&element, schemes[s], &seed);
        }
}

/* The reference cell under a random projective map, which keeps its sides flat, and with each
 * corner then moved by up to `warp`. */
static Cell random_cell(Shape shape, double taper, double warp, uint64_t *seed)
{
    const ShapeInfo *info = shape_info(shape);
    Tensor map = {0};
    Point vanishing = {{0}};
    for (int i = 0; i < info->dimension; i++) {
        vanishing.x[i] = taper * random_unit(seed);
        for (int j = 0; j < info->dimension; j++)
            map.a[i][j] = (i == j) * (i + 1) + 0.4 * random_unit(seed);
    }
    Cell cell = {.shape = shape};
    for (int c = 0; c < info->corner_count; c++) {
        cell.corner[c] = point_scale(1 / (1 + point_dot(vanishing, info->corner[c])),
                                     tensor_apply(&map, info->corner[c]));
        for (int a = 0; a < info->dimension; a++)
            cell.corner[c].x[a] += 3 + warp * random_unit(seed);
    }
    return cell;
}

/* The flows of a velocity that is given by its unknowns, or else of the field constant + slope x.
 */
static void measure_flows(const Element *element, const Cell *cell, const double *unknowns,
                          Point constant, const Tensor *slope, double *flows)
{
    const ShapeInfo *info = shape_info(cell->shape);
    Cell reference = {.shape = cell->shape};
    for (int c = 0; c < info->corner_count; c++)
        reference.corner[c] = info->corner[c];
    for (int side = 0; side < info->side_count; side++) {
        Quadrature rule;
        side_quadrature(&reference, side, 4, &rule);
        for (int q = 0; q < rule.count; q++) {
            Point velocity =
                point_add(constant, 1, tensor_apply(slope, cell_point(cell, rule.point[q])));
            if (unknowns)
                element_velocity(element, cell, unknowns, 1, &rule.point[q], &velocity);
            Tensor inverse;
            const double weight =
                rule.weight[q] * cell_jacobian(cell, rule.point[q], NULL, &inverse);
            const double flux =
                point_dot(tensor_apply(&inverse, velocity), cell_side(&reference, side).normal);
            double traces[MAX_SIDE_CORNERS];
            element_traces(element, side, rule.point[q], traces);
            for (int k = 0; k < element->per_side; k++)
                flows[side * element->per_side + k] += weight * flux * traces[k];
        }
    }
}

static void check_size(const Element *element, SchemeKind scheme, uint64_t *seed)
{
    static const int velocities[3][SHAPE_COUNT] = {{3, 4, 4, 6}, {6, 8, 12, 24}, {8, 12, 15, 36}};
    static const int pressures[SHAPE_COUNT] = {3, 4, 4, 8};
    (void)seed;
    assert_int_equal(element->velocity_count, velocities[scheme - SCHEME_RT0][element->shape]);
    assert_int_equal(element->pressure_count, scheme == SCHEME_RT1 ? pressures[element->shape] : 1);
    for (int j = 0; j < element->velocity_count; j++)
        assert_near(element->divergence[j], j < element->flow_count, 1e-12);
}

static void spaces_have_their_sizes_and_obey_gauss(void **state)
{
    (void)state;
    check_all(check_size);
}

static void check_duality(const Element *element, SchemeKind scheme, uint64_t *seed)
{
    (void)scheme;
    const Cell cell = random_cell(element->shape, 0.5, 0.1, seed);
    Point values[MAX_ELEMENT_POINTS * MAX_VELOCITIES];
    double weights[MAX_ELEMENT_POINTS];
    element_map(element, &cell, values, weights);
    for (int j = 0; j < element->velocity_count; j++) {
        double unknowns[MAX_VELOCITIES] = {0}, flows[MAX_FLOWS] = {0};
        unknowns[j] = 1;
        Point velocity[MAX_ELEMENT_POINTS];
        element_velocity(element, &cell, unknowns, element->point_count, element->points, velocity);
        for (int q = 0; q < element->point_count; q++)
            assert_near(point_norm(point_sub(velocity[q], values[q * element->velocity_count + j])),
                        0, 1e-11);
        /* rt0 on a distorted hexahedron is shifted by a constant, and so is not conforming. */
        const bool shifted = cell.shape == SHAPE_HEXAHEDRON && element->per_side == 1;
        const Cell plain = shifted ? random_cell(cell.shape, 0, 0, seed) : cell;
        measure_flows(element, &plain, unknowns, (Point){{0}}, &(Tensor){0}, flows);
        for (int i = 0; i < element->flow_count; i++)
            assert_near(flows[i], i == j, 1e-11);
    }
}

static void each_basis_function_has_one_flow(void **state)
{
    (void)state;
    check_all(check_duality);
}

/* Solves for the inner unknowns by least squares, with Gauss–Seidel steps, and compares. */
static void check_reproduced(const Element *element, const Cell *cell, Point constant,
                             const Tensor *slope)
{
    double unknowns[MAX_VELOCITIES] = {0}, weights[MAX_ELEMENT_POINTS];
    Point values[MAX_ELEMENT_POINTS * MAX_VELOCITIES], rest[MAX_ELEMENT_POINTS];
    const int count = element->velocity_count;
    measure_flows(element, cell, NULL, constant, slope, unknowns);
    element_map(element, cell, values, weights);
    element_velocity(element, cell, unknowns, element->point_count, element->points, rest);
    for (int q = 0; q < element->point_count; q++) {
        const Point linear = tensor_apply(slope, cell_point(cell, element->points[q]));
        rest[q] = point_sub(point_add(constant, 1, linear), rest[q]);
    }
    for (int step = 0; step < 200; step++)
        for (int j = element->flow_count; j < count; j++) {
            double overlap = 0, size = 0;
            for (int q = 0; q < element->point_count; q++) {
                overlap += point_dot(rest[q], values[q * count + j]);
                size += point_dot(values[q * count + j], values[q * count + j]);
            }
            for (int q = 0; q < element->point_count; q++)
                rest[q] = point_add(rest[q], -overlap / size, values[q * count + j]);
        }
    for (int q = 0; q < element->point_count; q++)
        assert_near(point_norm(rest[q]), 0, 1e-11);
}

static void check_polynomials(const Element *element, SchemeKind scheme, uint64_t *seed)
{
    const int dimension = shape_info(element->shape)->dimension;
    const Point constant = {{0.7, -1.2, dimension == 3 ? 0.4 : 0}};
    Tensor slope = {0};
    const Cell distorted = random_cell(element->shape, 0.5, 0.1, seed);
    check_reproduced(element, &distorted, constant, &slope);
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++)
            slope.a[i][j] = scheme == SCHEME_RT0 ? i == j : random_unit(seed);
    const Cell affine = random_cell(element->shape, 0, 0, seed);
    check_reproduced(element, &affine, constant, &slope);
}

static void constants_and_linear_fields_are_in_the_space(void **state)
{
    (void)state;
    check_all(check_polynomials);
}

/* Uniform flow solves the discrete equations if, for each v without divergence, ∫ v = ∮ x v·ν as
 * the multipliers see it: with x at the centroid or at the corners of each side. */
static void check_consistency(const Element *element, SchemeKind scheme, uint64_t *seed)
{
    const Cell cell = random_cell(element->shape, 0.5, scheme == SCHEME_RT0 ? 0 : 0.1, seed);
    Point values[MAX_ELEMENT_POINTS * MAX_VELOCITIES], first = {{0}};
    double weights[MAX_ELEMENT_POINTS];
    element_map(element, &cell, values, weights);
    for (int j = 0; j < element->flow_count && element->pressure_count == 1; j++) {
        const int side = j / element->per_side;
        Point gap = cell.corner[shape_info(cell.shape)->side_corner[side][j % element->per_side]];
        if (scheme == SCHEME_RT0) {
            Quadrature rule;
            side_quadrature(&cell, side, 3, &rule);
            gap = (Point){{0}};
            for (int q = 0; q < rule.count; q++)
                gap = point_add(gap, rule.weight[q] / cell_side(&cell, side).area, rule.point[q]);
        }
        for (int q = 0; q < element->point_count; q++)
            gap = point_add(gap, -weights[q], values[q * element->velocity_count + j]);
        first = j == 0 ? gap : first;
        assert_near(point_norm(point_sub(gap, first)), 0, 1e-11);
    }
}

static void uniform_flow_is_consistent_on_distorted_cells(void **state)
{
    (void)state;
    check_all(check_consistency);
}

/* Exchanging x and y maps the basis to itself, so the numbering of corners does not matter. */
static void the_cube_has_no_favoured_axis(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    Element element;
    assert_ok(element_create(&pool, SCHEME_BDM1, SHAPE_HEXAHEDRON, &element, &error));
    for (int k = 0; k < 4; k++) {
        double on_x[MAX_VELOCITIES] = {0}, on_y[MAX_VELOCITIES] = {0};
        on_x[k] = on_y[8 + k] = 1;
        Point u, v;
        element_reference_velocity(&element, on_x, 1, &(Point){{0.2, 0.7, 0.9}}, &u);
        element_reference_velocity(&element, on_y, 1, &(Point){{0.7, 0.2, 0.9}}, &v);
        assert_near(point_norm(point_sub(u, (Point){{v.x[1], v.x[0], v.x[2]}})), 0, 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spaces_have_their_sizes_and_obey_gauss),
        cmocka_unit_test(each_basis_function_has_one_flow),
        cmocka_unit_test(constants_and_linear_fields_are_in_the_space),
        cmocka_unit_test(uniform_flow_is_consistent_on_distorted_cells),
        cmocka_unit_test(the_cube_has_no_favoured_axis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
