/* Plain numbers, CSV and GSLIB. */
#include "support_array.h"

static const char six[] = "3x2: 1.5 2 3 4 5 60.25";

static void assert_all_read(Bench *bench, const char *const *texts, const char *expected)
{
    Error error;
    for (; *texts; texts++) {
        if (bench_load(bench, *texts, &error) != STATUS_OK)
            fail_msg("%s\nwas refused: %s", *texts, error.message);
        assert_string_equal(bench_describe(bench), expected);
        assert_int_equal(bench->warnings.count, 0);
    }
}

static void reads_lists_however_they_are_written(void **state)
{
    const char *const texts[] = {
        "1.5 2 3 4 5 60.25",
        "\xef\xbb\xbf  15D-1\t +2.\t\r\n3 4e0\r\n\r\n5\r\n.6025E+02\r\n\x1a",
        "# k, in m/s\n1.5 2 3 # a row\n% more\n4 5 60.25 -- the end\n",
        "1.5 2 3 4 ! first, second\n5 60.25\n",
        "Layer 85 of the model\n1.5 2 3 4\n5 60.25\n",
        "K / mD\n1.5\n2\n3\n4\n5\n60.25\n",
        "1.5, 2, 3, 4, 5, 60.25",
        "1.5,2,3,4,\n5,60.25\n",
        "1,5\n2\n3\n4\n5\n60,25\n",
        "k\n1,5\n2,0\n3,0\n4,0\n5,0\n60,25\n",
        "k\n\"1,5\"\n2\n3\n4\n5\n\"60,25\"\n",
        "1,5 2 3\n4 5 60,25\n",
        NULL};
    assert_all_read(*state, texts, six);
}

static void a_csv_matrix_has_its_own_size(void **state)
{
    const char *const texts[] = {
        "1.5,2,3\n4,5,60.25\n",
        "1.5,2,3,\n4,5,60.25,\n,,,\n",
        "1,5;2;3\n;;\n4;5;60,25",
        "1,5\t2\t3\n4\t5\t60,25\n",
        "sep=|\n1.5|2|3\n4|5|60.25\n",
        "\"1,5\",\"2\",\"3\"\n\"4\",\"5\",\"60,25\"\n",
        "\"Export; 01/02/2024, \"\"final\"\"\",,\n\n1.5 , 2 , 3\n4 , 5 , 60.25\n",
        "Permeability, in mD\n1,5;2;3\n4;5;60,25\n",
        ",,,\n,1.5,2,3\n,4,5,60.25\n",
        "A,B,C\n1.5,2,3\n4,5,60.25\n",
        ",0,1,2\n0,1.5,2,3\n1,4,5,60.25\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,2,3\n\"2\",4,5,60.25\n",
        "row,c1,c2,c3\nsouth,1.5,2,3\nnorth,4,5,60.25\n",
        NULL};
    Bench *bench = *state;
    assert_all_read(bench, texts, six);
    bench_grid(bench, 30, 20, 0);
    assert_all_read(bench, texts, six);
    Error error;
    assert_reads(bench, "1,10\n100,1000\n", "2x2: 1 10 100 1000");
    assert_reads(bench, "0,1,2\n1.5,2,3\n4,5,60.25\n", six);
    assert_true(bench_warned(bench, "taken as a header"));
    assert_refused(bench_load(bench, "1.5 2 3\n4 5 60.25\n", &error), "6 values in 2 rows of 3");
}

static void picks_columns(void **state)
{
    Bench *bench = *state;
    Error error;
    bench_grid(bench, 2, 1, 0);
    const char *const obvious[] = {"x,y,k\n0,0,1.5\n1,0,2\n", "i;j;k;value\n1;1;1;1,5\n2;1;1;2\n",
                                   "poro,Perm (mD)\n.2,1.5\n.3,2\n", ",k\n0,1.5\n1,2\n", NULL};
    assert_all_read(bench, obvious, "2x1: 1.5 2");
    assert_reads(bench, "x,y,poro\n0,0,1\n1,0,2\n", "2x1: 1 2");
    assert_true(bench_warned(bench, "the column 'poro'"));
    assert_reads(bench, "ky,kx,kz\n1,2,3\n4,5,6\n", "2x1: 2 5 | 1 4");
    assert_refused(bench_load(bench, "poro,cond\n.2,1.5\n.3,2\n", &error), "one of: poro, cond");

    bench_keyword(bench, "cond");
    const char *const named[] = {"Wells,,\nrock,poro,COND\n-,-,m/s\nsand,.2,1.5\n\"a, b\",.3,2\n",
                                 "poro\tcond [m/s]\n\t1.5\n.3\t2\n",
                                 "# poro cond\n.2 1.5\n.3 2\n",
                                 "\"poro\n(-)\",\"cond\n(m/s)\"\n.2,1.5\n.3,2\n",
                                 "#,cond\n1,1.5\n2,2\n",
                                 NULL};
    assert_all_read(bench, named, "2x1: 1.5 2");
    assert_refused(bench_load(bench, "a,b\n1,2\n3,4\n", &error), "no column named 'cond'");
    assert_refused(bench_load(bench, "cond,cond\n1,2\n3,4\n", &error), "more than one column");
    assert_refused(bench_load(bench, "1\n2\n", &error), "leave `keyword` out");
    assert_refused(bench_load(bench, "x,cond\n1,1,5\n2,2,5\n", &error), "decimal commas");
    bench->file.keywords[0] = "3";
    bench_keyword(bench, "1");
    assert_reads(bench, "1 2 3\n4 5 6\n", "2x1: 3 6 | 1 4");
}

static void says_when_rows_are_out_of_order(void **state)
{
    Bench *bench = *state;
    Error error;
    bench_grid(bench, 2, 2, 0);
    assert_ok(bench_load(bench, "x,y,k\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n", &error));
    assert_true(bench_warned(bench, "array:4:1: this row is out of order"));
    bench->file.flip[1] = true;
    assert_reads(bench, "x,y,k\n0,1,1\n1,1,2\n0,0,3\n1,0,4\n", "2x2: 3 4 1 2");
    assert_int_equal(bench->warnings.count, 0);
}

static void refuses_what_is_wrong_or_ambiguous(void **state)
{
    const char *const cases[][2] = {
        {"", "holds no values"},
        {"just words\n", "holds no values"},
        {"k\nabout 1\n2\n3\n4\n5\n6\n", "5 values below a header that ends on line 2"},
        {"PK\3\4", "zip archive"},
        {"1 2 3\n4 5 six\n", "array:2:5: 'six' is not a number"},
        {"1 2 3\n3*4\n", "repeat count"},
        {"l,2,3\n4,5,6\n", "array:1:1: 'l' is not a number"},
        {"1,2,3\n#DIV/0!,5,6\n7,8,9\n", "array:2:1: '#DIV/0!' is not a number"},
        {"1,2,3\n4,,6\n", "array:2:3: the permeability is missing"},
        {"1 2 3\n4 -5 6\n", "array:2:3: the permeability is -5"},
        {"1 2 3\n4 5 1e999\n", "array:2:5: the permeability is inf"},
        {"1;2;3\n4;5;1.234,5\n", "thousands separator"},
        {"1.5;2;3\n4;5;1,234\n", "one decimal mark"},
        {"1,2,3\n4,5,\"1,234\"\n", "may be a decimal mark or a thousands separator"},
        {"1.5,2\n3,4\n5,6\n", "transpose"},
        {"1 2 3 4 5\n", "has 5 values, but the block's grid, 3 x 2, takes 6, or 12"},
    };
    Error error;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(bench_load(*state, cases[i][0], &error), cases[i][1]);
}

static void reads_gslib(void **state)
{
    Bench *bench = *state;
    Error error;
    const char *const single[] = {"K in m/s, 1/2 /\n1\nconductivity\n1.5\n2\n3\n4\n5\n60.25\n",
                                  "\n 1 3 2 1 0.5 0.5 0.5 1 1 1\nk\n1,5\n2\n3\n4\n5\n60,25\n\n",
                                  NULL};
    assert_all_read(bench, single, six);
    bench_grid(bench, 9, 9, 0);
    const char *two = "grid (2x1x1)\n2\nFirst one\nSecond\n 1 2\n\t3\t4\n";
    assert_refused(bench_load(bench, two, &error), "one of: First one, Second");
    bench_keyword(bench, "second");
    assert_reads(bench, two, "2x1: 2 4");
    bench_keyword(bench, "First one");
    assert_reads(bench, two, "2x1: 2 4 | 1 3");
    assert_refused(bench_load(bench, "t\n2\nFirst one\nSecond\n1 2\n3\n", &error), "array:6:1");
    bench_grid(bench, 2, 1, 0);
    assert_refused(bench_load(bench, "t\n1\nk\n1\n1.0e21\n", &error), "stands for none");
    assert_refused(bench_load(bench, "t\n1 3 1 1\nk\n1\n2\n", &error), "the size that it states");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(reads_lists_however_they_are_written),
        BENCH_TEST(a_csv_matrix_has_its_own_size),
        BENCH_TEST(picks_columns),
        BENCH_TEST(says_when_rows_are_out_of_order),
        BENCH_TEST(refuses_what_is_wrong_or_ambiguous),
        BENCH_TEST(reads_gslib),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
