#include "support.h"
#include "support_layout.h"

static void halving_keeps_and_shares_lines(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    assert_ok(tiling_domain(&t, 0, &error,
                            "blocks:\n- {name: a, box: [[0, 0.1], [1, 0.8]], cells: [3, 7]}\n"
                            "- {name: b, box: [[1, 0.1], [2, 0.8]], cells: [3, 21]}\n"
                            "- {name: c, nodes: [[2, 3, 7], [0.1, 0.8]]}"));
    const Mesh coarse = t.domain.meshes[0];
    assert_near(domain_refined_cells(&t.domain, 1, 3), 63 * 64, 0);
    assert_ok(domain_refine(&t.pool, &t.domain, 1, &error));
    assert_ok(domain_refine(&t.pool, &t.domain, 2, &error));
    const Mesh *meshes = t.domain.meshes;
    assert_int_equal(meshes[1].cell_count, 63 * 64);
    for (size_t i = 0; i <= 7; i++)
        assert_near(meshes[0].nodes[1][8 * i], coarse.nodes[1][i], 0);
    for (size_t i = 0; i <= 56; i++)
        assert_near(meshes[0].nodes[1][i], meshes[1].nodes[1][3 * i], 0);
    for (int i = 0; i <= 16; i++)
        assert_near(meshes[2].nodes[0][i], i <= 8 ? 2 + i / 8.0 : i / 2.0 - 1, 0);
    assert_near(t.domain.bounds.upper.x[0], 7, 0);
}

static void sizes_past_the_limits_are_refused(void **state)
{
    (void)state;
    static const struct {
        const char *box, *cells;
        int refine;
        const char *message;
    } CASES[] = {
        {"[[0, 0], [1, 1]]", "[2000000, 2000000]", 0, "cells"},
        {"[[0, 0], [1, 1]]", "[1000, 1000]", 12, "cells; the limit"},
        {"[[0, 0], [1, 1]]", "[100000, 1]", 8, "cells along x"},
        {"[[0, 0], [1, 1]]", "[1, 1]", 2000000000, "refinement must be from 0 to 20"},
        {"[[7e6, 0], [7000000.001, 1]]", "[10, 1]", 8, "too fine"},
        {"[[0, 0], [1e-80, 1]]", "[10, 1]", 0, "unit of length"},
    };
    for (size_t k = 0; k < sizeof CASES / sizeof *CASES; k++) {
        TILING(t);
        Error error;
        assert_refused(tiling_domain(&t, CASES[k].refine, &error,
                                     "blocks: [{name: a, box: %s, cells: %s}]", CASES[k].box,
                                     CASES[k].cells),
                       CASES[k].message);
    }
}

static void meshes_are_checked_like_grids(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    const char *path = tiling_file(&t, 17, 1, &(Unit){.sample = {.dimension = 3, .n = 2}});
    assert_refused(tiling_domain(&t, 9, &error, "blocks: [{name: a, mesh: %s}]", path),
                   "cells; the limit for a mesh");
    assert_refused(tiling_domain(&t, 0, &error,
                                 "blocks: [{name: a, mesh: %s},"
                                 " {name: b, box: [[1, 0], [2, 1]], cells: [1, 1]}]",
                                 path),
                   "'b' is 2D but block 'a' is 3D");
}

static void the_faces_on_a_side_make_up_that_side(void **state)
{
    (void)state;
    for (int k = 0; k < 4; k++) {
        TILING(t);
        Error error;
        const Unit unit = {.sample = {.dimension = 3, .n = 3, .jitter = 0.2},
                           .shift = {{k & 2 ? 7e6 : 0, 0, 0}}};
        const char *grid = "box: [[x0, 0, 0], [x0 + 1, 1, 1]], cells: [3, 1, 2]";
        assert_ok(tiling_domain(
            &t, 1, &error, "constants: {x0: %g}\nblocks: [{name: a, %s}]", unit.shift.x[0],
            k & 1 ? grid : pool_format(&t.pool, "mesh: %s", tiling_file(&t, 17, 1, &unit))));
        double area[6] = {0};
        for (int64_t c = 0; c < t.domain.meshes->cell_count; c++) {
            Cell cell;
            mesh_cell(t.domain.meshes, c, &cell);
            for (int face = 0; face < shape_info(cell.shape)->side_count; face++)
                for (int side = 0; side < 6; side++)
                    if (domain_face_on_side(&cell, face, t.domain.bounds, side))
                        area[side] += cell_side(&cell, face).area;
        }
        for (int side = 0; side < 6; side++)
            assert_near(area[side], 1, 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(halving_keeps_and_shares_lines),
        cmocka_unit_test(sizes_past_the_limits_are_refused),
        cmocka_unit_test(meshes_are_checked_like_grids),
        cmocka_unit_test(the_faces_on_a_side_make_up_that_side),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
