/* A temporary folder in which tests write files, and load them as rasters. */
#ifndef FMSOLVE_TESTS_SUPPORT_ARRAY_H
#define FMSOLVE_TESTS_SUPPORT_ARRAY_H

#include "field/raster.h"
#include "support.h"

typedef struct {
    Pool pool;
    const char *folder;
    FieldFile file;
    RasterContext context;
    Warnings warnings;
    const Raster *raster;
} Bench;

/* A test whose *state is a Bench. */
int bench_setup(void **state);
int bench_teardown(void **state);
#define BENCH_TEST(test) cmocka_unit_test_setup_teardown(test, bench_setup, bench_teardown)

/* Starts afresh: a permeability without any key, on a block of unit cells. nz is 0 in 2D. */
void bench_grid(Bench *bench, int nx, int ny, int nz);
void bench_cells(Bench *bench, int nx, int ny, int nz);
void bench_keyword(Bench *bench, const char *keyword);

/* Writes a file, perhaps one folder down, and returns its path. */
const char *bench_write(Bench *bench, const char *name, const void *data, size_t size);
const char *bench_write_text(Bench *bench, const char *name, const char *text);

/* Loads a file, or the text as the file "array". Earlier warnings are dropped. */
Status bench_load_path(Bench *bench, const char *path, Error *error);
Status bench_load(Bench *bench, const char *text, Error *error);

/* The raster in words: "2x1: 1 2" or, with an array per axis, "2x1: 1 2 | 3 4". */
const char *bench_describe(Bench *bench);
bool bench_warned(const Bench *bench, const char *text);

#define assert_reads(bench, text, expected)                                                        \
    do {                                                                                           \
        assert_ok(bench_load(bench, text, &error));                                                \
        assert_string_equal(bench_describe(bench), expected);                                      \
    } while (0)

#endif
