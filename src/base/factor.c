#include "base/factor_method.h"

#include <float.h>
#include <math.h>

int64_t *widen_indices(Pool *pool, const int *indices, int64_t count, int base)
{
    int64_t *wide = NEW(pool, int64_t, count);
    for (int64_t i = 0; wide && i < count; i++)
        wide[i] = indices[i] - base;
    return wide;
}

static void read_diagonal(const Sparse *lower, double *diagonal)
{
    for (int j = 0; j < lower->columns; j++)
        for (int k = lower->start[j]; k < lower->start[j + 1] && lower->row[k] <= j; k++)
            if (lower->row[k] == j)
                diagonal[j] = lower->value[k];
}

/* Adds to each pending unknown's weight the size Σ aᵢⱼ²/wⱼ of the pivot that it gets from its
 * settled neighbours. */
static void inherit_weights(const Sparse *lower, const bool *pending, double *weight)
{
    for (int j = 0; j < lower->columns; j++)
        for (int k = lower->start[j]; k < lower->start[j + 1]; k++) {
            const int i = lower->row[k], heir = pending[i] ? i : j, giver = i + j - heir;
            if (i > j && pending[i] != pending[j])
                weight[heir] += lower->value[k] / weight[giver] * lower->value[k];
        }
}

/* In a saddle-point matrix most of the diagonal has one sign, and the rest marks the constraints.
 * `weight` holds the diagonal on entry. */
static void weigh_saddle(const Sparse *lower, double *weight, bool *constraint, bool *pending)
{
    enum { ROUNDS = 2 }; /* for constraints, and for constraints on those */
    const int n = lower->columns;
    int excess = 0;
    for (int i = 0; i < n; i++)
        excess += (weight[i] > 0) - (weight[i] < 0);
    for (int i = 0; i < n; i++) {
        constraint[i] = pending[i] = excess >= 0 ? weight[i] <= 0 : weight[i] >= 0;
        weight[i] = fabs(weight[i]);
    }
    for (int round = 0; round < ROUNDS; round++) {
        inherit_weights(lower, pending, weight);
        for (int i = 0; i < n; i++)
            pending[i] = weight[i] == 0;
    }
    /* No diagonal entry is near these, so their own entries must tell their size. */
    for (int j = 0; j < n; j++)
        for (int k = lower->start[j]; k < lower->start[j + 1]; k++) {
            const int i = lower->row[k];
            weight[i] += i > j && pending[i] ? fabs(lower->value[k]) : 0;
            weight[j] += i > j && pending[j] ? fabs(lower->value[k]) : 0;
        }
}

static bool all_positive(int n, const double *values)
{
    for (int i = 0; i < n; i++)
        if (!(values[i] > 0 && values[i] <= DBL_MAX))
            return false;
    return true;
}

/* A number in [0, 1) that has no pattern in i. */
static double scatter(int i)
{
    const uint32_t spread = (uint32_t)i * 2654435761U;
    return (double)((spread ^ spread >> 15) * 2246822519U) / 4294967296.0;
}

/* Rounding leaves a singular matrix a pivot of noise, which at a high contrast may be larger than
 * sound pivots elsewhere. So this finds the weakest mode x by a step of inverse iteration, and asks
 * whether rounding the terms of xᵀA x could account for all of it. Errors of one sign add up over
 * the terms, and the others as a root of squares. */
static bool is_singular(Factor *factor, const double *weight, double roundings, double *x)
{
    const int n = factor->lower.shape.size;
    double *load = x + n, terms = 0, squares = 0;
    for (int i = 0; i < n; i++)
        x[i] = load[i] = sqrt(weight[i]) * (0.25 + scatter(i));
    factor_solve(factor, x);
    for (int i = 0; i < n; i++) {
        const double term = weight[i] * x[i] * x[i];
        terms += term;
        squares += term * term;
    }
    const double noise = roundings * DBL_EPSILON * (terms / 4 + 2 * sqrt(squares));
    return !(fabs(vector_dot(n, x, load)) > noise);
}

/* Leaves *result as it is if the matrix has no factor. */
static Status build(Pool *pool, const Sparse *lower, FactorOptions options, Factor **result,
                    Error *error)
{
    const int n = lower->columns;
    SCRATCH(scratch);
    double *weight = NEW(&scratch, double, 3 * (int64_t)n);
    bool *constraint = options.indefinite ? NEW(&scratch, bool, 2 * (int64_t)n) : NULL;
    TRY(pool_status(&scratch, error));
    read_diagonal(lower, weight);
    if (constraint)
        weigh_saddle(lower, weight, constraint, constraint + n);
    if (!all_positive(n, weight))
        return STATUS_OK;

    Factor *factor = NEW(pool, Factor, 1);
    double *vectors = NEW(pool, double, 2 * (int64_t)n);
    TRY(pool_status(pool, error));
    *factor = (Factor){.symmetric = true, .inverse_pivot = vectors, .work = vectors + n};
    if (n > 0) {
        const FactorMethod *method = options.indefinite ? &factor_umfpack : &factor_cholmod;
        const FactorInput input = {lower, options.order, weight, constraint};
        Analysis analysis;
        TRY(options.analyses
                ? analyses_find(options.analyses, pool, method, &input, &analysis, error)
                : method->analyse(pool, &scratch, &input, &analysis, error));
        TRY(method->factor(pool, &input, &analysis, factor, error));
        if (!factor->lower.value || is_singular(factor, weight, method->roundings, weight + n))
            return STATUS_OK;
    }
    *result = factor;
    return STATUS_OK;
}

Status factor_create(Pool *pool, const Sparse *lower, FactorOptions options, Factor **factor,
                     Error *error)
{
    *factor = NULL;
    Pool *own = pool_children(pool, 1);
    TRY(pool_status(pool, error));
    const Status status = build(own, lower, options, factor, error);
    if (!*factor)
        pool_free(own);
    return status;
}

void factor_solve(Factor *factor, double *x)
{
    const int n = factor->lower.shape.size;
    double *y = factor->work;
    for (int i = 0; i < n; i++)
        y[i] = x[factor->lower.shape.order[i]];
    triangle_solve(&factor->lower, y);
    for (int i = 0; i < n; i++)
        y[i] *= factor->inverse_pivot[i];
    triangle_solve_transposed(&factor->upper, y);
    for (int i = 0; i < n; i++)
        x[factor->upper.shape.order[i]] = y[i];
}

int64_t factor_entries(const Factor *factor)
{
    return factor->lower.shape.entries + factor->lower.shape.size + factor->upper.shape.entries;
}
