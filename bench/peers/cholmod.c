/* One CHOLMOD solve of the whole TPFA system. The option `metis` is 1 for METIS and 0 for AMD. */
#include "grid.h"

#include <cholmod.h>
#include <unistd.h>

static void check(const cholmod_common *common)
{
    if (common->status != CHOLMOD_OK)
        peer_stop(STATUS_FAILURE, "CHOLMOD failed with status %d", common->status);
}

/* The upper triangle, by columns. */
static void assemble(const Grid *grid, cholmod_sparse *matrix, double *right)
{
    SuiteSparse_long *starts = matrix->p, *rows = matrix->i, count = 0;
    double *values = matrix->x;
    const Box all = grid_box(grid);
    FOR_CELLS(at, all) {
        const int cell = grid_index(grid, at);
        double stencil[MOST_ENTRIES];
        right[cell] = grid_row(grid, at, stencil);
        for (int e = grid->dimension; e >= 0; e--)
            if (stencil[e] != 0) {
                rows[count] = e == 0 ? cell : cell - grid->stride[e - 1];
                values[count++] = stencil[e];
            }
        starts[cell + 1] = count;
    }
}

int main(int argc, char **argv)
{
    Peer peer = peer_begin(argc, argv);
    const Grid grid = grid_open(&peer);
    cholmod_common common;
    cholmod_l_start(&common);
    common.nmethods = 1;
    common.method[0].ordering = peer_option(&peer, "metis", 1) != 0 ? CHOLMOD_METIS : CHOLMOD_AMD;

    const size_t size = (size_t)grid.cells;
    cholmod_sparse *matrix = cholmod_l_allocate_sparse(size, size, size * (1 + grid.dimension), 1,
                                                       1, 1, CHOLMOD_REAL, &common);
    check(&common);
    cholmod_dense *right = cholmod_l_allocate_dense(size, 1, size, CHOLMOD_REAL, &common);
    check(&common);
    assemble(&grid, matrix, right->x);
    peer_unmap(grid.file);

    cholmod_factor *factor = cholmod_l_analyze(matrix, &common);
    check(&common);
    peer_check_fit((double)factor->xsize * sizeof(double));
    cholmod_l_factorize(matrix, factor, &common);
    check(&common);
    const cholmod_dense *pressure = cholmod_l_solve(CHOLMOD_A, factor, right, &common);
    check(&common);
    peer_report(peer_costs(&peer), 0);

    const int output = peer_open_output(&peer);
    peer_write(output, pressure->x, 0, grid.cells);
    close(output);
    return 0;
}
