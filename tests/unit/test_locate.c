#include "mesh/locate.h"
#include "support.h"
#include "support_layout.h"

static Status probe_at(const Tiling *t, Point point, Site *site, Error *error)
{
    return locate_probe(&t->layout, &(Probe){.name = "p", .at = {.value = point}}, site, error);
}

static Cell cell_of(const Tiling *t, int piece, int64_t index)
{
    Cell cell;
    mesh_cell(&t->domain.meshes[t->layout.pieces[piece].block], index, &cell);
    return cell;
}

static unsigned open_west(Point p)
{
    return p.x[0] < 1.5 ? OPEN_ALL : 0;
}

static void a_probe_on_a_line_takes_the_upper_cell(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    assert_ok(
        tiling_domain(&t, 0, &error,
                      "blocks:\n- {name: a, box: [[0, 0], [1, 1]], cells: [10, 10], split: 2}\n"
                      "- {name: b, box: [[1, 0], [2, 1]], cells: [4, 5]}"));
    tiling_mark(&t, 1, open_west);
    assert_ok(tiling_layout(&t, &error));
    static const struct {
        Point point;
        int piece, cell;
    } CASES[] = {{{{0.1 + 0.2, 0.7 - 0.2}}, 2, 53},
                 {{{0.3 - 1e-10, 0.7}}, 2, 72},
                 {{{0, 0}}, 0, 0},
                 {{{0.55, 1}}, 3, 95},
                 {{{1, 0.4}}, 4, 8},
                 {{{1.5, 1}}, 4, 17}};
    Site site;
    for (size_t k = 0; k < sizeof CASES / sizeof *CASES; k++) {
        assert_ok(probe_at(&t, CASES[k].point, &site, &error));
        assert_int_equal(site.piece, CASES[k].piece);
        assert_int_equal(site.cell, CASES[k].cell);
    }
    assert_refused(probe_at(&t, (Point){{1.6, 0.5}}, &site, &error), "inactive cell of block 'b'");
    assert_refused(probe_at(&t, (Point){{0.5, 1.000001}}, &site, &error), "outside the domain");
}

static void probes_are_found_in_meshes_far_from_the_origin(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (int k = 0; k < 8; k++) {
        TILING(t);
        Error error;
        const Unit unit = {
            .sample = {.dimension = 2 + k % 2, .n = 4, .fill = (MshFill)(k / 2 % 2), .jitter = 0.2},
            .turn = 0.3,
            .shift = {{0, k & 4 ? 7e6 : 0, 0}}};
        assert_ok(tiling_domain(&t, 0, &error, "blocks: [{name: a, mesh: %s, split: 3}]",
                                tiling_file(&t, 17, 1, &unit)));
        assert_ok(tiling_layout(&t, &error));
        const Mesh *mesh = t.domain.meshes;
        Site site;
        for (int v = 0; v < mesh->vertex_count + 50; v++) {
            Point point = {{random_unit(&seed), random_unit(&seed), k % 2 * random_unit(&seed)}};
            point = v < mesh->vertex_count ? mesh->vertices[v] : unit_place(&unit, point);
            assert_ok(probe_at(&t, point, &site, &error));
            const Cell cell = cell_of(&t, site.piece, site.cell);
            assert_near(point_norm(point_sub(cell_point(&cell, site.reference), point)), 0, 1e-8);
            double values[MAX_CORNERS];
            shape_functions(cell.shape, site.reference, values, NULL);
            for (int c = 0; c < shape_info(cell.shape)->corner_count; c++)
                assert_true(values[c] > -1e-6);
        }
        assert_refused(probe_at(&t, unit_place(&unit, (Point){{0.5, 1.001}}), &site, &error),
                       "outside");
    }
}

/* The open length of a well, all of whose cells must be distinct and on its axis. */
static double well_length(Tiling *t, int well)
{
    Error error;
    Perforation *items;
    int count;
    assert_ok(locate_well(&t->pool, &t->layout, well, &items, &count, &error));
    double length = 0;
    for (int k = 0; k < count; k++) {
        assert_true(k == 0 || items[k - 1].piece < items[k].piece ||
                    (items[k - 1].piece == items[k].piece && items[k - 1].cell < items[k].cell));
        const Cell cell = cell_of(t, items[k].piece, items[k].cell);
        const Bounds bounds = cell_bounds(&cell);
        for (int a = 0; a < 2; a++)
            assert_near(items[k].centre.x[a], (bounds.lower.x[a] + bounds.upper.x[a]) / 2,
                        (bounds.upper.x[a] - bounds.lower.x[a]) / 2 + 1e-12);
        assert_true(items[k].length < bounds.upper.x[2] - bounds.lower.x[2] + 1e-12);
        length += items[k].length;
    }
    return length;
}

static void each_stretch_of_a_well_is_in_one_cell(void **state)
{
    (void)state;
    for (int k = 0; k < 4; k++) {
        TILING(t);
        Error error;
        const Unit unit = {
            .sample = {
                .dimension = 3, .n = 4, .fill = (MshFill)(k % 2), .jitter = k & 2 ? 0.2 : 0}};
        assert_ok(tiling_domain(&t, 0, &error,
                                "blocks:\n- {name: a, mesh: %s}\n"
                                "- {name: b, box: [[0, 0, 1], [1, 1, 3]], cells: [4, 3, 5]}\n"
                                "- {name: c, box: [[1, 0, 0.3], [2, 1, 4]], cells: [2, 2, 7]}\n"
                                "split: 2\nwells:\n"
                                "  plain: {at: [0.31, 0.47], radius: 1e-3, rate: 1}\n"
                                "  edge: {at: [0.5, 0.5], radius: 1e-3, rate: 1}\n"
                                "  face: {at: [0.4, 0.4], radius: 1e-3, rate: 1}\n"
                                "  corner: {at: [0, 1], radius: 1e-3, rate: 1}\n"
                                "  between: {at: [1, 0.5], radius: 1e-3, rate: 1}\n"
                                "  short: {at: [0.5, 0.3], z: [0.1, 1.8], radius: 1e-3, rate: 1}\n",
                                tiling_file(&t, 17, 1, &unit)));
        assert_ok(tiling_layout(&t, &error));
        static const double LENGTHS[] = {3, 3, 3, 3, 4, 1.7};
        for (int well = 0; well < 6; well++)
            assert_near(well_length(&t, well), LENGTHS[well], 1e-10);
    }
}

static unsigned closed_in_places(Point p)
{
    return p.x[0] > 0.5 && p.x[2] > 0.5 ? 5 : OPEN_ALL;
}

static void wells_take_open_darcy_cells_only(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    assert_ok(tiling_domain(
        &t, 0, &error,
        "blocks:\n- {name: a, box: [[0, 0, 0], [1, 1, 1]], cells: [2, 2, 2]}\n"
        "- {name: b, box: [[0, 0, 1], [2, 1, 2]], cells: [2, 2, 2], physics: stokes}\nwells:\n"
        "  line: {at: [0.5, 0.5], radius: 1e-3, rate: 1}\n"
        "  closed: {at: [0.7, 0.7], z: [0.5, 1], radius: 1e-3, rate: 1}\n"
        "  free: {at: [1.5, 0.5], radius: 1e-3, rate: 1}\n"
        "  astray: {at: [-5, 0.5], radius: 1e-3, rate: 1}\n"
        "  deep: {at: [0.2, 0.2], z: [-3, 0], radius: 1e-3, rate: 1}\n"));
    tiling_mark(&t, 0, closed_in_places);
    assert_ok(tiling_layout(&t, &error));
    Perforation *items;
    int count;
    assert_ok(locate_well(&t.pool, &t.layout, 0, &items, &count, &error));
    assert_int_equal(count, 1); /* it is shut where its column is closed */
    assert_int_equal(items[0].cell, 3);
    assert_near(items[0].centre.x[2], 0.25, 0);
    static const char *const MESSAGES[] = {"inactive or closed", "only to Stokes",
                                           "outside the domain", "within its range of z"};
    for (int well = 1; well < 5; well++)
        assert_refused(locate_well(&t.pool, &t.layout, well, &items, &count, &error),
                       MESSAGES[well - 1]);
}

static void a_well_in_two_dimensions_has_one_cell(void **state)
{
    (void)state;
    TILING(t);
    Error error;
    assert_ok(tiling_domain(&t, 0, &error,
                            "blocks: [{name: a, box: [[0, 0], [1, 1]], cells: [4, 4]}]\n"
                            "wells: {w: {at: [0.5, 0.3], radius: 1e-3, rate: 1}}"));
    assert_ok(tiling_layout(&t, &error));
    Perforation *items;
    int count;
    assert_ok(locate_well(&t.pool, &t.layout, 0, &items, &count, &error));
    assert_int_equal(count, 1);
    assert_int_equal(items->cell, 6);
    assert_near(items->length, 1, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_probe_on_a_line_takes_the_upper_cell),
        cmocka_unit_test(probes_are_found_in_meshes_far_from_the_origin),
        cmocka_unit_test(each_stretch_of_a_well_is_in_one_cell),
        cmocka_unit_test(wells_take_open_darcy_cells_only),
        cmocka_unit_test(a_well_in_two_dimensions_has_one_cell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
