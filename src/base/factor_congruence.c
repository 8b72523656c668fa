/* Pᵀ A⁻¹ P = Zᵀ D⁻¹ Y, where Y = L⁻¹ P and Z = U⁻¹ P, by one forward sweep over all of P's columns.
 *
 * A column of Y is nonzero only on the paths from P's entries to the root of the elimination tree.
 * With the columns sorted by where they enter the tree, each row of Y is therefore nonzero in a
 * short span of columns, or not at all. A row is stored from its first update until its turn, when
 * it updates later rows, adds its term to the sum, and is dropped. */
#include "base/factor_method.h"

#include <cblas.h>
#include <string.h>

enum {
    NARROW = 12, /* rows with a span up to this are not worth a call of BLAS */
    GROUP = 64,  /* the most rows that go to BLAS together */
    STRIP = 64,  /* columns of a product that are formed at a time */
    SIZE_CLASSES = 32,
    CHUNK = 4096
};

/* Columns low up to high, in sorted order. Empty if high is 0. */
typedef struct {
    int low, high;
} Span;

/* Room for rows, in sizes that are powers of two. A free row holds the link to the next. */
typedef union FreeRow {
    union FreeRow *next;
    double value;
} FreeRow;

typedef struct {
    Pool *pool;
    FreeRow *free[SIZE_CLASSES];
} Store;

/* The solve with L, or with U. */
typedef struct {
    const Triangle *triangle;
    int *place;   /* [n] each unknown's row */
    double **row; /* [n] the entries in its span, or NULL */
    Dense solved; /* a group's finished rows, one in each column */
} Side;

typedef struct {
    const Factor *factor;
    Pool *pool;
    int side_count;
    Side sides[2];
    int *column; /* [P's columns] sorted */
    Span *span;  /* [n] the same for both sides, and for all rows of a panel */
    Store store;
    Dense sum; /* lower triangle */

    /* For groups. */
    int *member, *position; /* [n] the rows that a group touches, and one more than their places */
    double *block, *strip;
    int64_t block_capacity;
} Sweep;

/* Panels that go to BLAS together. */
typedef struct {
    int panel_count, width;
    int panels[GROUP];
    Span span;
    int64_t area; /* of the rows' own spans */
} Group;

static int length(Span span)
{
    return span.high - span.low;
}

static Span hull(Span a, Span b)
{
    if (a.high == 0 || b.high == 0)
        return a.high == 0 ? b : a;
    return (Span){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

static int size_class(int count)
{
    return count <= 4 ? 2 : 32 - __builtin_clz((unsigned)count - 1);
}

static void store_give(Store *store, double *row, int count)
{
    FreeRow *freed = (FreeRow *)row, **list = &store->free[size_class(count)];
    freed->next = *list;
    *list = freed;
}

/* A row of zeros, or NULL without memory. */
static double *store_take(Store *store, int count)
{
    FreeRow **list = &store->free[size_class(count)];
    if (!*list) {
        const int64_t size = (int64_t)1 << size_class(count);
        const int64_t rows = size < CHUNK / 16 ? 16 : (CHUNK + size - 1) / size;
        double *chunk = dense_new(store->pool, (int)size, (int)rows).value;
        for (int64_t i = 0; chunk && i < rows; i++)
            store_give(store, chunk + i * size, count);
    }
    FreeRow *row = *list;
    if (!row)
        return NULL;
    *list = row->next;
    return memset(row, 0, (size_t)count * sizeof(double));
}

/* Row i from the sorted column `from` on. NULL without memory. */
static double *open_row(Sweep *sweep, Side *side, int i, int from)
{
    if (!side->row[i])
        side->row[i] = store_take(&sweep->store, length(sweep->span[i]));
    return side->row[i] ? side->row[i] + (from - sweep->span[i].low) : NULL;
}

static void close_row(Sweep *sweep, Side *side, int i)
{
    if (side->row[i])
        store_give(&sweep->store, side->row[i], length(sweep->span[i]));
    side->row[i] = NULL;
}

/* Sorts P's columns by their first row in the order of elimination, leaving out empty ones, and
 * gives their number. `start` has n + 1 zeros, and `first` has room for each column. */
static int sort_columns(Sweep *sweep, const Sparse *p, int *start, int *first)
{
    const int n = p->rows, *place = sweep->sides[0].place;
    for (int j = 0; j < p->columns; j++) {
        first[j] = n;
        for (int k = p->start[j]; k < p->start[j + 1]; k++)
            first[j] = place[p->row[k]] < first[j] ? place[p->row[k]] : first[j];
        if (first[j] < n)
            start[first[j] + 1]++;
    }
    for (int i = 0; i < n; i++)
        start[i + 1] += start[i];
    for (int j = 0; j < p->columns; j++)
        if (first[j] < n)
            sweep->column[start[first[j]]++] = j;
    return start[n];
}

static void find_spans(Sweep *sweep, const Sparse *p)
{
    Span *spans = sweep->span;
    for (int s = 0; s < sweep->side_count; s++)
        for (int j = 0; j < sweep->sum.columns; j++)
            for (int k = p->start[sweep->column[j]]; k < p->start[sweep->column[j] + 1]; k++) {
                Span *span = &spans[sweep->sides[s].place[p->row[k]]];
                *span = hull(*span, (Span){j, j + 1});
            }
    for (int index = 0; index < sweep->factor->lower.shape.panel_count; index++)
        for (int s = 0; s < sweep->side_count; s++) {
            const Panel *panel = &sweep->sides[s].triangle->shape.panels[index];
            Span span = {0, 0};
            for (int c = 0; c < panel->width; c++)
                span = hull(span, spans[panel->first + c]);
            spans[panel->first] = span;
            /* In a Cholesky factor the first row below a panel passes the span on to the rest. */
            const bool tree = sweep->factor->symmetric && panel->width < panel->count;
            for (int k = 0; span.high > 0 && k < (tree ? panel->width : panel->count); k++)
                spans[panel->row[k]] = hull(spans[panel->row[k]], span);
        }
}

static void load_rows(Sweep *sweep, Side *side, const Sparse *p)
{
    for (int j = 0; j < sweep->sum.columns; j++)
        for (int k = p->start[sweep->column[j]]; k < p->start[sweep->column[j] + 1]; k++) {
            double *entry = open_row(sweep, side, side->place[p->row[k]], j);
            if (!entry)
                return;
            *entry = p->value[k];
        }
}

static void subtract(int count, double factor, const double *restrict x, double *restrict y)
{
    for (int i = 0; i < count; i++)
        y[i] -= factor * x[i];
}

/* Finishes the rows of one panel, an entry of the factor at a time. */
static void eliminate_narrow(Sweep *sweep, int index)
{
    const Panel *own = &sweep->factor->lower.shape.panels[index];
    const Span span = sweep->span[own->first];
    for (int c = 0, j = own->first; c < own->width; c++, j++) {
        for (Side *side = sweep->sides; side < sweep->sides + sweep->side_count; side++) {
            const Panel *panel = &side->triangle->shape.panels[index];
            const double *value = side->triangle->value + panel_column(panel, c);
            for (int k = c; side->row[j] && k < panel->count; k++) {
                double *target = open_row(sweep, side, panel->row[k], span.low);
                if (target)
                    subtract(length(span), value[k], side->row[j], target);
            }
        }
        const double *y = sweep->sides[0].row[j], *z = sweep->sides[sweep->side_count - 1].row[j];
        for (int b = 0; y && z && b < length(span); b++)
            subtract(length(span) - b, -sweep->factor->inverse_pivot[j] * y[b], z + b,
                     &AT(sweep->sum, span.low + b, span.low + b));
        for (int s = 0; s < sweep->side_count; s++)
            close_row(sweep, &sweep->sides[s], j);
    }
}

static void enlist(Sweep *sweep, int i, int *count)
{
    if (sweep->position[i] == 0) {
        sweep->member[*count] = i;
        sweep->position[i] = ++*count;
    }
}

/* The group's columns of a triangle as a dense block, whose rows are listed in sweep->member: the
 * group's own first. Its value is NULL without memory. */
static Dense gather_block(Sweep *sweep, const Triangle *triangle, const Group *group)
{
    const Panel *panels = triangle->shape.panels;
    int height = 0;
    for (int g = 0; g < group->panel_count; g++)
        for (int c = 0; c < panels[group->panels[g]].width; c++)
            enlist(sweep, panels[group->panels[g]].first + c, &height);
    for (int g = 0; g < group->panel_count; g++)
        for (int k = 0; k < panels[group->panels[g]].count; k++)
            enlist(sweep, panels[group->panels[g]].row[k], &height);

    const int64_t entries = (int64_t)height * group->width;
    sweep->block =
        pool_reserve(sweep->pool, sweep->block, &sweep->block_capacity, entries, sizeof(double));
    const Dense block = dense_view(sweep->block, height, group->width);
    if (!block.value)
        return block;
    memset(block.value, 0, (size_t)entries * sizeof(double));
    for (int g = 0, j = 0; g < group->panel_count; g++) {
        const Panel *panel = &panels[group->panels[g]];
        for (int c = 0; c < panel->width; c++, j++) {
            const double *value = triangle->value + panel_column(panel, c);
            for (int k = c; k < panel->count; k++)
                AT(block, sweep->position[panel->row[k]] - 1, j) = value[k];
        }
    }
    for (int i = 0; i < height; i++)
        sweep->position[sweep->member[i]] = 0;
    return block;
}

/* Subtracts L₂₁ Y₁ from the rows below a group. What falls outside a row's span is zero. */
static void update_below(Sweep *sweep, Side *side, Dense block, Span span)
{
    for (int first = block.columns; first < block.rows; first += STRIP) {
        const int count = block.rows - first < STRIP ? block.rows - first : STRIP;
        const Dense strip = dense_view(sweep->strip, length(span), count);
        dense_multiply(1, side->solved, PLAIN, dense_block(block, first, 0, count, block.columns),
                       TRANSPOSED, 0, strip);
        for (int k = 0; k < count; k++) {
            const int i = sweep->member[first + k];
            const int low = sweep->span[i].low > span.low ? sweep->span[i].low : span.low;
            const int high = sweep->span[i].high < span.high ? sweep->span[i].high : span.high;
            double *target = open_row(sweep, side, i, low);
            if (target)
                subtract(high - low, 1, &AT(strip, low - span.low, k), target);
        }
    }
}

static void solve_group(Sweep *sweep, Side *side, const Group *group)
{
    const Dense block = gather_block(sweep, side->triangle, group);
    if (!block.value)
        return;
    const Dense y = side->solved =
        dense_view(side->solved.value, length(group->span), group->width);
    memset(y.value, 0, (size_t)y.rows * (size_t)y.columns * sizeof(double));
    for (int j = 0; j < group->width; j++) {
        const int i = sweep->member[j];
        if (side->row[i])
            memcpy(&AT(y, sweep->span[i].low - group->span.low, j), side->row[i],
                   (size_t)length(sweep->span[i]) * sizeof(double));
        close_row(sweep, side, i);
    }
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasUnit, y.rows, y.columns, 1,
                block.value, block.stride, y.value, y.stride);
    update_below(sweep, side, block, group->span);
}

static void eliminate_group(Sweep *sweep, Group *group)
{
    for (int s = 0; group->width > 0 && s < sweep->side_count; s++)
        solve_group(sweep, &sweep->sides[s], group);
    const Dense y = sweep->sides[0].solved, z = sweep->sides[sweep->side_count - 1].solved;
    const int low = group->span.low, size = length(group->span), width = group->width;
    for (int first = 0; !sweep->pool->failed && first < size; first += STRIP) {
        const int count = size - first < STRIP ? size - first : STRIP;
        const Dense divided = dense_view(sweep->strip, count, width);
        for (int j = 0; j < width; j++) {
            const double inverse = sweep->factor->inverse_pivot[sweep->member[j]];
            for (int i = 0; i < count; i++)
                AT(divided, i, j) = inverse * AT(y, first + i, j);
        }
        dense_multiply(1, dense_block(z, first, 0, size - first, width), PLAIN, divided, TRANSPOSED,
                       1, dense_block(sweep->sum, low + first, low + first, size - first, count));
    }
    *group = (Group){0};
}

/* Spans only grow from a row to those that it updates. So a narrow panel never waits for a wide
 * one, and may pass a group that is still being collected. */
static void eliminate_all(Sweep *sweep)
{
    const TriangleShape *shape = &sweep->factor->lower.shape;
    Group group = {0};
    for (int index = 0; index < shape->panel_count && !sweep->pool->failed; index++) {
        const int width = shape->panels[index].width;
        const Span span = sweep->span[shape->panels[index].first];
        if (length(span) <= NARROW) {
            if (span.high > 0)
                eliminate_narrow(sweep, index);
            continue;
        }
        const int64_t area = (int64_t)width * length(span);
        const int64_t padded = (int64_t)(group.width + width) * length(hull(group.span, span));
        if (group.width + width > GROUP || 2 * padded > 3 * (group.area + area))
            eliminate_group(sweep, &group);
        group.panels[group.panel_count++] = index;
        group.width += width;
        group.area += area;
        group.span = hull(group.span, span);
    }
    eliminate_group(sweep, &group);
}

static Status start_sweep(Sweep *sweep, const Sparse *p, Error *error)
{
    Pool *pool = sweep->pool;
    const int n = sweep->factor->lower.shape.size;
    for (int s = 0; s < sweep->side_count; s++) {
        Side *side = &sweep->sides[s];
        side->triangle = s == 0 ? &sweep->factor->lower : &sweep->factor->upper;
        side->place = NEW(pool, int, n);
        side->row = NEW(pool, double *, n);
        side->solved = dense_new(pool, p->columns, GROUP);
        TRY(pool_status(pool, error));
        for (int i = 0; i < n; i++)
            side->place[side->triangle->shape.order[i]] = i;
    }
    sweep->column = NEW(pool, int, 2 * (int64_t)p->columns);
    sweep->span = NEW(pool, Span, n);
    sweep->member = NEW(pool, int, (int64_t)n + 1);
    sweep->position = NEW(pool, int, n);
    sweep->strip = dense_new(pool, p->columns, STRIP > GROUP ? STRIP : GROUP).value;
    TRY(pool_status(pool, error));
    const int size = sort_columns(sweep, p, sweep->member, sweep->column + p->columns);
    sweep->sum = dense_new(pool, size, size);
    return pool_status(pool, error);
}

Status factor_congruence(Factor *factor, const Sparse *p, double scale, Dense result, Error *error)
{
    SCRATCH(scratch);
    Sweep sweep = {.factor = factor,
                   .pool = &scratch,
                   .side_count = factor->symmetric ? 1 : 2,
                   .store = {.pool = &scratch}};
    TRY(start_sweep(&sweep, p, error));
    find_spans(&sweep, p);
    for (int s = 0; s < sweep.side_count; s++)
        load_rows(&sweep, &sweep.sides[s], p);
    eliminate_all(&sweep);
    TRY(pool_status(&scratch, error));
    dense_mirror(sweep.sum);
    for (int j = 0; j < sweep.sum.columns; j++)
        for (int i = 0; i < sweep.sum.rows; i++)
            AT(result, sweep.column[i], sweep.column[j]) += scale * AT(sweep.sum, i, j);
    return STATUS_OK;
}
