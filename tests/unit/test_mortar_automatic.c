/* The automatic mortar on grids that do not match. */
#include "mesh/bounds.h"
#include "support.h"
#include "support_algebra.h"
#include "support_mortar.h"

static const char *const SCHEMES[][2] = {
    {"tpfa", "tpfa"}, {"rt1", "bdm1"}, {"rt1", "rt0"}, {"tpfa", "rt1"}};

static MortarFacts build_good(Rig *rig)
{
    Error error;
    assert_ok(rig_build(rig, NULL, &error));
    assert_sound(rig);
    assert_true(rig->skeleton.condition >= 0.25);
    return skeleton_facts(&rig->skeleton, 0);
}

static MortarFacts build_exact(Rig *rig)
{
    const MortarFacts facts = build_good(rig);
    assert_carries_uniform_flow(rig);
    return facts;
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static void all_small_pairs_of_grids(void **state)
{
    (void)state;
    for (int west = 1; west <= 9; west++)
        for (int east = 1; east <= 13; east++) {
            const char *const *scheme = SCHEMES[(west + east / 2) % 4];
            RIG(rig);
            rig_read(&rig, NULL, STRIPS, west, scheme[0], east, scheme[1]);
            assert_true(2 * build_exact(&rig).unknowns >= smaller(west, east));
        }
}

static void pairs_of_the_coarser_faces(void **state)
{
    (void)state;
    for (int degree = 0; degree < 2; degree++) {
        RIG(rig);
        rig_read(&rig, NULL, STRIPS, 23, SCHEMES[degree][0], 16, SCHEMES[degree][1]);
        const MortarFacts facts = build_exact(&rig);
        assert_string_equal(facts.space, degree ? "DP2" : "DP1");
        assert_string_equal(facts.projection, "sharp");
        assert_int_equal(facts.cells, 8);
        assert_int_equal(facts.unknowns, 8 * (degree + 2));
        const Table table = rig_table(&rig, 0);
        assert_near(table_distance(&rig, &table, (int[]){0, degree + 1, 0}, NULL), 0, 1e-12);
    }
}

static void nearly_equal_grids_take_wider_cells(void **state)
{
    (void)state;
    RIG(rig);
    rig_read(&rig, NULL, STRIPS, 60, "tpfa", 61, "tpfa");
    assert_int_equal(build_exact(&rig).cells, 20);
}

static void nested_grids_take_the_coarser_trace(void **state)
{
    (void)state;
    for (int degree = 0; degree < 2; degree++) {
        RIG(rig); /* each side is the finer along one axis */
        rig_read(&rig, NULL, SLABS, 3, 4, SCHEMES[degree][0], 9, 2, SCHEMES[degree][1]);
        const MortarFacts facts = build_exact(&rig);
        assert_string_equal(facts.space, "trace");
        assert_int_equal(facts.unknowns, 3 * 2 * (degree ? 4 : 1));
        assert_near(facts.condition, 1, 1e-12);
    }
    RIG(rig);
    rig_read(&rig, (MshSample[]){{.dimension = 3, .n = 4}},
             "split: none\nblocks: [{name: a, mesh: a}, "
             "{name: b, box: [[1, 0, 0], [2, 1, 1]], cells: [1, 2, 4]}]");
    const MortarFacts facts = build_exact(&rig);
    assert_string_equal(facts.space, "trace");
    assert_int_equal(facts.unknowns, 8);
}

static void random_grids_in_space(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int k = 0; k < 24; k++) {
        int n[4];
        for (int i = 0; i < 4; i++)
            n[i] = 1 + (int)(random_unit(&seed) * (k < 6 ? 5 : 10));
        const char *const *scheme = SCHEMES[k < 6 ? 1 + k % 3 : 0];
        RIG(rig);
        rig_read(&rig, NULL, SLABS, n[0], n[1], scheme[0], n[2], n[3], scheme[1]);
        assert_true(6 * build_exact(&rig).unknowns >= smaller(n[0], n[2]) * smaller(n[1], n[3]));
    }
}

static const char *graded(Pool *pool, int cells, double power, bool mirrored)
{
    const char *text = "0";
    for (int k = 1; k <= cells; k++) {
        const double at = (double)k / cells;
        text = pool_format(pool, "%s, %.17g", text,
                           mirrored ? 1 - pow(1 - at, power) : pow(at, power));
    }
    return text;
}

static void grids_graded_against_each_other(void **state)
{
    (void)state;
    for (int power = 2; power <= 4; power++) {
        RIG(rig);
        rig_read(&rig, NULL,
                 "split: none\nblocks:\n- {name: a, nodes: [[0, 1], [%s]]}\n"
                 "- {name: b, nodes: [[1, 2], [%s]]}",
                 graded(&rig.pool, 40, power, false), graded(&rig.pool, 37, power, true));
        assert_true(build_exact(&rig).cells >= 3);
    }
}

/* Turns the domain about a skew axis, so that no interface lies across a coordinate axis. */
static void tilt(Rig *rig)
{
    const Tensor turn = {{{0.36, 0.48, -0.8}, {-0.8, 0.6, 0}, {0.48, 0.64, 0.6}}};
    for (int b = 0; b < 2; b++) {
        Mesh *mesh = &rig->domain.meshes[b];
        Point *vertices = (Point *)mesh->vertices;
        for (int64_t v = 0; v < mesh->vertex_count; v++)
            vertices[v] = tensor_apply(&turn, vertices[v]);
        mesh->bounds = bounds_around((int)mesh->vertex_count, vertices);
    }
    rig->domain.bounds = bounds_join(rig->domain.meshes[0].bounds, rig->domain.meshes[1].bounds);
}

/* Moves the inner vertices of the plane x = 1 within it. */
static void shake(Mesh *mesh, double by, uint64_t *seed)
{
    Point *vertices = (Point *)mesh->vertices;
    for (int64_t v = 0; v < mesh->vertex_count; v++)
        for (int a = 1; a < 3; a++)
            if (vertices[v].x[0] == 1 && vertices[v].x[a] > 0 && vertices[v].x[a] < 1)
                vertices[v].x[a] += by * (2 * random_unit(seed) - 1);
}

static void unstructured_faces(void **state)
{
    (void)state;
    const int sizes[][2] = {{1, 2}, {2, 3}, {3, 2}, {3, 3}, {7, 5}, {6, 6}};
    uint64_t seed = 2;
    for (int k = 0; k < 12; k++) {
        const int *n = sizes[k / 2];
        const char *const *scheme = SCHEMES[k < 8 ? k % 4 : 0];
        const MshSample samples[] = {{.dimension = 3, .n = n[0]},
                                     {.dimension = 3,
                                      .n = n[1],
                                      .fill = k % 2 ? FILL_BOXES : FILL_SIMPLICES,
                                      .offset = {{1}}}};
        RIG(rig);
        rig_read(
            &rig, samples,
            "split: none\nblocks: [{name: a, mesh: a, scheme: %s}, {name: b, mesh: b, scheme: %s}]",
            scheme == SCHEMES[1] || scheme == SCHEMES[2] ? "rt1" : "rt0",
            scheme == SCHEMES[1] || scheme == SCHEMES[3] ? "bdm1" : "rt0");
        for (int b = 0; b < 2; b++)
            shake(&rig.domain.meshes[b], 0.15 / n[b], &seed);
        if (k % 3 == 0)
            tilt(&rig);
        assert_true(5 * build_exact(&rig).unknowns >= smaller(n[0], n[1]) * smaller(n[0], n[1]));
    }
}

static void triangles_against_stretched_bricks(void **state)
{
    (void)state;
    const int bricks[][2] = {{1, 1}, {1, 7}, {2, 31}, {3, 2}, {13, 11}};
    for (size_t k = 0; k < sizeof bricks / sizeof *bricks; k++) {
        RIG(rig);
        rig_read(&rig, (MshSample[]){{.dimension = 3, .n = 5}},
                 "split: none\nblocks: [{name: a, mesh: a}, "
                 "{name: b, box: [[1, 0, 0], [2, 1, 1]], cells: [1, %d, %d]}]",
                 bricks[k][0], bricks[k][1]);
        assert_true(build_exact(&rig).unknowns >= (k ? 3 : 1));
    }
}

static void scattered_holes(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int k = 1; k <= 6; k++) {
        RIG(rig);
        rig_read(&rig, NULL, SLABS, 9, 11, "tpfa", 13, 8 + k, "tpfa");
        for (int b = 0; b < 2; b++)
            for (int64_t cell = 1 - b; cell < rig.domain.meshes[b].cell_count; cell += 2)
                if (random_unit(&seed) < 0.1 * k)
                    rig_close(&rig, b, cell);
        assert_true(build_good(&rig).cells >= 6);
    }
}

static void build_placed(Rig *rig, const char *mortar, double offset, double size)
{
    Error error;
    rig_read(rig, NULL,
             "split: none\nconstants: {o: %.17g, h: %.17g}\nmortar: %s\nblocks:\n"
             "- {name: a, box: [[o, o, o], [o + h, o + h, o + h]], cells: [1, 6, 7]}\n"
             "- {name: b, box: [[o + h, o, o + h/8], [o + 2*h, o + h, o + h]], cells: [1, 9, 10]}",
             offset, size, mortar);
    assert_ok(rig_build(rig, NULL, &error));
}

static void place_and_size_do_not_matter(void **state)
{
    (void)state;
    const char *const mortars[] = {"auto", "{space: P2, cells: 2, projection: sharp}"};
    const double places[][3] = {{7e6, 1, 1e-6}, {0, 1e-9, 1e-12}, {0, 1e9, 1e-12}};
    for (int k = 0; k < 6; k++) {
        const double *place = places[k / 2];
        RIG(plain);
        RIG(moved);
        build_placed(&plain, mortars[k % 2], 0, 1);
        build_placed(&moved, mortars[k % 2], place[0], place[1]);
        assert_int_equal(moved.skeleton.size, plain.skeleton.size);
        assert_near(moved.skeleton.condition, plain.skeleton.condition, place[2]);
        for (int s = 0; s < 2; s++)
            assert_dense_near(dense_of_sparse(&moved.pool, &moved.skeleton.couplings[s].q),
                              dense_of_sparse(&plain.pool, &plain.skeleton.couplings[s].q),
                              place[2]);
    }
}

static void a_large_interface_stays_sparse(void **state)
{
    (void)state;
    Error error;
    RIG(rig);
    rig_read(&rig, NULL, SLABS, 40, 57, "tpfa", 59, 40, "tpfa");
    assert_ok(rig_build(&rig, NULL, &error));
    assert_true(rig.skeleton.size > 1000);
    for (int s = 0; s < 2; s++)
        assert_true(sparse_entries(&rig.skeleton.couplings[s].q) < 100 * rig.skeleton.size);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_small_pairs_of_grids),
        cmocka_unit_test(pairs_of_the_coarser_faces),
        cmocka_unit_test(nearly_equal_grids_take_wider_cells),
        cmocka_unit_test(nested_grids_take_the_coarser_trace),
        cmocka_unit_test(random_grids_in_space),
        cmocka_unit_test(grids_graded_against_each_other),
        cmocka_unit_test(unstructured_faces),
        cmocka_unit_test(triangles_against_stretched_bricks),
        cmocka_unit_test(scattered_holes),
        cmocka_unit_test(place_and_size_do_not_matter),
        cmocka_unit_test(a_large_interface_stays_sparse),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
