/* What hypre's two peers share: the grid cut into a slab per rank, and the settings of PCG. */
#ifndef FMSOLVE_BENCH_SLAB_H
#define FMSOLVE_BENCH_SLAB_H

#include "grid.h"

#include <HYPRE_krylov.h>

typedef struct {
    Peer peer;
    Grid grid;
    int rank, ranks, axis;
    Box box; /* this rank's cells */
} Slab;

/* Starts MPI, and then the clock. The option `axis` is the one that the ranks split; the last, if
 * left out. */
Slab slab_begin(int argc, char **argv);

Box slab_of_rank(const Slab *slab, int rank);

/* Assembly goes by chunks, which stay in cache. Gives the one after `previous`, or the first for
 * NULL, which is also the largest. Past the end of the slab it has no cells. */
Box slab_chunk(const Slab *slab, const Box *previous);

/* Applies the options `tolerance` and `two_norm`. */
void slab_set_pcg(Slab *slab, HYPRE_Solver pcg);

/* Stops the clock, and prints the longest time and the sum of the ranks' peak memory. */
void slab_report(const Slab *slab, HYPRE_Solver pcg);

/* Writes the pressure of this rank's cells, and ends MPI. */
void slab_end(const Slab *slab, const double *pressure);

#endif
