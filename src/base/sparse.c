#include "base/sparse.h"

#include <limits.h>
#include <string.h>

void triplets_add(Triplets *list, int row, int column, double value)
{
    if (list->count == list->capacity) {
        const int64_t needed = list->count < 64 ? 64 : list->count + 1;
        Triplet *items =
            pool_reserve(list->pool, list->items, &list->capacity, needed, sizeof *items);
        if (!items)
            return;
        list->items = items;
    }
    list->items[list->count++] = (Triplet){row, column, value};
}

static Status check_entries(int64_t entries, Error *error)
{
    if (entries > INT_MAX)
        return FAIL(error, "a sparse matrix needs %lld entries, and %d is the most it can hold",
                    (long long)entries, INT_MAX);
    return STATUS_OK;
}

Status sparse_create(Pool *pool, int rows, int columns, int64_t entries, Sparse *matrix,
                     Error *error)
{
    TRY(check_entries(entries, error));
    *matrix = (Sparse){.rows = rows, .columns = columns};
    matrix->start = NEW(pool, int, (int64_t)columns + 1);
    matrix->row = NEW(pool, int, entries);
    matrix->value = NEW(pool, double, entries);
    return pool_status(pool, error);
}

/* Turns the size of each bucket i, held in start[i + 1], into its offset. Filling the buckets
 * through start[i + 1]++ then leaves bucket i at start[i] up to start[i + 1]. */
static void open_buckets(int *start, int count)
{
    int offset = 0;
    for (int i = 0; i < count; i++) {
        const int size = start[i + 1];
        start[i + 1] = offset;
        offset += size;
    }
}

/* The positions in the list, by ascending row and otherwise in the list's order. */
static Status sort_by_row(const Triplets *list, int rows, int columns, int *start, int *order,
                          Error *error)
{
    for (int k = 0; k < list->count; k++) {
        const Triplet *item = &list->items[k];
        if (item->row < 0 || item->row >= rows || item->column < 0 || item->column >= columns)
            return FAIL(error, "the entry (%d, %d) lies outside a matrix of %d by %d", item->row,
                        item->column, rows, columns);
        start[item->row + 1]++;
    }
    open_buckets(start, rows);
    for (int k = 0; k < list->count; k++)
        order[start[list->items[k].row + 1]++] = k;
    return STATUS_OK;
}

Status sparse_assemble(Pool *pool, int rows, int columns, const Triplets *list, Sparse *matrix,
                       Error *error)
{
    if (list->pool)
        TRY(pool_status(list->pool, error));
    TRY(check_entries(list->count, error));
    SCRATCH(scratch);
    int *order = NEW(&scratch, int, list->count + rows + 1 + 2 * (int64_t)columns);
    TRY(pool_status(&scratch, error));
    int *seen = order + list->count; /* one more than the last row met in each column */
    int *size = seen + columns;
    TRY(sort_by_row(list, rows, columns, size + columns, order, error));

    int entries = 0;
    for (int k = 0; k < list->count; k++) {
        const Triplet *item = &list->items[order[k]];
        const int fresh = seen[item->column] != item->row + 1;
        seen[item->column] = item->row + 1;
        size[item->column] += fresh;
        entries += fresh;
    }
    TRY(sparse_create(pool, rows, columns, entries, matrix, error));
    memcpy(matrix->start + 1, size, (size_t)columns * sizeof *size);
    open_buckets(matrix->start, columns);
    memset(seen, 0, (size_t)columns * sizeof *seen);
    for (int k = 0; k < list->count; k++) {
        const Triplet *item = &list->items[order[k]];
        int *end = &matrix->start[item->column + 1];
        *end += seen[item->column] != item->row + 1;
        seen[item->column] = item->row + 1;
        matrix->row[*end - 1] = item->row;
        matrix->value[*end - 1] += item->value;
    }
    return STATUS_OK;
}

static void append(Sparse *a, int row, int column, double value)
{
    const int place = a->start[column + 1]++;
    a->row[place] = row;
    a->value[place] = value;
}

Status sparse_transpose(Pool *pool, const Sparse *a, Sparse *result, Error *error)
{
    Sparse t;
    TRY(sparse_create(pool, a->columns, a->rows, sparse_entries(a), &t, error));
    for (int k = a->start[0]; k < a->start[a->columns]; k++)
        t.start[a->row[k] + 1]++;
    open_buckets(t.start, t.columns);
    for (int j = 0; j < a->columns; j++)
        for (int k = a->start[j]; k < a->start[j + 1]; k++)
            append(&t, j, a->row[k], a->value[k]);
    *result = t;
    return STATUS_OK;
}

Status sparse_mirror(Pool *pool, const Sparse *lower, Sparse *result, Error *error)
{
    const int n = lower->columns;
    Sparse whole;
    TRY(sparse_create(pool, n, n, 2 * (int64_t)sparse_entries(lower), &whole, error));
    for (int j = 0; j < n; j++)
        for (int k = lower->start[j]; k < lower->start[j + 1]; k++) {
            whole.start[j + 1] += lower->row[k] >= j;
            whole.start[lower->row[k] + 1] += lower->row[k] > j;
        }
    open_buckets(whole.start, n);
    for (int j = 0; j < n; j++)
        for (int k = lower->start[j]; k < lower->start[j + 1]; k++) {
            const int i = lower->row[k];
            if (i >= j)
                append(&whole, i, j, lower->value[k]);
            if (i > j)
                append(&whole, j, i, lower->value[k]);
        }
    *result = whole;
    return STATUS_OK;
}

/* `seen` has a zero for each row of A. */
static int64_t count_product(const Sparse *a, const Sparse *b, int *seen)
{
    int64_t entries = 0;
    for (int j = 0; j < b->columns; j++)
        for (int k = b->start[j]; k < b->start[j + 1]; k++)
            for (int m = a->start[b->row[k]]; m < a->start[b->row[k] + 1]; m++) {
                entries += seen[a->row[m]] != j + 1;
                seen[a->row[m]] = j + 1;
            }
    return entries;
}

/* Leaves the rows of each column unsorted. `after` has a zero for each row of A. */
static void fill_product(const Sparse *a, const Sparse *b, int *after, Sparse *c)
{
    int entries = 0;
    for (int j = 0; j < b->columns; j++) {
        for (int k = b->start[j]; k < b->start[j + 1]; k++)
            for (int m = a->start[b->row[k]]; m < a->start[b->row[k] + 1]; m++) {
                const int i = a->row[m];
                if (after[i] <= c->start[j]) {
                    c->row[entries++] = i;
                    after[i] = entries;
                }
                c->value[after[i] - 1] += a->value[m] * b->value[k];
            }
        c->start[j + 1] = entries;
    }
}

Status sparse_product(Pool *pool, const Sparse *a, const Sparse *b, Sparse *result, Error *error)
{
    SCRATCH(scratch);
    int *marks = NEW(&scratch, int, 2 * (int64_t)a->rows);
    TRY(pool_status(&scratch, error));
    Sparse unsorted, transposed;
    TRY(sparse_create(&scratch, a->rows, b->columns, count_product(a, b, marks), &unsorted, error));
    fill_product(a, b, marks + a->rows, &unsorted);
    /* Transposing sorts. */
    TRY(sparse_transpose(&scratch, &unsorted, &transposed, error));
    return sparse_transpose(pool, &transposed, result, error);
}

void sparse_apply(const Sparse *a, double factor, const double *x, double *y)
{
    for (int j = 0; j < a->columns; j++) {
        const double scaled = factor * x[j];
        for (int k = a->start[j]; k < a->start[j + 1]; k++)
            y[a->row[k]] += a->value[k] * scaled;
    }
}

void sparse_apply_transposed(const Sparse *a, double factor, const double *x, double *y)
{
    for (int j = 0; j < a->columns; j++) {
        double sum = 0;
        for (int k = a->start[j]; k < a->start[j + 1]; k++)
            sum += a->value[k] * x[a->row[k]];
        y[j] += factor * sum;
    }
}

Sparse sparse_columns(const Sparse *a, int first, int count)
{
    return (Sparse){a->rows, count, a->start + first, a->row, a->value};
}
