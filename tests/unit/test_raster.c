/* Laying arrays over space, and sampling them. */
#include "support_array.h"

#include "base/number.h"

#include <stdio.h>
#include <stdlib.h>

static const char twelve[] = "1 2 3 4 5 6 7 8 9 10 11 12";

static void takes_layers_sections_and_flips(void **state)
{
    Bench *bench = *state;
    Error error;
    assert_reads(bench, twelve, "3x2: 1 2 3 4 5 6 | 7 8 9 10 11 12");
    bench_cells(bench, 2, 1, 2);
    assert_reads(bench, twelve, "2x2: 1 2 3 4 | 9 10 11 12");
    bench->file.flip[2] = true;
    assert_reads(bench, twelve, "2x2: 3 4 1 2 | 11 12 9 10");

    bench_grid(bench, 3, 2, 0);
    bench_cells(bench, 2, 2, 3);
    assert_refused(bench_load(bench, twelve, &error), "give `layer`, from 1 to 3");
    bench->file.layer = 4;
    assert_refused(bench_load(bench, twelve, &error), "case.yaml:7:3: `layer` is 4");
    bench->file.layer = 2;
    bench->file.flip[0] = true;
    bench->file.unit = 0.5;
    assert_reads(bench, "-1 2 3 4 5 6 7 8 9 10 11 nan", "2x2: 3 2.5 4 3.5");
    assert_refused(bench_load(bench, "1 2 3 4 5 6 -7 8 9 10 11 12", &error),
                   "array:1:13: the permeability is -7 at index 6, which is cell (1, 2, 2)");
    bench->context.dimension = 3;
    assert_refused(bench_load(bench, twelve, &error), "`layer` is for 2D");

    bench_grid(bench, 0, 0, 0);
    assert_refused(bench_load(bench, twelve, &error), "does not state its size");
    bench_grid(bench, 2000000, 2000000, 2000000);
    assert_refused(bench_load(bench, twelve, &error), "beyond the limit");
    bench_grid(bench, 3, 2, 0);
    bench->context.role = RASTER_PLAIN;
    assert_refused(bench_load(bench, twelve, &error), "has 12 values");
}

static void covers_a_box_or_follows_nodes(void **state)
{
    Bench *bench = *state;
    Error error;
    bench->context.nodes[0] = (const double[]){0, 0.1, 0.2, 3};
    bench->context.nodes[1] = (const double[]){0, 1.9, 2};
    assert_ok(bench_load(bench, "1 2 3 4 5 6", &error));
    assert_true(raster_at(bench->raster, 0, (Point){{0.5, 1.5}}) == 3);
    assert_true(raster_at(bench->raster, 0, (Point){{0.3 - 0.2, 1.9}}) == 5);
    assert_true(raster_at(bench->raster, 0, (Point){{-9, 9}}) == 4);

    bench->file.box_axes = 2;
    bench->file.box = (Bounds){{{-3, 0}}, {{3, 4}}};
    assert_ok(bench_load(bench, "1 2 3 4 5 6", &error));
    assert_true(raster_at(bench->raster, 0, (Point){{0.5, 1.5}}) == 2);
    assert_true(raster_bounds(bench->raster).lower.x[0] == -3);
    assert_true(raster_minimum(bench->raster) == 1);
}

static void reads_a_file_once(void **state)
{
    Bench *bench = *state;
    Error error;
    RasterCache *cache;
    assert_ok(raster_cache_create(&bench->pool, &cache, &error));
    bench->file.path = bench_write_text(bench, "array", twelve);
    bench->context.role = RASTER_DIAGONAL;
    const Raster *first, *second;
    assert_ok(raster_load(cache, &bench->file, &bench->context, &bench->warnings, &first, &error));
    assert_int_equal(remove(bench->file.path), 0);
    bench->context.axis = 1;
    bench->context.box.upper.x[0] = 30;
    assert_ok(raster_load(cache, &bench->file, &bench->context, &bench->warnings, &second, &error));
    assert_true(raster_at(first, 0, (Point){{2.5, 0}}) == 3);
    assert_true(raster_at(second, 0, (Point){{2.5, 0}}) == 7);
    bench->context.cells[0] = 6;
    assert_refused(
        raster_load(cache, &bench->file, &bench->context, &bench->warnings, &second, &error),
        "cannot read");
}

static double mean_over(const Bench *bench, double x0, double x1, double y0, double y1)
{
    Error error;
    double value;
    const double *const nodes[3] = {(const double[]){x0, x1}, (const double[]){y0, y1}, NULL};
    assert_ok(raster_sample_grid(bench->raster, 0, nodes, (int[3]){1, 1, 1}, &value, &error));
    return value;
}

static void weighs_by_overlap(void **state)
{
    Bench *bench = *state;
    Error error;
    assert_ok(bench_load(bench, "1e-20 16e-20 0\n 0.1 0.1 0.1", &error));
    assert_near(mean_over(bench, 0.25, 1.25, 0, 1), 2e-20, 1e-33);
    assert_true(mean_over(bench, 0.3, 2.9, 1.1, 7) == 0.1);
    assert_true(mean_over(bench, 1, 2.001, 0, 1) == 0);
    assert_true(mean_over(bench, 1, 2 + 1e-14, 0, 1) == 16e-20);
    const Point touching[] = {{{1.1, 0.1}}, {{2.9, 1.9}}, {{1.1, 1.9}}};
    assert_true(raster_mean(bench->raster, 0, 1, touching) > 0);

    bench->context.role = RASTER_PLAIN;
    assert_ok(bench_load(bench, "1 -2 3\n4 5 6", &error));
    assert_near(mean_over(bench, -1, 2, 0, 1.5), (2 - 2 + 4 + 2.5) / 4.5, 1e-15);
    const Point corner[] = {{{0, 0}}, {{2, 0}}, {{0, 2}}};
    assert_near(raster_mean(bench->raster, 0, 1, corner), (1 - 1 + 2) / 2.0, 1e-15);
}

static void gaps_are_allowed_under_a_mask(void **state)
{
    Bench *bench = *state;
    Error error;
    bench->context.masked = true;
    assert_reads(bench, "4,,9\nnan,-999,1\n", "3x2: 4 nan 9 nan nan 1");
    assert_true(isnan(raster_minimum(bench->raster)));
    assert_near(mean_over(bench, 0, 3, 0, 1), 6, 1e-14);
    assert_true(isnan(mean_over(bench, 0, 2, 1, 2)));
    assert_refused(raster_refuse_gap(bench->raster, 0, (Point){{1.5, 1.5}}, &error),
                   "array:2:5: the permeability is -999");
    assert_refused(bench_load(bench, "4,,9\n,,\n1,2,3\n1,2,3\n", &error), "in 3 rows of 3");
    bench->context.role = RASTER_ACTIVE;
    assert_refused(bench_load(bench, "1 0 1 1 nan 1", &error), "array:1:9");
}

/* Random values on 7 × 5 × 3 cells, or 7 × 5, far from the origin. Returns their logarithms. */
static const double *load_random(Bench *bench, int dimension, uint64_t *seed)
{
    Error error;
    bench_grid(bench, 7, 5, dimension == 3 ? 3 : 0);
    bench->context.box = (Bounds){{{7e6, -0.3, 0}}, {{7e6 + 0.7, 0.2, 0.3}}};
    double *logs = NEW(&bench->pool, double, 105);
    const char *text = "";
    for (int i = 0; i < (dimension == 3 ? 105 : 35); i++) {
        logs[i] = 10 * random_unit(seed);
        text = pool_format(&bench->pool, "%s %s", text, NUMBER_TEXT(exp(logs[i])));
    }
    assert_ok(bench_load(bench, text, &error));
    return logs;
}

static void a_finer_grid_takes_the_values_exactly(void **state)
{
    Bench *bench = *state;
    Error error;
    uint64_t seed = 3;
    const double *logs = load_random(bench, 3, &seed);
    const int size[3] = {21, 15, 9};
    double lines[3][22], values[21 * 15 * 9];
    const Bounds box = bench->context.box;
    for (int a = 0; a < 3; a++)
        for (int i = 0; i <= size[a]; i++)
            lines[a][i] = box.lower.x[a] * (1 - (double)i / size[a]) + box.upper.x[a] / size[a] * i;
    const double *const nodes[3] = {lines[0], lines[1], lines[2]};
    assert_ok(raster_sample_grid(bench->raster, 0, nodes, size, values, &error));
    for (int c = 0; c < 21 * 15 * 9; c++)
        assert_true(values[c] ==
                    exp(logs[c % 21 / 3 + 7 * (c / 21 % 15 / 3) + 35 * (c / 315 / 3)]));
}

static double mean_by_definition(const Bench *bench, const double *logs, double ends[3][2])
{
    const RasterContext *context = &bench->context;
    double sum = 0, volume = 0;
    for (int c = 0; c < 35 * context->cells[2]; c++) {
        const int at[3] = {c % 7, c / 7 % 5, c / 35};
        double weight = 1;
        for (int a = 0; a < context->dimension && a < 3; a++) {
            const double lower = context->box.lower.x[a];
            const double step = (context->box.upper.x[a] - lower) / (double)context->cells[a];
            weight *= fmax(0, fmin(ends[a][1] - lower, step * (at[a] + 1)) -
                                  fmax(ends[a][0] - lower, step * at[a]));
        }
        sum += weight * logs[c];
        volume += weight;
    }
    return sum / volume;
}

/* Cuts a box into the simplices that run from its lower corner to its upper one along edges. */
static int cut_box(int dimension, double ends[3][2], Point *corners)
{
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const int count = dimension == 3 ? 6 : 2;
    for (int s = 0; s < count; s++) {
        Point corner = {{ends[0][0], ends[1][0], ends[2][0]}};
        *corners++ = corner;
        for (int step = 0; step < dimension; step++) {
            corner.x[orders[s][step]] = ends[orders[s][step]][1];
            *corners++ = corner;
        }
    }
    return count;
}

static void boxes_and_simplices_get_the_exact_mean(void **state)
{
    Bench *bench = *state;
    Error error;
    uint64_t seed = 4;
    for (int dimension = 2; dimension <= 3; dimension++) {
        const double *logs = load_random(bench, dimension, &seed);
        const Bounds box = bench->context.box;
        for (int trial = 0; trial < 200; trial++) {
            double ends[3][2] = {{0}}, value;
            for (int a = 0; a < dimension; a++) {
                const double width = box.upper.x[a] - box.lower.x[a];
                ends[a][0] = box.lower.x[a] + 0.45 * width * random_unit(&seed);
                ends[a][1] = ends[a][0] + width * (0.05 + 0.5 * random_unit(&seed));
            }
            const double *const nodes[3] = {ends[0], ends[1], ends[2]};
            assert_ok(
                raster_sample_grid(bench->raster, 0, nodes, (int[]){1, 1, 1}, &value, &error));
            /* Grid lines near 7e6 are rounded to 1e-9. */
            assert_near(log(value), mean_by_definition(bench, logs, ends), 2e-7);
            Point corners[24];
            const int count = cut_box(dimension, ends, corners);
            assert_near(log(raster_mean(bench->raster, 0, count, corners)), log(value), 1e-12);
        }
    }
}

/* The sums of the last component come from a separate reading with NumPy. */
static void loads_the_public_files(void **state)
{
    static const struct {
        const char *name, *keyword;
        int size[3], components;
        double sum;
    } files[] = {
        {"spe10/spe_perm.dat.gz", NULL, {60, 220, 85}, 3, 65561965.919},
        {"spe10/PERM_SPE10MODEL1.INC", NULL, {100, 1, 20}, 3, 325794.9625},
        {"gslib/true.dat", "Secondary", {50, 50, 1}, 1, 5800.21},
        {"grdecl/27cellsIso.grdecl", NULL, {3, 3, 3}, 1, 3717610402.22},
        {"grdecl/Cart2D_Fault.GRDECL", NULL, {15, 8, 1}, 3, 56.1},
        {"grdecl/EightCells.grdecl", NULL, {2, 2, 2}, 1, 84},
        {"grdecl/SPE1CASE1.DATA", NULL, {10, 10, 3}, 3, 75000},
        {"grdecl/norne_PERM_0704.prop", NULL, {46, 112, 22}, 1, 32956766.4086},
        {"grdecl/spe9_PERMVALUES.DATA", NULL, {24, 25, 15}, 3, 9727.416028},
    };
    const char *folder = getenv("FMSOLVE_DATA");
    if (!folder) {
        print_message("FMSOLVE_DATA is not set\n");
        skip();
    }
    Bench *bench = *state;
    Error error;
    for (size_t f = 0; f < sizeof files / sizeof *files; f++) {
        const int *size = files[f].size;
        bench_grid(bench, size[0], size[1], size[2]);
        if (files[f].keyword)
            bench_keyword(bench, files[f].keyword);
        const char *path = pool_format(&bench->pool, "%s/%s", folder, files[f].name);
        assert_ok(bench_load_path(bench, path, &error));
        assert_int_equal(raster_components(bench->raster), files[f].components);
        double sum = 0;
        for (int k = 0; k < size[2]; k++)
            for (int j = 0; j < size[1]; j++)
                for (int i = 0; i < size[0]; i++)
                    sum += raster_at(bench->raster, files[f].components - 1, (Point){{i, j, k}});
        assert_near(sum, files[f].sum, 1e-10 * files[f].sum);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(takes_layers_sections_and_flips),
        BENCH_TEST(covers_a_box_or_follows_nodes),
        BENCH_TEST(reads_a_file_once),
        BENCH_TEST(weighs_by_overlap),
        BENCH_TEST(gaps_are_allowed_under_a_mask),
        BENCH_TEST(a_finer_grid_takes_the_values_exactly),
        BENCH_TEST(boxes_and_simplices_get_the_exact_mean),
        BENCH_TEST(loads_the_public_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
