#include "support_array.h"

#include "base/number.h"
#include "field/raster_grid.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

int bench_setup(void **state)
{
    Bench *bench = *state = calloc(1, sizeof *bench);
    if (!bench)
        return -1;
    bench->folder = temporary_folder(&bench->pool);
    bench_grid(bench, 3, 2, 0);
    return 0;
}

int bench_teardown(void **state)
{
    Bench *bench = *state;
    pool_free(&bench->warnings.pool);
    pool_free(&bench->pool);
    free(bench);
    return 0;
}

void bench_grid(Bench *bench, int nx, int ny, int nz)
{
    bench->file = (FieldFile){.unit = 1, .where = {"case.yaml", 7, 3}};
    bench->context = (RasterContext){
        .dimension = nz ? 3 : 2, .box = {.upper = {{nx, ny, nz}}}, .cells = {nx, ny, nz ? nz : 1}};
}

void bench_cells(Bench *bench, int nx, int ny, int nz)
{
    bench->file.cell_axes = nz ? 3 : 2;
    memcpy(bench->file.cells, (int64_t[3]){nx, ny, nz}, sizeof bench->file.cells);
}

void bench_keyword(Bench *bench, const char *keyword)
{
    bench->file.keywords[bench->file.keyword_count++] = keyword;
}

const char *bench_write(Bench *bench, const char *name, const void *data, size_t size)
{
    const char *slash = strchr(name, '/');
    if (slash) {
        char *inner =
            pool_format(&bench->pool, "%s/%.*s", bench->folder, (int)(slash - name), name);
        if (mkdir(inner, 0700) == 0)
            remove_with(&bench->pool, inner);
    }
    char *path = pool_format(&bench->pool, "%s/%s", bench->folder, name);
    (void)remove(path);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    remove_with(&bench->pool, path);
    assert_int_equal(fwrite(data, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *bench_write_text(Bench *bench, const char *name, const char *text)
{
    return bench_write(bench, name, text, strlen(text));
}

Status bench_load_path(Bench *bench, const char *path, Error *error)
{
    pool_free(&bench->warnings.pool);
    bench->warnings = (Warnings){0};
    bench->file.path = path;
    RasterCache *cache;
    TRY(raster_cache_create(&bench->pool, &cache, error));
    return raster_load(cache, &bench->file, &bench->context, &bench->warnings, &bench->raster,
                       error);
}

Status bench_load(Bench *bench, const char *text, Error *error)
{
    return bench_load_path(bench, bench_write_text(bench, "array", text), error);
}

const char *bench_describe(Bench *bench)
{
    const Raster *raster = bench->raster;
    const int *size = raster->cells, cells = size[0] * size[1] * size[2];
    const char *text = raster->dimension == 2
                           ? pool_format(&bench->pool, "%dx%d:", size[0], size[1])
                           : pool_format(&bench->pool, "%dx%dx%d:", size[0], size[1], size[2]);
    for (int i = 0; i < cells * raster->components; i++)
        text = pool_format(&bench->pool, "%s%s %s", text, i > 0 && i % cells == 0 ? " |" : "",
                           NUMBER_TEXT(raster->values[i]));
    return text;
}

bool bench_warned(const Bench *bench, const char *text)
{
    for (int64_t i = 0; i < bench->warnings.count; i++)
        if (strstr(bench->warnings.texts[i], text))
            return true;
    return false;
}
