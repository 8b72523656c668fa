#include "solver/adaptive.h"

#include <math.h>
#include <string.h>

typedef struct {
    int size, kept, count; /* the first `kept` constraints are the net outflows */
    Dense p, h;
    /* Three columns for each constraint: itself, orthonormal to the others under H; its image under
     * H; and the c/√(yᵀc) that it takes out of P. */
    double *columns;
    int64_t capacity;
    double *y, *c;
} Search;

enum { CONSTRAINT, IMAGE, DEFLATION, KINDS };

static double *column(const Search *search, int index, int kind)
{
    return search->columns + ((int64_t)KINDS * index + kind) * search->size;
}

static void scale(int size, double factor, double *x)
{
    for (int i = 0; i < size; i++)
        x[i] *= factor;
}

/* Makes c orthogonal under H to the first constraints, and sets y = H c. Returns cᵀH c. With the
 * net outflows taken out so, y = G⁻¹c. */
static double conduct(const Search *search, int constraints, double *c, double *y)
{
    for (int k = 0; k < constraints; k++)
        vector_add(search->size, -vector_dot(search->size, column(search, k, IMAGE), c),
                   column(search, k, CONSTRAINT), c);
    dense_apply(1, search->h, TRANSPOSED, c, 0, y);
    return vector_dot(search->size, c, y);
}

/* c = P y, with the constraints so far taken out of P. Returns yᵀc. */
static double resist(const Search *search)
{
    dense_apply(1, search->p, TRANSPOSED, search->y, 0, search->c);
    for (int k = search->kept; k < search->count; k++) {
        const double *deflation = column(search, k, DEFLATION);
        vector_add(search->size, -vector_dot(search->size, deflation, search->y), deflation,
                   search->c);
    }
    return vector_dot(search->size, search->y, search->c);
}

/* Leaves c/√(yᵀc) for the worst jump in search->c, and returns a lower bound on its θ. The start
 * holds all modes about equally, and is the same on every run. */
static double find_worst(const Search *search, double threshold)
{
    enum { MOST_STEPS = 8 };
    uint32_t random = 2654435761U * (uint32_t)(search->count + 1);
    for (int i = 0; i < search->size; i++) {
        random = 1664525U * random + 1013904223U;
        const double conductance = fabs(AT(search->h, i, i));
        search->c[i] = conductance > 0 ? (random / 4294967296.0 - 0.5) / sqrt(conductance) : 0;
    }
    conduct(search, search->count, search->c, search->y);
    double theta = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
        const double energy = resist(search), before = theta;
        if (!(energy > 0))
            return 0;
        scale(search->size, 1 / sqrt(energy), search->c);
        theta = conduct(search, search->kept, search->c, search->y);
        const bool settled = theta < 1.05 * before;
        if (theta > threshold ? settled : step >= 3 && theta < threshold / 2)
            break;
    }
    return theta;
}

/* Takes search->c as a constraint, unless only rounding tells it from the others. */
static Status add_constraint(Pool *pool, Search *search, bool *added, Error *error)
{
    const size_t bytes = (size_t)search->size * sizeof(double);
    search->columns =
        pool_reserve(pool, search->columns, &search->capacity, search->count + 1, KINDS * bytes);
    TRY(pool_status(pool, error));
    double *c = column(search, search->count, CONSTRAINT);
    double *image = column(search, search->count, IMAGE);
    memcpy(column(search, search->count, DEFLATION), search->c, bytes);
    memcpy(c, search->c, bytes);
    const double square = conduct(search, search->count, c, image);
    *added = square > 0 && isfinite(square);
    scale(search->size, *added ? 1 / sqrt(square) : 0, c);
    scale(search->size, *added ? 1 / sqrt(square) : 0, image);
    search->count += *added;
    return STATUS_OK;
}

Status adaptive_constraints(Pool *pool, Dense outflows, Dense p, Dense h, double threshold,
                            Dense *constraints, Error *error)
{
    SCRATCH(scratch);
    const int size = outflows.rows;
    Search search = {.size = size, .p = p, .h = h};
    search.y = NEW(&scratch, double, size);
    search.c = NEW(&scratch, double, size);
    TRY(pool_status(&scratch, error));
    bool added = true;
    for (int k = 0; k < outflows.columns; k++) {
        memcpy(search.c, &AT(outflows, 0, k), (size_t)size * sizeof(double));
        TRY(add_constraint(&scratch, &search, &added, error));
    }
    search.kept = search.count;
    const int most = search.kept + size - outflows.columns;
    for (added = true; added && search.count < most;) {
        const double bar = threshold * fmin(1 + (search.count - search.kept) / 5.0, 2);
        if (!(find_worst(&search, bar) > bar))
            break;
        TRY(add_constraint(&scratch, &search, &added, error));
    }

    *constraints = dense_new(pool, size, outflows.columns + search.count - search.kept);
    TRY(pool_status(pool, error));
    dense_copy(outflows, dense_block(*constraints, 0, 0, size, outflows.columns));
    for (int k = search.kept; k < search.count; k++)
        memcpy(&AT(*constraints, 0, outflows.columns + k - search.kept),
               column(&search, k, CONSTRAINT), (size_t)size * sizeof(double));
    return STATUS_OK;
}
