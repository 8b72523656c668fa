#include "mortar/algebra.h"

#include <limits.h>
#include <math.h>

Status algebra_sum(Pool *pool, const Sparse *a, double factor, const Sparse *b, Sparse *result,
                   Error *error)
{
    Sparse sum;
    const int64_t room = (int64_t)sparse_entries(a) + sparse_entries(b);
    TRY(sparse_create(pool, a->rows, a->columns, room, &sum, error));
    int entries = 0;
    for (int j = 0; j < a->columns; j++) {
        int k = a->start[j], l = b->start[j];
        while (k < a->start[j + 1] || l < b->start[j + 1]) {
            const int a_row = k < a->start[j + 1] ? a->row[k] : INT_MAX;
            const int b_row = l < b->start[j + 1] ? b->row[l] : INT_MAX;
            sum.row[entries] = a_row < b_row ? a_row : b_row;
            if (a_row <= b_row)
                sum.value[entries] += a->value[k++];
            if (b_row <= a_row)
                sum.value[entries] += factor * b->value[l++];
            entries++;
        }
        sum.start[j + 1] = entries;
    }
    *result = sum;
    return STATUS_OK;
}

Status algebra_inner(Pool *pool, const Sparse *a, const Sparse *b, Sparse *result, Error *error)
{
    SCRATCH(scratch);
    Sparse transposed;
    TRY(sparse_transpose(&scratch, a, &transposed, error));
    return sparse_product(pool, &transposed, b, result, error);
}

Status algebra_congruence(Pool *pool, const Sparse *a, const Sparse *p, Sparse *result,
                          Error *error)
{
    SCRATCH(scratch);
    Sparse product;
    TRY(sparse_product(&scratch, a, p, &product, error));
    return algebra_inner(pool, p, &product, result, error);
}

Status algebra_factor(Pool *pool, const Sparse *a, Factor **factor, Error *error)
{
    SCRATCH(scratch);
    Sparse lower;
    TRY(sparse_create(&scratch, a->rows, a->columns, sparse_entries(a), &lower, error));
    int entries = 0;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++)
            if (a->row[k] >= j) {
                lower.row[entries] = a->row[k];
                lower.value[entries++] = a->value[k];
            }
        lower.start[j + 1] = entries;
    }
    return factor_create(pool, &lower, (FactorOptions){0}, factor, error);
}

Status algebra_blocks(Pool *pool, int count, const int *first, Sparse *matrix, Error *error)
{
    int64_t room = 0;
    for (int k = 0; k < count; k++)
        room += (int64_t)(first[k + 1] - first[k]) * (first[k + 1] - first[k]);
    TRY(sparse_create(pool, first[count], first[count], room, matrix, error));
    int entries = 0;
    for (int k = 0; k < count; k++)
        for (int j = first[k]; j < first[k + 1]; j++) {
            for (int i = first[k]; i < first[k + 1]; i++)
                matrix->row[entries++] = i;
            matrix->start[j + 1] = entries;
        }
    return STATUS_OK;
}

void algebra_extract(const Sparse *a, int first, Dense block)
{
    for (int j = 0; j < block.columns; j++) {
        for (int i = 0; i < block.rows; i++)
            AT(block, i, j) = 0;
        for (int k = a->start[first + j]; k < a->start[first + j + 1]; k++)
            if (a->row[k] >= first && a->row[k] < first + block.rows)
                AT(block, a->row[k] - first, j) = a->value[k];
    }
}

static double column_product(Dense gram, Dense vectors, int a, int b)
{
    double sum = 0;
    for (int j = 0; j < gram.columns; j++)
        for (int i = 0; i < gram.rows; i++)
            sum += AT(vectors, i, a) * AT(gram, i, j) * AT(vectors, j, b);
    return sum;
}

unsigned algebra_orthonormalise(Dense gram, double least, Dense vectors)
{
    unsigned kept = 0;
    for (int j = 0; j < vectors.columns; j++) {
        for (int earlier = 0; earlier < j; earlier++) {
            const double along = column_product(gram, vectors, earlier, j);
            for (int i = 0; i < vectors.rows; i++)
                AT(vectors, i, j) -= along * AT(vectors, i, earlier);
        }
        const double square = column_product(gram, vectors, j, j);
        const double scale = square > least ? 1 / sqrt(square) : 0;
        for (int i = 0; i < vectors.rows; i++)
            AT(vectors, i, j) *= scale;
        kept |= (unsigned)(square > least) << j;
    }
    return kept;
}
