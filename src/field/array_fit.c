/* The size of an array, from the file and the case, and the part of it that the case uses. */
#include "field/array.h"

#include <stdio.h>

static int64_t count_cells(const int64_t size[3])
{
    const double cells = (double)size[0] * (double)size[1] * (double)size[2];
    return cells > ARRAY_MAX_CELLS ? ARRAY_MAX_CELLS + 1 : (int64_t)cells;
}

const char *array_size_text(const int64_t size[3], char text[SIZE_TEXT_SIZE])
{
    const int used =
        snprintf(text, SIZE_TEXT_SIZE, "%lld x %lld", (long long)size[0], (long long)size[1]);
    if (size[2] != 1)
        (void)snprintf(text + used, (size_t)(SIZE_TEXT_SIZE - used), " x %lld", (long long)size[2]);
    return text;
}

int64_t array_expected(const ArrayRequest *request, int64_t size[3])
{
    const FieldFile *file = request->file;
    const int axes = file->cell_axes ? file->cell_axes : request->context->dimension;
    const int64_t *cells = file->cell_axes ? file->cells : request->context->cells;
    for (int a = 0; a < 3; a++)
        size[a] = a >= axes ? 1 : cells[a] > 0 ? cells[a] : 0;
    return count_cells(size);
}

Status array_check_size(const ArrayRequest *request, const int64_t size[3], Location where,
                        Error *error)
{
    if (count_cells(size) > ARRAY_MAX_CELLS)
        return FAIL_INPUT(error, where, "an array of %s cells in '%s' is beyond the limit of %d",
                          SIZE_TEXT(size), request->file->path, ARRAY_MAX_CELLS);
    return STATUS_OK;
}

Status array_require_size(const ArrayRequest *request, int64_t size[3], Error *error)
{
    const FieldFile *file = request->file;
    if (array_expected(request, size) == 0)
        return FAIL_INPUT(error, file->where,
                          "'%s' does not state its size, and the block has no grid to take it "
                          "from; give it as `cells`, x first",
                          file->path);
    return array_check_size(request, size, file->where, error);
}

void array_axes(const ArrayRequest *request, const int64_t size[3], int axes[3])
{
    int dropped = 2;
    if (request->context->dimension == 2 && request->file->layer == 0 && size[2] > 1)
        dropped = size[1] == 1 ? 1 : size[0] == 1 ? 0 : 2;
    axes[0] = dropped == 0 ? 1 : 0;
    axes[1] = dropped == 2 ? 1 : 2;
    axes[2] = dropped;
}

/* Whether so many arrays in sequence make a field: one, or one per axis. */
static bool makes_field(const RasterContext *context, int64_t arrays)
{
    return arrays == 1 ||
           (role_is_permeability(context->role) && (arrays == 3 || arrays == context->dimension));
}

Status array_refuse_count(const ArrayRequest *request, const Array *array, const char *what,
                          const int64_t size[3], Error *error)
{
    const FieldFile *file = request->file;
    const long long cells = count_cells(size);
    char per_axis[64] = "", rows[96] = "", header[64] = "";
    if (array->components == 0 && role_is_permeability(request->context->role))
        (void)snprintf(per_axis, sizeof per_axis, ", or %lld with an array per axis",
                       cells * (file->cell_axes == 3 ? 3 : request->context->dimension));
    if (array->kind == SHAPE_LINES || array->kind == SHAPE_MATRIX)
        (void)snprintf(rows, sizeof rows, " in %lld rows of %lld", (long long)array->shape[1],
                       (long long)array->shape[0]);
    if (array->header_lines > 0)
        (void)snprintf(header, sizeof header, " below a header that ends on line %d",
                       array->header_lines);
    const bool stated = array->kind == SHAPE_STATED && !file->cell_axes;
    const char *source = stated            ? "the size that it states"
                         : file->cell_axes ? "`cells`"
                                           : "the block's grid";
    return FAIL_INPUT(
        error, file->where, "'%s' has %lld %s%s%s, but %s, %s, takes %lld%s; give the array's %s",
        file->path, (long long)(array->count / (array->components ? array->components : 1)), what,
        rows, header, source, SIZE_TEXT(size), cells, per_axis,
        file->layer ? "three sizes as `cells`, x first" : "size as `cells`, x first");
}

/* Whether `coarse` arises from `fine` by merging neighbouring axes. */
static bool merges(const int64_t *fine, int fine_rank, const int64_t *coarse, int coarse_rank,
                   int64_t cells)
{
    int64_t wanted = 1, reached = 1;
    for (int c = 0, f = 0; c < coarse_rank && (wanted *= coarse[c]) < cells; c++) {
        while (f < fine_rank && reached < wanted)
            reached *= fine[f++];
        if (reached != wanted)
            return false;
    }
    return true;
}

/* `cells` may split or merge the axes that a file states. Anything else would scramble it. */
static Status check_against_shape(const ArrayRequest *request, const Array *array,
                                  const int64_t size[3], Error *error)
{
    const FieldFile *file = request->file;
    const int64_t *shape = array->shape, cells = count_cells(size);
    if (array->kind == SHAPE_STATED) {
        const int64_t stated[3] = {shape[0], shape[1], array->rank > 2 ? shape[2] : 1};
        if (file->cell_axes && !merges(shape, array->rank, size, 3, cells) &&
            !merges(size, 3, shape, array->rank, cells))
            return FAIL_INPUT(error, file->where,
                              "`cells` is %s, but '%s' states %s, x first; leave `cells` out",
                              SIZE_TEXT(size), file->path, SIZE_TEXT(stated));
    } else if (array->kind != SHAPE_FLAT && shape[0] != size[0]) {
        if (shape[0] == size[1] && shape[1] == size[0])
            warn(request->warnings, file->where,
                 "'%s' has %lld rows of %lld values, but is read as %s with x fastest; if its "
                 "rows run along y, transpose it",
                 file->path, (long long)shape[1], (long long)shape[0], SIZE_TEXT(size));
        else if (shape[1] == cells && shape[0] > 1)
            warn(request->warnings, file->where,
                 "'%s' has a row for each cell, but is read as %lld arrays in sequence; if it has "
                 "columns, pick them with `keyword`, by name or by number",
                 file->path, (long long)shape[0]);
    }
    return STATUS_OK;
}

/* The size that a file states, without an axis of components. False if the array is flat in all
 * but name: a single row or column with a value for each of the block's cells. */
static bool stated_size(const ArrayRequest *request, const Array *array, int64_t size[3])
{
    const RasterContext *context = request->context;
    const int64_t *shape = array->shape, cells = array_expected(request, size);
    int rank = array->rank;
    if (rank == 2 && ((shape[0] == cells && makes_field(context, shape[1])) ||
                      (shape[0] == 1 && shape[1] == cells)))
        return false;
    const bool section = shape[0] == 1 || shape[1] == 1;
    if (rank == 3 && context->dimension == 2 && !array->components && !request->file->layer &&
        shape[2] == 2 && makes_field(context, 2) &&
        (!section || (shape[0] == size[0] && shape[1] == size[1])))
        rank = 2;
    for (int a = 0; a < 3; a++)
        size[a] = a < rank ? shape[a] : 1;
    return true;
}

/* In 2D a matrix has its own size, unless it has just the values that the block's grid takes. */
static Status matrix_size(const ArrayRequest *request, const Array *array, int64_t size[3],
                          Error *error)
{
    const FieldFile *file = request->file;
    const long long columns = array->shape[0], rows = array->shape[1];
    const int64_t cells = array_expected(request, size);
    if (array->count == cells && columns != size[0]) {
        if (columns == size[1])
            return FAIL_INPUT(error, file->where,
                              "'%s' has %lld rows of %lld values, but the block has %lld cells "
                              "along x; transpose it so that rows run along x, or confirm its "
                              "size with `cells: [%lld, %lld]`",
                              file->path, rows, columns, rows, columns, rows);
        warn(request->warnings, file->where,
             "'%s' is read as one value for each of the block's %s cells; if its rows and columns "
             "matter, give `cells: [%lld, %lld]`",
             file->path, SIZE_TEXT(size), columns, rows);
        return STATUS_OK;
    }
    if (rows == cells && rows >= 4 * columns && size[0] > 1)
        return FAIL_INPUT(error, file->where,
                          "'%s' has a row for each cell, and %lld columns; pick them with "
                          "`keyword`, by number, or give a matrix's size as `cells`",
                          file->path, columns);
    if (columns == size[0] && rows == 2 * size[1] && makes_field(request->context, 2))
        warn(request->warnings, file->where,
             "'%s' is read as one array of %lld x %lld; if it holds an array per axis, give "
             "`cells: [%lld, %lld]`",
             file->path, columns, rows, columns, rows / 2);
    size[0] = columns;
    size[1] = rows;
    return STATUS_OK;
}

static Status decide_size(const ArrayRequest *request, const Array *array, int64_t size[3],
                          Error *error)
{
    const FieldFile *file = request->file;
    const bool plane = request->context->dimension == 2 && !file->layer;
    if (!file->cell_axes && array->kind == SHAPE_MATRIX && plane)
        TRY(matrix_size(request, array, size, error));
    else if (file->cell_axes || array->kind != SHAPE_STATED || !stated_size(request, array, size))
        return array_require_size(request, size, error);
    return array_check_size(request, size, file->where, error);
}

static Status check_layer(const ArrayRequest *request, const ArrayFit *fit, Error *error)
{
    const FieldFile *file = request->file;
    const long long layers = fit->size[fit->axes[2]];
    if (request->context->dimension == 3)
        return file->layer == 0 ? STATUS_OK
                                : FAIL_INPUT(error, file->where,
                                             "`layer` is for 2D cases, and this one is 3D; leave "
                                             "it out, or lay '%s' over the domain with `box`",
                                             file->path);
    if (file->layer == 0 && layers > 1)
        return FAIL_INPUT(error, file->where,
                          "'%s' is a 3D array of %s cells and the case is 2D; give `layer`, from "
                          "1 to %lld",
                          file->path, SIZE_TEXT(fit->size), layers);
    if (file->layer < 0 || file->layer > layers)
        return FAIL_INPUT(error, file->where,
                          "`layer` is %d, but the layers of '%s' run from 1 to %lld", file->layer,
                          file->path, layers);
    return STATUS_OK;
}

static void lay_out(const ArrayRequest *request, int arrays, ArrayFit *fit)
{
    const FieldFile *file = request->file;
    const int dimension = request->context->dimension;
    const int64_t *size = fit->size, strides[3] = {1, size[0], size[0] * size[1]};
    int64_t origin = 0;
    for (int a = 0; a < 3; a++) {
        const int axis = fit->axes[a];
        /* The second axis of a vertical section goes by the name of y and of z. */
        const bool flipped = file->flip[a] || (axis == 2 && file->flip[2]);
        fit->cells[a] = a < dimension ? size[axis] : 1;
        fit->stride[a] = flipped ? -strides[axis] : strides[axis];
        origin += flipped ? (size[axis] - 1) * strides[axis] : 0;
    }
    if (file->layer > 0)
        origin += (file->layer - 1) * fit->stride[2];
    fit->components = arrays == 1 ? 1 : dimension;
    for (int c = 0; c < fit->components; c++)
        fit->start[c] = origin + (arrays == 3 ? fit->axes[c] : c) * count_cells(size);
}

Status array_fit(const ArrayRequest *request, const Array *array, ArrayFit *fit, Error *error)
{
    const FieldFile *file = request->file;
    *fit = (ArrayFit){0};
    if (array->count == 0)
        return FAIL_INPUT(error, file->where, "'%s' holds no values", file->path);
    if (array->components && !makes_field(request->context, array->components))
        return FAIL_INPUT(error, file->where,
                          "%d arrays are taken from '%s'; `keyword` must name one%s",
                          array->components, file->path,
                          role_is_permeability(request->context->role) ? ", or one per axis" : "");
    TRY(decide_size(request, array, fit->size, error));
    const int64_t cells = count_cells(fit->size);
    int64_t grid[3];
    fit->by_block = !file->cell_axes && array_expected(request, grid) == cells &&
                    (array->kind != SHAPE_STATED || array->shape[0] != fit->size[0] ||
                     array->shape[1] != fit->size[1]);
    const int64_t arrays = array->components ? array->components : array->count / cells;
    if (array->count != arrays * cells || !makes_field(request->context, arrays))
        return array_refuse_count(request, array,
                                  array->components > 1 ? "values per array" : "values", fit->size,
                                  error);
    TRY(check_against_shape(request, array, fit->size, error));
    array_axes(request, fit->size, fit->axes);
    TRY(check_layer(request, fit, error));
    lay_out(request, (int)arrays, fit);
    return STATUS_OK;
}
