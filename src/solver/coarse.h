/* A coarse problem: a sparse positive definite system to which every rank contributes, and which
 * rank 0 factors and solves. */
#ifndef FMSOLVE_SOLVER_COARSE_H
#define FMSOLVE_SOLVER_COARSE_H

#include "base/comm.h"
#include "base/factor.h"

typedef struct {
    const Comm *comm;
    int size;
    double *vector; /* [size] */
    Factor *factor;
    double seconds; /* spent so far in factoring and solving */
} Coarse;

/* Collective. `entries` are this rank's share of the lower triangle; the failure of their pool is
 * reported here. */
Status coarse_create(Pool *pool, const Comm *comm, int size, const Triplets *entries,
                     const char *what, Coarse *coarse, Error *error);

/* Zeroes the vector, for each rank to add its share of a right-hand side. */
void coarse_clear(Coarse *coarse);

/* Collective. Replaces the shares by the solution. */
void coarse_solve(Coarse *coarse);

#endif
