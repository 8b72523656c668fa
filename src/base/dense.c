#include "base/dense.h"

#include "base/lapack.h"
#include "base/vectorise.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

static bool is_empty(Dense a)
{
    return a.rows == 0 || a.columns == 0;
}

static enum CBLAS_TRANSPOSE blas_form(DenseForm form)
{
    return form == PLAIN ? CblasNoTrans : CblasTrans;
}

Dense dense_new(Pool *pool, int rows, int columns)
{
    const int64_t entries = (int64_t)rows * columns;
    return dense_view(NEW(pool, double, entries), rows, columns);
}

Dense dense_clone(Pool *pool, Dense a)
{
    const Dense copy = dense_new(pool, a.rows, a.columns);
    if (copy.value)
        dense_copy(a, copy);
    return copy;
}

void dense_copy(Dense from, Dense to)
{
    for (int j = 0; from.rows > 0 && j < from.columns; j++)
        memmove(&AT(to, 0, j), &AT(from, 0, j), (size_t)from.rows * sizeof(double));
}

void dense_add(double factor, Dense a, Dense b)
{
    for (int j = 0; a.rows > 0 && j < a.columns; j++)
        vector_add(a.rows, factor, &AT(a, 0, j), &AT(b, 0, j));
}

void dense_symmetrise(Dense a)
{
    for (int j = 0; j < a.columns; j++)
        for (int i = j + 1; i < a.rows; i++)
            AT(a, i, j) = AT(a, j, i) = (AT(a, i, j) + AT(a, j, i)) / 2;
}

void dense_mirror(Dense a)
{
    enum { BAND = 8 }; /* columns that are read together, to write whole cache lines */
    for (int first = 0; first < a.columns; first += BAND)
        for (int i = first + 1; i < a.rows; i++)
            for (int j = first; j < (i < first + BAND ? i : first + BAND); j++)
                AT(a, j, i) = AT(a, i, j);
}

/* What remains of a product with no terms. As in BLAS, a zero factor wipes out even a NaN. */
static void scale(double factor, Dense a)
{
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            AT(a, i, j) = factor == 0 ? 0 : factor * AT(a, i, j);
}

void dense_multiply(double alpha, Dense a, DenseForm a_form, Dense b, DenseForm b_form, double beta,
                    Dense c)
{
    if (is_empty(a) || is_empty(b))
        scale(beta, c);
    else
        cblas_dgemm(CblasColMajor, blas_form(a_form), blas_form(b_form), c.rows, c.columns,
                    a_form == PLAIN ? a.columns : a.rows, alpha, a.value, a.stride, b.value,
                    b.stride, beta, c.value, c.stride);
}

void dense_apply(double alpha, Dense a, DenseForm form, const double *x, double beta, double *y)
{
    if (beta != 1)
        scale(beta, dense_view(y, form == PLAIN ? a.rows : a.columns, 1));
    if (!is_empty(a))
        cblas_dgemv(CblasColMajor, blas_form(form), a.rows, a.columns, alpha, a.value, a.stride, x,
                    1, 1, y, 1);
}

bool dense_cholesky(Dense a)
{
    int info = 0;
    if (a.rows > 0)
        dpotrf_("L", &a.rows, a.value, &a.stride, &info, 1);
    /* OpenBLAS lets a NaN through. */
    for (int i = 0; i < a.rows; i++)
        if (!isfinite(AT(a, i, i)))
            return false;
    return info == 0;
}

void dense_cholesky_solve(Dense factor, Dense b)
{
    dense_triangular_solve(factor, PLAIN, b);
    dense_triangular_solve(factor, TRANSPOSED, b);
}

void dense_triangular_solve(Dense factor, DenseForm form, Dense b)
{
    if (is_empty(b))
        return;
    if (b.columns == 1)
        cblas_dtrsv(CblasColMajor, CblasLower, blas_form(form), CblasNonUnit, b.rows, factor.value,
                    factor.stride, b.value, 1);
    else
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, blas_form(form), CblasNonUnit, b.rows,
                    b.columns, 1, factor.value, factor.stride, b.value, b.stride);
}

void dense_cholesky_invert(Dense factor)
{
    int info = 0; /* stays 0, since L has a positive diagonal */
    if (factor.rows > 0)
        dpotri_("L", &factor.rows, factor.value, &factor.stride, &info, 1);
    dense_mirror(factor);
}

/* Whether a pivot is no more than the rounding error of the sum that gave it. Scaling the rows or
 * the columns of the matrix does not change this test. */
static bool has_lost_pivot(Dense lu)
{
    for (int k = 0; k < lu.rows; k++) {
        double terms = 0;
        for (int j = 0; j < k; j++)
            terms += fabs(AT(lu, k, j) * AT(lu, j, k));
        if (!isfinite(AT(lu, k, k)) || !(fabs(AT(lu, k, k)) > (k + 1) * DBL_EPSILON * terms))
            return true;
    }
    return false;
}

Status dense_solve(Dense a, Dense b, Error *error)
{
    if (a.rows == 0)
        return STATUS_OK;
    SCRATCH(scratch);
    int *pivots = NEW(&scratch, int, a.rows);
    TRY(pool_status(&scratch, error));
    int info = 0;
    dgetrf_(&a.rows, &a.rows, a.value, &a.stride, pivots, &info);
    if (info != 0 || has_lost_pivot(a))
        return FAIL(error, "a dense matrix of order %d is singular", a.rows);
    if (b.columns > 0)
        dgetrs_("N", &a.rows, &b.columns, a.value, &a.stride, pivots, b.value, &b.stride, &info, 1);
    return STATUS_OK;
}

/* Not BLAS's, whose order of summation depends on the processor. */
/* Partial sums in a fixed pattern let the compiler use vectors. Most vectors here are too short to
 * repay a call to BLAS. */
VECTORISED static double dot(int64_t n, const double *x, const double *y)
{
    Quad even = {0}, odd = {0};
    int64_t i = 0;
    for (; i + QUAD + QUAD <= n; i += QUAD + QUAD) {
        even += QUAD_AT(x + i) * QUAD_AT(y + i);
        odd += QUAD_AT(x + i + QUAD) * QUAD_AT(y + i + QUAD);
    }
    even += odd;
    double sum = QUAD_SUM(even);
    for (; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

VECTORISED static void add(int64_t n, double factor, const double *x, double *y)
{
    for (int64_t i = 0; i < n; i++)
        y[i] += factor * x[i];
}

double vector_dot(int64_t n, const double *x, const double *y)
{
    return dot(n, x, y);
}

void vector_add(int64_t n, double factor, const double *x, double *y)
{
    add(n, factor, x, y);
}
