/* Elimination in matrices too small to be worth a call to LAPACK. */
#ifndef FMSOLVE_SUBDOMAIN_PIVOT_H
#define FMSOLVE_SUBDOMAIN_PIVOT_H

#include "base/point.h"

#include <stddef.h>
#include <string.h>

/* Gauss–Jordan steps on the diagonal entries `first` up to `end` of a square matrix, stored by
 * rows. Rows and columns before `first` are left alone. With S the pivots and R the rest, A_SS
 * becomes −A_SS⁻¹, A_SR becomes A_SS⁻¹ A_SR, and A_RR becomes the Schur complement.
 *
 * The order of the products keeps a symmetric matrix symmetric to the last bit. Otherwise one
 * triangle of the result would have errors of ε times the square of the condition number. */
static inline void pivot_sweep(double *matrix, int size, int first, int end)
{
    for (int k = first; k < end; k++) {
        double *pivot = matrix + (ptrdiff_t)k * size;
        const double inverse = 1 / pivot[k];
        for (int i = first; i < size; i++) {
            if (i == k)
                continue;
            double *row = matrix + (ptrdiff_t)i * size;
            const double factor = row[k];
            for (int j = first; j < size; j++)
                row[j] -= factor * pivot[j] * inverse;
            row[k] = factor * inverse;
        }
        for (int j = first; j < size; j++)
            pivot[j] *= inverse;
        pivot[k] = -inverse;
    }
}

/* factor T⁻¹ for a positive definite T, which is zero beyond its dimension. Unlike Cramer's rule,
 * this stays accurate when two eigenvalues are small. */
static inline Tensor pivot_invert(double factor, Tensor tensor, int dimension)
{
    double matrix[9];
    memcpy(matrix, tensor.a, sizeof matrix);
    pivot_sweep(matrix, 3, 0, dimension);
    for (int k = 0; k < 9; k++)
        tensor.a[k / 3][k % 3] = -factor * matrix[k];
    return tensor;
}

#endif
