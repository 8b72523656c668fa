/* Dense algebra, on BLAS and LAPACK. Symmetric matrices hold both triangles, in and out. */
#ifndef FMSOLVE_BASE_DENSE_H
#define FMSOLVE_BASE_DENSE_H

#include "base/pool.h"

/* A column-major matrix, or a view of part of one. Any size may be 0. */
typedef struct {
    int rows, columns;
    int stride; /* between columns */
    double *value;
} Dense;

#define AT(matrix, i, j) ((matrix).value[(i) + (int64_t)(j) * (matrix).stride])

/* A zero matrix, and a copy. Check the pool before use. */
Dense dense_new(Pool *pool, int rows, int columns);
Dense dense_clone(Pool *pool, Dense a);

static inline Dense dense_view(double *value, int rows, int columns)
{
    return (Dense){rows, columns, rows > 0 ? rows : 1, value};
}

static inline Dense dense_block(Dense a, int row, int column, int rows, int columns)
{
    return (Dense){rows, columns, a.stride, &AT(a, row, column)};
}

void dense_copy(Dense from, Dense to);

/* B += factor A */
void dense_add(double factor, Dense a, Dense b);

/* A = (A + Aᵀ)/2 */
void dense_symmetrise(Dense a);

/* Copies the lower triangle to the upper. */
void dense_mirror(Dense a);

typedef enum { PLAIN, TRANSPOSED } DenseForm;

/* C = alpha op(A) op(B) + beta C */
void dense_multiply(double alpha, Dense a, DenseForm a_form, Dense b, DenseForm b_form, double beta,
                    Dense c);

/* y = alpha op(A) x + beta y */
void dense_apply(double alpha, Dense a, DenseForm form, const double *x, double beta, double *y);

/* Overwrites the lower triangle by L, where A = L Lᵀ. False unless A is positive definite. */
bool dense_cholesky(Dense a);

/* B = A⁻¹ B, and B = op(L)⁻¹ B, given the factor from dense_cholesky. */
void dense_cholesky_solve(Dense factor, Dense b);
void dense_triangular_solve(Dense factor, DenseForm form, Dense b);

/* Overwrites the factor from dense_cholesky by A⁻¹. */
void dense_cholesky_invert(Dense factor);

/* B = A⁻¹ B for any square A, which is destroyed. Fails if A is singular. */
Status dense_solve(Dense a, Dense b, Error *error);

/* All eigenvalues of a symmetric A, ascending. With `vectors`, A is overwritten by orthonormal
 * eigenvectors; otherwise it is destroyed. */
Status dense_eigen(Dense a, bool vectors, double *values, Error *error);

/* The least and the greatest eigenvalue of a symmetric tridiagonal matrix of order n ≥ 1. */
Status dense_tridiagonal_extremes(int n, const double *diagonal, const double *beside,
                                  double *least, double *greatest, Error *error);

double vector_dot(int64_t n, const double *x, const double *y);

/* y += factor x */
void vector_add(int64_t n, double factor, const double *x, double *y);

#endif
