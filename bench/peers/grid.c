#include "grid.h"

#include <string.h>

enum { NPY_PREAMBLE = 10 };

int box_cells(const Box *box)
{
    int cells = 1;
    for (int a = 0; a < 3; a++)
        cells *= box->upper[a] - box->lower[a] + 1;
    return cells;
}

static void find_arrays(const char *path, Grid *grid)
{
    const unsigned char *bytes = grid->file.data;
    if (grid->file.size < NPY_PREAMBLE || memcmp(bytes, "\x93NUMPY\x01", 7) != 0)
        peer_stop(STATUS_FAILURE, "%s is not a .npy file of version 1", path);
    const size_t header = NPY_PREAMBLE + bytes[8] + 256U * bytes[9];
    const size_t array = (size_t)grid->cells * sizeof(double);
    const int isotropic = grid->file.size == header + array;
    if (!isotropic && grid->file.size != header + (size_t)grid->dimension * array)
        peer_stop(STATUS_FAILURE, "%s does not hold arrays of %d doubles", path, grid->cells);
    for (int a = 0; a < grid->dimension; a++)
        grid->permeability[a] = (const double *)(bytes + header + (isotropic ? 0 : a * array));
}

Grid grid_open(Peer *peer)
{
    static const char *const sizes[] = {"nx", "ny", "nz"}, *const widths[] = {"dx", "dy", "dz"};
    Grid grid = {.cells = 1, .file = peer_map(peer->input)};
    double width[3];
    for (int a = 0; a < 3; a++) {
        const int size = (int)peer_option(peer, sizes[a], 0);
        width[a] = peer_option(peer, widths[a], 1);
        grid.dimension += size > 0;
        grid.size[a] = size > 0 ? size : 1;
        grid.stride[a] = grid.cells;
        grid.cells *= grid.size[a];
    }
    for (int a = 0; a < 3; a++)
        grid.shape[a] = width[0] * width[1] * width[2] / (width[a] * width[a]);
    find_arrays(peer->input, &grid);
    return grid;
}

Box grid_box(const Grid *grid)
{
    return (Box){.upper = {grid->size[0] - 1, grid->size[1] - 1, grid->size[2] - 1}};
}

/* The same to the last bit from either side, so that the matrix is exactly symmetric. */
static double harmonic_mean(double a, double b)
{
    return 2 * (a * b) / (a + b);
}

double grid_row(const Grid *grid, const int at[3], double stencil[MOST_ENTRIES])
{
    const int cell = grid_index(grid, at);
    const double to_side = 2 * grid->shape[0] * grid->permeability[0][cell];
    const double inlet = at[0] == 0 ? to_side : 0;
    double centre = inlet + (at[0] == grid->size[0] - 1 ? to_side : 0);
    for (int a = 0; a < grid->dimension; a++) {
        const double *k = grid->permeability[a] + cell;
        const int step = grid->stride[a];
        const double lower = at[a] > 0 ? harmonic_mean(*k, k[-step]) : 0;
        const double upper = at[a] < grid->size[a] - 1 ? harmonic_mean(*k, k[step]) : 0;
        stencil[1 + a] = -grid->shape[a] * lower;
        stencil[1 + grid->dimension + a] = -grid->shape[a] * upper;
        centre += grid->shape[a] * (lower + upper);
    }
    stencil[0] = centre;
    return inlet;
}
