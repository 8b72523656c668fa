#include "support_array.h"

#define BASE "DIMENS\n 2 1 2 /\nPERMX\n 1 2 3 4 /\n"

static Bench *permx_bench(void **state)
{
    Bench *bench = *state;
    bench_grid(bench, 2, 1, 2);
    bench_keyword(bench, "PERMX");
    return bench;
}

static void reads_the_syntax(void **state)
{
    const char *const texts[] = {
        "PERMX\n1 2*2.5 4/",
        "-- it's a/b\npermx -- PERMY /\n 1D0--one\n-- 7 /\n 2*25d-1, .4E1 / the rest is 'text\n",
        "PERMX 1 2.5 2.5 4 /\nEND\nPERMX\n4*9 /\n",
        ("RUNSPEC\nTITLE\n PERMX isn't 1/2\nOIL\nSTART\n 1 JAN 2020 /\n"
         "GRID\nINIT\nMAPUNITS\nMETRES\n/\n"
         "RPTGRID\nPERMX\n/\nFAULTS\nEND 1 1 1 1 1 1 X /\n/\nNEWTRAN\nPERMX\n1 2*2.5 4 /\n"
         "PROPS\nPVTO\n1 2 /\n3 4 /\n/\nSCHEDULE\nINCLUDE\n'missing' /\n"),
        "PORO\n 1 2 broken\nPERMX\n1 2*2.5 4 /\nOPERATE\n PORO 6* MULTX PERMX 2 /\n/\n",
        "PERMX\n1 2.5\nSKIP\n7 /\nMULTIPLY\nENDSKIP\n2.5 4 /\n",
        "PERMX\n4*2.5 /\nPERMX\n1 2* 4 /\n",
        "IMPORT\n'grid.bin' /\nMULTIREG\nPERMX 2 1 /\n/\nPERMX\n1 2*2.5 4 /\n",
    };
    Bench *bench = permx_bench(state);
    Error error;
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        assert_reads(bench, texts[i], "2x1x2: 1 2.5 2.5 4");
        assert_int_equal(bench->warnings.count, 0);
    }
}

static void carries_out_operations(void **state)
{
    const char *const cases[][2] = {
        {BASE "MULTIPLY\n'PERMX' 2 /\n/\nADD\nPERMX 1 2 2 1 1 1 2 /\n/\n", "2x1x2: 2 5 6 9"},
        {BASE "BOX\n1 2 1 1 2 2 /\nPERMX\n7 8 /\nADD\nPERMX 1 /\n/\nENDBOX\nADD\nPERMX 1 / /\n",
         "2x1x2: 2 3 9 10"},
        {BASE "EQUALS\nPORO 1 1 1 1 1 2 2 /\nPERMX 9 /\n/\nADD\nPERMX 1 /\n/\n", "2x1x2: 2 3 10 5"},
        {BASE "EQUALS\nPERMX 9 4* 2 2 /\n/\n", "2x1x2: 1 2 9 9"},
        {BASE "BOX\n6*1 /\nEDIT\nADD\nPERMX 1 /\n/\n", "2x1x2: 2 3 4 5"},
        {"PORO\n1 2 3 4 /\nCOPY\nPORO TEMP /\nTEMP PERMX /\n/\nEQUALS\nPORO 0 /\n/\n"
         "COPY\nPORO PERMX 6*1 /\n/\n",
         "2x1x2: 0 2 3 4"},
        {BASE "CARFIN\n'L' 6*1 2 2 2 /\nPERMX\n8*7 /\nENDFIN\nADD\nPERMX 1 /\n/\n",
         "2x1x2: 2 3 4 5"},
    };
    Bench *bench = permx_bench(state);
    Error error;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_reads(bench, cases[i][0], cases[i][1]);
    assert_true(bench_warned(bench, "local grids (CARFIN)"));
}

static void refuses_what_would_change_the_array(void **state)
{
    const char *const cases[][2] = {
        {BASE "OPERATE\nPERMX 6* MULTX PORO 2 /\n/\n", "array:6:1: OPERATE may change PERMX"},
        {BASE "MULTIREG\n'PERMX' 2 1 M /\n/\n", "MULTIREG may change"},
        {BASE "MINVALUE\nPORO 0 /\nPERMX 2 /\n/\n", "MINVALUE may change"},
        {BASE "COPYREG\nPORO PERMX 1 /\n/\n", "COPYREG may change"},
        {BASE "COPYBOX\nPERMX 12*1 /\n/\n", "COPYBOX may change"},
        {BASE "EQUALREG\nPORO 2 1 /\n/\nCOPY\nPORO PERMX /\n/\n", "EQUALREG may change PORO"},
        {BASE "IMPORT\n'more.bin' /\n", "IMPORT may change"},
        {BASE "SCALE\n'PERMX' 2 /\n/\n", "SCALE may change"},
        {BASE "MULTIPLI\nPERMX 2 /\n/\n", "PERMX has 1 values"},
        {BASE "MULTIPLY\nPERMX 2 /\n", "MULTIPLY lacks a closing slash"},
        {BASE "FAULTS\nF 6*1 X /\nMULTIPLY\nPERMX 2 /\n/\n", "FAULTS lacks a closing slash"},
        {BASE "MULTIPLY\nPERMX 2 /\nPORO\n40*1 /\n/\n", "is a slash missing"},
        {BASE "MULTIPLY\nPERMX two /\n/\n", "an array and a number"},
        {BASE "ADD\nPERMX 1 1 3 4*1 /\n/\n", "from 1 to 3 along x"},
        {BASE "ADD\nPERMX -2 /\n/\n", "array:6:1: the permeability is -1"},
        {BASE "SPECGRID\n2 2 1 1 F /\n", "already has 2 x 1 x 2"},
        {BASE "BOX\n6*1 /\nPERMX\n1 2 /\n", "has 2 values, but the box of 1 x 1 takes 1"},
        {"MULTIPLY\nPERMX 2 /\n/\n", "no values yet"},
        {"COPY\nPERMY PERMX /\n/\n", "COPY uses PERMY"},
        {"PERMX\n1 2\n 1* 4 /\n", "array:3:2: the permeability is missing"},
        {"PERMX\n1 2\n -3 4 /\nMULTIPLY\nPERMX 2 /\n/\n", "array:3:2: the permeability is -6"},
        {"PERMX\n1 2 3 4\nPORO\n4*1 /\n", "no closing slash before 'PORO'"},
        {"PERMX\n1 2 3.0.0 4 /\n", "array:2:5: '3.0.0' is not a number"},
        {"PERMX\n1 2 3 /\n",
         "3 values of PERMX (line 1), but the block's grid, 2 x 1 x 2, takes 4"},
        {"PERMX\n0*1 4*1 /\n", "repeat count"},
        {"PERMX\n99999999999999999999*1 /\n", "repeat count"},
        {"DIMENS\n1000 1000 1000 /\nPERMX\n1000000000*1 /\n", "beyond the limit"},
        {"DIMENS\n2 1 2 /\nPORO\n4*1 /\n", "no PERMX; give `keyword`, one of: PORO"},
    };
    Bench *bench = permx_bench(state);
    Error error;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(bench_load(bench, cases[i][0], &error), cases[i][1]);
}

static void limits_the_work(void **state)
{
    Bench *bench = permx_bench(state);
    Error error;
    const char *text = "DIMENS\n1000 1000 100 /\nEQUALS\nPERMX 1 /\n/\n";
    for (int i = 0; i < 101; i++)
        text = pool_format(&bench->pool, "%sADD\nPERMX 1 /\n/\n", text);
    assert_refused(bench_load(bench, text, &error), "100 passes");
}

static void follows_includes(void **state)
{
    Bench *bench = permx_bench(state);
    Error error;
    bench_write_text(bench, "in/outer", "INCLUDE\n'in/values' /\nINCLUDE\n twice /\nENDINC\nEND\n");
    bench_write_text(bench, "in/values", "PERMX\r\n1 2 3 4 /\r\n");
    bench_write_text(bench, "in/twice", "MULTIPLY\nPERMX 2 /\n/\n");
    assert_reads(bench, "INCLUDE\n in/outer /\nINCLUDE 'in\\twice'/\n", "2x1x2: 4 8 12 16");
    assert_reads(bench, "PATHS\n'D' 'in' /\n/\nINCLUDE\n'$D/values' /\n", "2x1x2: 1 2 3 4");
    bench_write_text(bench, "in/values", "PERMX\n1 2 3 -4 /\n");
    assert_refused(bench_load(bench, "INCLUDE\n'in/outer' /\n", &error), "in/values:2:7: the perm");
    assert_refused(bench_load(bench, "INCLUDE\n'none' /\n", &error), "array:2:2: INCLUDE: cannot");
    assert_refused(bench_load(bench, "INCLUDE\n'./array' /\n", &error), "includes itself");

    for (int i = 0; i < 40; i++)
        bench_write_text(
            bench, pool_format(&bench->pool, "%d", i),
            pool_format(&bench->pool, "INCLUDE\n'%d' /\nINCLUDE\n'%d' /\n", i + 1, i + 1));
    bench_write_text(bench, "40", "");
    assert_refused(bench_load(bench, "INCLUDE\n'0' /\n", &error), "31:2:2: this INCLUDE is beyond");
    assert_refused(bench_load(bench, "INCLUDE\n'20' /\n", &error), "4096 in all");
}

static void takes_the_arrays_of_the_role(void **state)
{
    Bench *bench = *state;
    Error error;
    const char *deck = BASE "PERMZ\n5 6 7 8 /\nEQUALS\nACTNUM 0 6*1 /\n/\n";
    bench_grid(bench, 9, 9, 9);
    assert_reads(bench, deck, "2x1x2: 1 2 3 4 | 1 2 3 4 | 5 6 7 8");
    assert_true(bench_warned(bench, "no PERMY, so PERMX is taken"));
    assert_true(bench_warned(bench, "ACTNUM marks 1 of the cells"));
    bench->context.role = RASTER_DIAGONAL;
    bench->context.axis = 2;
    assert_reads(bench, deck, "2x1x2: 5 6 7 8");
    bench->context.role = RASTER_ACTIVE;
    assert_reads(bench, deck, "2x1x2: 0 1 1 1");
    bench->context.role = RASTER_PLAIN;
    assert_reads(bench, BASE, "2x1x2: 1 2 3 4");
    assert_refused(bench_load(bench, deck, &error), "one of: PERMX, PERMZ, ACTNUM");

    bench_grid(bench, 9, 9, 0);
    bench->context.masked = true;
    assert_reads(bench, deck, "2x2: 1 2 3 4 | 5 6 7 8");
    assert_int_equal(bench->warnings.count, 0);
}

static void warns_of_what_is_not_used(void **state)
{
    Bench *bench = permx_bench(state);
    Error error;
    assert_reads(bench, BASE "ZCORN\n32*0 /\nMULTZ\n4*0 / ADD PERMX 1 /\nEQUALS\nNTG .5 /\n/\n",
                 "2x1x2: 1 2 3 4");
    assert_true(bench_warned(bench, "corner-point geometry (ZCORN) is not used"));
    assert_true(bench_warned(bench, "MULTZ, NTG would change the flow"));
    assert_true(bench_warned(bench, "array:8:7: text behind a slash"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(reads_the_syntax),
        BENCH_TEST(carries_out_operations),
        BENCH_TEST(refuses_what_would_change_the_array),
        BENCH_TEST(limits_the_work),
        BENCH_TEST(follows_includes),
        BENCH_TEST(takes_the_arrays_of_the_role),
        BENCH_TEST(warns_of_what_is_not_used),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
