/* The ways to write one case: encodings, aliases, settings, and sizes up to the limits. */
#include "case/caps.h"
#include "support_reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void reads_each_saved_form(void **state)
{
    (void)state;
    static const char *const forms[] = {
        ONE_BLOCK "viscosity: 5e-1",
        ONE_BLOCK "viscosity: 5.0D-1",
        ONE_BLOCK "viscosity: .5\r\n\r\n",
        ONE_BLOCK "viscosity: \"+0.5\"",
        ONE_BLOCK "viscosity: !!float 0.5",
        ONE_BLOCK "viscosity:\t0.5\n\t\n\t# a tab before a comment\n",
        ONE_BLOCK "viscosity:\u00a0500\u00a0cP",
        ONE_BLOCK "# caf\xe9 \x85 \x81 \u2028 a: b\nviscosity: 0.5",
        ONE_BLOCK "<<: {viscosity: 0.5}\nboundary:\nwells:\ninterfaces:\ntitle:\ndensity: ~",
        "\xef\xbb\xbf" ONE_BLOCK "viscosity: 0.5",
        "%YAML 1.2\n---\n" ONE_BLOCK "viscosity: 0.5\n...\n---\n",
        "{\"viscosity\":0.5,\"blocks\":[{\"nodes\":[[0,1,2],[0,1]]}]}"};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        Warnings w = {0};
        assert_true(READ_GOOD(&w, forms[i])->viscosity == 0.5);
        assert_int_equal(w.count, 0);
        pool_free(&w.pool);
    }
}

static void loads_utf16_and_refuses_a_huge_file(void **state)
{
    (void)state;
    static const char latin[] = ONE_BLOCK "title: caf\xe9\r\n";
    char wide[2 * sizeof latin] = "\xff\xfe", path[] = "case-XXXXXX";
    for (size_t i = 0; latin[i]; i++)
        wide[2 + 2 * i] = latin[i];
    const int file = mkstemp(path);
    assert_int_equal(write(file, wide, sizeof wide), sizeof wide);
    Warnings w = {0};
    Error error;
    const Case *c = NULL;
    assert_ok(case_load(&w.pool, path, NULL, 0, &w, &c, &error));
    assert_string_equal(c->title, "café");
    assert_int_equal(w.count, 0);

    assert_int_equal(ftruncate(file, (CASE_MAX_MIB << 20) + 1), 0);
    assert_refused(case_load(&w.pool, path, NULL, 0, &w, &c, &error), "the limit for a case");
    assert_int_equal(close(file) | unlink(path), 0);
    assert_refused(case_load(&w.pool, path, NULL, 0, &w, &c, &error), path);
    pool_free(&w.pool);
}

static const char SHARING[] = "blocks:\n"
                              "- &a {name: a, " UNIT_BOX ", source: 1, active: 1}\n"
                              "- &b {name: b.1, " UNIT_BOX ", source: 2, permeability: 2}\n"
                              "- {name: c, <<: [*a, *b], active: null}\n"
                              "boundary: {xmin: &p {pressure: 1}, xmax: *p}\n"
                              "inner_mortar: exact\nexpect: {outflow.xmax: {max: 1}}";

static void merges_with_own_keys_first(void **state)
{
    (void)state;
    Warnings w = {0};
    const Block *c = &READ_GOOD(&w, SHARING)->blocks[2];
    assert_string_equal(c->name, "c");
    assert_true(field_sample(c->source) == 1 && field_sample(c->permeability.entry[0][0]) == 2);
    assert_false(field_given(&c->active));
    pool_free(&w.pool);
}

static void a_setting_changes_one_use_only(void **state)
{
    (void)state;
    Warnings w = {0};
    const Case *c = READ_GOOD(&w, SHARING, "blocks.c.cells.0=7", "blocks.0.cells.1=9",
                              "boundary.xmax.pressure=5", "blocks.c.source=null");
    assert_true(c->blocks[0].cells[0] == 2 && c->blocks[0].cells[1] == 9);
    assert_true(c->blocks[2].cells[0] == 7 && c->blocks[2].cells[1] == 2);
    assert_true(field_sample(c->patches[0].value) == 1 && field_sample(c->patches[1].value) == 5);
    assert_true(field_given(&c->blocks[0].source) && !field_given(&c->blocks[2].source));
    pool_free(&w.pool);
}

static void settings_create_and_remove(void **state)
{
    (void)state;
    Warnings w = {0};
    const Case *c = READ_GOOD(&w, SHARING, "blocks.a=null", "blocks.b.1.source = x == 2",
                              "blocks.2={mesh: m}", "solver.tolerance=0.5", "solver.tolerance=0.25",
                              "interfaces.0.between=[c, block2]", "inner_mortar.space=P2",
                              "expect.outflow.xmax.min=-1", "expect.errors.velocity.max=3",
                              "exact.velocity=null", "boundary.xmin=null");
    assert_true(c->block_count == 3 && field_sample(c->blocks[0].source) == 1 && c->blocks[2].mesh);
    assert_true(c->solver.tolerance == 0.25 && c->interface_count == 1 && c->patch_count == 1);
    assert_true(c->blocks[0].inner_mortar.space == SPACE_P2 && !c->blocks[0].exact_pressure);
    assert_true(c->expectation_count == 2 && c->expectations[0].min == -1);
    assert_string_equal(c->expectations[1].path, "errors.velocity");
    assert_int_equal(w.count, 1);
    assert_non_null(strstr(w.texts[0], "there is no 'exact' to remove"));
    pool_free(&w.pool);
}

static void a_bad_setting_is_named(void **state)
{
    (void)state;
    READ_BAD("dir/c.yaml: --set viscosity=-1: 'viscosity' must be", ONE_BLOCK, "viscosity=-1");
    READ_BAD("dir/c.yaml: --set source=1+q: in the formula", ONE_BLOCK, "source=1+q");
    READ_BAD("dir/c.yaml: --set slove.a=1: unknown key 'slove'", ONE_BLOCK, "slove.a=1");
    READ_BAD("dir/c.yaml: --set split=[1,: this is not valid", ONE_BLOCK, "split=[1,");
    READ_BAD("PATH=VALUE", ONE_BLOCK, "viscosity");
    READ_BAD("the value is missing", ONE_BLOCK, "viscosity=");
    READ_BAD("did you mean 'a'?", ONE_BLOCK, "blocks.A.source=1");
    READ_BAD("no item '2'", ONE_BLOCK, "blocks.2.source=1");
    READ_BAD("as in blocks.0.cells", ONE_BLOCK, "blocks[0].source=1");
    READ_BAD("set it as a whole", ONE_BLOCK "source: 1", "source.unit=2");
}

/* `head`, then `count` copies of `row` with each # the row's number and each @ the next one's. */
static const char *repeated(Pool *pool, const char *head, const char *row, int count)
{
    char *text = NEW(pool, char, strlen(head) + (strlen(row) + 32) * (size_t)count + 1);
    char *end = stpcpy(text, head);
    for (int i = 0; i < count; i++)
        for (const char *at = row; *at; at++) {
            if (*at == '#' || *at == '@')
                end += snprintf(end, 8, "%d", i + (*at == '@'));
            else
                *end++ = *at;
        }
    return text;
}

static void refuses_input_past_the_limits(void **state)
{
    (void)state;
    SCRATCH(pool);
    READ_BAD("nested deeper", repeated(&pool, "title: ", "[", 100000));
    READ_BAD("%TAG", repeated(&pool, "", "%TAG !t#! t\n", 100000));
    READ_BAD("cycle", "blocks: &a [{<<: *a}]");
    READ_BAD("every alias written out", repeated(&pool, "- &a0 1\n", "- &a@ [*a#, *a#]\n", 70));
    const char *wordy = repeated(&pool, "- &a ", "word ", 20000);
    READ_BAD("every alias written out", repeated(&pool, wordy, "\n- *a", 1000));
    READ_BAD("5001 constants",
             repeated(&pool, "constants:\n", "  c#: 1\n", CASE_MAX_CONSTANTS + 1));
    const char *large = repeated(&pool, "constants:\n  c: x", " + sin(@*x)", 2000);
    large = pool_format(&pool, "%s\nblocks:\n- &b {mesh: m, source: c + 1}\n", large);
    READ_BAD("operations", repeated(&pool, large, "- *b\n", 1000));
    const char *patches = repeated(&pool, "boundary:\n", "  p#: {flux: 0}\n", 1000);
    patches = pool_format(&pool, "%sblocks:\n", patches);
    READ_BAD("limit of 500000 patches",
             repeated(&pool, patches, "- {mesh: m, boundary: {q: {flux: 0}}}\n", 600));
}

static void reads_large_cases(void **state)
{
    (void)state;
    enum { BLOCKS = 10000, LINES = 1000000 };
    Warnings w = {0};
    const char *text = repeated(&w.pool, "blocks:\n", "- {name: b#, mesh: m}\n", BLOCKS);
    text = repeated(&w.pool, pool_format(&w.pool, "%sinterfaces:\n", text),
                    "- {between: [b@, b#], cells: @}\n", BLOCKS - 1);
    const Case *c = READ_GOOD(&w, text);
    for (int i = 1; i < BLOCKS; i++)
        assert_int_equal(case_mortar(c, i - 1, i)->cells[0], i);
    assert_ptr_equal(case_mortar(c, 0, 2), &c->mortar);

    c = READ_GOOD(&w,
                  repeated(&w.pool, "blocks:\n- nodes:\n  - [0, 1]\n  -\n", "    - #.5\n", LINES));
    assert_true(c->blocks->cells[1] == LINES - 1 && c->blocks->box.upper.x[1] == LINES - 0.5);
    pool_free(&w.pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_each_saved_form),
        cmocka_unit_test(loads_utf16_and_refuses_a_huge_file),
        cmocka_unit_test(merges_with_own_keys_first),
        cmocka_unit_test(a_setting_changes_one_use_only),
        cmocka_unit_test(settings_create_and_remove),
        cmocka_unit_test(a_bad_setting_is_named),
        cmocka_unit_test(refuses_input_past_the_limits),
        cmocka_unit_test(reads_large_cases),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
