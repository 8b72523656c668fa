/* Tables for spreadsheets and scripts: the cells, the mortar tiles, the residuals and a study. */
#include "base/parallel.h"
#include "result/cells.h"
#include "result/contacts.h"
#include "result/results.h"

#include <stdlib.h>
#include <string.h>

enum { PARTS = 16, INTERFACES_AT_ONCE = 256 };

/* A text as one field. An apostrophe keeps a spreadsheet from taking it for a formula. Quotes go
 * around any text with a separator, also one that only some spreadsheets split at. */
static void add_field(Buffer *csv, const char *text)
{
    const char *start = text + strspn(text, " \t\r\n");
    const bool quoted = strpbrk(text, "\",;\t\r\n") != NULL;
    buffer_add(csv, quoted ? "\"" : "");
    if (*start && strchr("=+-@", *start))
        buffer_add(csv, "'");
    for (const char *at = text; *at; at++) {
        if (*at == '"')
            buffer_add(csv, "\"");
        buffer_add_bytes(csv, at, 1);
    }
    buffer_add(csv, quoted ? "\"" : "");
}

static void add_axes(Buffer *csv, const char *prefix, int dimension)
{
    for (int a = 0; a < dimension; a++)
        buffer_format(csv, ",%s%c", prefix, 'x' + a);
}

/* Rows of numbers on their way to a file, of which threads print a part each. The first
 * `name_count` of a row are blocks, shown by name. A row that starts with NaN is left out. */
typedef struct {
    const Case *problem;
    int width, name_count;
    const double *values;
    int64_t count;
    Buffer parts[PARTS];
} Rows;

static Status rows_prepare(Pool *pool, const Comm *comm, Rows *rows, Error *error)
{
    Pool *pools = pool_children(pool, PARTS);
    for (int p = 0; pools && p < PARTS; p++)
        rows->parts[p] = (Buffer){.pool = &pools[p]};
    return comm_agree(comm, pool_status(pool, error), error);
}

static void print_part(void *context, int64_t part)
{
    Rows *rows = context;
    Buffer csv = rows->parts[part];
    for (int64_t r = part * rows->count / PARTS; r < (part + 1) * rows->count / PARTS; r++) {
        const double *row = rows->values + r * rows->width;
        for (int c = 0; c < rows->width && !isnan(row[0]); c++) {
            if (c < rows->name_count)
                add_field(&csv, rows->problem->blocks[(int)row[c]].name);
            else
                buffer_add_number(&csv, row[c], "");
            buffer_add_bytes(&csv, c + 1 < rows->width ? "," : "\n", 1);
        }
    }
    rows->parts[part] = csv;
}

/* Collective. Only rank 0's values count. */
static Status rows_append(Staging *staging, Rows *rows, const double *values, int64_t count,
                          Error *error)
{
    rows->values = values;
    rows->count = comm_rank(staging->comm) == 0 ? count : 0;
    parallel_each(PARTS, print_part, rows);
    for (int p = 0; p < PARTS; p++)
        TRY(staging_append(staging, &rows->parts[p], error));
    return STATUS_OK;
}

static Status open_table(Staging *staging, const char *name, Buffer *header, Error *error)
{
    buffer_add(header, "\n");
    TRY(staging_open(staging, &name, 1, error));
    return staging_append(staging, header, error);
}

static double *put_point(double *row, Point point, int dimension)
{
    memcpy(row, point.x, (size_t)dimension * sizeof *row);
    return row + dimension;
}

enum { CELL_COLUMNS = 5 }; /* besides two vectors and the permeability */

static void fill_cell_row(const Table *table, Cursor *cursor, int64_t item, double *row)
{
    int slot;
    const Subdomain *subdomain = cursor_find(cursor, item, &slot);
    if (!subdomain) {
        row[0] = domain_open(&table->model->domain, table->block, item) ? 0 : NAN;
        return;
    }
    const int dimension = table->model->domain.dimension;
    Cell cell;
    Point velocity;
    mesh_cell(subdomain->mesh, item, &cell);
    *row++ = table->block;
    *row++ = (double)item;
    *row++ = subdomain->index;
    row = put_point(row, cell_centre(&cell), dimension);
    *row++ = cell_volume(&cell);
    cell_sample(subdomain, slot, &cell, row++, &velocity);
    row = put_point(row, velocity, dimension);
    cell_permeability(subdomain, slot, table->width - CELL_COLUMNS - 2 * dimension, row);
}

Status csv_write_cells(Staging *staging, const Results *results, Error *error)
{
    static const char *const entries[] = {"_xx", "_yy", "_zz", "_xy", "_yz", "_xz"};
    SCRATCH(scratch);
    const Model *model = results->model;
    const int dimension = model->domain.dimension, components = permeability_components(model);
    Buffer header = {.pool = &scratch};
    buffer_add(&header, "block,cell,subdomain");
    add_axes(&header, "", dimension);
    buffer_add(&header, ",volume,pressure");
    add_axes(&header, "velocity_", dimension);
    for (int c = 0; c < components && c < MAX_PERMEABILITY_COMPONENTS; c++)
        buffer_format(&header, ",permeability%s", components == 1 ? "" : entries[c]);

    Rows rows = {model->problem, CELL_COLUMNS + 2 * dimension + components, .name_count = 1};
    double *values = pool_alloc(&scratch, TABLE_CHUNK, (size_t)rows.width * sizeof *values);
    TRY(rows_prepare(&scratch, model->comm, &rows, error));
    TRY(open_table(staging, "cells.csv", &header, error));
    for (int b = 0; b < model->problem->block_count; b++) {
        Table table = table_of_cells(model, b);
        table.width = rows.width;
        table.fill = fill_cell_row;
        for (int64_t first = 0; first < table_size(&table); first += TABLE_CHUNK) {
            const int64_t left = table_size(&table) - first;
            const int64_t count = left < TABLE_CHUNK ? left : TABLE_CHUNK;
            table_read(&table, first, count, values);
            TRY(rows_append(staging, &rows, values, count, error));
        }
    }
    return staging_close(staging, error);
}

/* Columns of mortar.csv. TILE_COLUMNS counts all but its two vectors. */
enum { INTERFACE_COLUMN = 2, TILE_COLUMN = 3, TILE_COLUMNS = 8 };

typedef struct {
    const Model *model;
    int interface, tile;
    Buffer rows; /* of doubles */
} TileRows;

static Status add_tile_row(void *context, const Tile *tile, Error *error)
{
    TileRows *tiles = context;
    const int dimension = tiles->model->domain.dimension;
    Point offset = {{0}}; /* of the centroid from the first corner */
    for (int q = 0; q < tile->point_count; q++)
        offset = point_add(offset, tile->weights[q] / tile->area,
                           point_sub(tile->points[q], tile->corners[0]));
    double row[TILE_COLUMNS + 2 * 3] = {interface_block(tiles->model, tiles->interface, 0),
                                        interface_block(tiles->model, tiles->interface, 1),
                                        tiles->interface, tiles->tile++, tile->mortar_cell};
    double *end =
        put_point(&row[TILE_COLUMN + 2], point_add(tile->corners[0], 1, offset), dimension);
    end = put_point(end, tile->normal, dimension);
    *end++ = tile->area;
    *end++ = tile->mean_flux;
    *end++ = tile_flow(tile);
    buffer_add_bytes(&tiles->rows, row, (size_t)(end - row) * sizeof *row);
    return pool_status(tiles->rows.pool, error);
}

static int compare_tile_rows(const void *first, const void *second)
{
    const double *a = first, *b = second;
    const int c = a[INTERFACE_COLUMN] != b[INTERFACE_COLUMN] ? INTERFACE_COLUMN : TILE_COLUMN;
    return (a[c] > b[c]) - (a[c] < b[c]);
}

static Status append_interfaces(Staging *staging, const Results *results, Rows *rows, int first,
                                Error *error)
{
    SCRATCH(scratch);
    const Model *model = results->model;
    TileRows tiles = {.model = model, .rows = {.pool = &scratch}};
    Status status = STATUS_OK;
    for (int i = first; i - first < INTERFACES_AT_ONCE && i < model->layout.interface_count; i++) {
        tiles.interface = i;
        tiles.tile = 0;
        if (status == STATUS_OK && interface_is_ours(model, i))
            status = skeleton_visit(&model->skeleton, i, results->solution->mortar, add_tile_row,
                                    &tiles, error);
    }
    TRY(comm_agree(model->comm, status, error));
    const size_t size = (size_t)rows->width * sizeof(double);
    void *all;
    int64_t count;
    TRY(comm_gather(model->comm, &scratch, tiles.rows.data, tiles.rows.length / (int64_t)size, size,
                    &all, &count, error));
    if (count > 0 && comm_size(model->comm) > 1)
        qsort(all, (size_t)count, size, compare_tile_rows);
    return rows_append(staging, rows, all, count, error);
}

Status csv_write_mortar(Staging *staging, const Results *results, Error *error)
{
    SCRATCH(scratch);
    const Model *model = results->model;
    Buffer header = {.pool = &scratch};
    buffer_add(&header, "from,to,interface,tile,mortar_cell");
    add_axes(&header, "", model->domain.dimension);
    add_axes(&header, "normal_", model->domain.dimension);
    buffer_add(&header, ",area,flux,flow");
    Rows rows = {model->problem, TILE_COLUMNS + 2 * model->domain.dimension, .name_count = 2};
    TRY(rows_prepare(&scratch, model->comm, &rows, error));
    TRY(open_table(staging, "mortar.csv", &header, error));
    for (int first = 0; first < model->layout.interface_count; first += INTERFACES_AT_ONCE)
        TRY(append_interfaces(staging, results, &rows, first, error));
    return staging_close(staging, error);
}

Status csv_write_residuals(Staging *staging, const Results *results, Error *error)
{
    SCRATCH(scratch);
    Buffer csv = {.pool = &scratch};
    buffer_add(&csv, "iteration,residual\n");
    for (int i = 0; i <= results->solution->iterations; i++) {
        buffer_format(&csv, "%d,", i);
        buffer_add_number(&csv, results->solution->history[i], "");
        buffer_add(&csv, "\n");
    }
    return staging_write_file(staging, "residuals.csv", &csv, error);
}

/* Adds a column for each number at or below `value`: its path if `path` is given, or else itself.
 */
static void add_columns(Buffer *csv, const Value *value, const char *path)
{
    if (value_is_numeric(value)) {
        buffer_add(csv, ",");
        if (path)
            add_field(csv, path);
        else
            buffer_add_number(csv, value->number, "");
    }
    int index = 0;
    for (const Value *item = value->first; item; item = item->next, index++)
        add_columns(csv, item, path ? value_path(csv->pool, path, item, index) : NULL);
}

static void add_level(Buffer *csv, const Value *level, bool header)
{
    static const char *const keys[] = {
        "refine",     "cells",          "subdomains",   "mortar_unknowns", "converged",
        "iterations", "mass_imbalance", "errors",       "rates",           "outflow",
        "wells",      "probes",         "seconds.total"};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        const Value *value = value_find(level, keys[k]);
        if (value)
            add_columns(csv, value, header ? keys[k] : NULL);
    }
    buffer_add(csv, "\n");
}

Status csv_write_study(Staging *staging, const Results *results, Error *error)
{
    SCRATCH(scratch);
    Buffer csv = {.pool = &scratch};
    const Value *levels = value_find(results->summary, "levels");
    buffer_add(&csv, "level");
    add_level(&csv, levels->first, true);
    int index = 0;
    for (const Value *level = levels->first; level; level = level->next) {
        buffer_format(&csv, "%d", index++);
        add_level(&csv, level, false);
    }
    return staging_write_file(staging, "study.csv", &csv, error);
}
