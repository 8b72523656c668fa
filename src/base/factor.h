/* Sparse direct solvers for symmetric matrices: CHOLMOD where the matrix is positive definite, and
 * UMFPACK where it is not. Different factors may be made and used by different threads at once;
 * one factor serves one thread at a time. Results never depend on the threads. */
#ifndef FMSOLVE_BASE_FACTOR_H
#define FMSOLVE_BASE_FACTOR_H

#include "base/dense.h"
#include "base/sparse.h"

typedef struct Factor Factor;

/* Symbolic analyses, kept so that matrices with equal patterns share one. Threads may share it,
 * and factors may outlive it. */
typedef struct Analyses Analyses;
Status analyses_create(Pool *pool, Analyses **analyses, Error *error);

typedef struct {
    bool indefinite;
    const int *order;   /* [n] unknowns in the order of elimination, or NULL to choose one */
    Analyses *analyses; /* or NULL */
} FactorOptions;

/* Factors the matrix whose lower triangle is given, and keeps no reference to it. If the matrix is
 * singular to working precision, or not positive definite as promised, the call succeeds with
 * *factor NULL. Neither test depends on the units of the unknowns. */
Status factor_create(Pool *pool, const Sparse *lower, FactorOptions options, Factor **factor,
                     Error *error);

/* x = A⁻¹ x. Allocates nothing. */
void factor_solve(Factor *factor, double *x);

/* result += scale Pᵀ A⁻¹ P for a sparse P, at a cost that follows P's sparsity. Both
 * triangles get the same increment. It does not write to the factor. */
Status factor_congruence(Factor *factor, const Sparse *p, double scale, Dense result, Error *error);

/* The numbers that one solve reads. */
int64_t factor_entries(const Factor *factor);

#endif
