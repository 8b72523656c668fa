/* The Stokes mortar, for random values of its unknowns. */
#include "base/dense.h"
#include "mortar/skeleton.h"
#include "subdomain/stokes_boundary.h"
#include "support.h"
#include "support_scene.h"

#define JUNCTION                                                                                   \
    "physics: stokes\nsplit: 2\nblocks:\n"                                                         \
    "- {name: a, box: [[0, 0], [2, 1]], cells: [7, 2]}\n"                                          \
    "- {name: b, box: [[0, 1], [0.9, 2]], cells: [5, 4]}\n"                                        \
    "- {name: c, box: [[0.9, 1], [2, 2]], cells: [4, 3]}\n"
#define COLUMNS                                                                                    \
    "physics: stokes\nsplit: 2\nblocks:\n"                                                         \
    "- {name: a, box: [[0, 0, 0], [2, 1, 1]], cells: [5, 2, 3]}\n"                                 \
    "- {name: b, box: [[0, 1, 0], [1, 2, 1]], cells: [4, 3, 4]}\n"                                 \
    "- {name: c, box: [[1, 1, 0], [2, 2, 1]], cells: [3, 4, 5]}\n"
#define BED "- {name: bed, physics: darcy, scheme: %s, box: [[0.1, -1], [1.5, 0]], cells: [9, 2]}\n"

typedef struct {
    Skeleton skeleton;
    double *mortar;
} Mortars;

static Mortars mortars_of(Scene *scene)
{
    Error error;
    SkeletonInput input = {.layout = &scene->layout,
                           .owner = NEW(&scene->pool, int, scene->layout.piece_count)};
    assert_ok(stokes_boundary_create(&scene->pool, &scene->layout, scene->media, &input.restraints,
                                     &error));
    Mortars mortars;
    assert_ok(skeleton_create(&scene->pool, &input, &scene->warnings, &mortars.skeleton, &error));
    uint64_t seed = 3;
    mortars.mortar = NEW(&scene->pool, double, mortars.skeleton.size);
    for (int64_t i = 0; i < mortars.skeleton.size; i++)
        mortars.mortar[i] = random_unit(&seed) - 0.5;
    return mortars;
}

static double *ports_of(Pool *pool, const Mortars *mortars, int piece)
{
    const Coupling *coupling = &mortars->skeleton.couplings[piece];
    double *ports = NEW(pool, double, coupling->port_count);
    for (int l = 0; l < coupling->link_count; l++) {
        const Group *group = &mortars->skeleton.groups[coupling->links[l].group];
        const Sparse q = sparse_columns(&coupling->q, coupling->links[l].offset, group->size);
        sparse_apply(&q, 1, mortars->mortar + group->first, ports);
    }
    return ports;
}

static double net_outflow(Scene *scene, const Mortars *mortars, int piece)
{
    const Coupling *coupling = &mortars->skeleton.couplings[piece];
    const double *ports = ports_of(&scene->pool, mortars, piece);
    const int64_t d = scene->domain.dimension;
    double sum = 0;
    if (scene_medium(scene, piece)->block->physics == PHYSICS_DARCY) {
        for (int k = 0; k < coupling->port_count; k++)
            sum += ports[k];
        return sum;
    }
    KeyTable nodes = {.pool = &scene->pool};
    for (int f = 0; f < coupling->facet_count; f++) {
        Sheet sheet;
        Point outflows[MAX_SHEET_NODES];
        sheet_create(&scene->domain.meshes[scene->layout.pieces[piece].block], coupling->facets[f],
                     &sheet);
        sheet_outflows(&sheet, outflows);
        for (int k = 0; k < sheet_node_count(&sheet); k++)
            sum += vector_dot(d, outflows[k].x,
                              ports + d * key_table_add(&nodes, sheet_key(&sheet, 0, k)));
    }
    assert_int_equal(nodes.count * d, coupling->port_count);
    return sum;
}

static void assert_outflows_cancel(Scene *scene)
{
    const Mortars mortars = mortars_of(scene);
    double net = 0, gross = 0;
    for (int p = 0; p < scene->layout.piece_count; p++) {
        const double outflow = net_outflow(scene, &mortars, p);
        net += outflow;
        gross += fabs(outflow);
    }
    assert_true(gross > 0.1);
    assert_near(net, 0, 1e-13 * gross);
}

static void outflows_cancel(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    static const char *const MORTARS[] = {"auto", "{space: P1}", "{space: P2, cells: 2}"};
    for (int m = 0; m < 3; m++) {
        assert_ok(
            scene_load(&scene, &error, JUNCTION BED "mortar: %s", m ? "rt1" : "tpfa", MORTARS[m]));
        assert_outflows_cancel(&scene);
        assert_ok(scene_load(&scene, &error, COLUMNS "mortar: %s", MORTARS[m]));
        assert_outflows_cancel(&scene);
    }
}

/* ∫ (λ − Qλ)·ν against 1, x, y and z for each side; and its square. */
typedef struct {
    double moments[2][4], square;
} Misses;

static Status add_misses(void *context, const Tile *tile, Error *error)
{
    (void)error;
    Misses *misses = context;
    for (int q = 0; q < tile->point_count; q++)
        for (int s = 0; s < 2; s++) {
            const double miss = tile->flux[q] - tile->projected[s][q];
            misses->moments[s][3] += tile->weights[q] * miss;
            vector_add(3, tile->weights[q] * miss, tile->points[q].x, misses->moments[s]);
            misses->square += tile->weights[q] * miss * miss;
        }
    return STATUS_OK;
}

static void assert_moments_kept(Scene *scene)
{
    Error error;
    const Mortars mortars = mortars_of(scene);
    Misses misses[3][3] = {0};
    for (int i = 0; i < scene->layout.interface_count; i++) {
        const int *piece = scene->layout.interfaces[i].piece;
        Misses *own =
            &misses[scene->layout.pieces[piece[0]].block][scene->layout.pieces[piece[1]].block];
        assert_ok(skeleton_visit(&mortars.skeleton, i, mortars.mortar, add_misses, own, &error));
    }
    for (int a = 0; a < 3; a++)
        for (int b = a; b < 3; b++) {
            assert_true(a == b ? misses[a][b].square < 1e-26 : misses[a][b].square > 1e-7);
            for (int k = 0; k < 8; k++)
                assert_near(misses[a][b].moments[k / 4][k % 4], 0, 1e-12);
        }
    assert_true(mortars.skeleton.condition > 0.5 && mortars.skeleton.condition < 1);
}

static void projections_keep_linear_moments(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    for (int given = 0; given < 2; given++) {
        const char *mortar = given ? "mortar: {space: P2, cells: 2}" : "";
        assert_ok(scene_load(&scene, &error, JUNCTION "%s", mortar));
        assert_moments_kept(&scene);
        assert_ok(scene_load(&scene, &error, COLUMNS "%s", mortar));
        assert_moments_kept(&scene);
    }
}

static void a_cross_point_is_one_group_of_four_sides(void **state)
{
    (void)state;
    SCENE(scene);
    Error error;
    assert_ok(scene_load(&scene, &error,
                         "physics: stokes\nblocks:\n"
                         "- {name: a, box: [[0, 0], [1, 1]], cells: [6, 6], split: 2}\n"));
    const Skeleton skeleton = mortars_of(&scene).skeleton;
    assert_int_equal(skeleton.group_count, 5);
    for (int g = 0; g < skeleton.group_count; g++)
        assert_int_equal(skeleton.groups[g].size, skeleton.groups[g].side_count == 4 ? 2 : 2 * 5);
    assert_near(skeleton.condition, 1, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outflows_cancel),
        cmocka_unit_test(projections_keep_linear_moments),
        cmocka_unit_test(a_cross_point_is_one_group_of_four_sides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
