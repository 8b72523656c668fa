#include "support.h"
#include "support_scene.h"

#include <string.h>

#define SQUARE "blocks: [{name: a, box: [[0, 0], [1, 1]], cells: [4, 2], split: none}]\n"
#define CUBE "blocks: [{name: a, box: [[0, 0, 0], [1, 1, 1]], cells: [2, 3, 2], split: none}]\n"
#define MESH "blocks: [{name: a, mesh: %s, split: none}]\n"

static Status permeability_of(Scene *scene, int piece, double **values, Error *error)
{
    const Medium *medium = scene_medium(scene, piece);
    *values =
        NEW(&scene->pool, double, medium->components * scene->layout.pieces[piece].slot_count);
    return medium_piece_permeability(medium, &scene->layout, piece, *values, error);
}

static Cell cell_of(const Scene *scene, int piece, int slot)
{
    Cell cell;
    mesh_cell(&scene->domain.meshes[scene->layout.pieces[piece].block],
              layout_cell(&scene->layout, piece, slot), &cell);
    return cell;
}

static Status integrate_source(Scene *scene, double *total, double *uncertainty, Error *error)
{
    *total = *uncertainty = 0;
    for (int p = 0; p < scene->layout.piece_count; p++) {
        const int count = scene->layout.pieces[p].slot_count;
        double *values = NEW(&scene->pool, double, count), part = 0;
        TRY(medium_piece_source(scene_medium(scene, p), &scene->layout, p, values, &part, error));
        *uncertainty += part;
        for (int slot = 0; slot < count; slot++)
            *total += values[slot];
    }
    return STATUS_OK;
}

static void formulas_are_taken_at_centres(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    assert_ok(scene_load(
        &scene, &error,
        "blocks:\n"
        "- {name: a, box: [[-1, 0, 0], [0, 1, 1]], cells: [22, 9, 12], split: [2, 1, 2]}\n"
        "- {name: b, mesh: %s, split: 2}\n"
        "permeability: [2 + x, 1 + y*z, 3]\n",
        scene_mesh(&scene, (MshSample){.dimension = 3, .n = 2, .jitter = 0.1})));
    assert_null(scene.domain.open[0]);
    for (int p = 0; p < scene.layout.piece_count; p++) {
        double *k;
        assert_ok(permeability_of(&scene, p, &k, &error));
        const int count = scene.layout.pieces[p].slot_count;
        for (int slot = 0; slot < count; slot++) {
            const Cell cell = cell_of(&scene, p, slot);
            const Point at = cell_centre(&cell);
            assert_near(k[slot], 2 + at.x[0], 1e-15);
            assert_near(k[count + slot], 1 + at.x[1] * at.x[2], 1e-15);
            assert_near(k[2 * count + slot], 3, 0);
        }
    }
}

static void files_cover_the_domain_or_their_block(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    const char *path = scene_file(&scene, "1 4 9 16\n");
    assert_ok(scene_load(
        &scene, &error,
        "blocks:\n"
        "- {name: a, box: [[0, 0], [1, 1]], cells: [1, 1]}\n"
        "- {name: b, box: [[1, 0], [2, 1]], cells: [2, 1], split: none, permeability: {file: %s}}\n"
        "permeability: {file: %s, cells: [4, 1]}\n"
        "source: {file: %s, cells: [4, 1]}\n",
        path, path, path));
    double *k, total, uncertainty;
    assert_ok(permeability_of(&scene, 0, &k, &error));
    assert_int_equal(scene.media[0].components, 1);
    assert_near(k[0], 2, 1e-14); /* the geometric mean of 1 and 4 */
    assert_ok(permeability_of(&scene, 1, &k, &error));
    assert_int_equal(scene.media[1].components, 2);
    assert_memory_equal(k, ((double[]){1, 4, 9, 16}), 4 * sizeof *k);
    assert_ok(integrate_source(&scene, &total, &uncertainty, &error));
    assert_near(total, 15, 1e-14);
    assert_near(uncertainty, 0, 1e-12);
    assert_int_equal(scene.warnings.count, 0);

    assert_ok(scene_load(&scene, &error,
                         SQUARE "permeability: {file: %s, cells: [2, 2], box: [[0, 0], [0.5, 1]]}",
                         path));
    assert_int_equal(scene.warnings.count, 1);
    assert_non_null(strstr(scene.warnings.texts[0], "outside"));
}

static void bad_permeabilities_are_refused(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"x - 0.5", "case.yaml:2:15: the permeability is -0.375 at (0.125, 0.25)"},
        {"-1", "permeability is -1"},
        {"sqrt(0.5 - x)", "permeability is undefined (nan) at (0.625, 0.25)"},
        {"1/(y - 0.25)^2", "permeability is inf"},
        {"[1, -y]", "case.yaml:2:19: the permeability along y is -0.25"},
        {"[[1, 2], [2, 1]]", "[[1, 2], [2, 1]] at (0.125, 0.25) is not positive definite"},
        {"[[-1, 0.5], [0.5, -1]]", "positive definite"},
        {"[[0.1^2, 0.1*0.7], [0.1*0.7, 0.7^2]]", "positive definite"},
        {"[[1e-20, 1e-21], [2e-21, 1e-20]]", "not symmetric"},
        {"0", "no cell is active"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        SCENE(scene);
        Error error;
        double *k;
        Status status = scene_load(&scene, &error, SQUARE "permeability: %s", cases[i][0]);
        if (status == STATUS_OK)
            status = permeability_of(&scene, 0, &k, &error);
        assert_refused(status, cases[i][1]);
    }
    SCENE(scene);
    Error error;
    double *k;
    const char *mesh = scene_mesh(&scene, (MshSample){.dimension = 2, .n = 2});
    assert_refused(scene_load(&scene, &error, MESH "permeability: [1, 0]", mesh), "on a mesh");
    assert_refused(scene_load(&scene, &error, SQUARE "active: x > 2"), "case.yaml:2:9: no cell");

    /* Each 2 × 2 minor is definite, and the whole is not. */
    assert_ok(
        scene_load(&scene, &error, CUBE "permeability: [[1, .8, .8], [.8, 1, -.8], [.8, -.8, 1]]"));
    assert_refused(permeability_of(&scene, 0, &k, &error), "positive definite");
}

static void tensors_are_judged_without_a_scale(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    double *k;
    assert_ok(scene_load(
        &scene, &error, SQUARE "permeability: [[1e-170, 0.3e-180], [(0.1 + 0.2)*1e-180, 1e-190]]"));
    assert_ok(permeability_of(&scene, 0, &k, &error));
    assert_int_equal(scene.media->components, 4);
    assert_near(k[8], k[16], 0);
    const Cell cell = cell_of(&scene, 0, 0);
    Tensor tensor;
    assert_ok(medium_permeability(scene.media, &cell, 1, cell.corner, &tensor, &error));
    assert_near(tensor.a[1][0], k[8], 0);
    assert_near(tensor.a[1][1], 1e-190, 0);
}

static void zeros_close_cells_and_axes(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    assert_ok(scene_load(&scene, &error,
                         SQUARE
                         "active: x > 0.25\n"
                         "permeability: ['if(x < 0.25, -1, x < 0.75)', 'x < 0.5 or y > 0.5']\n"
                         "source: 1 + sqrt(x - 0.25)^2\n"));
    const uint8_t expected[] = {0, OPEN_ALL, 1, 0, 0, OPEN_ALL, OPEN_ALL, 2};
    assert_memory_equal(scene.domain.open[0], expected, sizeof expected);
    double total, uncertainty;
    assert_ok(integrate_source(&scene, &total, &uncertainty, &error));
    assert_near(total, (2 * 1.125 + 2 * 1.375 + 1.625) / 8, 1e-14);

    /* The cell conducts, so its corner, where the formula is 0, takes the centre's value. */
    assert_ok(scene_load(&scene, &error, SQUARE "permeability: [x, 1 + y]"));
    const Cell cell = cell_of(&scene, 0, 0);
    Tensor k[2];
    assert_ok(medium_permeability(scene.media, &cell, 2, cell.corner, k, &error));
    assert_near(k[0].a[0][0], 0.125, 0);
    assert_near(k[0].a[1][1], 1, 0);
    assert_near(k[1].a[0][0], 0.25, 0);

    assert_ok(scene_load(&scene, &error, SQUARE "physics: stokes\nactive: {file: %s}",
                         scene_file(&scene, "1 1 1 0 1 1 1 1")));
    for (int c = 0; c < 8; c++)
        assert_int_equal(scene.domain.open[0][c], c == 3 ? 0 : OPEN_ALL);
}

/* Each shape is cut into tasks along another axis, and the last task is a short one. */
static void large_blocks_are_marked_cell_by_cell(void **state)
{
    (void)state;
    const char *const blocks[] = {"box: [[0, 0, 0], [1, 1, 1]], cells: [9000, 2, 1]",
                                  "box: [[0, 0, 0], [1, 1, 1]], cells: [100, 90, 2]",
                                  "box: [[0, 0, 0], [1, 1, 1]], cells: [21, 22, 23]", NULL};
    for (size_t b = 0; b < sizeof blocks / sizeof *blocks; b++) {
        SCENE(scene);
        Error error;
        const char *block =
            blocks[b] ? blocks[b]
                      : pool_format(&scene.pool, "mesh: %s",
                                    scene_mesh(&scene, (MshSample){.dimension = 2, .n = 66}));
        assert_ok(scene_load(
            &scene, &error,
            "blocks: [{name: a, %s}]\nactive: x + y < sqrt(2)\npermeability: x > y/pi", block));
        for (int64_t c = 0; c < scene.domain.meshes->cell_count; c++) {
            Cell cell;
            mesh_cell(scene.domain.meshes, c, &cell);
            const Point p = cell_centre(&cell);
            const bool open = p.x[0] + p.x[1] < sqrt(2) && p.x[0] > p.x[1] / M_PI;
            assert_int_equal(domain_open(&scene.domain, 0, c), open ? OPEN_ALL : 0);
        }
    }
}

enum { GRID_KINDS = 6 };

/* The unit square (even kinds) or cube (odd), as a box grid, as simplices or as distorted boxes. */
static const char *unit_block(Scene *scene, int kind, int n)
{
    if (kind < 2)
        return pool_format(
            &scene->pool,
            kind ? "blocks: [{name: a, box: [[0, 0, 0], [1, 1, 1]], cells: [%d, %d, 3]}]\n"
                 : "blocks: [{name: a, box: [[0, 0], [1, 1]], cells: [%d, %d]}]\n",
            n, n);
    const MshSample sample = {.dimension = 2 + kind % 2,
                              .n = n,
                              .fill = kind < 4 ? FILL_SIMPLICES : FILL_BOXES,
                              .jitter = kind < 4 ? 0 : 0.15};
    return pool_format(&scene->pool, MESH, scene_mesh(scene, sample));
}

static void polynomial_sources_are_exact_and_certain(void **state)
{
    (void)state;
    for (int kind = 0; kind < GRID_KINDS; kind++) {
        SCENE(scene);
        Error error;
        const char *block = unit_block(&scene, kind, 4);
        const struct {
            const char *text;
            double integral;
        } sources[] = {{"3", 3},
                       {"x^2*y - y", -1.0 / 3},
                       {kind < 4 ? "x^5 + x^2*y^3" : "x^3", 0.25},
                       {kind < 4 ? "if(x < 0.25, 5, -1)" : "x", 0.5}};
        for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
            double total, uncertainty;
            assert_ok(scene_load(&scene, &error, "%ssource: %s", block, sources[i].text));
            assert_ok(integrate_source(&scene, &total, &uncertainty, &error));
            assert_near(total, sources[i].integral, 1e-13);
            assert_near(uncertainty, 0, 1e-12);
        }
    }
}

/* The shapes are wider than a cell; no sampling can promise to see one that is not. */
static void uncertainty_covers_the_quadrature_error(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int kind = 0; kind < GRID_KINDS; kind++) {
        SCENE(scene);
        Error error;
        const char *block = unit_block(&scene, kind, kind % 2 ? 3 : 8);
        for (int trial = 0; trial < 24; trial++) {
            const double c = trial == 0 ? 0.999 : 0.35 + 0.65 * random_unit(&seed);
            const char *const texts[] = {"y < c", "x + y < c", "x^2 + y^2 < c^2", "cos(9*c*x)"};
            const double integrals[] = {c, c * c / 2, M_PI * c * c / 4, sin(9 * c) / (9 * c)};
            double total, uncertainty;
            assert_ok(scene_load(&scene, &error, "%sconstants: {c: %.17g}\nsource: %s", block, c,
                                 texts[trial % 4]));
            assert_ok(integrate_source(&scene, &total, &uncertainty, &error));
            assert_near(total, integrals[trial % 4], uncertainty);
            assert_near(uncertainty, 0, trial % 4 == 3 ? 0.01 : 0.45);
        }
    }
    SCENE(scene);
    Error error;
    double total, uncertainty;
    assert_ok(scene_load(&scene, &error, SQUARE "source: (x - 0.4)^2 + (y - 0.3)^2 < 0.01"));
    assert_ok(integrate_source(&scene, &total, &uncertainty, &error));
    assert_true(uncertainty > 0 && uncertainty < total);
    assert_ok(scene_load(&scene, &error, SQUARE "source: log(0.5 - y)"));
    assert_refused(integrate_source(&scene, &total, &uncertainty, &error),
                   "2:9: the source is undefined");
}

static const Point inside = {{0.1, 0.3, 0}};

static void darcy_data_follow_from_the_pressure(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    assert_ok(scene_load(&scene, &error,
                         SQUARE
                         "permeability: [[2 + x, y/2], [y/2, 3]]\n"
                         "viscosity: 4\ndensity: 2\ngravity: [0, -5]\nexact: {pressure: x^2*y}"));
    const double x = inside.x[0], y = inside.x[1], gx = 2 * x * y, gy = x * x + 10;
    const Cell cell = cell_of(&scene, 0, 0);
    double pressure, source;
    Point velocity;
    assert_ok(medium_exact(scene.media, 1, &inside, &pressure, &velocity, NULL, &error));
    assert_ok(medium_source(scene.media, &cell, 1, &inside, &source, &error));
    assert_near(pressure, x * x * y, 1e-16);
    assert_near(velocity.x[0], -((2 + x) * gx + y / 2 * gy) / 4, 1e-14);
    assert_near(velocity.x[1], -(y / 2 * gx + 3 * gy) / 4, 1e-14);
    assert_near(source, -(gx + (2 + x) * 2 * y + x * y + gx / 2 + x * y) / 4, 1e-14);

    assert_ok(scene_load(&scene, &error,
                         SQUARE "permeability: [{file: %s, cells: [1, 2]}, 1 + y]\n"
                                "exact: {pressure: x^3 + y}",
                         scene_file(&scene, "2 8")));
    assert_ok(medium_exact(scene.media, 1, &inside, NULL, &velocity, NULL, &error));
    assert_ok(medium_source(scene.media, &cell, 1, &inside, &source, &error));
    assert_near(velocity.x[0], -6 * x * x, 1e-15);
    assert_near(source, -12 * x - 1, 1e-14);
    double total, uncertainty;
    assert_ok(integrate_source(&scene, &total, &uncertainty, &error));
    assert_near(total, -3 * 5 - 1, 1e-13);

    assert_ok(scene_load(&scene, &error, SQUARE "source: 7\nexact: {pressure: x^3}"));
    assert_ok(integrate_source(&scene, &total, &uncertainty, &error));
    assert_near(total, 7, 1e-14);
}

static void stokes_data_follow_from_the_solution(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    assert_ok(scene_load(&scene, &error,
                         SQUARE "physics: stokes\nviscosity: 3\ndensity: 2\ngravity: [0, -5]\n"
                                "exact: {velocity: [x^2*y, y^3], pressure: x*y}"));
    const double x = inside.x[0], y = inside.x[1];
    const Cell cell = cell_of(&scene, 0, 0);
    double source;
    Point force;
    Tensor gradient;
    assert_ok(medium_source(scene.media, &cell, 1, &inside, &source, &error));
    assert_ok(medium_force(scene.media, &cell, 1, &inside, &force, &error));
    assert_ok(medium_exact(scene.media, 1, &inside, NULL, NULL, &gradient, &error));
    assert_true(scene.media->has_force && scene.media->has_source);
    assert_near(source, 2 * x * y + 3 * y * y, 1e-15);
    assert_near(force.x[0], -3 * 4 * y + y, 1e-14); /* −μ(Δu + ∇f) + ∇p − ρg */
    assert_near(force.x[1], -3 * (12 * y + 2 * x) + x + 10, 1e-14);
    assert_near(gradient.a[0][1], x * x, 1e-16);
    assert_near(gradient.a[1][0], 0, 0);
}

static void sources_that_cancel_are_dropped(void **state)
{
    (void)state;
    const struct {
        const char *text;
        bool has_source;
    } cases[] = {
        {"exact: {pressure: 1 + x - 2*y}", false},
        {"exact: {pressure: exp(0.3*x)*sin(0.3*y)}", false},
        {"exact: {pressure: log((x + 1)^2 + y^2)}", false},
        {"physics: stokes\nexact: {pressure: 0, velocity: [sin(2*x)*cos(7*y), "
         "-2/7*cos(2*x)*sin(7*y)]}",
         false},
        {"exact: {pressure: exp(x)*sin(1.000000001*y)}", true},
        {"exact: {pressure: exp(x)*sin(y) + exp(-1e7*((x - 0.5)^2 + y^2))}", true},
        {"exact: {pressure: 'if(x > 0.9999, x^2, 0)'}", true},
        {"permeability: 1e-30\nexact: {pressure: (x - 7e6)^4}", true},
        {"source: 0\nexact: {pressure: x^2}", false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        SCENE(scene);
        Error error;
        assert_ok(scene_load(&scene, &error, SQUARE "%s", cases[i].text));
        if (scene.media->has_source != cases[i].has_source)
            fail_msg("%s", cases[i].text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formulas_are_taken_at_centres),
        cmocka_unit_test(files_cover_the_domain_or_their_block),
        cmocka_unit_test(bad_permeabilities_are_refused),
        cmocka_unit_test(tensors_are_judged_without_a_scale),
        cmocka_unit_test(zeros_close_cells_and_axes),
        cmocka_unit_test(large_blocks_are_marked_cell_by_cell),
        cmocka_unit_test(polynomial_sources_are_exact_and_certain),
        cmocka_unit_test(uncertainty_covers_the_quadrature_error),
        cmocka_unit_test(darcy_data_follow_from_the_pressure),
        cmocka_unit_test(stokes_data_follow_from_the_solution),
        cmocka_unit_test(sources_that_cancel_are_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
