#include "support_array.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    int version;
    const char *type, *order, *shape;
} Form;

static Status load_items(Bench *bench, Form form, const void *items, size_t size, Error *error)
{
    enum { HEADER = 128 };
    char data[HEADER + 256] = "\x93NUMPY";
    const int start = form.version == 1 ? 10 : 12;
    data[6] = (char)form.version;
    data[8] = (char)(HEADER - start);
    const int used =
        snprintf(data + start, HEADER - 12, "{'descr': %s, 'fortran_order': %s, 'shape': %s, }",
                 form.type, form.order, form.shape);
    memset(data + start + used, ' ', (size_t)(HEADER - start - used));
    data[HEADER - 1] = '\n';
    memcpy(data + HEADER, items, size);
    return bench_load_path(bench, bench_write(bench, "array", data, HEADER + size), error);
}

/* The bytes 1, 2, 3 … in a given shape. */
static Status load_shape(Bench *bench, const char *order, const char *shape, size_t count,
                         Error *error)
{
    char items[64];
    for (size_t i = 0; i < count; i++)
        items[i] = (char)(i + 1);
    return load_items(bench, (Form){1, "'|u1'", order, shape}, items, count, error);
}

static void reads_every_type_in_both_byte_orders(void **state)
{
    const struct {
        const char *type;
        uint64_t bits[2];
        const char *expected;
    } cases[] = {
        {"f8", {0x3ff8000000000000, 0xc059000000000000}, "2x1: 1.5 -100"},
        {"f4", {0x3fc00000, 0xc2c80000}, "2x1: 1.5 -100"},
        {"f2", {0xfbff, 0x0001}, "2x1: -65504 5.9604644775390625e-08"},
        {"i1", {0x7f, 0x80}, "2x1: 127 -128"},
        {"i2", {0x0102, 0xffff}, "2x1: 258 -1"},
        {"i4", {0x01000000, 0xfffffffe}, "2x1: 16777216 -2"},
        {"i8", {0x100000000, 0xfffffffffffffffd}, "2x1: 4294967296 -3"},
        {"u2", {0x0102, 0xffff}, "2x1: 258 65535"},
        {"u4", {7, 0xffffffff}, "2x1: 7 4294967295"},
        {"b1", {0, 1}, "2x1: 0 1"},
    };
    Bench *bench = *state;
    Error error;
    bench_grid(bench, 2, 1, 0);
    bench->context.role = RASTER_PLAIN;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (int big = 0; big < 2; big++) {
            const size_t width = (size_t)(cases[i].type[1] - '0');
            char items[16], type[8];
            for (size_t b = 0; b < 2 * width; b++)
                items[b] = (char)(cases[i].bits[b / width] >>
                                  8 * (big ? width - 1 - b % width : b % width));
            (void)snprintf(type, sizeof type, "'%c%s'", big ? '>' : '<', cases[i].type);
            const Form form = {1 + (int)i % 3, type, "False", "(2,)"};
            assert_ok(load_items(bench, form, items, 2 * width, &error));
            assert_string_equal(bench_describe(bench), cases[i].expected);
        }
    }
}

static void reads_every_shape(void **state)
{
    const struct {
        int nz;
        const char *order, *shape;
        size_t count;
        const char *expected;
    } cases[] = {
        {0, "False", "(3, 2)", 6, "2x3: 1 2 3 4 5 6"},
        {0, "True", "(2L, 3L)", 6, "3x2: 1 3 5 2 4 6"},
        {0, "False", "(4, 1)", 4, "2x2: 1 2 3 4"},
        {0, "False", "(2, 4)", 8, "2x2: 1 2 3 4 | 5 6 7 8"},
        {0, "False", "(2, 2, 2)", 8, "2x2: 1 2 3 4 | 5 6 7 8"},
        {0, "False", "(2, 1, 3)", 6, "3x2: 1 2 3 4 5 6"},
        {2, "True", "(2, 2, 2)", 8, "2x2x2: 1 5 3 7 2 6 4 8"},
        {2, "True", "(3, 2, 1, 1)", 6, "1x1x2: 1 4 | 2 5 | 3 6"},
        {2, "False", "(1, 3)", 3, "3x1x1: 1 2 3"},
    };
    Bench *bench = *state;
    Error error;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        bench_grid(bench, 2, 2, cases[i].nz);
        assert_ok(load_shape(bench, cases[i].order, cases[i].shape, cases[i].count, &error));
        assert_string_equal(bench_describe(bench), cases[i].expected);
    }
    bench_grid(bench, 2, 2, 0);
    bench->file.layer = 2;
    assert_ok(load_shape(bench, "False", "(2, 2, 2)", 8, &error));
    assert_string_equal(bench_describe(bench), "2x2: 5 6 7 8");
}

static void cells_may_regroup_axes_but_not_swap_them(void **state)
{
    Bench *bench = *state;
    Error error;
    bench_grid(bench, 1, 1, 1);
    bench_cells(bench, 2, 2, 3);
    assert_ok(load_shape(bench, "False", "(6, 2)", 12, &error));
    assert_refused(load_shape(bench, "False", "(2, 2, 3)", 12, &error), "states 3 x 2 x 2");
}

static void refuses_what_it_cannot_read(void **state)
{
    const struct {
        Form form;
        const char *message;
    } cases[] = {
        {{4, "'|u1'", "False", "(8,)"}, "version 4"},
        {{1, "'<c8'", "False", "(1,)"}, "astype(float)"},
        {{1, "'<U2'", "False", "(4,)"}, "astype(float)"},
        {{1, "[('a', '<f8')]", "False", "(1,)"}, "astype(float)"},
        {{1, "'|u1'", "maybe", "(8,)"}, "damaged"},
        {{1, "'|u1'", "False", "(1, 1, 2, 2, 2)"}, "shape"},
        {{1, "'|u1'", "False", "(3, 3)"}, "8 values where its header promises 9"},
        {{1, "'|u1'", "False", "(4294967296, 4294967296)"}, "cut off"},
        {{1, "'|i1'", "False", "(2, 2, 2)"},
         "permeability is -1 at index 5, which is cell (2, 1, 1)"},
    };
    Bench *bench = *state;
    Error error;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(load_items(bench, cases[i].form, "\1\1\1\1\1\xff\1\1", 8, &error),
                       cases[i].message);
    assert_refused(bench_load(bench, "\x93NUMPY\1", &error), "cut off");
    bench_keyword(bench, "PERMX");
    assert_refused(load_shape(bench, "False", "(6,)", 6, &error), "leave `keyword` out");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(reads_every_type_in_both_byte_orders),
        BENCH_TEST(reads_every_shape),
        BENCH_TEST(cells_may_regroup_axes_but_not_swap_them),
        BENCH_TEST(refuses_what_it_cannot_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
