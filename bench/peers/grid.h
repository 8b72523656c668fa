/* The TPFA system of a uniform grid, with pressure 1 and 0 on the x sides and no flow elsewhere. */
#ifndef FMSOLVE_BENCH_GRID_H
#define FMSOLVE_BENCH_GRID_H

#include "peer.h"

/* A stencil holds the centre, the lower neighbour along each axis, and then each upper one. */
enum { MOST_ENTRIES = 7 };

typedef struct {
    int dimension, size[3], stride[3], cells;
    double shape[3]; /* a face's area over the distance between cell centres */
    const double *permeability[3];
    PeerFile file;
} Grid;

/* The cells from `lower` to `upper`, both included as in hypre. */
typedef struct {
    int lower[3], upper[3];
} Box;

/* Runs over a box's cells with x fastest. */
#define FOR_CELLS(at, box)                                                                         \
    for (int(at)[3] = {(box).lower[0], (box).lower[1], (box).lower[2]}; (at)[2] <= (box).upper[2]; \
         box_advance(&(box), at))

static inline void box_advance(const Box *box, int at[3])
{
    for (int a = 0; ++at[a] > box->upper[a] && a < 2; a++)
        at[a] = box->lower[a];
}

int box_cells(const Box *box);

/* The input is a float64 .npy with one array, or one per axis. The options nx, ny, nz and dx, dy,
 * dz give the cells and their size; without nz the grid is 2D. */
Grid grid_open(Peer *peer);
Box grid_box(const Grid *grid);

static inline int grid_index(const Grid *grid, const int at[3])
{
    return at[0] + grid->stride[1] * at[1] + grid->stride[2] * at[2];
}

/* Fills a cell's stencil, with 0 where it has no neighbour, and returns its right-hand side. */
double grid_row(const Grid *grid, const int at[3], double stencil[MOST_ENTRIES]);

#endif
