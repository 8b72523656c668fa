/* mortar.vtu: the tiles of this rank's interfaces, each with corners of its own. */
#include "base/parallel.h"
#include "result/contacts.h"
#include "result/results.h"
#include "result/vtu.h"

enum { FLUX, NORMAL, INTERFACE };

typedef struct {
    const Results *results;
    VtuCounts *sizes; /* of each interface at first, and then of each batch */
    int *first;       /* [batch_count + 1] the interface that a batch starts with */
    int64_t batch_count;
} Source;

static Status visit_ours(const Results *results, int interface, TileVisitor *visit, void *context,
                         Error *error)
{
    if (!interface_is_ours(results->model, interface))
        return STATUS_OK;
    return skeleton_visit(&results->model->skeleton, interface, results->solution->mortar, visit,
                          context, error);
}

static Status count_tile(void *context, const Tile *tile, Error *error)
{
    (void)error;
    VtuCounts *size = context;
    size->cells++;
    size->points = size->corners += tile->corner_count;
    return STATUS_OK;
}

static Status count_interface(void *context, int64_t interface, Error *error)
{
    const Source *source = context;
    VtuCounts size = {0};
    TRY(visit_ours(source->results, (int)interface, count_tile, &size, error));
    source->sizes[interface] = size;
    return STATUS_OK;
}

static Status form_batches(Pool *pool, Source *source, Error *error)
{
    const int count = source->results->model->layout.interface_count;
    source->sizes = NEW(pool, VtuCounts, count);
    source->first = NEW(pool, int, (int64_t)count + 1);
    TRY(pool_status(pool, error));
    TRY(parallel_for(count, count_interface, source, error));
    VtuCounts sum = {0};
    for (int i = 0; i < count; i++) {
        sum.cells += source->sizes[i].cells;
        sum.points = sum.corners += source->sizes[i].corners;
        if (sum.cells >= VTU_BATCH_CELLS || i == count - 1) {
            source->sizes[source->batch_count++] = sum;
            source->first[source->batch_count] = i + 1;
            sum = (VtuCounts){0};
        }
    }
    return STATUS_OK;
}

static Status add_tile(void *context, const Tile *tile, Error *error)
{
    static const VtkType types[] = {[2] = VTK_LINE, [3] = VTK_TRIANGLE, [4] = VTK_QUAD};
    (void)error;
    VtuBatch *batch = context;
    ((double *)batch->fields[FLUX])[batch->count.cells] = tile->mean_flux;
    ((Point *)batch->fields[NORMAL])[batch->count.cells] = tile->normal;
    const int count = tile->corner_count;
    int64_t *corners = vtu_add_cell(batch, count <= 4 ? types[count] : VTK_POLYGON, count);
    for (int c = 0; c < count; c++) {
        corners[c] = batch->before.points + batch->count.points;
        batch->points[batch->count.points++] = tile->corners[c];
    }
    return STATUS_OK;
}

static Status fill_batch(const void *context, int64_t index, VtuBatch *batch, Error *error)
{
    const Source *source = context;
    int32_t *numbers = batch->fields[INTERFACE];
    for (int interface = source->first[index]; interface < source->first[index + 1]; interface++) {
        int64_t cell = batch->count.cells;
        TRY(visit_ours(source->results, interface, add_tile, batch, error));
        while (cell < batch->count.cells)
            numbers[cell++] = interface;
    }
    return STATUS_OK;
}

Status vtk_write_mortar(Staging *staging, const Results *results, Error *error)
{
    SCRATCH(scratch);
    Source source = {.results = results};
    TRY(comm_agree(staging->comm, form_batches(&scratch, &source, error), error));
    const VtuGrid grid = {"mortar",
                          {[FLUX] = {"flux", 1, false},
                           [NORMAL] = {"normal", 3, false},
                           [INTERFACE] = {"interface", 1, true}},
                          source.batch_count,
                          source.sizes,
                          fill_batch,
                          &source};
    return vtu_write(staging, &grid, error);
}
