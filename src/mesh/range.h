/* Boxes of cells within a box grid, and walks through them. */
#ifndef FMSOLVE_MESH_RANGE_H
#define FMSOLVE_MESH_RANGE_H

#include "mesh/mesh.h"

typedef struct {
    int first[3], size[3];
} Range;

static inline int64_t range_count(Range range)
{
    return (int64_t)range.size[0] * range.size[1] * range.size[2];
}

/* The layer of cells along one side. */
static inline Range range_side(Range range, int side)
{
    if (side % 2)
        range.first[side / 2] += range.size[side / 2] - 1;
    range.size[side / 2] = 1;
    return range;
}

/* The cells whose interior meets a region. */
Range range_meeting(const Mesh *grid, Bounds region);

/* How many of a grid's lines across an axis lie below x. */
int range_lines_below(const Mesh *grid, int axis, double x);

/* `for (Walk w = walk_begin(grid, range); w.more; walk_next(&w))` runs x fastest. */
typedef struct {
    const Mesh *grid;
    Range range;
    int at[3];
    int64_t cell;
    bool more;
} Walk;

static inline Walk walk_begin(const Mesh *grid, Range range)
{
    return (Walk){.grid = grid,
                  .range = range,
                  .at = {range.first[0], range.first[1], range.first[2]},
                  .cell = mesh_index(grid, range.first),
                  .more = range_count(range) > 0};
}

static inline void walk_next(Walk *walk)
{
    const Range *range = &walk->range;
    walk->cell++;
    if (++walk->at[0] < range->first[0] + range->size[0])
        return;
    walk->at[0] = range->first[0];
    if (++walk->at[1] == range->first[1] + range->size[1]) {
        walk->at[1] = range->first[1];
        walk->more = ++walk->at[2] < range->first[2] + range->size[2];
    }
    walk->cell = mesh_index(walk->grid, walk->at);
}

#endif
