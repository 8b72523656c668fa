/* Mortars that the case names. */
#include "support.h"
#include "support_mortar.h"

#include <string.h>

static const struct {
    const char *name;
    int degree, unknowns; /* on two cells in a row */
} SPACES[] = {{"P0", 0, 2}, {"P1", 1, 3}, {"P2", 2, 5}, {"DP1", 1, 4}, {"DP2", 2, 6}};
static const char *const PROJECTIONS[] = {"flat", "sharp"};
enum { SPACE_COUNT = sizeof SPACES / sizeof *SPACES };

static void assert_weakly_continuous(Rig *rig, const Table *table)
{
    const int n = table->flux.columns;
    const Dense jump = dense_new(&rig->pool, n, n);
    for (int s = 0; s < 2; s++)
        dense_multiply(s ? -1 : 1, table->flux, TRANSPOSED, table->projected[s], PLAIN, 1, jump);
    for (int j = 0; j < n; j++) {
        const double *column = &AT(table->flux, 0, j);
        for (int i = 0; i < n; i++)
            assert_near(AT(jump, i, j), 0, 1e-10 * vector_dot(table->flux.rows, column, column));
    }
}

static void check_space(Rig *rig, int space, bool sharp)
{
    Error error;
    assert_ok(rig_build(rig, NULL, &error));
    assert_sound(rig);
    const bool solid = rig->domain.dimension == 3;
    const int degree = SPACES[space].degree, along = SPACES[space].unknowns;
    const MortarFacts facts = skeleton_facts(&rig->skeleton, 0);
    assert_string_equal(facts.space, SPACES[space].name);
    assert_string_equal(facts.projection, PROJECTIONS[sharp]);
    assert_int_equal(facts.unknowns, solid ? along * along : along);
    assert_int_equal(rig->skeleton.groups[0].kind, GROUP_PROJECTED);
    const Table table = rig_table(rig, 0);
    assert_near(table_distance(rig, &table, (int[]){0, degree, solid * degree}, NULL), 0, 1e-11);
    assert_true(table_distance(rig, &table, (int[]){0, degree + 1, 0}, NULL) > 1e-3);
    if (sharp)
        assert_weakly_continuous(rig, &table);
}

static void every_space_on_box_grids(void **state)
{
    (void)state;
    const char *const schemes[][2] = {{"tpfa", "rt0"}, {"rt1", "tpfa"}, {"bdm1", "rt1"}};
    for (int k = 0; k < 2 * SPACE_COUNT; k++) {
        const char *const *scheme = schemes[k % 3];
        RIG(line);
        rig_read(&line, NULL, STRIPS "mortar: {space: %s, cells: 2, projection: %s}", 7, scheme[0],
                 12, scheme[1], SPACES[k / 2].name, PROJECTIONS[k % 2]);
        check_space(&line, k / 2, k % 2);
        RIG(plane);
        rig_read(&plane, NULL, SLABS "mortar: {space: %s, cells: 2, projection: %s}", 7, 8,
                 scheme[0], 9, 6, scheme[1], SPACES[k / 2].name, PROJECTIONS[k % 2]);
        check_space(&plane, k / 2, k % 2);
    }
}

static void spaces_between_meshes(void **state)
{
    (void)state;
    const MshSample samples[] = {{.dimension = 3, .n = 3, .fill = FILL_SIMPLICES},
                                 {.dimension = 3, .n = 4, .fill = FILL_BOXES, .offset = {{1}}}};
    for (int k = 0; k < 2 * SPACE_COUNT; k += 3) {
        RIG(rig);
        rig_read(&rig, samples,
                 "split: none\nscheme: rt1\nblocks: [{name: a, mesh: a}, {name: b, mesh: b}]\n"
                 "mortar: {space: %s, cells: 2, projection: %s}",
                 SPACES[k / 2].name, PROJECTIONS[k % 2]);
        check_space(&rig, k / 2, k % 2);
    }
}

/* A linear function's means over n cells keep the share 1 − 1/n² of its variance. */
static void condition_in_closed_form(void **state)
{
    (void)state;
    Error error;
    const double a = 1 - 1.0 / 4, b = 1 - 1.0 / 9;
    const double squares[] = {(a + b) / 2, 2 * a * b / (a + b)};
    for (int sharp = 0; sharp < 2; sharp++) {
        RIG(rig);
        rig_read(&rig, NULL, STRIPS "mortar: {space: P1, cells: 1, projection: %s}", 2, "tpfa", 3,
                 "tpfa", PROJECTIONS[sharp]);
        assert_ok(rig_build(&rig, NULL, &error));
        assert_near(rig.skeleton.condition, sqrt(squares[sharp]), 1e-13);
    }
}

static void long_interfaces_have_sparse_projections(void **state)
{
    (void)state;
    Error error;
    for (int sharp = 0; sharp < 2; sharp++) {
        RIG(rig);
        rig_read(&rig, NULL, STRIPS "mortar: {space: P1, cells: 110, projection: %s}", 163, "tpfa",
                 229, "tpfa", PROJECTIONS[sharp]);
        assert_ok(rig_build(&rig, NULL, &error));
        assert_sound(&rig);
        const Sparse *q = &rig.skeleton.couplings[0].q;
        assert_true(sparse_entries(q) < q->rows * q->columns / 2);
        const Table table = rig_table(&rig, 0);
        if (sharp)
            assert_weakly_continuous(&rig, &table);
    }
}

static void faces_may_straddle_by_a_sliver(void **state)
{
    (void)state;
    Error error;
    const char *const throws[] = {"0.07", "1e-3", "1e-5"};
    for (int k = 0; k < 6; k++) {
        RIG(rig);
        rig_read(&rig, NULL,
                 "split: none\nscheme: %s\nconstants: {d: %s}\nblocks:\n"
                 "- {name: foot, box: [[0, 0], [1, 1]], cells: [2, 8]}\n"
                 "- {name: low, box: [[1, -0.25 - d], [2, 0.5 + d]], cells: [5, 7]}\n"
                 "- {name: high, box: [[1, 0.5 + d], [2, 0.875 + d]], cells: [7, 5]}\n"
                 "mortar: {space: P1, cells: 2, projection: sharp}",
                 k % 2 ? "rt1" : "tpfa", throws[k / 2]);
        assert_ok(rig_build(&rig, NULL, &error));
        assert_sound(&rig);
        assert_int_equal(rig.skeleton.couplings[0].facet_count, 8);
    }
}

static void holes_keep_the_polynomials(void **state)
{
    (void)state;
    Error error;
    for (int k = 0; k < 2 * SPACE_COUNT; k++) {
        RIG(rig);
        rig_read(&rig, NULL, SLABS "mortar: {space: %s, cells: 3, projection: %s}", 13, 13, "tpfa",
                 11, 14, "tpfa", SPACES[k / 2].name, PROJECTIONS[k % 2]);
        for (int z = 0; z < 9; z++) /* all of two cells, and all but slivers of others */
            for (int y = 0; y < 8; y++)
                rig_close(&rig, 0, 1 + 2 * (y + 13 * z));
        assert_ok(rig_build(&rig, NULL, &error));
        assert_sound(&rig);
        assert_true(rig.skeleton.condition > 0.25);
        assert_int_equal(rig.warnings.count, 0);
        const Table table = rig_table(&rig, 0);
        const int degree = SPACES[k / 2].degree;
        assert_near(table_distance(&rig, &table, (int[]){0, degree, degree}, NULL), 0, 1e-10);
    }
}

static void arms_one_face_wide_lower_the_degree(void **state)
{
    (void)state;
    Error error;
    RIG(rig);
    rig_read(&rig, NULL, SLABS "mortar: {space: DP1, cells: 3}", 9, 9, "tpfa", 9, 9, "tpfa");
    for (int z = 1; z < 9; z++)
        for (int y = 1; y < 9; y++)
            rig_close(&rig, 0, 1 + 2 * (y + 9 * z));
    assert_ok(rig_build(&rig, NULL, &error));
    assert_sound(&rig);
    assert_int_equal(rig.warnings.count, 1);
    assert_non_null(strstr(rig.warnings.texts[0], "constant"));
}

static void too_fine_is_refused_with_a_count_that_works(void **state)
{
    (void)state;
    const char *const mortars[] = {"space: P0, cells: 40", "space: P1, projection: sharp, cells: 7",
                                   "space: DP2, cells: 1000000", "cells: 30"};
    for (int k = 0; k < 8; k++) {
        Error error;
        RIG(rig);
        rig_read(&rig, NULL, STRIPS "mortar: {%s}", 7, "tpfa", 12, "tpfa", mortars[k / 2]);
        assert_ok(domain_refine(&rig.pool, &rig.domain, k % 2, &error));
        assert_refused(rig_build(&rig, NULL, &error), "case.yaml:5:");
        assert_non_null(strstr(error.message, "between blocks 'west' and 'east'"));
        const char *advice = strstr(error.message, "works with cells: ");
        assert_non_null(advice);
        RIG(mended);
        rig_read(&mended, NULL, STRIPS "mortar: {%s}\ninterfaces: [{between: [east, west], %s}]", 7,
                 "tpfa", 12, "tpfa", mortars[k / 2], advice + strlen("works with "));
        assert_ok(domain_refine(&mended.pool, &mended.domain, k % 2, &error));
        assert_ok(rig_build(&mended, NULL, &error));
        assert_true(mended.skeleton.condition >= 0.25);
    }
}

static void hopeless_mortars_are_refused(void **state)
{
    (void)state;
    Error error;
    RIG(narrow);
    rig_read(&narrow, NULL, STRIPS "mortar: {space: P2, cells: 1}", 1, "tpfa", 2, "tpfa");
    assert_refused(rig_build(&narrow, NULL, &error), "no number of cells works");
    RIG(absurd);
    rig_read(&absurd, NULL, SLABS "mortar: {space: DP2, cells: [1000000, 999999]}", 6, 9, "tpfa", 8,
             12, "tpfa");
    assert_refused(rig_build(&absurd, NULL, &error), "works with cells: [1, 2]");
}

static void a_weak_mortar_is_warned_of(void **state)
{
    (void)state;
    Error error;
    RIG(rig);
    rig_read(
        &rig, NULL,
        "split: none\nmortar: {space: P1, cells: 1}\nblocks:\n"
        "- {name: a, nodes: [[0, 1], [0, 0.002, 1]]}\n- {name: b, nodes: [[1, 2], [0, 0.003, 1]]}");
    assert_ok(rig_build(&rig, NULL, &error));
    assert_sound(&rig);
    assert_true(rig.skeleton.condition < 0.1);
    assert_int_equal(rig.warnings.count, 1);
    assert_non_null(strstr(rig.warnings.texts[0], "mortar condition"));
}

static void keys_left_out_are_chosen(void **state)
{
    (void)state;
    const struct {
        const char *keys, *space, *projection;
        int cells;
    } choices[] = {
        {"space: P1", "P1", "flat", 6},  {"space: P2, projection: sharp", "P2", "sharp", 4},
        {"cells: 3", "DP1", "sharp", 3}, {"cells: 8", "P1", "sharp", 8},
        {"cells: 12", "P0", "flat", 12}, {"projection: flat", "DP1", "flat", 6}};
    for (size_t k = 0; k < sizeof choices / sizeof *choices; k++) {
        Error error;
        RIG(rig);
        rig_read(&rig, NULL, STRIPS "mortar: {%s}", 12, "tpfa", 19, "tpfa", choices[k].keys);
        assert_ok(rig_build(&rig, NULL, &error));
        assert_sound(&rig);
        const MortarFacts facts = skeleton_facts(&rig.skeleton, 0);
        assert_string_equal(facts.space, choices[k].space);
        assert_string_equal(facts.projection, choices[k].projection);
        assert_int_equal(facts.cells, choices[k].cells);
    }
}

static void inner_mortars(void **state)
{
    (void)state;
    Error error;
    const char *const block =
        "blocks: [{name: a, box: [[0, 0], [1, 1]], cells: [12, 12], split: 2}]";
    RIG(whole);
    rig_read(&whole, NULL, "%s\ninner_mortar: {space: P1, cells: 2}", block);
    assert_ok(domain_refine(&whole.pool, &whole.domain, 1, &error));
    assert_ok(rig_build(&whole, NULL, &error));
    assert_sound(&whole);
    assert_int_equal(whole.skeleton.unknowns, 4 * 5);

    RIG(uneven);
    rig_read(
        &uneven, NULL,
        "blocks: [{name: a, box: [[0, 0, 0], [1, 2, 3]], cells: [7, 5, 7], split: [3, 2, 2]}]\n"
        "inner_mortar: {space: P1, cells: 1}");
    assert_ok(rig_build(&uneven, NULL, &error));
    assert_sound(&uneven);

    RIG(ragged);
    rig_read(&ragged, NULL, "%s\ninner_mortar: {space: P1, cells: 2}", block);
    for (int y = 1; y < 6; y++)
        rig_close(&ragged, 0, 5 + 12 * y);
    assert_ok(rig_build(&ragged, NULL, &error));
    assert_sound(&ragged);
    assert_int_equal(ragged.skeleton.groups[0].kind, GROUP_EXACT);
    assert_int_equal(ragged.skeleton.unknowns, 1 + 3 * 3);
    assert_int_equal(ragged.warnings.count, 1);

    RIG(jagged);
    rig_read(&jagged, &(MshSample){.dimension = 2, .n = 6},
             "blocks: [{name: a, mesh: a, split: 3}]\ninner_mortar: {space: P0, cells: 1}");
    assert_ok(rig_build(&jagged, NULL, &error));
    for (int g = 0; g < jagged.skeleton.group_count; g++)
        assert_int_equal(jagged.skeleton.groups[g].kind, GROUP_EXACT);
    assert_int_equal(jagged.warnings.count, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_space_on_box_grids),
        cmocka_unit_test(spaces_between_meshes),
        cmocka_unit_test(condition_in_closed_form),
        cmocka_unit_test(long_interfaces_have_sparse_projections),
        cmocka_unit_test(faces_may_straddle_by_a_sliver),
        cmocka_unit_test(holes_keep_the_polynomials),
        cmocka_unit_test(arms_one_face_wide_lower_the_degree),
        cmocka_unit_test(too_fine_is_refused_with_a_count_that_works),
        cmocka_unit_test(hopeless_mortars_are_refused),
        cmocka_unit_test(a_weak_mortar_is_warned_of),
        cmocka_unit_test(keys_left_out_are_chosen),
        cmocka_unit_test(inner_mortars),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
