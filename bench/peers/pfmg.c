/* hypre's PCG with one V-cycle of PFMG. The options take the values in hypre's manual. */
#include "slab.h"

#include <HYPRE_struct_ls.h>
#include <stdlib.h>

typedef struct {
    HYPRE_StructMatrix matrix;
    HYPRE_StructVector right, pressure;
    int entries; /* of the stencil: symmetric storage leaves the upper ones out */
} System;

static HYPRE_StructVector create_vector(HYPRE_StructGrid grid)
{
    HYPRE_StructVector vector;
    HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &vector);
    HYPRE_StructVectorInitialize(vector);
    return vector;
}

static System create_system(Slab *slab)
{
    const int dimension = slab->grid.dimension;
    const int symmetric = (int)peer_option(&slab->peer, "symmetric", 1);
    HYPRE_StructGrid grid;
    HYPRE_StructGridCreate(MPI_COMM_WORLD, dimension, &grid);
    HYPRE_StructGridSetExtents(grid, slab->box.lower, slab->box.upper);
    HYPRE_StructGridAssemble(grid);

    System system = {.right = create_vector(grid),
                     .pressure = create_vector(grid),
                     .entries = 1 + (symmetric ? 1 : 2) * dimension};
    HYPRE_StructStencil stencil;
    HYPRE_StructStencilCreate(dimension, system.entries, &stencil);
    for (int e = 0; e < system.entries; e++) {
        int offset[3] = {0};
        if (e > 0)
            offset[(e - 1) % dimension] = e <= dimension ? -1 : 1;
        HYPRE_StructStencilSetElement(stencil, e, offset);
    }
    HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &system.matrix);
    HYPRE_StructMatrixSetSymmetric(system.matrix, symmetric);
    HYPRE_StructMatrixInitialize(system.matrix);
    return system;
}

static void assemble(const Slab *slab, const System *system)
{
    int entries[MOST_ENTRIES] = {0, 1, 2, 3, 4, 5, 6};
    Box chunk = slab_chunk(slab, NULL);
    double *values = peer_alloc(box_cells(&chunk), MOST_ENTRIES * sizeof *values);
    double *right = peer_alloc(box_cells(&chunk), sizeof *right);
    for (; box_cells(&chunk) > 0; chunk = slab_chunk(slab, &chunk)) {
        int64_t row = 0;
        FOR_CELLS(at, chunk) { /* upper entries that are not wanted fall under the next row */
            right[row] = grid_row(&slab->grid, at, values + row * system->entries);
            row++;
        }
        HYPRE_StructMatrixSetBoxValues(system->matrix, chunk.lower, chunk.upper, system->entries,
                                       entries, values);
        HYPRE_StructVectorSetBoxValues(system->right, chunk.lower, chunk.upper, right);
    }
    free(values);
    free(right);
    HYPRE_StructMatrixAssemble(system->matrix);
    HYPRE_StructVectorAssemble(system->right);
    HYPRE_StructVectorAssemble(system->pressure);
}

static HYPRE_StructSolver create_cycle(Peer *peer)
{
    HYPRE_StructSolver cycle;
    HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &cycle);
    HYPRE_StructPFMGSetMaxIter(cycle, 1);
    HYPRE_StructPFMGSetTol(cycle, 0);
    HYPRE_StructPFMGSetZeroGuess(cycle);
    HYPRE_StructPFMGSetRelaxType(cycle, (int)peer_option(peer, "relax", 1));
    HYPRE_StructPFMGSetRAPType(cycle, (int)peer_option(peer, "rap", 0));
    HYPRE_StructPFMGSetSkipRelax(cycle, (int)peer_option(peer, "skip", 1));
    const int sweeps = (int)peer_option(peer, "sweeps", 1);
    HYPRE_StructPFMGSetNumPreRelax(cycle, sweeps);
    HYPRE_StructPFMGSetNumPostRelax(cycle, sweeps);
    return cycle;
}

int main(int argc, char **argv)
{
    Slab slab = slab_begin(argc, argv);
    const System system = create_system(&slab);
    assemble(&slab, &system);
    peer_unmap(slab.grid.file);

    HYPRE_StructSolver pcg;
    HYPRE_StructPCGCreate(MPI_COMM_WORLD, &pcg);
    slab_set_pcg(&slab, (HYPRE_Solver)pcg);
    HYPRE_StructPCGSetPrecond(pcg, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup,
                              create_cycle(&slab.peer));
    HYPRE_StructPCGSetup(pcg, system.matrix, system.right, system.pressure);
    HYPRE_StructPCGSolve(pcg, system.matrix, system.right, system.pressure);
    slab_report(&slab, (HYPRE_Solver)pcg);

    double *pressure = peer_alloc(box_cells(&slab.box), sizeof *pressure);
    HYPRE_StructVectorGetBoxValues(system.pressure, slab.box.lower, slab.box.upper, pressure);
    slab_end(&slab, pressure);
    free(pressure);
    return 0;
}
