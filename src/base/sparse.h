/* Sparse matrices in compressed columns, and their assembly. */
#ifndef FMSOLVE_BASE_SPARSE_H
#define FMSOLVE_BASE_SPARSE_H

#include "base/pool.h"

/* Column j has its entries at start[j] up to start[j + 1], by ascending row, without repeats. */
typedef struct {
    int rows, columns;
    int *start;    /* [columns + 1] */
    int *row;      /* [start[columns]] */
    double *value; /* [start[columns]] */
} Sparse;

typedef struct {
    int row, column;
    double value;
} Triplet;

/* A growing list of entries: `Triplets list = {.pool = &scratch};`. */
typedef struct {
    Pool *pool;
    Triplet *items;
    int64_t count, capacity;
} Triplets;

/* A failed allocation is remembered by the list's pool, and reported by sparse_assemble. */
void triplets_add(Triplets *list, int row, int column, double value);

/* Sums repeated entries in the order of the list. Entries that are zero are kept. */
Status sparse_assemble(Pool *pool, int rows, int columns, const Triplets *list, Sparse *matrix,
                       Error *error);

/* Room for `entries` entries, for a caller that fills the columns itself. */
Status sparse_create(Pool *pool, int rows, int columns, int64_t entries, Sparse *matrix,
                     Error *error);

Status sparse_transpose(Pool *pool, const Sparse *a, Sparse *result, Error *error);

/* Both triangles of the symmetric matrix whose lower triangle is that of `lower`. */
Status sparse_mirror(Pool *pool, const Sparse *lower, Sparse *result, Error *error);

/* result = A B */
Status sparse_product(Pool *pool, const Sparse *a, const Sparse *b, Sparse *result, Error *error);

/* y += factor A x, and y += factor Aᵀ x */
void sparse_apply(const Sparse *a, double factor, const double *x, double *y);
void sparse_apply_transposed(const Sparse *a, double factor, const double *x, double *y);

/* Columns first up to first + count of A, as a view that shares its arrays. In a view start[0]
 * need not be 0; every function here accepts that. */
Sparse sparse_columns(const Sparse *a, int first, int count);

static inline int sparse_entries(const Sparse *a)
{
    return a->start[a->columns] - a->start[0];
}

#endif
