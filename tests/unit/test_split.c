/* Splitting blocks into parts, and parts into pieces. */
#include "mesh/split.h"
#include "support.h"
#include "support_layout.h"

static void given_counts_cut_evenly(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    assert_ok(tiling_domain(&t, 0, &error,
                            "blocks: [{name: a, box: [[0, 0, 0], [1, 1, 1]], cells: [11, 7, 2]}]\n"
                            "split: [4, 2, 3]"));
    assert_ok(tiling_layout(&t, &error));
    assert_true(tiling_warns(&t, "3 parts along z"));
    assert_int_equal(t.layout.part_count, 16);
    assert_int_equal(t.layout.interface_count, 12 + 8 + 8);
    for (int p = 0; p < 16; p++) {
        assert_int_equal(t.layout.pieces[p].first[0], p % 4 * 11 / 4);
        assert_int_equal(t.layout.pieces[p].first[1], p / 4 % 2 * 7 / 2);
    }
    assert_near(tiling_check(&t, 1e-14).outer, 6, 1e-13);

    Facet *pairs;
    int count;
    assert_ok(layout_face_pairs(&t.pool, &t.layout, 2, &pairs, &count, &error));
    assert_int_equal(count, 6);
    for (size_t k = 0; k < 6; k++) {
        assert_int_equal(pairs[2 * k].cell, k % 2 + k / 2 * 11);
        assert_int_equal(pairs[2 * k + 1].cell, pairs[2 * k].cell + 77);
    }
}

static void a_subdomain_too_large_to_number_is_refused(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    assert_ok(tiling_domain(
        &t, 0, &error,
        "blocks: [{name: a, box: [[0, 0], [1, 1]], cells: [50000, 50000], split: none}]"));
    assert_refused(tiling_layout(&t, &error), "2500000000 cells in one subdomain");
}

static void automatic_parts_keep_their_size_in_any_block(void **state)
{
    (void)state;
    static const int GRIDS[][3] = {{128, 128, 128}, {60, 220, 85}, {500, 500, 1},
                                   {3, 2, 9973},    {97, 101, 3},  {46, 112, 22}};
    for (size_t k = 0; k < sizeof GRIDS / sizeof *GRIDS; k++) {
        const Mesh grid = {.dimension = 3, .size = {GRIDS[k][0], GRIDS[k][1], GRIDS[k][2]}};
        int along[3];
        split_choose_counts(&grid, (SplitSize){.edge = {8, 8, 8}}, along);
        double cells = 1;
        for (int a = 0; a < 3; a++)
            cells *= (double)grid.size[a] / along[a];
        assert_near(cells, 512, k == 0 ? 0 : 150);
    }
    int along[3];
    const Mesh grid = {.dimension = 2, .size = {35 * 31, 29 * 37, 1}};
    split_choose_counts(&grid, (SplitSize){.edge = {33, 32, 1}}, along);
    assert_int_equal(grid.size[0] % along[0] + grid.size[1] % along[1], 0);
}

static void blocks_that_are_small_or_have_mortar_cells_stay_whole(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    assert_ok(tiling_domain(&t, 0, &error,
                            "blocks:\n- {name: a, box: [[0, 0], [1, 1]], cells: [400, 400]}\n"
                            "- {name: b, box: [[1, 0], [2, 1]], cells: [300, 300]}\n"
                            "- {name: c, box: [[2, 0], [3, 1]], cells: [20, 20]}\n"
                            "- {name: d, box: [[3, 0], [4, 1]], cells: [300, 300]}\n"
                            "interfaces: [{between: [a, b], cells: 5}]\n"
                            "inner_mortar: {cells: 2}"));
    assert_ok(tiling_layout(&t, &error));
    for (int b = 0; b < 4; b++)
        assert_int_equal(t.layout.pieces[b].block, b);
    assert_true(t.layout.piece_count > 4);
}

/* Over the interfaces between blocks: the shortest, and how many faces are in more than one. */
static double shortest_contact(Tiling *t, int *straddling)
{
    const Layout *layout = &t->layout;
    double shortest = INFINITY;
    int *seen[2];
    for (int s = 0; s < 2; s++)
        seen[s] = NEW(&t->pool, int, t->domain.meshes[s].cell_count);
    for (int i = 0; i < layout->interface_count; i++) {
        if (layout->interfaces[i].matching)
            continue;
        Error error;
        Overlap *overlaps;
        int count;
        assert_ok(layout_overlaps(&t->pool, layout, i, &overlaps, &count, &error));
        double length = 0;
        for (int k = 0; k < count; k++) {
            length += overlaps[k].area;
            for (int s = 0; s < 2; s++) {
                int *last = &seen[s][overlaps[k].facet[s].cell];
                *straddling += *last != 0 && *last != i + 1;
                *last = i + 1;
            }
        }
        shortest = fmin(shortest, length);
    }
    return shortest;
}

static void automatic_cuts_suit_both_sides_of_a_contact(void **state)
{
    (void)state;
    static const struct {
        int west, east;
        double slip;
        bool common_lines;
    } CASES[] = {{160, 220, 0, true},  {224, 384, 0, true},      {200, 300, 0.25, true},
                 {199, 200, 0, false}, {211, 97, 0.1601, false}, {128, 128, 0.2503, false}};
    for (size_t k = 0; k < sizeof CASES / sizeof *CASES; k++) {
        TILING(t);
        Error error;
        assert_ok(tiling_domain(&t, 0, &error,
                                "blocks:\n- {name: a, box: [[0, 0], [1, 1]], cells: [90, %d]}\n"
                                "- {name: b, box: [[1, %g], [2, 1 + %g]], cells: [90, %d]}",
                                CASES[k].west, CASES[k].slip, CASES[k].slip, CASES[k].east));
        assert_ok(tiling_layout(&t, &error));
        const Totals totals = tiling_check(&t, 1e-11);
        assert_near(totals.contact, 1 - CASES[k].slip, 1e-12);
        assert_true(totals.nonmatching > 2);
        int straddling = 0;
        assert_true(shortest_contact(&t, &straddling) > 2.9 / fmin(CASES[k].west, CASES[k].east));
        assert_int_equal(straddling == 0, CASES[k].common_lines);
    }
}

static unsigned wall_and_hole(Point p)
{
    const bool wall = fabs(p.x[0] - 0.25)<0.06, hole = p.x[0]> 0.5 && p.x[1] > 0.5;
    return wall || hole ? 0 : OPEN_ALL;
}

static unsigned layered(Point p)
{
    return p.x[1] < 0.5 ? OPEN_ALL : 1;
}

static unsigned nothing(Point p)
{
    (void)p;
    return 0;
}

static void closed_cells_cut_parts_into_pieces(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    assert_ok(tiling_domain(
        &t, 0, &error, "blocks: [{name: a, box: [[0, 0], [1, 1]], cells: [10, 10], split: 2}]"));
    tiling_mark(&t, 0, wall_and_hole);
    assert_ok(tiling_layout(&t, &error));
    assert_int_equal(t.layout.part_count, 3);
    assert_int_equal(t.layout.piece_count, 5);
    assert_int_equal(t.layout.interface_count, 3);
    assert_near(tiling_check(&t, 1e-14).inner, 3, 1e-14);

    tiling_mark(&t, 0, layered);
    assert_ok(tiling_layout(&t, &error));
    assert_int_equal(t.layout.piece_count, 2 + 10);
    assert_int_equal(t.layout.interface_count, 1 + 5);
    assert_near(tiling_check(&t, 1e-14).inner, 1, 1e-14);

    tiling_mark(&t, 0, nothing);
    assert_refused(tiling_layout(&t, &error), "no cell is active");
}

static void random_inactive_cells_leave_a_tiling(void **state)
{
    (void)state;
    uint64_t seed = 11;
    for (int trial = 0; trial < 12; trial++) {
        TILING(t);
        Error error;
        const Unit unit = {.sample = {.dimension = 3, .n = 3, .fill = (MshFill)(trial % 2)}};
        assert_ok(
            tiling_domain(&t, 0, &error,
                          "blocks:\n- {name: a, box: [[-1, 0, 0], [0, 1, 1]], cells: [6, 7, 6]}\n"
                          "- {name: b, mesh: %s}\n"
                          "- {name: c, box: [[-1, 1, 0.3], [1, 2, 2]], cells: [12, 4, 5]}\n"
                          "split: 3",
                          tiling_file(&t, 17, 1, &unit)));
        for (int b = 0; b < 3; b++) {
            const int64_t count = t.domain.meshes[b].cell_count;
            t.domain.open[b] = NEW(&t.pool, uint8_t, count);
            for (int64_t c = 0; c < count; c++) {
                const int part = b == 1 ? 0 : (int)(7 * random_unit(&seed));
                t.domain.open[b][c] =
                    (uint8_t)(random_unit(&seed) < 0.06 * trial ? part : OPEN_ALL);
            }
        }
        assert_ok(tiling_layout(&t, &error));
        const Totals totals = tiling_check(&t, 1e-11);
        assert_true(trial == 0 ? fabs(totals.contact - 2.4) < 1e-12 : totals.contact < 2.4);
    }
}

static void meshes_fall_into_connected_parts_of_one_size(void **state)
{
    (void)state;
    for (int k = 0; k < 4; k++) {
        TILING(t);
        Error error;
        const Unit unit = {.sample = {.dimension = 2 + k % 2, .n = 4, .jitter = 0.2}};
        assert_ok(tiling_domain(&t, k % 2 ? 2 : 5, &error,
                                "blocks: [{name: a, mesh: %s, split: %s}]",
                                tiling_file(&t, 17, 1, &unit), k & 2 ? "auto" : "150"));
        assert_ok(tiling_layout(&t, &error));
        const Layout first = t.layout;
        assert_true(k & 2 ? first.part_count > 4 : first.part_count == 150);
        assert_int_equal(first.piece_count, first.part_count);
        assert_near(tiling_check(&t, 1e-12).outer, 2 * t.domain.dimension, 1e-12);
        const double mean = (double)t.domain.meshes->cell_count / first.piece_count;
        assert_ok(tiling_layout(&t, &error));
        for (int p = 0; p < first.piece_count; p++) {
            assert_near(first.pieces[p].cell_count / mean, 1, 0.5);
            assert_memory_equal(first.pieces[p].cells, t.layout.pieces[p].cells,
                                (size_t)first.pieces[p].cell_count * sizeof(int));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(given_counts_cut_evenly),
        cmocka_unit_test(a_subdomain_too_large_to_number_is_refused),
        cmocka_unit_test(automatic_parts_keep_their_size_in_any_block),
        cmocka_unit_test(blocks_that_are_small_or_have_mortar_cells_stay_whole),
        cmocka_unit_test(automatic_cuts_suit_both_sides_of_a_contact),
        cmocka_unit_test(closed_cells_cut_parts_into_pieces),
        cmocka_unit_test(random_inactive_cells_leave_a_tiling),
        cmocka_unit_test(meshes_fall_into_connected_parts_of_one_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
