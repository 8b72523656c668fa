/* Finds the cells that are left out, or closed along some axes. */
#include "base/parallel.h"
#include "subdomain/medium_fields.h"

/* About this many cells make a task, whose values then stay in the cache. */
enum { CHUNK_CELLS = 8192 };

/* A block's cells in chunks of consecutive numbers, and this rank's share of them. */
typedef struct {
    const Medium *medium;
    const Mesh *mesh;
    bool by_active, by_permeability;
    int span[3], count[3]; /* cells per chunk, and chunks, along each axis */
    int64_t first_chunk;
    uint8_t *closed; /* the complement of Domain.open, so that open cells touch no memory */
} Marker;

/* A mesh counts as one row of cells. */
static int cells_along(const Mesh *mesh, int axis)
{
    return mesh_is_box(mesh) ? mesh->size[axis] : axis == 0 ? (int)mesh->cell_count : 1;
}

static int64_t plan_chunks(Marker *marker)
{
    int room = CHUNK_CELLS;
    int64_t chunks = 1;
    for (int a = 0; a < 3; a++) {
        const int size = cells_along(marker->mesh, a);
        marker->span[a] = size < room ? size : room;
        marker->count[a] = (size - 1) / marker->span[a] + 1;
        room /= marker->span[a];
        chunks *= marker->count[a];
    }
    return chunks;
}

static Piece chunk_cells(Pool *pool, const Marker *marker, int64_t chunk)
{
    Piece piece = {.slot_count = 1};
    for (int a = 0; a < 3; a++) {
        piece.first[a] = (int)(chunk % marker->count[a]) * marker->span[a];
        const int left = cells_along(marker->mesh, a) - piece.first[a];
        piece.size[a] = left < marker->span[a] ? left : marker->span[a];
        piece.slot_count *= piece.size[a];
        chunk /= marker->count[a];
    }
    if (!mesh_is_box(marker->mesh)) {
        int *cells = NEW(pool, int, piece.slot_count);
        for (int slot = 0; cells && slot < piece.slot_count; slot++)
            cells[slot] = piece.first[0] + slot;
        piece.cells = cells;
    }
    return piece;
}

static Status mark_inactive(const Marker *marker, const Piece *piece, uint8_t *closed, Error *error)
{
    Point centres[SAMPLE_BATCH];
    double values[SAMPLE_BATCH];
    for (int first = 0; first < piece->slot_count; first += SAMPLE_BATCH) {
        const int size = batch_size(first, piece->slot_count);
        slot_centres(marker->mesh, piece, first, size, centres);
        TRY(sampler_sample(&marker->medium->fields->active, marker->medium->dimension, NULL, size,
                           centres, values, error));
        for (int i = 0; i < size; i++)
            if (values[i] == 0)
                closed[first + i] = OPEN_ALL;
    }
    return STATUS_OK;
}

static Status mark_impermeable(Pool *pool, const Marker *marker, const Piece *piece,
                               uint8_t *closed, Error *error)
{
    const Medium *medium = marker->medium;
    const ptrdiff_t stride = piece->slot_count;
    double *values = NEW(pool, double, medium->components *stride);
    TRY(pool_status(pool, error));
    for (int c = 0; c < medium->components; c++)
        TRY(sampler_over_slots(&medium->fields->permeability[c], marker->mesh, piece,
                               values + c * stride, error));
    for (int slot = 0; slot < piece->slot_count; slot++) {
        if (marker->by_active && closed[slot])
            continue;
        unsigned open = 0;
        TRY(medium_check_slot(medium, marker->mesh, piece, slot, values, &open, error));
        if (open != OPEN_ALL)
            closed[slot] = (uint8_t)(open ^ OPEN_ALL);
    }
    return STATUS_OK;
}

static Status mark_chunk(void *context, int64_t index, Error *error)
{
    const Marker *marker = context;
    SCRATCH(scratch);
    const Piece piece = chunk_cells(&scratch, marker, marker->first_chunk + index);
    TRY(pool_status(&scratch, error));
    uint8_t *closed = marker->closed + slot_cell(marker->mesh, &piece, 0);
    if (marker->by_active)
        TRY(mark_inactive(marker, &piece, closed, error));
    if (marker->by_permeability)
        TRY(mark_impermeable(&scratch, marker, &piece, closed, error));
    return STATUS_OK;
}

/* Ranks take their chunks in order, so the first fault is the one reported on any number of them.
 */
static Status mark_block(Pool *pool, Marker *marker, const Comm *comm, Error *error)
{
    const int64_t chunks = plan_chunks(marker);
    const int64_t end = chunks * (comm_rank(comm) + 1) / comm_size(comm);
    marker->first_chunk = chunks * comm_rank(comm) / comm_size(comm);
    marker->closed = NEW(pool, uint8_t, marker->mesh->cell_count);
    Status status = pool_status(pool, error);
    if (status == STATUS_OK)
        status = parallel_for(end - marker->first_chunk, mark_chunk, marker, error);
    TRY(comm_agree(comm, status, error));
    comm_or(comm, marker->closed, marker->mesh->cell_count);
    return STATUS_OK;
}

/* Turns the closed bits into Domain.open's, and tells whether any cell is active. */
static bool keep_open_bits(Pool *pool, uint8_t *bits, int64_t count, uint8_t **open)
{
    uint8_t some_closed = 0, some_open = 0;
    for (int64_t i = 0; i < count; i++)
        some_closed |= bits[i];
    if (!some_closed) {
        pool_release(pool, bits);
        return true;
    }
    for (int64_t i = 0; i < count; i++) {
        bits[i] ^= OPEN_ALL;
        some_open |= bits[i];
    }
    *open = bits;
    return some_open != 0;
}

static bool may_leave_out(const Medium *medium)
{
    return field_given(&medium->block->active) && !sampler_is_positive(&medium->fields->active);
}

Status media_mark_open(Pool *pool, const Medium *media, Domain *domain, const Comm *comm,
                       Error *error)
{
    bool any_active = false;
    for (int b = 0; b < domain->problem->block_count; b++) {
        Marker marker = {.medium = &media[b],
                         .mesh = &domain->meshes[b],
                         .by_active = may_leave_out(&media[b]),
                         .by_permeability = medium_may_close(&media[b])};
        domain->open[b] = NULL;
        if (marker.by_active || marker.by_permeability) {
            TRY(mark_block(pool, &marker, comm, error));
            any_active |=
                keep_open_bits(pool, marker.closed, marker.mesh->cell_count, &domain->open[b]);
        } else {
            any_active = true;
        }
    }
    if (any_active)
        return STATUS_OK;
    const Block *first = media->block;
    return FAIL_INPUT(error, may_leave_out(media) ? first->active.where : first->permeability.where,
                      "no cell is active: in every one, 'active' or the permeability is 0; at "
                      "least one cell needs both to be other than 0");
}
