#include "mesh/mesh.h"
#include "support.h"

/* A skewed image of the reference cell, with its corners then moved by up to `warp`. */
static Cell skewed_cell(Shape shape, double warp, double shift, uint64_t *seed)
{
    const ShapeInfo *info = shape_info(shape);
    const Tensor map = {{{2, 0.3, 0.1}, {-0.4, 1.5, 0.2}, {0, 0, 0.8}}};
    Cell cell = {.shape = shape};
    for (int c = 0; c < info->corner_count; c++) {
        cell.corner[c] = tensor_apply(&map, info->corner[c]);
        for (int a = 0; a < info->dimension; a++)
            cell.corner[c].x[a] += shift + warp * random_unit(seed);
    }
    return cell;
}

static double monomial_integral(const ShapeInfo *info, const int power[3])
{
    if (!info->simplex)
        return 1.0 / ((power[0] + 1) * (power[1] + 1) * (power[2] + 1));
    return tgamma(power[0] + 1) * tgamma(power[1] + 1) * tgamma(power[2] + 1) /
           tgamma(power[0] + power[1] + power[2] + info->dimension + 1);
}

static void check_monomials(const Cell *cell, int order)
{
    const ShapeInfo *info = shape_info(cell->shape);
    Quadrature rule;
    cell_quadrature(cell, order, &rule);
    for (int code = 0; code < (info->dimension == 2 ? 100 : 1000); code++) {
        const int power[3] = {code % 10, code / 10 % 10, code / 100};
        if (power[0] + power[1] + power[2] >= 2 * order)
            continue;
        double sum = 0;
        for (int q = 0; q < rule.count; q++) {
            const double *x = rule.point[q].x;
            sum += rule.weight[q] * pow(x[0], power[0]) * pow(x[1], power[1]) * pow(x[2], power[2]);
        }
        assert_near(sum / monomial_integral(info, power), 1, 1e-14);
    }
}

static void rules_are_exact_to_their_degree(void **state)
{
    (void)state;
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        Cell cell = {.shape = shape};
        for (int c = 0; c < MAX_CORNERS; c++)
            cell.corner[c] = shape_info(shape)->corner[c];
        for (int order = 1; order <= MAX_GAUSS; order++)
            check_monomials(&cell, order);
    }
}

/* ∮ x·ν = dimension × volume ties normals, areas, side rules and volumes together. */
static void sides_obey_the_divergence_theorem(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        const ShapeInfo *info = shape_info(shape);
        const Cell cell = skewed_cell(shape, shape == SHAPE_HEXAHEDRON ? 0 : 0.2, 1, &seed);
        double flow = 0;
        for (int side = 0; side < info->side_count; side++) {
            const SideGeometry geometry = cell_side(&cell, side);
            Quadrature rule;
            side_quadrature(&cell, side, 3, &rule);
            double area = 0;
            for (int q = 0; q < rule.count; q++) {
                const Point mapped = cell_point(&cell, rule.reference[q]);
                assert_near(point_norm(point_sub(mapped, rule.point[q])), 0, 1e-14);
                flow += rule.weight[q] * point_dot(rule.point[q], geometry.normal);
                area += rule.weight[q];
            }
            assert_near(area, geometry.area, 1e-14);
        }
        assert_near(flow, info->dimension * cell_volume(&cell), 1e-13);
    }
}

static void simplices_fill_the_cell(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        const int dimension = shape_info(shape)->dimension;
        const Cell cell = skewed_cell(shape, 0, 0, &seed);
        Point corners[MAX_SIMPLEX_CORNERS];
        const int count = cell_simplices(&cell, corners);
        double volume = 0;
        for (int k = 0; k < count; k++) {
            Cell simplex = {.shape = dimension == 2 ? SHAPE_TRIANGLE : SHAPE_TETRAHEDRON};
            for (int c = 0; c <= dimension; c++)
                simplex.corner[c] = corners[k * (dimension + 1) + c];
            volume += cell_volume(&simplex);
        }
        assert_near(volume, cell_volume(&cell), 1e-14);
    }
}

static void the_map_is_inverted_far_from_the_origin(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 400; trial++) {
        const Shape shape = (Shape)(trial % SHAPE_COUNT);
        const double shift = trial < 200 ? 0 : 7e6;
        const Cell cell = skewed_cell(shape, 0.2, shift, &seed);
        Point reference = {{0}};
        for (int a = 0; a < shape_info(shape)->dimension; a++)
            reference.x[a] = 1.2 * random_unit(&seed) - 0.1;
        const Point back = cell_reference(&cell, cell_point(&cell, reference));
        assert_near(point_norm(point_sub(back, reference)), 0, 1e-14 + 1e-15 * shift);
    }
}

static void box_cells_share_their_faces(void **state)
{
    (void)state;
    const double x[] = {0, 1, 3}, y[] = {0, 2, 3, 7}, z[] = {1, 2, 4};
    const Mesh mesh = {.dimension = 3, .cell_count = 12, .size = {2, 3, 2}, .nodes = {x, y, z}};
    double volume = 0, surface = 0;
    for (int64_t index = 0; index < mesh.cell_count; index++) {
        Cell cell, other;
        mesh_cell(&mesh, index, &cell);
        volume += cell_volume(&cell);
        for (int side = 0; side < 6; side++) {
            const SideGeometry near = cell_side(&cell, side);
            assert_near(near.normal.x[side / 2], side % 2 ? 1 : -1, 0);
            const Facet across = mesh_across(&mesh, (Facet){index, side});
            if (across.cell < 0) {
                surface += near.area;
                continue;
            }
            mesh_cell(&mesh, across.cell, &other);
            const SideGeometry far = cell_side(&other, across.side);
            assert_near(point_norm(point_sub(near.centre, far.centre)), 0, 0);
        }
    }
    assert_near(volume, 3 * 7 * 3, 1e-13);
    assert_near(surface, 2 * (21 + 21 + 9), 1e-13);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_are_exact_to_their_degree),
        cmocka_unit_test(sides_obey_the_divergence_theorem),
        cmocka_unit_test(simplices_fill_the_cell),
        cmocka_unit_test(the_map_is_inverted_far_from_the_origin),
        cmocka_unit_test(box_cells_share_their_faces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
