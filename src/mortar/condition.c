#include "mortar/condition.h"

#include "mortar/algebra.h"

#include <string.h>

enum { MOST_DENSE = 100, MOST_STEPS = 200, STEPS_PER_LOOK = 10 };

static const double SETTLED = 5e-4, LEAST_CONDITION = 1e-5;

/* The eigenproblem Σ Eₖ⁻¹ M x = θ x, whose largest θ is infinite if an Eₖ is singular. */
typedef struct {
    int count;
    Sparse energy[2], mass;
} Pencil;

/* With M = L Lᵀ and Eₖ = Lₖ Lₖᵀ, the matrix is similar to the sum of the squares of Lₖ⁻¹ L. */
static Status dense_largest(const Pencil *pencil, double *largest, Error *error)
{
    SCRATCH(scratch);
    const int n = pencil->mass.rows;
    const Dense mass = dense_new(&scratch, n, n), energy = dense_new(&scratch, n, n);
    const Dense root = dense_new(&scratch, n, n), sum = dense_new(&scratch, n, n);
    double *values = NEW(&scratch, double, n);
    TRY(pool_status(&scratch, error));
    algebra_extract(&pencil->mass, 0, mass);
    if (!dense_cholesky(mass))
        return STATUS_OK;
    for (int k = 0; k < pencil->count; k++) {
        algebra_extract(&pencil->energy[k], 0, energy);
        if (!dense_cholesky(energy))
            return STATUS_OK;
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                AT(root, i, j) = i >= j ? AT(mass, i, j) : 0;
        dense_triangular_solve(energy, PLAIN, root);
        dense_multiply(1, root, TRANSPOSED, root, PLAIN, 1, sum);
    }
    TRY(dense_eigen(sum, false, values, error));
    *largest = values[n - 1];
    return STATUS_OK;
}

/* Scales v to unit length in M, sets weighed = M v, and gives the length that it had. */
static double normalise(const Sparse *mass, double *v, double *weighed)
{
    const int n = mass->rows;
    memset(weighed, 0, (size_t)n * sizeof *weighed);
    sparse_apply(mass, 1, v, weighed);
    const double length = sqrt(fmax(vector_dot(n, v, weighed), 0));
    for (int i = 0; i < n && length > 0; i++) {
        v[i] /= length;
        weighed[i] /= length;
    }
    return length;
}

/* Lanczos in the inner product M. `work` has room for four vectors. */
static Status lanczos(const Pencil *pencil, Factor *const *factors, double *work, double *largest,
                      Error *error)
{
    const int64_t n = pencil->mass.rows;
    double *v = work, *other = work + n, *weighed = work + 2 * n, *solved = work + 3 * n;
    for (uint64_t i = 0; i < (uint64_t)n; i++) /* a start without any symmetry of the grid's */
        v[i] = (double)((i + 1) * (i + 1) * 0x9E3779B97F4A7C15U >> 40) / (1 << 24) - 0.5;
    double diagonal[MOST_STEPS], beside[MOST_STEPS], least, estimate = 0, before = 0;
    double length = normalise(&pencil->mass, v, weighed);
    for (int step = 1; step <= MOST_STEPS; step++) {
        for (int i = 0; i < n; i++)
            other[i] *= -length;
        for (int k = 0; k < pencil->count; k++) {
            memcpy(solved, weighed, (size_t)n * sizeof *solved);
            factor_solve(factors[k], solved);
            vector_add(n, 1, solved, other);
        }
        diagonal[step - 1] = vector_dot(n, other, weighed);
        vector_add(n, -diagonal[step - 1], v, other);
        double *next = other;
        other = v;
        v = next;
        beside[step - 1] = length = normalise(&pencil->mass, v, weighed);
        if (!isfinite(diagonal[step - 1] + length))
            return STATUS_OK;
        const bool exhausted = length <= 1e-8 * diagonal[0];
        if (!exhausted && step % STEPS_PER_LOOK)
            continue;
        TRY(dense_tridiagonal_extremes(step, diagonal, beside, &least, &estimate, error));
        if (exhausted || estimate - before <= SETTLED * estimate)
            break;
        before = estimate;
    }
    *largest = estimate;
    return STATUS_OK;
}

static Status sparse_largest(const Pencil *pencil, double *largest, Error *error)
{
    SCRATCH(scratch);
    Factor *factors[2];
    for (int k = 0; k < pencil->count; k++) {
        TRY(algebra_factor(&scratch, &pencil->energy[k], &factors[k], error));
        if (!factors[k])
            return STATUS_OK;
    }
    double *work = NEW(&scratch, double, 4 * (int64_t)pencil->mass.rows);
    TRY(pool_status(&scratch, error));
    return lanczos(pencil, factors, work, largest, error);
}

/* The condition is 1/√(factor θ). */
static Status solve_pencil(const Pencil *pencil, double factor, double *condition, Error *error)
{
    double largest = INFINITY;
    TRY((pencil->mass.rows <= MOST_DENSE ? dense_largest : sparse_largest)(pencil, &largest,
                                                                           error));
    const double c = 1 / sqrt(factor * largest);
    *condition = c >= LEAST_CONDITION ? fmin(c, 1) : 0;
    return STATUS_OK;
}

Status condition_of_grams(const Sparse *mortar, const Sparse *sides, double *condition,
                          Error *error)
{
    return solve_pencil(&(Pencil){1, {*sides}, *mortar}, 2, condition, error);
}

/* In general 1/c² is the largest eigenvalue of 2 (G₀ + G₁)⁻¹ M, with the Gram matrices G of the
 * projections. For the global correction these are dense, but their sum is 4 (G₀⁻¹ + G₁⁻¹)⁻¹ in
 * terms of the flat ones. */
Status condition_find(const Overlay *overlay, const MortarSpace *space, Correction correction,
                      double *condition, Error *error)
{
    SCRATCH(scratch);
    const bool global = correction == CORRECT_GLOBAL;
    Pencil pencil = {.count = global ? 2 : 1};
    Sparse *energy = pencil.energy;
    TRY(algebra_congruence(&scratch, &space->mass, &space->basis, &pencil.mass, error));
    TRY(projection_grams(&scratch, overlay, space, global ? CORRECT_NONE : correction, energy,
                         error));
    if (!global)
        TRY(algebra_sum(&scratch, &energy[0], 1, &energy[1], &energy[0], error));
    return solve_pencil(&pencil, global ? 0.5 : 2, condition, error);
}
