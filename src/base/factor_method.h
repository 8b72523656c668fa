/* What the files behind factor.h share. A library computes the factors, which are then kept in one
 * form of our own: it holds values only, and one solve and one congruence serve every library. */
#ifndef FMSOLVE_BASE_FACTOR_METHOD_H
#define FMSOLVE_BASE_FACTOR_METHOD_H

#include "base/factor.h"
#include "base/triangle.h"

/* A = L D Uᵀ, with A's rows in the order of L and its columns in that of U. */
struct Factor {
    /* U is L, and its shape is that of a Cholesky factor. Otherwise all panels have width 1. */
    bool symmetric;
    Triangle lower, upper;
    double *inverse_pivot; /* [n] */
    double *work;          /* [n] */
};

typedef struct {
    const Sparse *lower;
    const int *order; /* or NULL */
    /* [n] Positive, and scaled by a change of units as the diagonal is: aᵢⱼ/√(wᵢwⱼ) has none. */
    const double *weight;
    /* [n] For an indefinite matrix, the unknowns that have no pivot of their own. Else NULL. */
    const bool *constraint;
} FactorInput;

/* What follows from the pattern, the order and the constraints. Threads read it at once. */
typedef struct {
    TriangleShape shape; /* of L, if every pivot is on the diagonal */
    void *symbolic;      /* the library's */
} Analysis;

typedef struct {
    /* The shape goes to `lasting`, for factors to refer to, and the rest to `pool`. */
    Status (*analyse)(Pool *lasting, Pool *pool, const FactorInput *input, Analysis *analysis,
                      Error *error);
    /* Sets the triangles and fills inverse_pivot. After a bad pivot lower.value is still NULL. */
    Status (*factor)(Pool *pool, const FactorInput *input, const Analysis *analysis, Factor *factor,
                     Error *error);
    /* The backward error to expect, in roundings of an entry. */
    double roundings;
} FactorMethod;

extern const FactorMethod factor_cholmod, factor_umfpack;

/* Finds or makes the analysis. Its shape lasts as long as `pool`, and the rest as `analyses`. */
Status analyses_find(Analyses *analyses, Pool *pool, const FactorMethod *method,
                     const FactorInput *input, Analysis *analysis, Error *error);

/* An order of elimination that keeps the factor sparse. */
Status cholesky_order(const Sparse *lower, int *order, Error *error);

/* The shape of the Cholesky factor in the given order, or in one with the same pivots. */
Status cholesky_shape(Pool *pool, const Sparse *lower, const int *order, TriangleShape *shape,
                      Error *error);

/* A copy with the 64-bit indices that SuiteSparse takes. Check the pool. */
int64_t *widen_indices(Pool *pool, const int *indices, int64_t count, int base);

#endif
