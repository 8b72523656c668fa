/* Small Gmsh meshes for tests, made without Gmsh. */
#ifndef FMSOLVE_TESTS_SUPPORT_MSH_H
#define FMSOLVE_TESTS_SUPPORT_MSH_H

#include "mesh/mesh.h"

typedef enum {
    FILL_SIMPLICES,
    FILL_BOXES,
    FILL_MIXED /* 2D: a checkerboard of quadrilaterals and pairs of triangles */
} MshFill;

/* The unit square or cube as a lattice of n cells per axis, moved by `offset`. Inner nodes are
 * shaken by up to `jitter` cells along each axis, and every other cell is listed mirrored. The
 * sides at x = 0 are named "west", and those at x = 0 or y = 0 are in group 2, which has no name.
 * All cells are in "all", and those of the first column in "strip" too. */
typedef struct {
    double jitter;
    Point offset;
    int dimension, n;
    MshFill fill;

    bool modern, binary, swapped, narrow, crlf, parametric; /* format 4.1; 4-byte sizes */
    int tag_step; /* between node tags, which descend if it is negative; 0 means 1 */
} MshSample;

/* The file's bytes. */
char *msh_write(Pool *pool, MshSample sample, size_t *size);

/* The path of a file that holds them, until the pool is freed. */
const char *msh_file(Pool *pool, MshSample sample);

Mesh msh_mesh(Pool *pool, MshSample sample);

#endif
