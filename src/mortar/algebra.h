/* The few matrix operations that mortars need beyond those of src/base. */
#ifndef FMSOLVE_MORTAR_ALGEBRA_H
#define FMSOLVE_MORTAR_ALGEBRA_H

#include "base/factor.h"

/* result = A + factor B */
Status algebra_sum(Pool *pool, const Sparse *a, double factor, const Sparse *b, Sparse *result,
                   Error *error);

/* result = Aᵀ B */
Status algebra_inner(Pool *pool, const Sparse *a, const Sparse *b, Sparse *result, Error *error);

/* result = Pᵀ A P */
Status algebra_congruence(Pool *pool, const Sparse *a, const Sparse *p, Sparse *result,
                          Error *error);

/* Factors a symmetric matrix given by both triangles. *factor is NULL unless it is definite. */
Status algebra_factor(Pool *pool, const Sparse *a, Factor **factor, Error *error);

/* A zero block-diagonal matrix that stores all of each block. Block k has the rows and columns
 * first[k] up to first[k + 1]. */
Status algebra_blocks(Pool *pool, int count, const int *first, Sparse *matrix, Error *error);

/* The block of such a matrix that starts at `first`, as a view. */
static inline Dense algebra_block(const Sparse *matrix, int first)
{
    const int size = matrix->start[first + 1] - matrix->start[first];
    return dense_view(matrix->value + matrix->start[first], size, size);
}

/* Fills `block` from the rows and columns of any matrix that start at `first`. */
void algebra_extract(const Sparse *a, int first, Dense block);

/* Gram-Schmidt on the columns of `vectors`, in order, in the inner product `gram`. A column whose
 * remainder has a squared norm of `least` or less becomes zero. Gives a bit for each one kept. */
unsigned algebra_orthonormalise(Dense gram, double least, Dense vectors);

#endif
