#include "solver/reduction.h"

/* The unknown that carries a net outflow at the least cost, among those that carry enough of it to
 * be a stable pivot. −1 if the outflow is nothing but rounding. */
static int choose_pivot(int size, const double *outflow, const double *resistance, double scale)
{
    double largest = 0;
    for (int i = 0; i < size; i++)
        largest = fmax(largest, fabs(outflow[i]));
    if (largest <= 1e-12 * scale)
        return -1;
    int best = -1;
    double least = INFINITY;
    for (int i = 0; i < size; i++) {
        const double part = fabs(outflow[i]) / largest;
        if (part >= 0.01 && (best < 0 || resistance[i] < least * part * part)) {
            best = i;
            least = resistance[i] / (part * part);
        }
    }
    return best;
}

/* Gauss-Jordan elimination of the sides' outflows. Leaves a basis in the first columns of `rows`,
 * each with 1 at its own pivot and 0 at the others, and returns its size. */
static int eliminate(const Scales *scales, int g, Dense rows, int *pivot)
{
    const Group *group = &scales->space->groups[g];
    const int size = group->size;
    double scale = 0;
    for (int side = 0; side < group->side_count; side++)
        for (int i = 0; i < size; i++)
            scale = fmax(scale, fabs(sides_at(&scales->outflow, g, side)[i]));

    int rank = 0;
    for (int side = 0; side < group->side_count; side++) {
        double *row = &AT(rows, 0, rank);
        dense_copy(dense_view(sides_at(&scales->outflow, g, side), size, 1),
                   dense_view(row, size, 1));
        for (int k = 0; k < rank; k++)
            vector_add(size, -row[pivot[k]], &AT(rows, 0, k), row);
        const int chosen = choose_pivot(size, row, scales->total + group->first, scale);
        if (chosen < 0)
            continue;
        const double value = row[chosen];
        for (int i = 0; i < size; i++)
            row[i] /= value;
        for (int k = 0; k < rank; k++)
            vector_add(size, -AT(rows, chosen, k), row, &AT(rows, 0, k));
        pivot[rank++] = chosen;
    }
    return rank;
}

Status reduction_create(Pool *pool, const Scales *scales, int g, Reduction *reduction, Error *error)
{
    const Group *group = &scales->space->groups[g];
    const int size = group->size;
    const Dense rows = dense_new(pool, size, group->side_count);
    int *pivot = NEW(pool, int, group->side_count);
    int *free = NEW(pool, int, size);
    TRY(pool_status(pool, error));
    const int rank = eliminate(scales, g, rows, pivot);
    const Dense e = dense_new(pool, rank, size - rank);
    TRY(pool_status(pool, error));

    int count = 0;
    for (int i = 0; i < size; i++) {
        bool is_pivot = false;
        for (int k = 0; k < rank; k++)
            is_pivot |= pivot[k] == i;
        if (is_pivot)
            continue;
        for (int k = 0; k < rank; k++)
            AT(e, k, count) = -AT(rows, i, k);
        free[count++] = i;
    }
    *reduction =
        (Reduction){size, count, rank, free, pivot, dense_block(rows, 0, 0, size, rank), e};
    return STATUS_OK;
}

static Dense select_free(Pool *pool, const Reduction *reduction, Dense a)
{
    const Dense result = dense_new(pool, reduction->free_count, reduction->free_count);
    for (int j = 0; result.value && j < result.columns; j++)
        for (int i = 0; i < result.rows; i++)
            AT(result, i, j) = AT(a, reduction->free[i], reduction->free[j]);
    return result;
}

/* NᵀAN = A_ff + X E + Eᵀ Xᵀ, with X = A_fp + Eᵀ A_pp / 2. */
Dense reduction_restrict(Pool *pool, const Reduction *reduction, Dense a)
{
    const Dense result = select_free(pool, reduction, a);
    const Dense x = dense_new(pool, reduction->free_count, reduction->pivot_count);
    if (pool->failed)
        return result;
    for (int k = 0; k < x.columns; k++) {
        for (int i = 0; i < x.rows; i++) {
            double sum = 0;
            for (int l = 0; l < x.columns; l++)
                sum += AT(reduction->e, l, i) * AT(a, reduction->pivot[l], reduction->pivot[k]);
            AT(x, i, k) = AT(a, reduction->free[i], reduction->pivot[k]) + sum / 2;
        }
    }
    dense_multiply(1, x, PLAIN, reduction->e, PLAIN, 1, result);
    dense_multiply(1, reduction->e, TRANSPOSED, x, TRANSPOSED, 1, result);
    return result;
}

Dense reduction_embed(Pool *pool, const Reduction *reduction, Dense a)
{
    const Dense result = dense_new(pool, reduction->size, reduction->size);
    for (int j = 0; result.value && j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            AT(result, reduction->free[i], reduction->free[j]) = AT(a, i, j);
    return result;
}

Dense reduction_extend(Pool *pool, const Reduction *reduction, Dense a)
{
    const Dense result = reduction_embed(pool, reduction, a);
    for (int j = 0; result.value && j < a.columns; j++)
        for (int k = 0; k < reduction->pivot_count; k++)
            for (int i = 0; i < a.rows; i++)
                AT(result, reduction->pivot[k], reduction->free[j]) +=
                    AT(reduction->e, k, i) * AT(a, i, j);
    return result;
}
