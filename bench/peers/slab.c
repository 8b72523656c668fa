#include "slab.h"

#include <mpi.h>
#include <unistd.h>

enum { CHUNK_CELLS = 4096, MOST_ITERATIONS = 1000 };

Slab slab_begin(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    HYPRE_Init();
    MPI_Barrier(MPI_COMM_WORLD);
    Slab slab = {.peer = peer_begin(argc, argv)};
    MPI_Comm_rank(MPI_COMM_WORLD, &slab.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &slab.ranks);
    slab.grid = grid_open(&slab.peer);
    slab.axis = (int)peer_option(&slab.peer, "axis", slab.grid.dimension - 1);
    if (slab.axis < 0 || slab.axis > 2 || slab.grid.size[slab.axis] < slab.ranks)
        peer_stop(STATUS_FAILURE, "%d ranks cannot split axis %d", slab.ranks, slab.axis);
    slab.box = slab_of_rank(&slab, slab.rank);
    return slab;
}

Box slab_of_rank(const Slab *slab, int rank)
{
    Box box = grid_box(&slab->grid);
    const int size = slab->grid.size[slab->axis];
    box.lower[slab->axis] = size * rank / slab->ranks;
    box.upper[slab->axis] = size * (rank + 1) / slab->ranks - 1;
    return box;
}

Box slab_chunk(const Slab *slab, const Box *previous)
{
    const int last = slab->grid.dimension - 1;
    Box chunk = slab->box;
    const int layer = box_cells(&chunk) / (chunk.upper[last] - chunk.lower[last] + 1);
    if (previous)
        chunk.lower[last] = previous->upper[last] + 1;
    const int end = chunk.lower[last] + CHUNK_CELLS / layer;
    if (end < chunk.upper[last])
        chunk.upper[last] = end;
    return chunk;
}

void slab_set_pcg(Slab *slab, HYPRE_Solver pcg)
{
    HYPRE_PCGSetTol(pcg, peer_option(&slab->peer, "tolerance", 1e-8));
    HYPRE_PCGSetTwoNorm(pcg, (int)peer_option(&slab->peer, "two_norm", 1));
    HYPRE_PCGSetMaxIter(pcg, MOST_ITERATIONS);
}

void slab_report(const Slab *slab, HYPRE_Solver pcg)
{
    const PeerCosts own = peer_costs(&slab->peer);
    PeerCosts all;
    MPI_Reduce(&own.seconds, &all.seconds, 1, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    MPI_Reduce(&own.bytes, &all.bytes, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    HYPRE_Int iterations;
    HYPRE_PCGGetNumIterations(pcg, &iterations);
    if (slab->rank == 0)
        peer_report(all, iterations);
}

void slab_end(const Slab *slab, const double *pressure)
{
    const int output = peer_open_output(&slab->peer);
    Box starts = slab->box;
    const int length = starts.upper[0] - starts.lower[0] + 1;
    starts.upper[0] = starts.lower[0];
    FOR_CELLS(at, starts) {
        peer_write(output, pressure, grid_index(&slab->grid, at), length);
        pressure += length;
    }
    close(output);
    HYPRE_Finalize();
    MPI_Finalize();
}
