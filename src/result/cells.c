#include "result/cells.h"

#include "base/parallel.h"

#include <string.h>

enum { ITEMS_PER_TASK = 4096 };

void cursor_move(Cursor *cursor, int64_t cell)
{
    const Model *model = cursor->model;
    const int index = layout_piece(&model->layout, cursor->block, cell);
    cursor->first = cell;
    cursor->end = cell + 1;
    cursor->owner = NULL;
    if (index < 0)
        return;
    const Piece *piece = &model->layout.pieces[index];
    const Mesh *mesh = &model->domain.meshes[cursor->block];
    if (mesh_is_box(mesh) && piece->cell_count == piece->slot_count)
        cursor->end = cell - cell % mesh->size[0] + piece->first[0] + piece->size[0];
    if (model->place[index] >= 0) {
        cursor->owner = &model->owned[model->place[index]];
        cursor->first_slot = layout_slot(&model->layout, index, cell);
    }
}

void cell_sample(const Subdomain *subdomain, int slot, const Cell *cell, double *pressure,
                 Point *velocity)
{
    static const Point centres[SHAPE_COUNT] = {[SHAPE_TRIANGLE] = {{1.0 / 3, 1.0 / 3, 0}},
                                               [SHAPE_QUADRILATERAL] = {{0.5, 0.5, 0}},
                                               [SHAPE_TETRAHEDRON] = {{0.25, 0.25, 0.25}},
                                               [SHAPE_HEXAHEDRON] = {{0.5, 0.5, 0.5}}};
    subdomain_evaluate(subdomain, slot, cell, 1, &centres[cell->shape], pressure, velocity, NULL);
}

int permeability_components(const Model *model)
{
    int most = 1;
    for (int b = 0; b < model->problem->block_count; b++)
        if (model->problem->blocks[b].physics == PHYSICS_DARCY && model->media[b].components > most)
            most = model->media[b].components;
    if (most == 1)
        return 1;
    return most == model->domain.dimension ? 3 : MAX_PERMEABILITY_COMPONENTS;
}

void cell_permeability(const Subdomain *subdomain, int slot, int components, double *values)
{
    static const int row[] = {0, 1, 2, 0, 1, 0}, column[] = {0, 1, 2, 1, 2, 2};
    const Medium *medium = subdomain->medium;
    const Tensor k = medium->block->physics == PHYSICS_DARCY
                         ? subdomain_permeability(subdomain, slot)
                         : (Tensor){{{0}}};
    for (int c = 0; c < components && c < MAX_PERMEABILITY_COMPONENTS; c++)
        values[c] = column[c] < medium->dimension ? k.a[row[c]][column[c]] : 0;
}

static bool is_active(const Table *table, int64_t cell)
{
    return domain_open(&table->model->domain, table->block, cell) != 0;
}

/* A table one number wide is the pressure's; a wider one is the velocity's. */
static void fill_solution(const Table *table, Cursor *cursor, int64_t item, double *values)
{
    int slot;
    const Subdomain *subdomain = cursor_find(cursor, item, &slot);
    double pressure = NAN;
    Point velocity = {{NAN, NAN, NAN}};
    if (subdomain) {
        Cell cell;
        mesh_cell(subdomain->mesh, item, &cell);
        cell_sample(subdomain, slot, &cell, &pressure, &velocity);
    }
    if (subdomain || !is_active(table, item))
        memcpy(values, table->width == 1 ? &pressure : velocity.x,
               (size_t)table->width * sizeof *values);
}

static void fill_centre(const Table *table, Cursor *cursor, int64_t item, double *values)
{
    (void)cursor;
    Cell cell;
    mesh_cell(&table->model->domain.meshes[table->block], item, &cell);
    const Point centre = cell_centre(&cell);
    memcpy(values, centre.x, (size_t)table->width * sizeof *values);
}

/* A face's flow comes from the active cell above it, or failing that from the one below. */
static void fill_flow(const Table *table, Cursor *cursor, int64_t item, double *values)
{
    const Mesh *mesh = &table->model->domain.meshes[table->block];
    const int axis = table->axis;
    const int64_t row = item / table->shape[2];
    int at[3] = {(int)(item % table->shape[2]), (int)(row % table->shape[1]),
                 (int)(row / table->shape[1])};
    const bool below = at[axis] == mesh->size[axis] || !is_active(table, mesh_index(mesh, at));
    at[axis] -= below;
    int slot;
    const Subdomain *subdomain =
        at[axis] < 0 ? NULL : cursor_find(cursor, mesh_index(mesh, at), &slot);
    if (subdomain) {
        const double outflow = subdomain->scheme->side_flow(subdomain, slot, 2 * axis + below);
        *values = below ? outflow : 0 - outflow;
    }
}

Table table_of_cells(const Model *model, int block)
{
    const Mesh *mesh = &model->domain.meshes[block];
    Table table = {.model = model, .block = block, .shape = {1, 1, mesh->cell_count}};
    for (int a = 0; a < 3 && mesh_is_box(mesh); a++)
        table.shape[2 - a] = mesh->size[a];
    return table;
}

bool table_select(const Model *model, int block, TableKind kind, Table *table)
{
    *table = table_of_cells(model, block);
    table->width = kind == TABLE_VELOCITY || kind == TABLE_CENTRE ? model->domain.dimension : 1;
    if (kind < TABLE_FLOW_X) {
        table->fill = kind == TABLE_CENTRE ? fill_centre : fill_solution;
        return true;
    }
    table->axis = (int)kind - TABLE_FLOW_X;
    if (!mesh_is_box(&model->domain.meshes[block]) || table->axis >= model->domain.dimension)
        return false;
    table->shape[2 - table->axis]++;
    table->fill = fill_flow;
    return true;
}

typedef struct {
    const Table *table;
    int64_t first, count;
    double *values;
} Reading;

static void read_items(void *context, int64_t task)
{
    const Reading *reading = context;
    const Table *table = reading->table;
    const int64_t start = task * ITEMS_PER_TASK, left = reading->count - start;
    const int64_t count = left < ITEMS_PER_TASK ? left : ITEMS_PER_TASK;
    double *values = reading->values + start * table->width;
    memset(values, 0, (size_t)(count * table->width) * sizeof *values);
    Cursor cursor = {.model = table->model, .block = table->block};
    for (int64_t i = 0; i < count; i++)
        table->fill(table, &cursor, reading->first + start + i, values + i * table->width);
}

void table_read(const Table *table, int64_t first, int64_t count, double *values)
{
    Reading reading = {table, first, count, values};
    parallel_each((count + ITEMS_PER_TASK - 1) / ITEMS_PER_TASK, read_items, &reading);
    comm_or(table->model->comm, (uint8_t *)values, count * table->width * (int64_t)sizeof *values);
}
