/* Bad cases, and the place and cause that each is refused with. */
#include "support_reader.h"

/* Each row has a second line for ONE_BLOCK, and part of the message. */
#define CHECK_LINES(rows) check_rows(rows, sizeof(rows) / sizeof *(rows), ONE_BLOCK)

static void check_rows(const char *const rows[][2], size_t count, const char *frame)
{
    SCRATCH(pool);
    for (size_t i = 0; i < count; i++)
        READ_BAD(rows[i][1], pool_format(&pool, "%s%s", frame, rows[i][0]));
}

static void names_unknown_and_repeated_keys(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"viscosty: 1",
         "dir/c.yaml:2:1: unknown key 'viscosty' at the top level; did you mean 'viscosity'?"},
        {"Viscosity: 1", "did you mean 'viscosity'?"},
        {"tolerance: 1e-3", "it belongs under 'solver'"},
        {"tolerence: 1e-3", "'tolerance', which belongs under 'solver'"},
        {"xmin: {flux: 0}", "under 'boundary'"},
        {"solver: {speed: 1}", "2:10: unknown key 'speed' under 'solver'; the keys there are tol"},
        {"mortar: {space:P1}", "a space after the colon"},
        {"density: 1\ndensity: 2", "3:1: the key 'density' is repeated from line 2"},
        {"scheme: rt2", "did you mean 'rt0'?"},
        {"format: 2\nnovelty: 1", "this case has format 2"},
        {"expect: {outflow: {xmax: {max: 1}}}", "as in outflow.xmax:"}};
    CHECK_LINES(rows);
}

static void explains_what_is_ambiguous(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"solver:\n\ttolerance: 0.1", "3:1: YAML allows no tab"},
        {"viscosity: 1,5", "decimal comma"},
        {"slip: {alpha: 1,5}", "2:15: '1,5' is cut in two"},
        {"probes: {p: [0,5, 0,5]}", "write 1.5 for 1,5"},
        {"gravity: [0, -9,81]", "with a point, not a comma"},
        {"permeability: [atan2(y, x), 1]", "2:16: inside [ ] or { } a comma ends the value"},
        {"exact: {pressure: min(1,2)}", "put quotes around the whole formula"},
        {"permeability: 1, 2", "a list stands in [ ]"},
        {"permeability: ../k10.dat", "{file: ../k10.dat}"},
        {"---\ntitle: b", "2:1: a second YAML document"},
        {"title: a: b", "put quotes around"},
        {"viscosity=1\n", "2:1: this line is not valid YAML"},
        {"title: \"a\\0b\"", "U+0000"},
        {"title: é\x01", "2:9: the control character U+0001"},
        {"source: !include a", "YAML tag"},
        {"```", "code fence"},
        {"source: *a", "has no anchor"},
        {"<<: [1]", "<< merges mappings"},
        {"[a]: 1", "a key must be a name"}};
    CHECK_LINES(rows);
    READ_BAD("the case is empty", "# nothing");
    READ_BAD("a case is a YAML mapping", "1 2 3");
}

static void points_into_formulas(void **state)
{
    (void)state;
    static const char *const rows[][2] = {{"source: 1 + q", ":2:13: "},
                                          {"source: '1 + q'", ":2:14: "},
                                          {"source: &f !!str \"1 + q\"", ":2:23: "},
                                          {"source: &f # note\n  1 + q", ":3:7: "},
                                          {"source: 1 +\n    2*q", ":3:7: "},
                                          {"source: \"1 + \\\n  q\"", ":3:3: "},
                                          {"source: | # note\n  1 +\n\n   2*q", ":5:6: "},
                                          {"probes: {été: [0, 1 + q]}", ":2:23: "}};
    CHECK_LINES(rows);
}

static void refuses_nonsense(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"viscosity: 0", "'viscosity' must be positive, but it is 0"},
        {"viscosity: -1 cP", "'-1 cP' = -0.001"},
        {"viscosity:", "it is empty"},
        {"viscosity: x", "does not depend on x"},
        {"viscosity: 1e999", "finite"},
        {"density: -1", "zero or positive"},
        {"constants: {x: 1}", "cannot be called 'x'"},
        {"constants: {a: b, b: 1}", "unknown name 'b'"},
        {"slip: {alpha: 1, friction: 1}", "exclude each other"},
        {"mortar: {cells: 2.5}", "whole number"},
        {"split: fast", "auto, none"},
        {"solver: {tolerance: 1}", "below 1"},
        {"study: {levels: 0}", "from 1 to 20"},
        {"permeability: [[1, 0], 1]", "each row"},
        {"permeability: {cells: [1, 1]}", "needs 'file'"},
        {"source: {file: a, flip: [x, X]}", "twice"},
        {"scheme: tpfa\npermeability: [[2, 1], [1, 2]]", "a full tensor; use scheme: rt0"},
        {"scheme: taylor-hood", "set physics: stokes"},
        {"physics: stokes\nexact: {pressure: x}", "needs 'velocity'"},
        {"exact: {velocity: [x, y]}", "needs 'pressure'"},
        {"exact: {pressure: {file: a}}", "a number or a formula"},
        {"boundary: {xmin: {pressure: exact}}", "2:29: patch 'xmin' takes the exact solution"},
        {"boundary: {xmin: {velocity: [exact, 0]}}", "the whole value"},
        {"boundary: {xmin: {pressure: 1, flux: 0}}", "two conditions"},
        {"boundary: {xmin: {where: y > 0}}", "no condition"},
        {"boundary: {xmni: {flux: 0}}", "did you mean 'xmin'?"},
        {"boundary: {default: {where: y > 0, flux: 0}}", "has no 'where'"},
        {"boundary: {xmin: {leakage: {pressure: 1}}}", "needs 'coefficient'"},
        {"interfaces: [{between: [a, aa]}]", "'aa' is not one; did you mean 'a'?"},
        {"interfaces: [{between: [a, a]}]", "inner_mortar"},
        {"wells: {w: {at: [0, 0], radius: 0, rate: 1}}", "'radius' must be positive"},
        {"wells: {w: {at: [0, 0], radius: 1}}", "needs a 'pressure' or a 'rate'"},
        {"wells: {w: {at: [0, 0], radius: 1, rate: 1, pressure: 1}}", "exclude each other"},
        {"wells: {w: {at: [0, 0], radius: 1, rate: 1, z: [1, 1]}}", "must differ"},
        {"probes: {'': [0, 0]}", "a name must be"},
        {"expect: {cells: {min: 2, max: 1}}", "nothing can meet"},
        {"expect: {cells: {within: 1}}", "'value' with 'within'"}};
    CHECK_LINES(rows);
}

static void refuses_bad_blocks(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"{name: a}", "no geometry"},
        {"{box: [[0, 0], [1, 1]]}", "needs 'cells'"},
        {"{box: [[0, 1], [1, 0]], cells: [1, 1]}", "runs from 1 to 0 in y"},
        {"{box: [[0, 0], [1, 1]], cells: [1, 1, 1]}", "one count per axis"},
        {"{box: [[0, 0], [1,5, 1]], cells: [1, 1]}", "2 and 3 coordinates"},
        {"{box: [[0, 0], [1, 1]], cells: [1e6, 1e6]}", "1000000000000 cells"},
        {"{box: [[0, 0], [1, 1]], cells: [1e30, 1]}", "'cells' must be a whole number"},
        {"{nodes: [[0, 2, 2], [0, 1]]}", "2:19: 'nodes' must increase along x"},
        {"{nodes: [[0, 1,5, 7], [0, 1]]}", "'1,5' is ambiguous"},
        {"{nodes: [0, 1]}", "for each axis"},
        {"{mesh: a.msh, " UNIT_BOX "}", "exclude each other"},
        {"{mesh: a.msh, scheme: tpfa}", "a mesh; use scheme: rt0"},
        {"{mesh: a.msh, split: [2, 2]}", "one count"},
        {"{mesh: a.msh, force: [0, 1]}", "'force' is for Stokes flow"},
        {"{mesh: a.msh, exact: {pressure: 0, velocity: [0, 0]}}", "'velocity' is for Stokes"},
        {"{mesh: a.msh, physics: stokes, permeability: 1}", "'permeability' is for Darcy flow"},
        {"{mesh: a.msh, physics: stokes, scheme: rt0}", "'scheme' is for Darcy flow"},
        {"{mesh: a.msh, viscosity: 1}", "it belongs at the top level"},
        {"{name: a, mesh: m}\n- {name: a, mesh: m}", "3:10: two blocks are called 'a'"},
        {"{name: a, mesh: m}\n- {name: b, mesh: m}\n"
         "interfaces: [{between: [a, b]}, {between: [b, a]}]",
         "'a' and 'b' twice"},
        {"{mesh: m}\n- {nodes: [[0, 1], [0, 1], [0, 1]]}", "the same dimension"}};
    check_rows(rows, sizeof rows / sizeof *rows, "blocks:\n- ");
}

static void holds_lists_and_formulas_to_the_dimension(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"permeability: [1, 1, 1]", "'permeability' has 3 axes, but the case is 2D"},
        {"permeability: [1, z]", "2:19: 'permeability' depends on z"},
        {"constants: {h: z}\nactive: h > 0", "'active' depends on z"},
        {"exact: {pressure: z}", "depends on z"},
        {"physics: stokes\nforce: [0, 0, 1]", "'force' has 3 axes"},
        {"split: [1, 1, 1]", "'split' has 3 axes"},
        {"mortar: {cells: [2, 2]}", "give one count"},
        {"probes: {p: [0, 0, 0]}", "probe has 3 axes"},
        {"boundary: {zmax: {flux: 0}}", "a 2D case has the sides"},
        {"boundary: {top: {where: z > 0, flux: 0}}", "depends on z"},
        {"boundary: {xmin: {traction: [0, 0, 0]}}", "'traction' has 3 axes"},
        {"wells: {w: {at: [0, 0], radius: 1, rate: 1, z: [0, 1]}}", "the case is 2D"}};
    CHECK_LINES(rows);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_unknown_and_repeated_keys),
        cmocka_unit_test(explains_what_is_ambiguous),
        cmocka_unit_test(points_into_formulas),
        cmocka_unit_test(refuses_nonsense),
        cmocka_unit_test(refuses_bad_blocks),
        cmocka_unit_test(holds_lists_and_formulas_to_the_dimension),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
