/* Model matrices, and dense views of sparse ones, for the tests of src/base. */
#ifndef FMSOLVE_TESTS_SUPPORT_ALGEBRA_H
#define FMSOLVE_TESTS_SUPPORT_ALGEBRA_H

#include "base/dense.h"
#include "base/sparse.h"

/* Entries in [−1, 1). */
Dense random_dense(Pool *pool, int rows, int columns, uint64_t *seed);

/* `count` entries in [−1, 1) at random places, which may coincide. */
Sparse random_sparse(Pool *pool, int rows, int columns, int count, uint64_t *seed);

Dense dense_of_sparse(Pool *pool, const Sparse *a);

/* Each entry of A is within `tolerance` of B's. */
void assert_dense_near(Dense a, Dense b, double tolerance);

/* The lower triangle of a matrix, and columns that touch its boundary. */
typedef struct {
    Sparse lower, ports;
} ModelProblem;

/* Two-point fluxes on a box, each cell's conductivity being `low` or `high` at random. There is a
 * port for each outer face. Unless it is `anchored`, constants are in the null space. */
ModelProblem model_diffusion(Pool *pool, const int cells[3], double low, double high, bool anchored,
                             uint64_t *seed);

/* Stokes flow by Q2-Q1 elements of the given size on a rectangle, with a port for each velocity
 * held on its rim. Unless it is `open` on one side, constant pressures are in the null space. */
ModelProblem model_stokes(Pool *pool, int cells, double width, double height, double viscosity,
                          bool open);

#endif
