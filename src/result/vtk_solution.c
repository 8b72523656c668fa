/* solution.vtu: this rank's active cells, block by block in their own order. Cells of one block
 * share their points, so that filters see no seams between subdomains. */
#include "result/cells.h"
#include "result/results.h"
#include "result/vtu.h"

enum { PRESSURE, VELOCITY, PERMEABILITY, BLOCK, SUBDOMAIN };
enum { WORD = 64 };

/* Of WORD vertices of a block, those that are written, and how many points come before them. */
typedef struct {
    uint64_t used;
    int64_t before;
} VertexWord;

/* A batch holds a block's cells, and its vertices, from `first` up to first + VTU_BATCH_CELLS. */
typedef struct {
    int block;
    int64_t first;
    const VertexWord *words; /* of the whole block */
} Slice;

typedef struct {
    const Model *model;
    int components; /* of the permeability */
    Slice *slices;
    VtuCounts *sizes;
    int64_t slice_count, point_count;
} Source;

static int64_t slices_of(const Mesh *mesh)
{
    const int64_t most =
        mesh->cell_count > mesh->vertex_count ? mesh->cell_count : mesh->vertex_count;
    return (most + VTU_BATCH_CELLS - 1) / VTU_BATCH_CELLS;
}

static int64_t slice_end(int64_t first, int64_t count)
{
    return first + VTU_BATCH_CELLS < count ? first + VTU_BATCH_CELLS : count;
}

static void mark_vertices(VertexWord *words, int64_t first, int64_t count)
{
    for (int64_t v = first, end = first + count; v < end; v += WORD - v % WORD) {
        const uint64_t ones = end - v >= WORD ? UINT64_MAX : ((uint64_t)1 << (end - v)) - 1;
        words[v / WORD].used |= ones << v % WORD;
    }
}

/* Counts a slice's cells and marks their vertices. Along a run, each corner's number rises by 1. */
static VtuCounts survey_slice(const Model *model, Slice slice, VertexWord *words)
{
    const Mesh *mesh = &model->domain.meshes[slice.block];
    const int64_t end = slice_end(slice.first, mesh->cell_count);
    VtuCounts size = {0};
    Cursor run = {.model = model, .block = slice.block, .end = slice.first};
    while (run.end < end) {
        cursor_move(&run, run.end);
        if (!run.owner)
            continue;
        const int64_t length = (run.end < end ? run.end : end) - run.first;
        Cell cell;
        mesh_cell(mesh, run.first, &cell);
        const int corner_count = shape_info(cell.shape)->corner_count;
        for (int c = 0; c < corner_count; c++)
            mark_vertices(words, cell.vertex[c], length);
        size.cells += length;
        size.corners += length * corner_count;
    }
    return size;
}

static Status survey_block(Pool *pool, Source *source, int block, Error *error)
{
    const Mesh *mesh = &source->model->domain.meshes[block];
    const int64_t word_count = (mesh->vertex_count + WORD - 1) / WORD;
    VertexWord *words = NEW(pool, VertexWord, word_count);
    TRY(pool_status(pool, error));
    VtuCounts *sizes = source->sizes + source->slice_count;
    for (int64_t s = 0; s < slices_of(mesh); s++) {
        const Slice slice = {block, s * VTU_BATCH_CELLS, words};
        source->slices[source->slice_count++] = slice;
        sizes[s] = survey_slice(source->model, slice, words);
    }
    for (int64_t w = 0; w < word_count; w++) {
        const int count = __builtin_popcountll(words[w].used);
        words[w].before = source->point_count;
        source->point_count += count;
        sizes[w * WORD / VTU_BATCH_CELLS].points += count;
    }
    return STATUS_OK;
}

static Status survey_blocks(Pool *pool, Source *source, Error *error)
{
    const Model *model = source->model;
    int64_t count = 0;
    for (int b = 0; b < model->problem->block_count; b++)
        count += slices_of(&model->domain.meshes[b]);
    source->slices = NEW(pool, Slice, count);
    source->sizes = NEW(pool, VtuCounts, count);
    for (int b = 0; b < model->problem->block_count; b++)
        TRY(survey_block(pool, source, b, error));
    return STATUS_OK;
}

static int64_t point_number(const VertexWord *words, uint64_t vertex)
{
    const VertexWord word = words[vertex / WORD];
    const int bit = (int)(vertex % WORD);
    return word.before +
           (word.used == UINT64_MAX ? bit : __builtin_popcountll(word.used & ~(UINT64_MAX << bit)));
}

static Point vertex_point(const Mesh *mesh, int64_t vertex)
{
    if (!mesh_is_box(mesh))
        return mesh->vertices[vertex];
    const int64_t columns = (int64_t)mesh->size[0] + 1, rows = (int64_t)mesh->size[1] + 1;
    const int64_t row = vertex / columns;
    return (Point){
        {mesh->nodes[0][vertex % columns], mesh->nodes[1][row % rows], mesh->nodes[2][row / rows]}};
}

static void add_cell(VtuBatch *batch, const Cell *cell, const VertexWord *words)
{
    static const VtkType types[SHAPE_COUNT] = {[SHAPE_TRIANGLE] = VTK_TRIANGLE,
                                               [SHAPE_QUADRILATERAL] = VTK_QUAD,
                                               [SHAPE_TETRAHEDRON] = VTK_TETRA,
                                               [SHAPE_HEXAHEDRON] = VTK_HEXAHEDRON};
    static const int in_turn[MAX_CORNERS] = {0, 1, 3, 2, 4, 5, 7, 6};
    const ShapeInfo *info = shape_info(cell->shape);
    int64_t *corners = vtu_add_cell(batch, types[cell->shape], info->corner_count);
    for (int c = 0; c < info->corner_count; c++)
        corners[c] = point_number(words, (uint64_t)cell->vertex[info->simplex ? c : in_turn[c]]);
}

static Status fill_slice(const void *context, int64_t index, VtuBatch *batch, Error *error)
{
    (void)error;
    const Source *source = context;
    const Slice slice = source->slices[index];
    const Mesh *mesh = &source->model->domain.meshes[slice.block];
    for (int64_t v = slice.first; v < slice_end(slice.first, mesh->vertex_count); v++)
        if (slice.words[v / WORD].used >> v % WORD & 1)
            batch->points[batch->count.points++] = vertex_point(mesh, v);

    double *pressure = batch->fields[PRESSURE], *permeability = batch->fields[PERMEABILITY];
    Point *velocity = batch->fields[VELOCITY];
    int32_t *block = batch->fields[BLOCK], *number = batch->fields[SUBDOMAIN];
    Cursor cursor = {.model = source->model, .block = slice.block};
    for (int64_t c = slice.first; c < slice_end(slice.first, mesh->cell_count); c++) {
        int slot;
        const Subdomain *subdomain = cursor_find(&cursor, c, &slot);
        if (!subdomain)
            continue;
        const int64_t i = batch->count.cells;
        Cell cell;
        mesh_cell(mesh, c, &cell);
        add_cell(batch, &cell, slice.words);
        cell_sample(subdomain, slot, &cell, &pressure[i], &velocity[i]);
        cell_permeability(subdomain, slot, source->components,
                          &permeability[i * source->components]);
        block[i] = slice.block;
        number[i] = subdomain->index;
    }
    return STATUS_OK;
}

Status vtk_write_solution(Staging *staging, const Results *results, Error *error)
{
    SCRATCH(scratch);
    Source source = {results->model, .components = permeability_components(results->model)};
    TRY(comm_agree(staging->comm, survey_blocks(&scratch, &source, error), error));
    const VtuGrid grid = {"solution",
                          {[PRESSURE] = {"pressure", 1, false},
                           [VELOCITY] = {"velocity", 3, false},
                           [PERMEABILITY] = {"permeability", source.components, false},
                           [BLOCK] = {"block", 1, true},
                           [SUBDOMAIN] = {"subdomain", 1, true}},
                          source.slice_count,
                          source.sizes,
                          fill_slice,
                          &source};
    return vtu_write(staging, &grid, error);
}
