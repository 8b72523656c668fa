/* Indefinite factors, by UMFPACK.
 *
 * The matrix is scaled to be free of units, and ordered so that each constraint has gained a pivot
 * by its turn. UMFPACK then nearly always pivots on the diagonal, where U is L again and only L is
 * kept. Where stability makes it leave the diagonal, both are. */
#include "base/factor_method.h"

#include <math.h>
#include <umfpack.h>

/* The scaled matrix in UMFPACK's form. */
typedef struct {
    Sparse whole;
    SuiteSparse_long *start, *row;
    double *scale; /* [n] */
    double control[UMFPACK_CONTROL];
} Scaled;

static Status umfpack_status(SuiteSparse_long status, int n, Error *error)
{
    if (status == UMFPACK_ERROR_out_of_memory)
        return FAIL(error, "out of memory while factoring a matrix of order %d", n);
    return status < UMFPACK_OK ? FAIL(error, "UMFPACK failed with status %d", (int)status)
                               : STATUS_OK;
}

static Status scale_matrix(Pool *pool, const FactorInput *input, Scaled *scaled, Error *error)
{
    Sparse *whole = &scaled->whole;
    TRY(sparse_mirror(pool, input->lower, whole, error));
    const int n = whole->columns;
    scaled->start = (void *)widen_indices(pool, whole->start, (int64_t)n + 1, 0);
    scaled->row = (void *)widen_indices(pool, whole->row, sparse_entries(whole), 0);
    scaled->scale = NEW(pool, double, n);
    TRY(pool_status(pool, error));
    for (int i = 0; i < n; i++)
        scaled->scale[i] = 1 / sqrt(input->weight[i]);
    for (int j = 0; j < n; j++)
        for (int k = whole->start[j]; k < whole->start[j + 1]; k++)
            whole->value[k] *= scaled->scale[whole->row[k]] * scaled->scale[j];

    umfpack_dl_defaults(scaled->control);
    scaled->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    scaled->control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
    scaled->control[UMFPACK_SINGLETONS] = 0;
    return STATUS_OK;
}

/* Holds each constraint back until half of the unknowns that it binds have been eliminated.
 * Waiting for all of them would guarantee a pivot, but thicken every separator. */
static Status delay_constraints(const Sparse *whole, const bool *constraint, const int *wanted,
                                int *order, Error *error)
{
    const int n = whole->columns;
    SCRATCH(scratch);
    int *awaited = NEW(&scratch, int, n);
    bool *held = NEW(&scratch, bool, n);
    TRY(pool_status(&scratch, error));
    for (int j = 0; j < n; j++) {
        int bound = 0;
        for (int k = whole->start[j]; constraint[j] && k < whole->start[j + 1]; k++)
            bound += !constraint[whole->row[k]];
        awaited[j] = constraint[j] && bound == 0 ? n : (bound + 1) / 2;
    }
    int count = 0;
    for (int place = 0; place < n; place++) {
        const int j = wanted[place];
        held[j] = awaited[j] > 0;
        if (!held[j])
            order[count++] = j;
        for (int k = whole->start[j]; !constraint[j] && k < whole->start[j + 1]; k++) {
            const int i = whole->row[k];
            if (--awaited[i] == 0 && held[i]) {
                held[i] = false;
                order[count++] = i;
            }
        }
    }
    for (int place = 0; place < n; place++)
        if (held[wanted[place]])
            order[count++] = wanted[place];
    return STATUS_OK;
}

static void free_symbolic(void *symbolic)
{
    umfpack_dl_free_symbolic(&symbolic);
}

static void free_numeric(void *numeric)
{
    umfpack_dl_free_numeric(&numeric);
}

static Status analyse(Pool *lasting, Pool *pool, const FactorInput *input, Analysis *analysis,
                      Error *error)
{
    const int n = input->lower->columns;
    SCRATCH(scratch);
    int *order = NEW(&scratch, int, 2 * (int64_t)n);
    Scaled scaled;
    TRY(scale_matrix(&scratch, input, &scaled, error));
    if (!input->order)
        TRY(cholesky_order(input->lower, order + n, error));
    TRY(delay_constraints(&scaled.whole, input->constraint, input->order ? input->order : order + n,
                          order, error));
    TRY(cholesky_shape(lasting, input->lower, order, &analysis->shape, error));

    SuiteSparse_long *columns = (void *)widen_indices(&scratch, analysis->shape.order, n, 0);
    TRY(pool_status(&scratch, error));
    TRY(umfpack_status(umfpack_dl_qsymbolic(n, n, scaled.start, scaled.row, NULL, columns,
                                            &analysis->symbolic, scaled.control, NULL),
                       n, error));
    pool_adopt(pool, analysis->symbolic, free_symbolic);
    return pool_status(pool, error);
}

/* L or U as UMFPACK hands them out: by rows, of the scaled matrix, and with a diagonal. */
typedef struct {
    SuiteSparse_long *start, *column, *order;
    double *value;
    double *scale; /* [n] of each row */
} Rows;

static Status fetch_rows(Pool *pool, void *numeric, bool upper, const Scaled *scaled, Rows *rows,
                         Error *error)
{
    const int n = scaled->whole.columns;
    SuiteSparse_long entries[2], unused;
    TRY(umfpack_status(
        umfpack_dl_get_lunz(&entries[0], &entries[1], &unused, &unused, &unused, numeric), n,
        error));
    rows->start = NEW(pool, SuiteSparse_long, (int64_t)n + 1);
    rows->column = NEW(pool, SuiteSparse_long, entries[upper]);
    rows->value = NEW(pool, double, entries[upper]);
    rows->scale = NEW(pool, double, n);
    TRY(pool_status(pool, error));
    for (int i = 0; i < n; i++)
        rows->scale[i] = scaled->scale[rows->order[i]];
    const Rows none = {0}, *l = upper ? &none : rows, *u = upper ? rows : &none;
    return umfpack_status(umfpack_dl_get_numeric(l->start, l->column, l->value, u->start, u->column,
                                                 u->value, NULL, NULL, NULL, NULL, NULL, numeric),
                          n, error);
}

/* A shape with exactly these entries, and a panel for each column. */
static Status shape_of_rows(Pool *pool, int n, const Rows *rows, TriangleShape *shape, Error *error)
{
    Panel *panels = NEW(pool, Panel, n);
    int *order = NEW(pool, int, n), *indices = NEW(pool, int, rows->start[n] - n);
    TRY(pool_status(pool, error));
    *shape = (TriangleShape){n, n, 0, order, panels};
    for (int i = 0; i < n; i++)
        for (int64_t k = rows->start[i]; k < rows->start[i + 1] - 1; k++)
            panels[rows->column[k]].count++;
    for (int j = 0; j < n; j++) {
        const int count = panels[j].count;
        panels[j] = (Panel){j, 1, 0, indices + shape->entries, shape->entries};
        shape->entries += count;
        order[j] = (int)rows->order[j];
    }
    for (int i = 0; i < n; i++)
        for (int64_t k = rows->start[i]; k < rows->start[i + 1] - 1; k++) {
            Panel *panel = &panels[rows->column[k]];
            indices[panel->offset + panel->count++] = i;
        }
    return STATUS_OK;
}

/* Fills a triangle, whose shape holds at least the entries of `rows`, and undoes the scaling. */
static Status fill_triangle(Pool *pool, const Rows *rows, Triangle *triangle, Error *error)
{
    const TriangleShape *shape = &triangle->shape;
    SCRATCH(scratch);
    struct Cursor {
        const int *row, *end;
        double *value, divisor;
    } *cursors = NEW(&scratch, struct Cursor, shape->size);
    double *value = NEW(pool, double, shape->entries);
    TRY(pool_status(&scratch, error));
    TRY(pool_status(pool, error));
    for (const Panel *p = shape->panels; p < shape->panels + shape->panel_count; p++)
        for (int c = 0; c < p->width; c++) {
            const int j = p->first + c;
            cursors[j] =
                (struct Cursor){p->row + c, p->row + p->count, value + panel_column(p, c) + c,
                                rows->scale[j] / rows->value[rows->start[j + 1] - 1]};
        }
    for (int i = 0; i < shape->size; i++) {
        const double unscale = 1 / rows->scale[i];
        for (int64_t k = rows->start[i]; k < rows->start[i + 1] - 1; k++) {
            struct Cursor *cursor = &cursors[rows->column[k]];
            for (; cursor->row < cursor->end && *cursor->row < i; cursor->row++)
                cursor->value++; /* UMFPACK leaves out entries that cancel */
            if (cursor->row == cursor->end || *cursor->row != i)
                return FAIL(error, "UMFPACK's factor does not have the pattern of its analysis");
            cursor->row++;
            *cursor->value++ = rows->value[k] * cursor->divisor * unscale;
        }
    }
    triangle->value = value;
    return STATUS_OK;
}

/* Takes L, or U, out of UMFPACK: into `shape`, or if that is NULL into a shape of its own. */
static Status keep_triangle(Pool *pool, void *numeric, bool upper, const Scaled *scaled,
                            SuiteSparse_long *order, const TriangleShape *shape, Triangle *triangle,
                            Error *error)
{
    SCRATCH(scratch);
    Rows rows = {.order = order};
    TRY(fetch_rows(&scratch, numeric, upper, scaled, &rows, error));
    if (shape)
        triangle->shape = *shape;
    else
        TRY(shape_of_rows(pool, scaled->whole.columns, &rows, &triangle->shape, error));
    return fill_triangle(pool, &rows, triangle, error);
}

static Status keep_factor(Pool *pool, void *numeric, const Scaled *scaled,
                          const TriangleShape *shape, Factor *factor, Error *error)
{
    const int n = shape->size;
    SCRATCH(scratch);
    SuiteSparse_long *rows = NEW(&scratch, SuiteSparse_long, n);
    SuiteSparse_long *columns = NEW(&scratch, SuiteSparse_long, n);
    TRY(pool_status(&scratch, error));
    double *pivot = factor->work;
    TRY(umfpack_status(umfpack_dl_get_numeric(NULL, NULL, NULL, NULL, NULL, NULL, rows, columns,
                                              pivot, NULL, NULL, numeric),
                       n, error));
    for (int j = 0; j < n; j++) {
        if (!isfinite(pivot[j]))
            return STATUS_OK;
        factor->inverse_pivot[j] = scaled->scale[rows[j]] * scaled->scale[columns[j]] / pivot[j];
        factor->symmetric &= rows[j] == shape->order[j] && columns[j] == shape->order[j];
    }
    TRY(keep_triangle(pool, numeric, false, scaled, rows, factor->symmetric ? shape : NULL,
                      &factor->lower, error));
    factor->upper = factor->lower;
    return factor->symmetric
               ? STATUS_OK
               : keep_triangle(pool, numeric, true, scaled, columns, NULL, &factor->upper, error);
}

static Status factor_indefinite(Pool *pool, const FactorInput *input, const Analysis *analysis,
                                Factor *factor, Error *error)
{
    SCRATCH(scratch);
    Scaled scaled;
    TRY(scale_matrix(&scratch, input, &scaled, error));
    /* A negative value is a size. UMFPACK's own guess allows for any pivots, and is far larger. */
    scaled.control[UMFPACK_ALLOC_INIT] =
        -1.5 * (double)(analysis->shape.entries + sparse_entries(&scaled.whole));
    void *numeric = NULL;
    const SuiteSparse_long status =
        umfpack_dl_numeric(scaled.start, scaled.row, scaled.whole.value, analysis->symbolic,
                           &numeric, scaled.control, NULL);
    TRY(umfpack_status(status, analysis->shape.size, error));
    pool_adopt(&scratch, numeric, free_numeric);
    TRY(pool_status(&scratch, error));
    if (status == UMFPACK_WARNING_singular_matrix)
        return STATUS_OK;
    return keep_factor(pool, numeric, &scaled, &analysis->shape, factor, error);
}

const FactorMethod factor_umfpack = {analyse, factor_indefinite, 64};
