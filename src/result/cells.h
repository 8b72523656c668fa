/* The solution in the order of a block's cells, whatever subdomains and ranks they lie in. */
#ifndef FMSOLVE_RESULT_CELLS_H
#define FMSOLVE_RESULT_CELLS_H

#include "subdomain/model.h"

/* Finds the subdomains of a block's cells. It remembers a run of cells in consecutive slots, so
 * going through a box grid in order costs next to nothing. Start with `{.model = …, .block = …}`.
 */
typedef struct {
    const Model *model;
    int block;
    int64_t first, end; /* the run */
    int first_slot;
    const Subdomain *owner; /* NULL if the run is inactive, or another rank's */
} Cursor;

/* Moves to the run that starts at `cell`. On a box grid it stays within one row. */
void cursor_move(Cursor *cursor, int64_t cell);

/* The subdomain on this rank that holds a cell, or NULL; and the cell's slot there. */
static inline const Subdomain *cursor_find(Cursor *cursor, int64_t cell, int *slot)
{
    if (cell < cursor->first || cell >= cursor->end)
        cursor_move(cursor, cell);
    *slot = cursor->first_slot + (int)(cell - cursor->first);
    return cursor->owner;
}

/* The solution at a cell's centre. */
void cell_sample(const Subdomain *subdomain, int slot, const Cell *cell, double *pressure,
                 Point *velocity);

/* How many components tell every permeability of the model: 1; 3 (xx, yy, zz); or 6 (those, then
 * xy, yz, xz). And those components of one cell, which are 0 for Stokes and beyond the dimension.
 */
enum { MAX_PERMEABILITY_COMPONENTS = 6 };
int permeability_components(const Model *model);
void cell_permeability(const Subdomain *subdomain, int slot, int components, double *values);

/* An array over the cells or faces of a block, with `width` numbers to an item. `fill` writes an
 * item to zeroed room if this rank knows it; ranks that both know it must write the same. */
typedef struct Table {
    const Model *model;
    int block, width;
    int64_t shape[3]; /* of the items: z, y, x */
    int axis;         /* that its faces lie across */
    void (*fill)(const struct Table *table, Cursor *cursor, int64_t item, double *values);
} Table;

typedef enum {
    TABLE_PRESSURE, /* NaN in inactive cells */
    TABLE_VELOCITY,
    TABLE_CENTRE,
    TABLE_FLOW_X, /* through each face, along the axis; plus 1 or 2 for y or z */
    TABLE_KIND_COUNT = TABLE_FLOW_X + 3
} TableKind;

/* A table over a block's cells, still without `width` and `fill`. */
Table table_of_cells(const Model *model, int block);

/* False for flows on a mesh, or along an axis that the model lacks. */
bool table_select(const Model *model, int block, TableKind kind, Table *table);

static inline int64_t table_size(const Table *table)
{
    return table->shape[0] * table->shape[1] * table->shape[2];
}

/* Files take a table in this many items at a time. */
enum { TABLE_CHUNK = 1 << 15 };

/* Collective. Gives every rank `count` items from `first` on. */
void table_read(const Table *table, int64_t first, int64_t count, double *values);

#endif
