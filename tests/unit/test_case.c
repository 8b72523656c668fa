/* What the keys of a case become. */
#include "support_reader.h"

#include <string.h>

static void fills_in_the_defaults(void **state)
{
    (void)state;
    Warnings w = {0};
    const Case *c = READ_GOOD(&w, "blocks: [{" UNIT_BOX "}, {name: block0, " UNIT_BOX "}]");
    assert_string_equal(c->title, "");
    assert_true(c->viscosity == 1 && c->density == 0 && c->gravity.count == 0);
    assert_true(c->slip == 1 && !c->slip_is_friction);
    assert_true(c->solver.tolerance == 1e-8 && c->solver.max_iterations == 1000);
    assert_int_equal(c->formats, FORMAT_VTK | FORMAT_HTML);
    assert_true(!c->output_directory && c->study_levels == 0 && c->mortar.space == SPACE_AUTO);
    const Block *b = c->blocks;
    assert_string_equal(b->name, "block0_");
    assert_true(b->axes == 2 && b->cells[1] == 2 && b->cells[2] == 1);
    assert_true(b->physics == PHYSICS_DARCY && b->scheme == SCHEME_TPFA);
    assert_true(field_sample(b->permeability.entry[0][0]) == 1 && b->split.kind == SPLIT_AUTO);
    assert_false(field_given(&b->source) || field_given(&b->active) || b->exact_pressure);
    assert_true(b->patch_count == 1 && b->patches->index == -1);
    assert_int_equal(b->patches->condition, CONDITION_WALL);
    assert_string_equal(c->patch_names[b->patches->budget], "default");
    assert_int_equal(w.count, 0);
    pool_free(&w.pool);
}

static void reads_each_geometry(void **state)
{
    (void)state;
    Warnings w = {0};
    const Case *c = READ_GOOD(&w, "constants: {h: 0.1, r: x + y*z, twice: 2*r}\n"
                                  "blocks:\n"
                                  "- {box: [[-1, 0, 0], [1 km, 2, 3]], cells: [0.3/h, 1e1, 4]}\n"
                                  "- {nodes: [[0, h, 1], [-2,-1,0], [5, 6]], source: twice}\n"
                                  "- {mesh: m/a.msh, group: 7, split: 6}\n"
                                  "- {mesh: /b.msh, split: None, active: False}\n");
    const Block *b = c->blocks;
    assert_true(b[0].box.lower.x[0] == -1 && b[0].box.upper.x[0] == 1000);
    assert_true(b[0].cells[0] == 3 && b[0].cells[1] == 10 && b[0].cells[2] == 4 && !b[0].nodes[0]);
    assert_true(b[1].axes == 3 && b[1].cells[0] == 2 && b[1].nodes[0][1] == 0.1);
    assert_true(b[1].box.lower.x[1] == -2 && b[1].box.upper.x[2] == 6);
    assert_true(field_sample(b[1].source) == 34);
    assert_string_equal(b[2].mesh, "dir/m/a.msh");
    assert_string_equal(b[2].group, "7");
    assert_true(b[2].axes == 0 && b[2].scheme == SCHEME_RT0 && b[2].split.count[0] == 6);
    assert_string_equal(b[3].mesh, "/b.msh");
    assert_true(b[3].split.kind == SPLIT_NONE && field_sample(b[3].active) == 0);
    pool_free(&w.pool);
}

static void picks_the_scheme_from_the_tensor(void **state)
{
    (void)state;
    static const struct {
        const char *setting;
        TensorKind kind;
        SchemeKind scheme;
    } rows[] = {{"permeability=[1, y]", TENSOR_DIAGONAL, SCHEME_TPFA},
                {"permeability=[[1, 0], [2 - 2, y]]", TENSOR_DIAGONAL, SCHEME_TPFA},
                {"permeability=[[1, 1e-300], [1e-300, y]]", TENSOR_FULL, SCHEME_RT0},
                {"permeability=[[1, x], [x, y]]", TENSOR_FULL, SCHEME_RT0}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        Warnings w = {0};
        const Block *b = READ_GOOD(&w, ONE_BLOCK, rows[i].setting)->blocks;
        assert_int_equal(b->permeability.kind, rows[i].kind);
        assert_int_equal(b->scheme, rows[i].scheme);
        assert_true(b->permeability.count == 2 && field_sample(b->permeability.entry[1][1]) == 3);
        pool_free(&w.pool);
    }
}

static void reads_file_fields(void **state)
{
    (void)state;
    Warnings w = {0};
    const Block *b = READ_GOOD(&w,
                               ONE_BLOCK "permeability: {file: k.gz, cells: [4, 5, 6], layer: 2,\n"
                                         "  box: [[0, 1], [2, 3]], keyword: [PERMX, PERMZ],\n"
                                         "  unit: 2 km, flip: [Y]}",
                               "blocks.a.active={file: ../on.npy, flip: x}")
                         ->blocks;
    const FieldFile *k = b->permeability.entry[0][0].file, *on = b->active.file;
    assert_string_equal(k->path, "dir/k.gz");
    assert_true(k->cell_axes == 3 && k->cells[2] == 6 && k->layer == 2 && k->unit == 2000);
    assert_true(k->box_axes == 2 && k->box.upper.x[1] == 3 && k->keyword_count == 2);
    assert_string_equal(k->keywords[1], "PERMZ");
    assert_true(!k->flip[0] && k->flip[1] && !b->permeability.entry[0][0].in_block);
    assert_true(on->flip[0] && on->unit == 1 && on->cell_axes == 0 && b->active.in_block);
    pool_free(&w.pool);
}

static void hands_down_only_what_suits_the_physics(void **state)
{
    (void)state;
    Warnings w = {0};
    const Case *c = READ_GOOD(&w, "blocks: [{" UNIT_BOX "}, {physics: STOKES, " UNIT_BOX "},\n"
                                  "  {scheme: BDM1, exact: {pressure: 9}, " UNIT_BOX "}]\n"
                                  "scheme: rt1\npermeability: 7\nforce: [0, x]\n"
                                  "exact: {pressure: x, velocity: [y, 0]}\nslip: {friction: 4}");
    const Block *b = c->blocks;
    assert_true(b[0].scheme == SCHEME_RT1 && field_sample(b[0].permeability.entry[0][0]) == 7);
    assert_true(b[0].force.count == 0 && b[0].exact_velocity.count == 0);
    assert_true(b[0].patches->exact && b[0].patches->condition == CONDITION_PRESSURE);
    assert_true(b[1].scheme == SCHEME_TAYLOR_HOOD && field_sample(b[1].force.item[1]) == 2);
    assert_true(field_sample(b[1].permeability.entry[0][0]) == 1);
    assert_true(field_sample(b[1].exact_velocity.item[0]) == 3);
    assert_true(b[1].patches->exact && b[1].patches->condition == CONDITION_VELOCITY);
    assert_true(b[2].scheme == SCHEME_BDM1 &&
                field_sample((Field){.formula = b[2].exact_pressure}) == 9);
    assert_true(c->slip_is_friction && c->slip == 4 && w.count == 0);
    pool_free(&w.pool);
}

static void orders_the_patches(void **state)
{
    (void)state;
    Warnings w = {0};
    const Case *c = READ_GOOD(
        &w, "boundary:\n  default: {flux: 1}\n  ymax: {pressure: EXACT}\n"
            "  lake: {where: x < 1, leakage: {pressure: 4, coefficient: y}}\n"
            "exact: {pressure: 0}\nblocks:\n- {" UNIT_BOX "}\n"
            "- {" UNIT_BOX ", boundary: {default: {velocity: [1, x]}, ymax: {traction: exact}}}");
    assert_true(c->patch_count == 5 && c->patch_name_count == 3);
    assert_string_equal(c->patch_names[2], "default");
    static const int order[2][4] = {{1, 2, 0}, {4, 1, 2, 3}};
    for (int i = 0; i < 2; i++) {
        assert_int_equal(c->blocks[i].patch_count, 3 + i);
        for (int k = 0; k < 3 + i; k++) {
            const Patch *patch = &c->blocks[i].patches[k];
            assert_int_equal(patch->index, order[i][k]);
            assert_string_equal(c->patch_names[patch->budget], patch->name);
        }
    }
    const Patch *p = c->patches;
    assert_true(p[0].kind == PATCH_DEFAULT && p[0].condition == CONDITION_FLUX);
    assert_true(p[1].kind == PATCH_SIDE && p[1].side == 3 && p[1].exact && !p[1].in_block);
    assert_true(p[2].kind == PATCH_NAMED && p[2].selects && p[2].condition == CONDITION_LEAKAGE);
    assert_true(field_sample(p[2].value) == 4 && field_sample(p[2].coefficient) == 3);
    assert_true(p[3].condition == CONDITION_VELOCITY && field_sample(p[3].vector.item[1]) == 2);
    assert_true(p[4].condition == CONDITION_TRACTION && p[4].exact && p[4].in_block);
    pool_free(&w.pool);
}

static void lays_interfaces_over_the_mortar(void **state)
{
    (void)state;
    Warnings w = {0};
    const Case *c =
        READ_GOOD(&w, "blocks:\n- &b {name: a, box: [[0, 0, 0], [1, 1, 1]], cells: [1, 1, 1]}\n"
                      "- {<<: *b, name: b, inner_mortar: Exact}\n- {<<: *b, name: c}\n"
                      "mortar: {space: dp1, cells: 3}\ninner_mortar: {cells: [4, 5]}\n"
                      "interfaces:\n- {between: [c, b], space: auto, cells: auto}\n"
                      "- {between: [c, a], projection: Sharp}");
    const MortarChoice *m = case_mortar(c, 0, 1);
    assert_true(m->space == SPACE_DP1 && m->projection == PROJECTION_FLAT);
    assert_true(m->cell_axes == 1 && m->cells[0] == 3 && m->cells[1] == 3);
    m = case_mortar(c, 0, 2);
    assert_true(m->space == SPACE_DP1 && m->projection == PROJECTION_SHARP && m->cells[0] == 3);
    m = case_mortar(c, 2, 1);
    assert_true(m->space == SPACE_AUTO && m->projection == PROJECTION_AUTO && m->cells[0] == 0);
    m = case_mortar(c, 0, 0);
    assert_true(m->projection == PROJECTION_AUTO && m->cell_axes == 2 && m->cells[1] == 5);
    assert_int_equal(case_mortar(c, 1, 1)->cell_axes, 0);
    pool_free(&w.pool);
}

static void reads_wells_probes_and_the_run(void **state)
{
    (void)state;
    Warnings w = {0};
    const Case *c = READ_GOOD(
        &w, "blocks: [{box: [[0, 0, 0], [1, 1, 1]], cells: [1, 1, 1]}]\ntitle: |\n  Étang\n"
            "wells:\n  in: {at: [1, 2], radius: 0.5, rate: 3, z: [9, 4], skin: -1, datum: 0}\n"
            "  out: {at: [1, 2], radius: 0.5, pressure: 2 bar}\nprobes: {p: [1, 2, 3]}\n"
            "solver: {tolerance: 1e-4, max_iterations: 0, preconditioner: Two-Level}\n"
            "output: {directory: out, formats: [NPY, csv]}\nstudy: {levels: 3}\n"
            "expect: {outflow.xmin: {value: -8, within: 0.25}, iterations: {max: 5}}");
    assert_string_equal(c->title, "Étang");
    const Well *in = &c->wells[0], *out = &c->wells[1];
    assert_true(in->by_rate && in->target == 3 && in->skin == -1 && in->has_datum);
    assert_true(in->has_range && in->range[0] == 4 && in->range[1] == 9 && in->radius == 0.5);
    assert_true(!out->by_rate && out->target == 2e5 && !out->has_range && !out->has_datum);
    assert_true(c->probe_count == 1 && c->probes->at.value.x[2] == 3);
    assert_true(c->solver.tolerance == 1e-4 && c->solver.max_iterations == 0);
    assert_int_equal(c->solver.preconditioner, PRECONDITIONER_TWO_LEVEL);
    assert_string_equal(c->output_directory, "dir/out");
    assert_true(c->formats == (FORMAT_NPY | FORMAT_CSV) && c->study_levels == 3);
    const Expectation *e = c->expectations;
    assert_true(e[0].has_value && e[0].min == -10 && e[0].max == -6);
    assert_true(!e[1].has_value && e[1].min == -INFINITY && e[1].max == 5);
    pool_free(&w.pool);
}

static void warns_of_what_has_no_effect(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {ONE_BLOCK "gravity: [0, -10]", "dir/c.yaml:2:1: gravity has no effect"},
        {ONE_BLOCK "force: [0, 1]", "'force' is not used"},
        {ONE_BLOCK "physics: stokes\nscheme: rt0", "'scheme' is not used"},
        {ONE_BLOCK "title: caf\xe9", ":2:11: this is not UTF-8"}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        Warnings w = {0};
        READ_GOOD(&w, rows[i][0]);
        assert_int_equal(w.count, 1);
        assert_non_null(strstr(w.texts[0], rows[i][1]));
        pool_free(&w.pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fills_in_the_defaults),
        cmocka_unit_test(reads_each_geometry),
        cmocka_unit_test(picks_the_scheme_from_the_tensor),
        cmocka_unit_test(reads_file_fields),
        cmocka_unit_test(hands_down_only_what_suits_the_physics),
        cmocka_unit_test(orders_the_patches),
        cmocka_unit_test(lays_interfaces_over_the_mortar),
        cmocka_unit_test(reads_wells_probes_and_the_run),
        cmocka_unit_test(warns_of_what_has_no_effect),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
