#include "result/vtu.h"

#include "base/parallel.h"

#include <inttypes.h>
#include <string.h>

enum {
    POINTS,
    CONNECTIVITY,
    OFFSETS,
    TYPES,
    FIRST_FIELD,
    MAX_ARRAYS = FIRST_FIELD + VTU_MAX_FIELDS
};

typedef struct {
    const char *name, *type;
    int components;
    int64_t item_size; /* bytes, with all components */
    int64_t offset;    /* of the count of bytes that precedes it, within the appended data */
} Array;

typedef struct {
    const Staging *staging;
    const VtuGrid *grid;
    VtuCounts *before; /* [batch_count] */
    VtuCounts total;
    bool narrow; /* 32 bits hold every index */
    int array_count;
    Array arrays[MAX_ARRAYS];
    int64_t start, size; /* of the appended data */
    VtuBatch *rooms;     /* one for each thread */
} Plan;

static int64_t items_of(VtuCounts counts, int array)
{
    if (array == POINTS)
        return counts.points;
    return array == CONNECTIVITY ? counts.corners : counts.cells;
}

static void plan_arrays(Plan *plan)
{
    plan->narrow = plan->total.points <= INT32_MAX && plan->total.corners <= INT32_MAX;
    const Array index = {NULL, plan->narrow ? "Int32" : "Int64", 1, plan->narrow ? 4 : 8, 0};
    Array *arrays = plan->arrays;
    arrays[POINTS] = (Array){"Points", "Float64", 3, sizeof(Point), 0};
    arrays[CONNECTIVITY] = arrays[OFFSETS] = index;
    arrays[CONNECTIVITY].name = "connectivity";
    arrays[OFFSETS].name = "offsets";
    arrays[TYPES] = (Array){"types", "UInt8", 1, 1, 0};
    plan->array_count = FIRST_FIELD;
    for (int f = 0; f < VTU_MAX_FIELDS && plan->grid->fields[f].name; f++) {
        const VtuField field = plan->grid->fields[f];
        arrays[plan->array_count++] =
            (Array){field.name, field.integer ? "Int32" : "Float64", field.components,
                    (int64_t)field.components * (field.integer ? 4 : 8), 0};
    }
    /* The data runs against the order of the tags. meshio rewrites offsets as it goes and looks
     * each one up from the top, so in the natural order it may confuse two arrays. */
    for (int a = plan->array_count - 1; a >= 0; a--) {
        arrays[a].offset = plan->size;
        plan->size += (int64_t)sizeof(uint64_t) + items_of(plan->total, a) * arrays[a].item_size;
    }
}

static int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static Status plan_file(Pool *pool, Plan *plan, Error *error)
{
    const VtuGrid *grid = plan->grid;
    plan->before = NEW(pool, VtuCounts, grid->batch_count);
    plan->rooms = NEW(pool, VtuBatch, parallel_threads());
    TRY(pool_status(pool, error));
    VtuCounts most = {0};
    for (int64_t b = 0; b < grid->batch_count; b++) {
        const VtuCounts size = grid->sizes[b], sum = plan->total;
        plan->before[b] = sum;
        plan->total = (VtuCounts){sum.points + size.points, sum.cells + size.cells,
                                  sum.corners + size.corners};
        most = (VtuCounts){larger(most.points, size.points), larger(most.cells, size.cells),
                           larger(most.corners, size.corners)};
    }
    plan_arrays(plan);
    for (int t = 0; t < parallel_threads(); t++) {
        VtuBatch *room = &plan->rooms[t];
        room->points = NEW(pool, Point, most.points);
        room->corners = NEW(pool, int64_t, most.corners);
        room->ends = NEW(pool, int64_t, most.cells);
        room->types = NEW(pool, uint8_t, most.cells);
        for (int a = FIRST_FIELD; a < plan->array_count; a++)
            room->fields[a - FIRST_FIELD] =
                pool_alloc(pool, most.cells, (size_t)plan->arrays[a].item_size);
    }
    return pool_status(pool, error);
}

static void add_opening(Buffer *xml, const char *type)
{
    buffer_format(
        xml,
        "<?xml version=\"1.0\"?>\n"
        "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\">\n",
        type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
}

/* An element with the arrays first … end − 1. A .pvtu has names that start with P, and no data. */
static void add_arrays(Buffer *xml, const Plan *plan, bool index, const char *element, int first,
                       int end)
{
    const char *prefix = index ? "P" : "";
    buffer_format(xml, "<%s%s", prefix, element);
    if (first == FIRST_FIELD)
        buffer_format(xml, " Scalars=\"%s\"", plan->arrays[first].name);
    buffer_add(xml, ">\n");
    for (const Array *array = plan->arrays + first; array < plan->arrays + end; array++) {
        buffer_format(xml, "  <%sDataArray type=\"%s\" Name=\"%s\"", prefix, array->type,
                      array->name);
        if (array->components > 1)
            buffer_format(xml, " NumberOfComponents=\"%d\"", array->components);
        if (!index)
            buffer_format(xml, " format=\"appended\" offset=\"%" PRId64 "\"", array->offset);
        buffer_add(xml, "/>\n");
    }
    buffer_format(xml, "</%s%s>\n", prefix, element);
}

static void add_header(Buffer *xml, const Plan *plan)
{
    add_opening(xml, "UnstructuredGrid");
    buffer_format(xml,
                  "<UnstructuredGrid>\n"
                  "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n",
                  plan->total.points, plan->total.cells);
    add_arrays(xml, plan, false, "Points", POINTS, CONNECTIVITY);
    add_arrays(xml, plan, false, "Cells", CONNECTIVITY, FIRST_FIELD);
    add_arrays(xml, plan, false, "CellData", FIRST_FIELD, plan->array_count);
    buffer_add(xml, "</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_");
}

static void add_index(Buffer *xml, const Plan *plan, const char *const *pieces, int count)
{
    add_opening(xml, "PUnstructuredGrid");
    buffer_add(xml, "<PUnstructuredGrid GhostLevel=\"0\">\n");
    add_arrays(xml, plan, true, "Points", POINTS, CONNECTIVITY);
    add_arrays(xml, plan, true, "CellData", FIRST_FIELD, plan->array_count);
    for (int r = 0; r < count; r++)
        buffer_format(xml, "<Piece Source=\"%s\"/>\n", pieces[r]);
    buffer_add(xml, "</PUnstructuredGrid>\n</VTKFile>\n");
}

static void narrow_in_place(int64_t *indices, int64_t count)
{
    for (int64_t i = 0; i < count; i++) {
        const int32_t index = (int32_t)indices[i];
        memcpy((char *)indices + i * (int64_t)sizeof index, &index, sizeof index);
    }
}

static Status write_batch(void *context, int64_t index, Error *error)
{
    const Plan *plan = context;
    VtuBatch batch = plan->rooms[parallel_thread()];
    batch.before = plan->before[index];
    TRY(plan->grid->fill(plan->grid->context, index, &batch, error));
    if (plan->narrow) {
        narrow_in_place(batch.corners, batch.count.corners);
        narrow_in_place(batch.ends, batch.count.cells);
    }
    const void *data[MAX_ARRAYS] = {batch.points, batch.corners, batch.ends, batch.types};
    memcpy(data + FIRST_FIELD, batch.fields, sizeof batch.fields);
    for (int a = 0; a < plan->array_count; a++) {
        const Array *array = &plan->arrays[a];
        const int64_t at = plan->start + array->offset + (int64_t)sizeof(uint64_t) +
                           items_of(batch.before, a) * array->item_size;
        TRY(staging_write_at(plan->staging, at, data[a],
                             items_of(batch.count, a) * array->item_size, error));
    }
    return STATUS_OK;
}

static Status write_data(Plan *plan, Error *error)
{
    static const char closing[] = "\n</AppendedData>\n</VTKFile>\n";
    plan->start = plan->staging->length;
    for (int a = 0; a < plan->array_count; a++) {
        const uint64_t bytes = (uint64_t)(items_of(plan->total, a) * plan->arrays[a].item_size);
        TRY(staging_write_at(plan->staging, plan->start + plan->arrays[a].offset, &bytes,
                             sizeof bytes, error));
    }
    TRY(staging_write_at(plan->staging, plan->start + plan->size, closing, sizeof closing - 1,
                         error));
    return parallel_for(plan->grid->batch_count, write_batch, plan, error);
}

Status vtu_write(Staging *staging, const VtuGrid *grid, Error *error)
{
    SCRATCH(scratch);
    const int ranks = comm_size(staging->comm);
    const char **pieces = NEW(&scratch, const char *, ranks);
    for (int r = 0; pieces && r < ranks; r++)
        pieces[r] = ranks == 1 ? pool_format(&scratch, "%s.vtu", grid->stem)
                               : pool_format(&scratch, "%s.%d.vtu", grid->stem, r);
    const char *index_name = pool_format(&scratch, "%s.pvtu", grid->stem);
    Plan plan = {.staging = staging, .grid = grid};
    TRY(comm_agree(staging->comm, plan_file(&scratch, &plan, error), error));

    Buffer xml = {.pool = &scratch};
    add_header(&xml, &plan);
    TRY(staging_open(staging, pieces, ranks, error));
    TRY(staging_append(staging, &xml, error));
    TRY(comm_agree(staging->comm, write_data(&plan, error), error));
    TRY(staging_close(staging, error));
    if (ranks == 1)
        return STATUS_OK;
    add_index(&xml, &plan, pieces, ranks);
    return staging_write_file(staging, index_name, &xml, error);
}
