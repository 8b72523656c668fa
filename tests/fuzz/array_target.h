/* Shared by the targets for array files: any bytes are either refused as input, or give an array
 * in which every cell that the case asks for exists. */
#ifndef FMSOLVE_TESTS_ARRAY_TARGET_H
#define FMSOLVE_TESTS_ARRAY_TARGET_H

#include "field/array.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_fit(const Array *array, const ArrayFit *fit)
{
    for (int c = 0; c < fit->components; c++) {
        for (int corner = 0; corner < 8; corner++) {
            int64_t index = fit->start[c];
            for (int a = 0; a < 3; a++)
                index += (corner >> a & 1) * (fit->cells[a] - 1) * fit->stride[a];
            if (index < 0 || index >= array->count)
                abort();
            const volatile double value = array->values[index];
            (void)value;
        }
    }
}

static void try_request(const char *prefix, const uint8_t *data, size_t size, FieldFile file,
                        RasterContext context)
{
    SCRATCH(pool);
    const size_t skip = strlen(prefix);
    const Bytes bytes = {NEW(&pool, char, skip + size + 1), skip + size};
    if (!bytes.data)
        return;
    memcpy(bytes.data, prefix, skip);
    memcpy(bytes.data + skip, data, size);
    file.path = "fuzz";
    Warnings warnings = {0};
    const ArrayRequest request = {.file = &file,
                                  .context = &context,
                                  .warnings = &warnings,
                                  .memory = 1e6,
                                  .confined = true,
                                  .sought = 2};
    Array array;
    ArrayFit fit;
    Error error;
    Status status = array_parse(&pool, &request, bytes, &array, &error);
    if (status == STATUS_OK)
        status = array_fit(&request, &array, &fit, &error);
    if (status == STATUS_OK)
        check_fit(&array, &fit);
    pool_free(&warnings.pool);
    if (status == STATUS_FAILURE)
        abort();
}

/* Reads `prefix` and the data as one file, under a few different cases. */
static void try_requests(const char *prefix, const uint8_t *data, size_t size)
{
    const RasterContext plane = {.dimension = 2, .cells = {3, 2, 1}};
    try_request(prefix, data, size, (FieldFile){0}, plane);
    try_request(prefix, data, size,
                (FieldFile){.cell_axes = 3, .cells = {3, 1, 2}, .layer = 2, .flip = {true}}, plane);
    try_request(prefix, data, size, (FieldFile){.keyword_count = 2, .keywords = {"PERMZ", "PERMX"}},
                plane);
    try_request(prefix, data, size, (FieldFile){.flip = {[2] = true}},
                (RasterContext){.role = RASTER_PLAIN, .dimension = 3, .masked = true});
}

#endif
