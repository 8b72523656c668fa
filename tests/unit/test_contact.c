/* Finding where blocks touch, overlap, or nearly touch. */
#include "support.h"
#include "support_layout.h"

/* Scales and shifts under which nothing may change, and what rounding then does to an area. */
static const struct {
    double scale, shift, tolerance;
} FRAMES[] = {{1, 0, 1e-11}, {1e-9, 0, 1e-11}, {1e9, 0, 1e-11}, {1, 7e6, 1e-6}};
enum { FRAME_COUNT = sizeof FRAMES / sizeof *FRAMES };

static Status two_units(Tiling *t, int digits, int refine, int split, Unit a, Unit b, Error *error)
{
    const char *path = tiling_file(t, digits, 2, (Unit[]){a, b});
    TRY(tiling_domain(
        t, refine, error,
        "blocks: [{name: a, mesh: %s, group: g0}, {name: b, mesh: %s, group: g1}]\nsplit: %d", path,
        path, split));
    return tiling_layout(t, error);
}

static Unit lattice(int dimension, int n, MshFill fill, Point offset)
{
    return (Unit){.sample = {.dimension = dimension, .n = n, .fill = fill, .offset = offset}};
}

static void a_fault_with_throw_is_found_in_any_frame(void **state)
{
    (void)state;
    for (int f = 0; f < FRAME_COUNT; f++) {
        TILING(t);
        Error error;
        const double s = FRAMES[f].scale;
        assert_ok(tiling_domain(
            &t, 0, &error,
            "constants: {k: %.17g, o: %.17g}\nblocks:\n"
            "- {name: a, box: [[o, o], [o + k, o + k]], cells: [8, 9]}\n"
            "- {name: b, box: [[o + k, o - 0.23*k], [o + 2*k, o + 0.41*k]], cells: [10, 7]}\n"
            "- {name: c, box: [[o + k, o + 0.41*k], [o + 2*k, o + 0.77*k]], cells: [10, 5]}",
            s, FRAMES[f].shift));
        assert_ok(tiling_layout(&t, &error));
        const Totals totals = tiling_check(&t, FRAMES[f].tolerance);
        assert_near(totals.contact / s, 1.77, FRAMES[f].tolerance);
        assert_near(totals.outer / s, 6.46, FRAMES[f].tolerance);
        assert_int_equal(t.layout.interface_count, 3);
        assert_int_equal(totals.nonmatching, 2);
        assert_int_equal(t.warnings.count, 0);
        assert_near(t.layout.interfaces[0].normal.x[0], 1, 0);
        assert_near(t.layout.interfaces[0].tangent[0].x[1], 1, 0);
    }
}

/* Appends the boxes of a random dissection of `box` to `text`, and returns the area of the cuts. */
static double dissect(Pool *pool, Bounds box, int count, uint64_t *seed, const char **text)
{
    double area = 0;
    Bounds *boxes = NEW(pool, Bounds, count);
    boxes[0] = box;
    for (int k = 1; k < count; k++) {
        Bounds *old = &boxes[(k - 1) / 2];
        const int a = (int)(3 * random_unit(seed));
        const Point size = point_sub(old->upper, old->lower);
        area += size.x[(a + 1) % 3] * size.x[(a + 2) % 3];
        boxes[k] = *old;
        boxes[k].lower.x[a] = old->upper.x[a] -= size.x[a] * (0.3 + 0.4 * random_unit(seed));
    }
    for (int k = 0; k < count; k++) {
        const double *p = boxes[k].lower.x, *q = boxes[k].upper.x;
        int n[3];
        for (int a = 0; a < 3; a++)
            n[a] = 2 + (int)(4 * random_unit(seed));
        *text =
            pool_format(pool,
                        "%s\n- {name: b%d, box: [[%.17g, %.17g, %.17g], [%.17g, %.17g, %.17g]], "
                        "cells: [%d, %d, %d], split: %d}",
                        *text, k, p[0], p[1], p[2], q[0], q[1], q[2], n[0], n[1], n[2], 1 + k % 2);
    }
    return area;
}

static void random_dissections_of_a_cube_are_tiled(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int trial = 0; trial < 8; trial++) {
        TILING(t);
        Error error;
        const char *text = "blocks:";
        const double area = dissect(&t.pool, (Bounds){.upper = {{1, 1, 1}}}, 30, &seed, &text);
        assert_ok(tiling_domain(&t, 0, &error, "%s", text));
        assert_ok(tiling_layout(&t, &error));
        const Totals totals = tiling_check(&t, 1e-10);
        assert_near(totals.contact, area, 1e-11);
        assert_near(totals.outer, 6, 1e-11);
        assert_int_equal(t.warnings.count, 0);
    }
}

static void check_slanted_fault(int dimension, MshFill fill, int frame, int split)
{
    TILING(t);
    Error error;
    Unit units[2] = {lattice(dimension, 3, FILL_SIMPLICES, (Point){{0}}),
                     lattice(dimension, 4, fill, (Point){{1, 0.23, dimension == 3 ? -0.1 : 0}})};
    const double shift = FRAMES[frame].shift, tolerance = FRAMES[frame].tolerance;
    for (int u = 0; u < 2; u++) {
        units[u].turn = 0.4;
        units[u].scale = FRAMES[frame].scale;
        units[u].shift = (Point){{shift, shift, 0}};
    }
    assert_ok(two_units(&t, 17, 0, split, units[0], units[1], &error));
    const Totals totals = tiling_check(&t, tolerance);
    const double unit = pow(FRAMES[frame].scale, dimension - 1);
    const double contact = dimension == 2 ? 0.77 : 0.77 * 0.9;
    assert_near(totals.contact / unit, contact, tolerance);
    assert_near(totals.outer / unit, 4 * dimension - 2 * contact, tolerance);
    assert_int_equal(t.warnings.count, 0);
    if (split > 1)
        return;
    assert_int_equal(t.layout.interface_count, 1);
    const Unit turned = {.sample = units[0].sample, .turn = 0.4};
    const Point edge = unit_place(&turned, (Point){{0, 1, 0}});
    const double along = fabs(point_dot(edge, t.layout.interfaces[0].tangent[0]));
    assert_near(along, round(along), tolerance);
}

static void slanted_faults_between_meshes_are_found_in_any_frame(void **state)
{
    (void)state;
    for (int k = 0; k < 8 * FRAME_COUNT; k++)
        check_slanted_fault(2 + k % 2, k & 2 ? FILL_BOXES : FILL_SIMPLICES, k / 8, k & 4 ? 3 : 1);
}

static void files_with_few_digits_are_coupled(void **state)
{
    (void)state;
    for (int k = 0; k < 8; k++) {
        TILING(t);
        Error error;
        const int dimension = 2 + k % 2, finer = k & 2 ? 3 : 5;
        Unit a = lattice(dimension, 3, FILL_BOXES, (Point){{0}});
        Unit b = lattice(dimension, finer, FILL_BOXES, (Point){{1, 0, 0}});
        a.turn = b.turn = 0.7;
        a.scale = b.scale = k & 4 ? 1000 : 1;
        a.shift = b.shift = k & 4 ? (Point){{5e5, 7e6, 0}} : (Point){{30, 30, 0}};
        assert_ok(two_units(&t, 8, 1, 1, a, b, &error));
        const double tolerance = k & 4 ? 5e-3 : 1e-4;
        const Totals totals = tiling_check(&t, tolerance);
        assert_near(totals.outer / pow(a.scale, dimension - 1), 4 * dimension - 2, tolerance);
        assert_int_equal(t.layout.interface_count, 1);
        assert_true(t.layout.interfaces[0].flat);
        assert_int_equal(t.layout.interfaces[0].matching, finer == 3);
        assert_int_equal(t.warnings.count, 0);
    }
}

/* Round numbers have few digits too, but the thin overlaps that they make are real. */
static void round_coordinates_are_taken_as_exact(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    Unit unit = lattice(2, 10, FILL_SIMPLICES, (Point){{0}});
    unit.scale = 100;
    unit.shift.x[1] = 7e6;
    assert_ok(tiling_domain(&t, 0, &error,
                            "blocks: [{name: a, mesh: %s}, {name: b, cells: [3, 10],"
                            " box: [[100, 7000000.01], [130, 7000100.01]]}]",
                            tiling_file(&t, 17, 1, &unit)));
    assert_ok(tiling_layout(&t, &error));
    assert_near(tiling_check(&t, 1e-9).contact, 99.99, 1e-8);
}

static Point kinked(Point p)
{
    p.x[0] += 0.2 * fabs(p.x[1] - 0.5);
    return p;
}

static Point curved(Point p)
{
    p.x[0] += 0.2 * sin(3 * p.x[1]) * (1 + p.x[2]);
    return p;
}

static Status bent_units(Tiling *t, int dimension, int n, int m, Point (*bend)(Point), int refine,
                         Error *error)
{
    Unit a = lattice(dimension, n, FILL_BOXES, (Point){{0}});
    Unit b = lattice(dimension, m, FILL_BOXES, (Point){{1, 0, 0}});
    a.bend = b.bend = bend;
    return two_units(t, 17, refine, 1, a, b, error);
}

static void bent_contacts_match_or_fall_into_planes(void **state)
{
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        TILING(t);
        TILING(u);
        Error error;
        assert_ok(bent_units(&t, dimension, 4, 6, kinked, 1, &error));
        assert_near(tiling_check(&t, 1e-12).contact, sqrt(1.04), 1e-12);
        assert_int_equal(t.layout.interface_count, 2);
        assert_ok(bent_units(&u, dimension, 5, 5, curved, 0, &error));
        assert_int_equal(tiling_check(&u, 1e-12).nonmatching, 0);
        assert_int_equal(u.layout.interface_count, 1);
        assert_false(u.layout.interfaces[0].flat);
        assert_int_equal(t.warnings.count + u.warnings.count, 0);
    }
}

static void two_polygons_for_one_curve_get_a_warning(void **state)
{
    (void)state;
    for (int k = 0; k < 8; k++) {
        TILING(t);
        Error error;
        const int dimension = 2 + k % 2, refine = k & 4 ? 7 - 2 * dimension : 0;
        assert_ok(bent_units(&t, dimension, k & 2 ? 3 : 7, k & 2 ? 9 : 4, curved, refine, &error));
        assert_true(tiling_warns(&t, "'a' and 'b' nearly touch near (1."));
    }
}

static void a_thin_gap_gets_a_warning_unless_it_is_filled(void **state)
{
    (void)state;
    for (int k = 0; k < 4; k++) {
        TILING(t);
        Error error;
        const double gap = (double[]){1e-3, 0.3, 1e-9, 1e-9}[k];
        const char *filler = "- {name: c, box: [[1, 0], [1 + gap, 1]], cells: [1, 7]}";
        assert_ok(tiling_domain(&t, 2, &error,
                                "constants: {gap: %g}\nblocks:\n"
                                "- {name: a, box: [[0, 0], [1, 1]], cells: [4, 4]}\n"
                                "- {name: b, box: [[1 + gap, 0], [2, 1]], cells: [5, 5]}\n%s",
                                gap, k == 3 ? filler : ""));
        assert_ok(tiling_layout(&t, &error));
        assert_near(tiling_check(&t, 1e-7).contact, k < 2 ? 0 : k - 1, 1e-12);
        assert_int_equal(t.warnings.count, k == 0);
        assert_int_equal(tiling_warns(&t, "0.001 wide"), k == 0);
    }
}

static void unmerged_nodes_in_one_mesh_get_a_warning(void **state)
{
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        TILING(t);
        Error error;
        const Unit units[] = {lattice(dimension, 2, FILL_SIMPLICES, (Point){{0}}),
                              lattice(dimension, 3, FILL_SIMPLICES, (Point){{1, 0, 0}})};
        assert_ok(tiling_domain(&t, 0, &error, "blocks: [{name: a, mesh: %s}]",
                                tiling_file(&t, 17, 2, units)));
        assert_ok(tiling_layout(&t, &error));
        assert_true(tiling_warns(&t, "two boundaries of block 'a' touch near (1, "));
        assert_int_equal(t.layout.piece_count, 2);
        assert_int_equal(t.layout.part_count, 1);
    }
}

static Point sheared(Point p)
{
    p.x[0] += 6 * p.x[1];
    return p;
}

static void sharp_corners_get_no_warning(void **state)
{
    (void)state;
    for (int k = 0; k < 8; k++) {
        TILING(t);
        Error error;
        Unit a = lattice(2 + k % 2, 2, k & 2 ? FILL_BOXES : FILL_SIMPLICES, (Point){{0}});
        Unit b = lattice(2 + k % 2, 3, FILL_SIMPLICES, (Point){{0, 1, 0}});
        a.bend = b.bend = sheared;
        assert_ok(two_units(&t, 17, k & 4 ? 2 : 0, 1, a, b, &error));
        assert_near(tiling_check(&t, 1e-11).contact, 1, 1e-12);
        assert_int_equal(t.warnings.count, 0);
    }
}

static Point twisted(Point p)
{
    const double y = p.x[1] - 0.5, z = p.x[2] - 0.5;
    return (Point){{p.x[0], 0.5 + (y - z) * sqrt(0.5), 0.5 + (y + z) * sqrt(0.5)}};
}

static void squares_turned_against_each_other_share_an_octagon(void **state)
{
    (void)state;
    for (int n = 1; n <= 6; n++) {
        TILING(t);
        Error error;
        Unit unit = lattice(3, n, n % 2 ? FILL_BOXES : FILL_SIMPLICES, (Point){{1, 0, 0}});
        unit.bend = twisted;
        assert_ok(tiling_domain(&t, 0, &error,
                                "blocks: [{name: a, mesh: %s}, {name: b, cells: [1, %d, %d],"
                                " box: [[0, 0, 0], [1, 1, 1]]}]",
                                tiling_file(&t, 17, 1, &unit), n, 2 * n - 1));
        assert_ok(tiling_layout(&t, &error));
        assert_near(tiling_check(&t, 1e-12).contact, 2 * (sqrt(2) - 1), 1e-13);
        assert_int_equal(t.layout.interface_count, 1);
    }
}

static void overlapping_blocks_are_refused(void **state)
{
    (void)state;
    /* In part, barely, the same, within, around, a corner, and across with no corner inside. */
    static const double BOXES[][4] = {
        {0.5, 0, 2, 1}, {0.999, 0, 2, 1},   {0, 0, 1, 1},       {0.41, 0.42, 0.45, 0.47},
        {-1, -1, 2, 2}, {0.98, 0.98, 2, 2}, {0.41, -1, 0.42, 2}};
    for (int k = 0; k < 4 * (int)(sizeof BOXES / sizeof *BOXES); k++) {
        TILING(t);
        Error error;
        const int dimension = 2 + k % 2;
        const double *b = BOXES[k / 4];
        const Unit unit = lattice(dimension, 3, FILL_SIMPLICES, (Point){{0}});
        const char *zero = dimension == 3 ? ", 0" : "", *one = dimension == 3 ? ", 1" : "";
        const char *first = k & 2
                                ? pool_format(&t.pool, "mesh: %s", tiling_file(&t, 17, 1, &unit))
                                : pool_format(&t.pool, "box: [[0, 0%s], [1, 1%s]], cells: [3, 3%s]",
                                              zero, one, one);
        assert_ok(tiling_domain(&t, 0, &error,
                                "blocks: [{name: a, %s},\n"
                                " {name: b, box: [[%g, %g%s], [%g, %g%s]], cells: [1, 1%s]}]",
                                first, b[0], b[1], zero, b[2], b[3], one, one));
        assert_refused(tiling_layout(&t, &error), "blocks 'a' and 'b' overlap");
    }
    TILING(t);
    Error error;
    Unit inside = lattice(3, 2, FILL_BOXES, (Point){{0}});
    inside.scale = 0.1;
    inside.turn = 1;
    inside.shift = (Point){{0.5, 0.5, 0.5}};
    assert_refused(
        two_units(&t, 17, 0, 1, lattice(3, 4, FILL_SIMPLICES, (Point){{0}}), inside, &error),
        "overlap");
}

static Point ring(Point p)
{
    const double radius = 1 + p.x[0], angle = 1.5 * M_PI * p.x[1];
    return (Point){{radius * cos(angle), radius * sin(angle), p.x[2]}};
}

static void a_block_may_lie_in_the_hollow_of_another(void **state)
{
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        TILING(t);
        Error error;
        Unit outer = lattice(dimension, 6, FILL_SIMPLICES, (Point){{0}});
        outer.bend = ring;
        const Unit inner = lattice(dimension, 3, FILL_BOXES, (Point){{-0.5, -0.5, 0}});
        assert_ok(two_units(&t, 17, 0, 1, outer, inner, &error));
        assert_int_equal(t.layout.interface_count, 0);
    }
}

static void a_mortar_between_blocks_that_do_not_touch_is_refused(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    assert_ok(tiling_domain(&t, 0, &error,
                            "blocks:\n- {name: a, box: [[0, 0], [1, 1]], cells: [2, 2]}\n"
                            "- {name: b, box: [[1, 1], [2, 2]], cells: [2, 2]}\n"
                            "interfaces: [{between: [a, b], space: P1}]"));
    assert_refused(tiling_layout(&t, &error), "'a' and 'b' do not touch");
}

static unsigned open_below(Point p)
{
    return p.x[1] < 0.6 ? OPEN_ALL : 0;
}

/* One face spans the whole contact, so all the kinds of part meet in it. */
static void covered_parts_leave_what_a_condition_applies_to(void **state)
{
    (void)state;
    for (int outside = 0; outside < 2; outside++) {
        TILING(t);
        Error error;
        assert_ok(tiling_domain(&t, 0, &error,
                                "blocks:\n- {name: a, box: [[0, 0], [1, %g]], cells: [1, 1]}\n"
                                "- {name: b, box: [[1, 0], [2, 1]], cells: [1, 5]}",
                                outside ? 1.25 : 1));
        tiling_mark(&t, 1, open_below);
        assert_ok(tiling_layout(&t, &error));
        const Totals totals = tiling_check(&t, 1e-14);
        assert_near(totals.contact, 0.6, 1e-14);
        assert_near(totals.outer, outside ? 3.25 + 0.25 + 1.6 : 3 + 1.6, 1e-14);
        assert_near(totals.inner, outside ? 1 : 1.4, 1e-14);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fault_with_throw_is_found_in_any_frame),
        cmocka_unit_test(random_dissections_of_a_cube_are_tiled),
        cmocka_unit_test(slanted_faults_between_meshes_are_found_in_any_frame),
        cmocka_unit_test(files_with_few_digits_are_coupled),
        cmocka_unit_test(round_coordinates_are_taken_as_exact),
        cmocka_unit_test(bent_contacts_match_or_fall_into_planes),
        cmocka_unit_test(two_polygons_for_one_curve_get_a_warning),
        cmocka_unit_test(a_thin_gap_gets_a_warning_unless_it_is_filled),
        cmocka_unit_test(unmerged_nodes_in_one_mesh_get_a_warning),
        cmocka_unit_test(sharp_corners_get_no_warning),
        cmocka_unit_test(squares_turned_against_each_other_share_an_octagon),
        cmocka_unit_test(overlapping_blocks_are_refused),
        cmocka_unit_test(a_block_may_lie_in_the_hollow_of_another),
        cmocka_unit_test(a_mortar_between_blocks_that_do_not_touch_is_refused),
        cmocka_unit_test(covered_parts_leave_what_a_condition_applies_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
