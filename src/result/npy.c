/* NumPy arrays of each block's pressure and face flows. */
#include "base/character.h"
#include "result/cells.h"
#include "result/results.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_STEM = 220, HEADER_SIZE = 128, MAGIC_SIZE = 10 };

/* A block's name as a file's. What a file system or a shell would take amiss becomes %XX, and so
 * does % itself, which keeps names distinct. A long name is cut, and ends in %~ and its number. */
static void add_stem(Buffer *stem, const char *name, int block)
{
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        if (stem->length >= LONGEST_STEM && !char_continues((char)*at))
            break;
        if (*at < ' ' || *at == 0x7f || strchr("%/\\:*?\"<>|", *at) ||
            (stem->length == 0 && strchr(".-", *at)))
            buffer_format(stem, "%%%02X", *at);
        else
            buffer_add_bytes(stem, at, 1);
    }
    if (stem->length >= LONGEST_STEM || stem->length == 0)
        buffer_format(stem, "%%~%d", block);
}

static void add_header(Buffer *header, const Table *table)
{
    const Mesh *mesh = &table->model->domain.meshes[table->block];
    const int axes = mesh_is_box(mesh) ? mesh->dimension : 1;
    static const unsigned char magic[MAGIC_SIZE] = {
        0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_SIZE - MAGIC_SIZE, 0};
    buffer_add_bytes(header, magic, sizeof magic);
    buffer_format(header, "{'descr': '%cf8', 'fortran_order': False, 'shape': (",
                  __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<');
    for (int a = 3 - axes; a < 3; a++)
        buffer_format(header, "%" PRId64 "%s", table->shape[a], a < 2 ? ", " : "");
    buffer_add(header, axes == 1 ? ",), }" : "), }");
    buffer_format(header, "%*s\n", HEADER_SIZE - 1 - (int)header->length, "");
}

static Status write_array(Staging *staging, const Table *table, const char *quantity, Error *error)
{
    SCRATCH(scratch);
    const int64_t size = table_size(table), chunk = size < TABLE_CHUNK ? size : TABLE_CHUNK;
    double *values = NEW(&scratch, double, chunk);
    Buffer name = {.pool = &scratch}, data = {.pool = &scratch};
    add_stem(&name, table->model->problem->blocks[table->block].name, table->block);
    buffer_format(&name, ".%s.npy", quantity);
    add_header(&data, table);
    TRY(comm_agree(staging->comm, pool_status(&scratch, error), error));

    TRY(staging_open(staging, &(const char *){name.data}, 1, error));
    for (int64_t first = 0; first < size; first += chunk) {
        const int64_t count = size - first < chunk ? size - first : chunk;
        table_read(table, first, count, values);
        buffer_add_bytes(&data, values, (size_t)count * sizeof *values);
        TRY(staging_append(staging, &data, error));
    }
    return staging_close(staging, error);
}

Status npy_write(Staging *staging, const Results *results, Error *error)
{
    static const char *const quantities[TABLE_KIND_COUNT] = {
        [TABLE_PRESSURE] = "pressure", [TABLE_FLOW_X] = "flow_x", "flow_y", "flow_z"};
    for (int b = 0; b < results->model->problem->block_count; b++)
        for (int kind = 0; kind < TABLE_KIND_COUNT; kind++) {
            Table table;
            if (quantities[kind] && table_select(results->model, b, (TableKind)kind, &table))
                TRY(write_array(staging, &table, quantities[kind], error));
        }
    return STATUS_OK;
}
