#include "support.h"
#include "support_scene.h"

#include <string.h>

#define SQUARE "blocks: [{name: a, box: [[0, 0], [1, 1]], cells: [4, 4], split: none}]\n"

/* Integrals over the faces of one patch. */
typedef struct {
    int faces, walls;
    double area, value, coefficient, largest;
    Point vector;
} Totals;

static void add_face(const Scene *scene, int piece, const BoundaryFace *face, double level,
                     Totals *totals)
{
    SCRATCH(pool);
    Error error;
    Cell cell;
    FaceData data;
    mesh_cell(&scene->domain.meshes[scene->layout.pieces[piece].block], face->outer.facet.cell,
              &cell);
    assert_ok(
        boundary_sample(&pool, scene_medium(scene, piece), &cell, face, 3, level, &data, &error));
    totals->faces++;
    totals->walls += face->condition == CONDITION_WALL;
    for (int q = 0; q < data.count; q++) {
        assert_near(point_norm(point_sub(cell_point(&cell, data.reference[q]), data.point[q])), 0,
                    1e-12);
        totals->area += data.weight[q];
        totals->value += data.weight[q] * data.value[q];
        totals->coefficient += data.weight[q] * data.coefficient[q];
        totals->vector = point_add(totals->vector, data.weight[q], data.vector[q]);
        totals->largest = fmax(totals->largest, fabs(data.value[q]) + point_norm(data.vector[q]));
    }
}

/* With `name` NULL, over all patches. */
static Totals totals_from(const Scene *scene, const char *name, double level)
{
    Totals totals = {0};
    for (int p = 0; p < scene->layout.piece_count; p++) {
        const Boundary *boundary = &scene->boundaries[p];
        for (int i = 0; i < boundary->count; i++)
            if (!name || strcmp(boundary->faces[i].patch->name, name) == 0)
                add_face(scene, p, &boundary->faces[i], level, &totals);
    }
    return totals;
}

static Totals totals_of(const Scene *scene, const char *name)
{
    return totals_from(scene, name, 0);
}

static void the_first_match_wins(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    assert_ok(scene_load(&scene, &error,
                         "blocks:\n"
                         "- {name: a, box: [[0, 0], [1, 2]], cells: [4, 8], split: [2, 2]}\n"
                         "- name: b\n  box: [[1, 0], [2, 1]]\n  cells: [5, 5]\n  split: none\n"
                         "  boundary: {ymax: {flux: 3}}\n"
                         "boundary:\n"
                         "  default: {flux: 1}\n"
                         "  corner: {where: x + y < 0.5, pressure: 9}\n"
                         "  xmin: {pressure: y}\n"
                         "  xmax: {flux: 0}\n"
                         "  ymax: {where: x < 0.5, flux: 5}\n"));
    assert_int_equal(totals_of(&scene, "corner").faces, 4);
    assert_near(totals_of(&scene, "xmin").value, (4 - 0.25) / 2, 1e-14);
    assert_near(totals_of(&scene, "xmax").area, 1, 1e-14);
    assert_near(totals_of(&scene, "ymax").value, 3 + 5 * 0.5, 1e-14);
    assert_near(totals_of(&scene, "default").area, 1.5 + 1 + 0.5, 1e-14);
    assert_true(scene.boundaries[0].anchored);
    assert_near(scene.boundaries[0].level, 9, 0);
    assert_false(scene.boundaries[scene.layout.piece_count - 1].anchored);
}

static void physical_names_select_only_their_faces(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    const char *blocks = pool_format(
        &scene.pool,
        "blocks: [{name: a, mesh: %s}, {name: b, box: [[0, 1], [1, 2]], cells: [3, 3]}]\n",
        scene_mesh(&scene, (MshSample){.dimension = 2, .n = 4}));
    assert_ok(scene_load(&scene, &error,
                         "%sboundary: {west: {where: y > 0.25, pressure: 1}, xmax: {flux: 1}}",
                         blocks));
    assert_near(totals_of(&scene, "west").area, 0.75, 1e-14);
    assert_near(totals_of(&scene, "xmax").area, 2, 1e-14);
    assert_int_equal(totals_of(&scene, "default").faces, 0);
    const Status status = scene_load(&scene, &error, "%sboundary: {wesst: {pressure: 1}}", blocks);
    assert_refused(status, "case.yaml:2:12: the patch 'wesst'");
    assert_refused(status, "did you mean 'west'?");
    assert_refused(status, "ymax, default, 2, west");
}

static void senseless_patches_are_refused(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"boundary: {far: {where: x > 2, flux: 1}}", "'far' selects no face"},
        {"boundary: {all: {where: 1, flux: 1}, xmin: {flux: 2}}", "'xmin' selects no face"},
        {"permeability: [0, 1]\nboundary: {xmin: {flux: 2}}", "'xmin' selects no face"},
        {"boundary: {odd: {where: sqrt(x - 2), flux: 1}}", "undefined"},
        {"boundary: {xmin: {velocity: [1, 0]}}", "Stokes condition 'velocity'"},
        {"boundary: {xmin: {traction: [1, 0]}}", "Darcy block 'a'"},
        {"physics: stokes\nboundary: {default: {flux: 0}}", "Darcy condition 'flux'"},
        {"physics: stokes\nboundary: {ymax: {leakage: {pressure: 0, coefficient: 1}}}",
         "'leakage'"},
        {"boundary: {ymax: {leakage: {pressure: 0, coefficient: 0.9 - x}}}", "coefficient is -"},
        {"boundary: {xmin: {pressure: 1/x}}",
         "case.yaml:2:29: the boundary pressure is inf at (0, "},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        SCENE(scene);
        Error error;
        assert_refused(scene_load(&scene, &error, SQUARE "%s", cases[i][0]), cases[i][1]);
    }
}

static void faces_beside_inactive_cells_are_walls(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
#define HOLED SQUARE "active: max(abs(x - 0.5), abs(y - 0.5)) > 0.25\n"
    assert_ok(scene_load(&scene, &error, HOLED "boundary: {default: {pressure: 1}}"));
    assert_int_equal(totals_of(&scene, NULL).faces, 16);
    assert_ok(scene_load(&scene, &error,
                         HOLED "boundary: {lake: {where: abs(x - 0.3) < 0.06, pressure: 1}}"));
    assert_int_equal(totals_of(&scene, NULL).faces, 2);
    assert_ok(scene_load(&scene, &error, HOLED "exact: {pressure: x}"));
    assert_near(totals_of(&scene, "default").value, 0.5 * 6, 1e-14);
    assert_ok(scene_load(&scene, &error,
                         HOLED "physics: stokes\nboundary: {default: {velocity: [1, 0]}}"));
    const Totals stokes = totals_of(&scene, NULL);
    assert_int_equal(stokes.faces, 24);
    assert_int_equal(stokes.walls, 8);
    assert_near(stokes.vector.x[0], 4, 1e-14);
    assert_false(scene.boundaries->anchored);
}

/* The face of `a` at x = 1 is covered up to y = 0.7, and in 3D only up to z = 0.5. */
static void partly_covered_faces_carry_only_a_flux(void **state)
{
    (void)state;
    const char *const blocks[] = {
        "blocks: [{name: a, box: [[0, 0], [1, 1]], cells: [1, 1]}, {name: b, box: [[1, 0], [2, "
        "0.7]], cells: [2, 3]}]\n",
        "blocks: [{name: a, box: [[0, 0, 0], [1, 1, 1]], cells: [1, 1, 1]}, {name: b, box: [[1, 0, "
        "0], [2, 0.7, 0.5]], cells: [1, 3, 2]}]\n"};
    for (int i = 0; i < 2; i++) {
        SCENE(scene);
        Error error;
        const double depth = i ? 0.5 : 1, area = 1 - 0.7 * depth, moment = (1 - 0.49 * depth) / 2;
        const char *where =
            pool_format(&scene.pool, "abs(x - 1) + abs(y - %.17g) < 1e-12", moment / area);
        assert_ok(scene_load(&scene, &error, "%sboundary: {step: {where: %s, flux: y}}", blocks[i],
                             where));
        assert_near(totals_of(&scene, "step").area, area, 1e-14);
        assert_near(totals_of(&scene, "step").value, moment, 1e-14);
        assert_refused(scene_load(&scene, &error, "%sboundary: {step: {where: %s, pressure: 1}}",
                                  blocks[i], where),
                       "partly on an interface");
        assert_ok(scene_load(&scene, &error, "%sboundary: {default: {pressure: 1}}", blocks[i]));
        assert_int_equal(totals_of(&scene, "default").walls, 1);
    }
}

static void only_a_positive_leakage_anchors(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    assert_ok(scene_load(&scene, &error,
                         SQUARE "boundary: {ymax: {leakage: {pressure: 3, coefficient: 0}}}"));
    assert_false(scene.boundaries->anchored);
    const char *path = scene_file(&scene, "0 0 0 2");
    assert_ok(scene_load(
        &scene, &error,
        SQUARE "boundary: {ymax: {leakage: {pressure: x, coefficient: {file: %s, cells: [4, 1]}}}}",
        path));
    assert_true(scene.boundaries->anchored);
    assert_near(scene.boundaries->level, 0.875, 1e-15);
    assert_int_equal(totals_of(&scene, "ymax").walls, 3);
    assert_near(totals_of(&scene, "ymax").coefficient, 0.5, 1e-15);
}

static void exact_values_meet_their_conditions(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    assert_ok(scene_load(&scene, &error,
                         SQUARE "permeability: 3\nexact: {pressure: x^2 + 2*y}\n"
                                "boundary:\n  xmax: {flux: exact}\n  ymin: {flux: exact}\n"
                                "  ymax: {leakage: {pressure: exact, coefficient: 4}}\n"));
    assert_near(totals_of(&scene, "xmax").value, -6, 1e-14);
    assert_near(totals_of(&scene, "ymin").value, 6, 1e-14);
    assert_near(totals_of(&scene, "ymax").value, 1.0 / 3 + 2 + 6.0 / 4, 1e-14);
    assert_near(totals_of(&scene, "default").value, 1, 1e-14);

    /* σ = 3 [[2, 2y + 5], [2y + 5, −2]] − 7x I */
    assert_ok(scene_load(
        &scene, &error,
        SQUARE
        "physics: stokes\nviscosity: 3\n"
        "exact: {velocity: [x + y^2, 5*x - y], pressure: 7*x}\n"
        "boundary: {xmax: {traction: exact}, ymin: {pressure: exact}, xmin: {velocity: exact}}"));
    assert_near(totals_of(&scene, "xmax").vector.x[0], 6 - 7, 1e-14);
    assert_near(totals_of(&scene, "xmax").vector.x[1], 18, 1e-14);
    assert_near(totals_of(&scene, "ymin").value, 6 + 3.5, 1e-14);
    assert_near(totals_of(&scene, "xmin").vector.x[0], 1.0 / 3, 1e-14);
    assert_near(totals_of(&scene, "default").vector.x[1], 1.5, 1e-14);
}

/* Cutting cells out of a distorted mesh leaves a boundary of warped faces. */
static void exact_fluxes_balance_on_warped_faces(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    const MshSample sample = {.dimension = 3, .n = 3, .fill = FILL_BOXES, .jitter = 0.2};
    assert_ok(scene_load(&scene, &error,
                         "blocks: [{name: a, mesh: %s}]\nactive: x < 0.6 or y < 0.6\n"
                         "exact: {pressure: x + 2*y*z}\nboundary: {default: {flux: exact}}",
                         scene_mesh(&scene, sample)));
    const Totals totals = totals_of(&scene, NULL);
    assert_true(totals.largest > 1);
    assert_near(totals.value, 0, 1e-14);
}

static void water_at_rest_is_exactly_at_rest(void **state)
{
    (void)state;
    const char *const conditions[] = {
        "boundary: {default: {pressure: p}}",
        "boundary: {default: {leakage: {pressure: p, coefficient: 1e-9}}}",
        "physics: stokes\nboundary: {xmin: {traction: [p, 0]}, ymax: {traction: [0, -p]}}",
        "physics: stokes\nboundary: {default: {pressure: p}}"};
    for (size_t i = 0; i < 2 * sizeof conditions / sizeof *conditions; i++) {
        SCENE(scene);
        Error error;
        assert_ok(scene_load(
            &scene, &error,
            "blocks: [{name: a, box: [[0, -3001.7], [10, 0]], cells: [3, 97], split: none}]\n"
            "density: 998.2\ngravity: [0, -9.81]\nconstants: {p: %s - 9.81*y*998.2}\n%s",
            i % 2 ? "1.3 bar" : "0", conditions[i / 2]));
        assert_true(scene.boundaries->anchored);
        const double level = scene.boundaries->level;
        assert_near(level, i % 2 ? 1.3e5 : 0, 1e-7);
        assert_near(totals_from(&scene, NULL, level).largest, 0, 0);
        assert_true(totals_from(&scene, NULL, level + 1e-5).largest > 0);
    }
}

static double uncertainty_of(const Scene *scene)
{
    Error error;
    double uncertainty;
    assert_int_equal(scene->layout.piece_count, 1);
    assert_ok(boundary_uncertainty(scene->media, &scene->layout, 0, scene->boundaries, &uncertainty,
                                   &error));
    return uncertainty;
}

static void uncertainty_covers_the_quadrature_error(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    const char *const blocks[] = {
        SQUARE, "blocks: [{name: a, box: [[0, 0, 0], [1, 1, 1]], cells: [1, 4, 2], split: none}]\n",
        pool_format(&scene.pool, "blocks: [{name: a, mesh: %s, split: none}]\n",
                    scene_mesh(&scene, (MshSample){.dimension = 3, .n = 4}))};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++) {
        assert_ok(
            scene_load(&scene, &error, "%sboundary: {xmin: {flux: y^5 + (y < 0.5)}}", blocks[b]));
        assert_near(uncertainty_of(&scene), 0, 1e-12);
        for (int k = 0; k < 25; k++) {
            const double edge = 0.251 + 0.01 * k;
            assert_ok(scene_load(&scene, &error, "%sboundary: {xmin: {flux: y < %.17g}}", blocks[b],
                                 edge));
            assert_near(totals_of(&scene, "xmin").value, edge, uncertainty_of(&scene));
            assert_near(uncertainty_of(&scene), 0, 0.3);
        }
    }
    /* All that flows through this boundary is rounding error. */
    assert_ok(scene_load(&scene, &error,
                         SQUARE "physics: stokes\nboundary: {xmax: {velocity: [sin(pi*x), 0]}}"));
    assert_true(totals_of(&scene, "xmax").vector.x[0] != 0);
    assert_near(totals_of(&scene, "xmax").vector.x[0], 0, uncertainty_of(&scene));
    assert_near(uncertainty_of(&scene), 0, 1e-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_match_wins),
        cmocka_unit_test(physical_names_select_only_their_faces),
        cmocka_unit_test(senseless_patches_are_refused),
        cmocka_unit_test(faces_beside_inactive_cells_are_walls),
        cmocka_unit_test(partly_covered_faces_carry_only_a_flux),
        cmocka_unit_test(only_a_positive_leakage_anchors),
        cmocka_unit_test(exact_values_meet_their_conditions),
        cmocka_unit_test(exact_fluxes_balance_on_warped_faces),
        cmocka_unit_test(water_at_rest_is_exactly_at_rest),
        cmocka_unit_test(uncertainty_covers_the_quadrature_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
