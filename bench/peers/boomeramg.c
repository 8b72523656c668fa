/* hypre's PCG with one V-cycle of BoomerAMG. The options take the values in hypre's manual. */
#include "slab.h"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <stdlib.h>

/* Rows go slab by slab, and with x fastest within one. */
typedef struct {
    Box box;
    int first, stride[3];
} Numbering;

typedef struct {
    Numbering of[3]; /* the rank below, this one, and the one above */
    HYPRE_IJMatrix matrix;
    HYPRE_IJVector right, pressure;
} System;

static Numbering number_slab(const Slab *slab, int rank)
{
    const Box box = slab_of_rank(slab, rank);
    const int nx = box.upper[0] - box.lower[0] + 1, ny = box.upper[1] - box.lower[1] + 1;
    const int layer = slab->grid.cells / slab->grid.size[slab->axis];
    return (Numbering){box, layer * box.lower[slab->axis], {1, nx, nx * ny}};
}

static int row_of(const Numbering *numbering, const int at[3])
{
    int row = numbering->first;
    for (int a = 0; a < 3; a++)
        row += numbering->stride[a] * (at[a] - numbering->box.lower[a]);
    return row;
}

/* The row of the next cell along an axis, on the side -1 or 1. */
static int neighbour_of(const System *system, const int at[3], int row, int axis, int side)
{
    const Numbering *own = &system->of[1];
    if (at[axis] != (side < 0 ? own->box.lower : own->box.upper)[axis])
        return row + side * own->stride[axis];
    int next[3] = {at[0], at[1], at[2]};
    next[axis] += side;
    return row_of(own + side, next);
}

/* Exact row lengths let hypre assemble in place, without its auxiliary matrix. */
static void set_row_lengths(const Slab *slab, HYPRE_IJMatrix matrix)
{
    const Box *box = &slab->box;
    int *own = peer_alloc(box_cells(box), sizeof *own);
    int *foreign = peer_alloc(box_cells(box), sizeof *foreign);
    int row = 0;
    FOR_CELLS(at, *box) {
        int all = own[row] = 1;
        for (int a = 0; a < slab->grid.dimension; a++) {
            own[row] += (at[a] > box->lower[a]) + (at[a] < box->upper[a]);
            all += (at[a] > 0) + (at[a] < slab->grid.size[a] - 1);
        }
        foreign[row] = all - own[row];
        row++;
    }
    HYPRE_IJMatrixSetDiagOffdSizes(matrix, own, foreign);
    free(own);
    free(foreign);
}

static HYPRE_IJVector create_vector(int first, int last)
{
    HYPRE_IJVector vector;
    HYPRE_IJVectorCreate(MPI_COMM_WORLD, first, last, &vector);
    HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector);
    return vector;
}

static System create_system(const Slab *slab)
{
    System system;
    for (int side = -1; side <= 1; side++)
        system.of[1 + side] = number_slab(slab, slab->rank + side);
    const int first = system.of[1].first, last = first + box_cells(&slab->box) - 1;
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, first, last, first, last, &system.matrix);
    HYPRE_IJMatrixSetObjectType(system.matrix, HYPRE_PARCSR);
    set_row_lengths(slab, system.matrix);
    HYPRE_IJMatrixInitialize(system.matrix);
    system.right = create_vector(first, last);
    system.pressure = create_vector(first, last);
    return system;
}

static void assemble_chunk(const Grid *grid, const Box *chunk, const System *system)
{
    const int cells = box_cells(chunk), first = row_of(&system->of[1], chunk->lower);
    int *rows = peer_alloc(cells, sizeof *rows), *lengths = peer_alloc(cells, sizeof *lengths);
    int *columns = peer_alloc(cells, MOST_ENTRIES * sizeof *columns);
    double *values = peer_alloc(cells, MOST_ENTRIES * sizeof *values);
    double *right = peer_alloc(cells, sizeof *right);
    int row = 0, count = 0;
    FOR_CELLS(at, *chunk) {
        double stencil[MOST_ENTRIES];
        right[row] = grid_row(grid, at, stencil);
        rows[row] = first + row;
        for (int e = 0; e <= 2 * grid->dimension; e++) {
            if (stencil[e] == 0)
                continue;
            const int axis = (e - 1) % grid->dimension, side = e <= grid->dimension ? -1 : 1;
            columns[count] = e == 0 ? rows[row] : neighbour_of(system, at, rows[row], axis, side);
            values[count++] = stencil[e];
            lengths[row]++;
        }
        row++;
    }
    HYPRE_IJMatrixSetValues(system->matrix, cells, lengths, rows, columns, values);
    HYPRE_IJVectorSetValues(system->right, cells, rows, right);
    free(rows);
    free(lengths);
    free(columns);
    free(values);
    free(right);
}

static void *finish_vector(HYPRE_IJVector vector)
{
    void *object;
    HYPRE_IJVectorAssemble(vector);
    HYPRE_IJVectorGetObject(vector, &object);
    return object;
}

static HYPRE_Solver create_cycle(Peer *peer)
{
    HYPRE_Solver cycle;
    HYPRE_BoomerAMGCreate(&cycle);
    HYPRE_BoomerAMGSetMaxIter(cycle, 1);
    HYPRE_BoomerAMGSetTol(cycle, 0);
    HYPRE_BoomerAMGSetCoarsenType(cycle, (int)peer_option(peer, "coarsen", 10));
    HYPRE_BoomerAMGSetStrongThreshold(cycle, peer_option(peer, "threshold", 0.25));
    HYPRE_BoomerAMGSetPMaxElmts(cycle, (int)peer_option(peer, "pmax", 4));
    HYPRE_BoomerAMGSetAggNumLevels(cycle, (int)peer_option(peer, "aggressive", 0));
    HYPRE_BoomerAMGSetAggInterpType(cycle, (int)peer_option(peer, "agg_interp", 4));
    HYPRE_BoomerAMGSetAggPMaxElmts(cycle, (int)peer_option(peer, "agg_pmax", 0));
    HYPRE_BoomerAMGSetKeepTranspose(cycle, (int)peer_option(peer, "transpose", 1));
    const int relax = (int)peer_option(peer, "relax", -1);
    if (relax >= 0) /* or else l1 Gauss-Seidel, forward on the way down and backward up */
        HYPRE_BoomerAMGSetRelaxType(cycle, relax);
    return cycle;
}

int main(int argc, char **argv)
{
    Slab slab = slab_begin(argc, argv);
    const System system = create_system(&slab);
    for (Box box = slab_chunk(&slab, NULL); box_cells(&box) > 0; box = slab_chunk(&slab, &box))
        assemble_chunk(&slab.grid, &box, &system);
    peer_unmap(slab.grid.file);
    void *matrix, *right = finish_vector(system.right), *solution = finish_vector(system.pressure);
    HYPRE_IJMatrixAssemble(system.matrix);
    HYPRE_IJMatrixGetObject(system.matrix, &matrix);

    HYPRE_Solver pcg;
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &pcg);
    slab_set_pcg(&slab, pcg);
    HYPRE_ParCSRPCGSetPrecond(pcg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup,
                              create_cycle(&slab.peer));
    HYPRE_ParCSRPCGSetup(pcg, matrix, right, solution);
    HYPRE_ParCSRPCGSolve(pcg, matrix, right, solution);
    slab_report(&slab, pcg);

    double *pressure = peer_alloc(box_cells(&slab.box), sizeof *pressure);
    HYPRE_IJVectorGetValues(system.pressure, box_cells(&slab.box), NULL, pressure);
    slab_end(&slab, pressure);
    free(pressure);
    return 0;
}
