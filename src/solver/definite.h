/* Factoring matrices that are positive definite in theory. At a contrast near 1/ε rounding can make
 * them indefinite, and then their diagonal is raised by the least share that mends that. Whoever
 * uses such a factor must iterate on a residual. `what` names the matrix in a breakdown. */
#ifndef FMSOLVE_SOLVER_DEFINITE_H
#define FMSOLVE_SOLVER_DEFINITE_H

#include "base/factor.h"

/* Overwrites the lower triangle by the Cholesky factor, as dense_cholesky does. */
Status definite_dense(Dense a, const char *what, Error *error);

/* Each column must begin with its diagonal entry, which may be changed. A matrix that the options
 * call indefinite is only factored. */
Status definite_sparse(Pool *pool, Sparse *lower, FactorOptions options, const char *what,
                       Factor **factor, Error *error);

#endif
