/* Loads rasters: reads an array, keeps and checks the part asked for, and lays it over space. */
#include "field/raster_grid.h"

#include "base/number.h"
#include "base/system.h"
#include "field/array.h"

#include <float.h>
#include <string.h>

/* The values that one request has yielded, which blocks may lay out in different ways. */
typedef struct RasterSource {
    FieldFile file;
    RasterContext context;
    bool picked_by_name;
    ArrayFit fit;
    double *values;    /* by component, along the case's axes */
    double minimum[3]; /* NaN if there is a gap */
    Raster *even;      /* the latest with evenly spaced lines */
    struct RasterSource *next;
} RasterSource;

enum { BUCKETS = 1024 };

struct RasterCache {
    Pool *pool;
    double memory;
    RasterSource *buckets[BUCKETS];
};

Status raster_cache_create(Pool *pool, RasterCache **cache, Error *error)
{
    *cache = NEW(pool, RasterCache, 1);
    TRY(pool_status(pool, error));
    (*cache)->pool = pool;
    (*cache)->memory = system_memory_limit();
    return STATUS_OK;
}

static Status read_array(Pool *pool, const ArrayRequest *request, Array *array, Error *error)
{
    Bytes bytes;
    TRY(file_read(pool, request->file->path, request->file->where, &bytes, error));
    TRY(array_parse(pool, request, bytes, array, error));
    if (array->storage != bytes.data)
        pool_release(pool, bytes.data);
    return STATUS_OK;
}

static int64_t cell_count(const ArrayFit *fit)
{
    return fit->cells[0] * fit->cells[1] * fit->cells[2];
}

/* Where a cell that is kept stands among the file's values. */
static int64_t file_index(const ArrayFit *fit, int component, int64_t cell)
{
    const int64_t row = cell / fit->cells[0];
    return fit->start[component] + cell % fit->cells[0] * fit->stride[0] +
           row % fit->cells[1] * fit->stride[1] + row / fit->cells[1] * fit->stride[2];
}

/* Reads the file again, to show a bad value as it stands there. */
static Status refuse_value(const RasterSource *source, int component, int64_t cell, Error *error)
{
    SCRATCH(scratch);
    const int64_t index = file_index(&source->fit, component, cell), *size = source->fit.size;
    Warnings repeated = {0};
    const ArrayRequest request = {&source->file, &source->context, &repeated, INFINITY,
                                  false,         index + 1};
    Array array;
    const Status status = read_array(&scratch, &request, &array, error);
    pool_free(&repeated.pool);
    TRY(status);
    const double value = index < array.count ? array.values[index] : NAN;

    const RasterRole role = source->context.role;
    const bool permeability = role_is_permeability(role);
    const char *rule = permeability ? "finite and not negative" : "finite";
    if (array.no_data > 0 && fabs(value) >= array.no_data)
        rule = "a value, and in this format such a number stands for none";
    else if (isfinite(value) && !isfinite(value * source->file.unit))
        rule = "finite once multiplied by `unit`";
    const char *cure = source->context.masked ? ", as the cell is active"
                                              : ", unless `active` leaves the cell out";
    const long long i = index % size[0], j = index / size[0] % size[1];
    const long long k = index / size[0] / size[1] % size[2];
    return FAIL_INPUT(error, array.found,
                      "the %s is %s at index %lld, which is cell (%lld, %lld, %lld) counting x, y, "
                      "z from 1; it must be %s%s",
                      permeability ? "permeability" : "value",
                      isnan(value) ? "missing (nan)" : NUMBER_TEXT(value), (long long)index, i + 1,
                      j + 1, k + 1, rule, role == RASTER_ACTIVE ? "" : cure);
}

static bool is_whole(const ArrayFit *fit, const Array *array)
{
    bool whole = array->count == fit->components * cell_count(fit);
    for (int a = 0; a < 3; a++)
        whole = whole && (fit->stride[a] > 0 || fit->cells[a] == 1);
    return whole;
}

/* Leaves only the layer and the components asked for, with the flips carried out. */
static Status keep_part(Pool *pool, const Array *array, RasterSource *source, Error *error)
{
    const ArrayFit *fit = &source->fit;
    source->values = array->values;
    if (is_whole(fit, array))
        return STATUS_OK;
    double *to = source->values = NEW(pool, double, fit->components *cell_count(fit));
    TRY(pool_status(pool, error));
    for (int c = 0; c < fit->components; c++) {
        for (int64_t cell = 0; cell < cell_count(fit); cell += fit->cells[0]) {
            const double *from = array->values + file_index(fit, c, cell);
            for (int64_t i = 0; i < fit->cells[0]; i++)
                *to++ = from[i * fit->stride[0]];
        }
    }
    pool_release(pool, array->storage);
    return STATUS_OK;
}

/* Applies the unit, turns what is not allowed into gaps, and finds the least value. */
static void finish_values(RasterSource *source, int component, double no_data)
{
    const int64_t cells = cell_count(&source->fit);
    const double unit = source->file.unit, most = no_data > 0 ? no_data : INFINITY;
    const double least = role_is_permeability(source->context.role) ? 0 : -DBL_MAX;
    double *values = source->values + component * cells, minimum = INFINITY;
    for (int64_t i = 0; i < cells; i++) {
        double value = values[i] * unit;
        if (!(value >= least && value <= DBL_MAX && fabs(values[i]) < most)) {
            minimum = value = NAN;
        } else if (value < minimum) {
            minimum = value;
        }
        values[i] = value;
    }
    source->minimum[component] = minimum;
}

static Status read_source(const RasterCache *cache, Warnings *warnings, RasterSource *source,
                          Error *error)
{
    const ArrayRequest request = {
        &source->file, &source->context, warnings, cache->memory, false, 0};
    Array array;
    TRY(read_array(cache->pool, &request, &array, error));
    TRY(array_fit(&request, &array, &source->fit, error));
    source->picked_by_name = array.components > 0;
    TRY(keep_part(cache->pool, &array, source, error));
    for (int c = 0; c < source->fit.components; c++)
        finish_values(source, c, array.no_data);
    return STATUS_OK;
}

static bool serves(const RasterSource *source, const FieldFile *file, const RasterContext *context)
{
    const FieldFile *known = &source->file;
    const RasterContext *then = &source->context;
    bool same = strcmp(known->path, file->path) == 0 && known->cell_axes == file->cell_axes &&
                known->layer == file->layer && known->unit == file->unit &&
                known->keyword_count == file->keyword_count && then->role == context->role &&
                then->dimension == context->dimension && then->masked == context->masked &&
                (then->axis == context->axis || !source->picked_by_name || file->keyword_count > 0);
    for (int a = 0; a < 3 && same; a++)
        same = known->flip[a] == file->flip[a] &&
               (a >= file->cell_axes || known->cells[a] == file->cells[a]) &&
               (a >= file->keyword_count || strcmp(known->keywords[a], file->keywords[a]) == 0) &&
               (!source->fit.by_block || then->cells[a] == context->cells[a]);
    return same;
}

static Status find_source(RasterCache *cache, const FieldFile *file, const RasterContext *context,
                          Warnings *warnings, RasterSource **found, Error *error)
{
    uint32_t hash = 0;
    for (const char *at = file->path; *at; at++)
        hash = 31 * hash + (unsigned char)*at;
    RasterSource **bucket = &cache->buckets[hash % BUCKETS];
    for (*found = *bucket; *found; *found = (*found)->next)
        if (serves(*found, file, context))
            return STATUS_OK;

    RasterSource *source = NEW(cache->pool, RasterSource, 1);
    TRY(pool_status(cache->pool, error));
    *source = (RasterSource){.file = *file, .context = *context, .next = *bucket};
    source->file.path = pool_text(cache->pool, file->path);
    for (int c = 0; c < file->keyword_count; c++)
        source->file.keywords[c] = pool_text(cache->pool, file->keywords[c]);
    TRY(pool_status(cache->pool, error));
    TRY(read_source(cache, warnings, source, error));
    *found = *bucket = source;
    return STATUS_OK;
}

static Status check_keys(const FieldFile *file, const RasterContext *context, Error *error)
{
    if (!isfinite(file->unit) || (role_is_permeability(context->role) && file->unit <= 0))
        return FAIL_INPUT(error, file->where,
                          "`unit` is %s; it must be finite, and for a permeability positive",
                          NUMBER_TEXT(file->unit));
    if (file->keyword_count > 1 && context->role != RASTER_PERMEABILITY)
        return FAIL_INPUT(error, file->where, "`keyword` lists %d arrays, but this field takes one",
                          file->keyword_count);
    for (int a = 0; a < file->cell_axes; a++)
        if (file->cells[a] < 1)
            return FAIL_INPUT(error, file->where,
                              "`cells` has %lld along %c; it must be at least 1",
                              (long long)file->cells[a], "xyz"[a]);
    int64_t size[3];
    return file->cell_axes
               ? array_require_size(&(ArrayRequest){.file = file, .context = context}, size, error)
               : STATUS_OK;
}

static Status find_box(const FieldFile *file, const RasterContext *context, const ArrayFit *fit,
                       Bounds *box, Error *error)
{
    *box = context->box;
    for (int a = 0; a < context->dimension; a++) {
        const int axis = file->box_axes == 3 ? fit->axes[a] : a;
        if (axis >= file->box_axes)
            continue;
        const double lower = file->box.lower.x[axis], upper = file->box.upper.x[axis];
        if (!(upper > lower && isfinite(upper - lower)))
            return FAIL_INPUT(error, file->where,
                              "`box` runs from %s to %s along %c; give the lower corner first",
                              NUMBER_TEXT(lower), NUMBER_TEXT(upper), "xyz"[axis]);
        box->lower.x[a] = lower;
        box->upper.x[a] = upper;
    }
    return STATUS_OK;
}

static bool follows_nodes(const FieldFile *file, const RasterContext *context, const ArrayFit *fit,
                          Bounds box)
{
    for (int a = 0; a < context->dimension; a++) {
        const double *nodes = context->nodes[a];
        if (!nodes || fit->cells[a] != context->cells[a] ||
            (file->box_axes &&
             (box.lower.x[a] != nodes[0] || box.upper.x[a] != nodes[fit->cells[a]])))
            return false;
    }
    return true;
}

static bool covers_exactly(const Raster *raster, Bounds box)
{
    bool same = raster != NULL;
    for (int a = 0; same && a < raster->dimension; a++)
        same = raster->lines[a][0] == box.lower.x[a] &&
               raster->lines[a][raster->cells[a]] == box.upper.x[a];
    return same;
}

static const double *even_lines(Pool *pool, double lower, double upper, int cells)
{
    double *lines = NEW(pool, double, cells + 1);
    for (int i = 0; lines && i <= cells; i++)
        lines[i] = i == cells ? upper : lower + (upper - lower) * i / cells;
    return lines;
}

static Status lay_over(Pool *pool, RasterSource *source, const FieldFile *file,
                       const RasterContext *context, Raster **result, Error *error)
{
    const ArrayFit *fit = &source->fit;
    Bounds box;
    TRY(find_box(file, context, fit, &box, error));
    const bool follows = follows_nodes(file, context, fit, box);
    const Raster *twin = covers_exactly(source->even, box) ? source->even : NULL;
    const bool one_axis = context->role == RASTER_DIAGONAL && fit->components > 1;
    Raster raster = {.dimension = context->dimension,
                     .components = one_axis ? 1 : fit->components,
                     .first_component = one_axis ? context->axis : 0,
                     .geometric = role_is_permeability(context->role),
                     .cells = {(int)fit->cells[0], (int)fit->cells[1], (int)fit->cells[2]},
                     .source = source};
    raster.values = source->values + raster.first_component * cell_count(fit);
    for (int a = 0; a < raster.dimension; a++)
        raster.lines[a] =
            follows ? pool_copy(pool, context->nodes[a], raster.cells[a] + 1, sizeof(double))
            : twin  ? twin->lines[a]
                    : even_lines(pool, box.lower.x[a], box.upper.x[a], raster.cells[a]);
    *result = pool_copy(pool, &raster, 1, sizeof raster);
    if (!follows)
        source->even = *result;
    return pool_status(pool, error);
}

Status raster_load(RasterCache *cache, const FieldFile *file, const RasterContext *context,
                   Warnings *warnings, const Raster **raster, Error *error)
{
    TRY(check_keys(file, context, error));
    RasterSource *source;
    TRY(find_source(cache, file, context, warnings, &source, error));
    Raster *made;
    TRY(lay_over(cache->pool, source, file, context, &made, error));
    if (isnan(raster_minimum(made)) && (!context->masked || context->role == RASTER_ACTIVE)) {
        const int64_t cells = cell_count(&source->fit);
        for (int64_t i = 0; i < made->components * cells; i++)
            if (isnan(made->values[i]))
                return refuse_value(source, made->first_component + (int)(i / cells), i % cells,
                                    error);
    }
    *raster = made;
    return STATUS_OK;
}

Status raster_refuse_gap(const Raster *raster, int component, Point point, Error *error)
{
    return refuse_value(raster->source, raster->first_component + component,
                        raster_cell_at(raster, point), error);
}

int raster_components(const Raster *raster)
{
    return raster->components;
}

Bounds raster_bounds(const Raster *raster)
{
    Bounds bounds = {0};
    for (int a = 0; a < raster->dimension; a++) {
        bounds.lower.x[a] = raster->lines[a][0];
        bounds.upper.x[a] = raster->lines[a][raster->cells[a]];
    }
    return bounds;
}

double raster_minimum(const Raster *raster)
{
    const double *least = raster->source->minimum + raster->first_component;
    double minimum = INFINITY;
    for (int c = 0; c < raster->components && !isnan(minimum); c++)
        minimum = least[c] >= minimum ? minimum : least[c];
    return minimum;
}
