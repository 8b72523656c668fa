#include "base/factor.h"

#include "base/parallel.h"
#include "support.h"
#include "support_algebra.h"

#include <math.h>

static const FactorOptions DEFINITE = {0}, INDEFINITE = {.indefinite = true};

static Factor *factor_of(Pool *pool, const Sparse *lower, FactorOptions options)
{
    Error error;
    Factor *factor;
    assert_ok(factor_create(pool, lower, options, &factor, &error));
    return factor;
}

/* The largest |b − A x| over |A| |x| + |b| of any row, for b = A y. No scaling changes it. */
static double backward_error(const Sparse *lower, Factor *factor, const double *y)
{
    SCRATCH(pool);
    Error error;
    Sparse a;
    assert_non_null(factor);
    assert_ok(sparse_mirror(&pool, lower, &a, &error));
    double *b = NEW(&pool, double, a.rows), worst = 0;
    sparse_apply(&a, 1, y, b);
    double *x = pool_copy(&pool, b, a.rows, sizeof *b);
    factor_solve(factor, x);
    for (int j = 0; j < a.columns; j++) {
        double residual = b[j], size = fabs(b[j]);
        for (int k = a.start[j]; k < a.start[j + 1]; k++) {
            residual -= a.value[k] * x[a.row[k]];
            size += fabs(a.value[k] * x[a.row[k]]);
        }
        assert_true(isfinite(residual));
        worst = fmax(worst, fabs(residual) / size);
    }
    return worst;
}

static void check_congruence(Factor *factor, const Sparse *p, double tolerance)
{
    SCRATCH(pool);
    Error error;
    const int m = p->columns;
    const Dense solved = dense_of_sparse(&pool, p), expected = dense_new(&pool, m, m);
    double size = 0;
    for (int j = 0; j < m; j++) {
        factor_solve(factor, &AT(solved, 0, j));
        sparse_apply_transposed(p, 1, &AT(solved, 0, j), &AT(expected, 0, j));
        for (int i = 0; i < m; i++)
            size = fmax(size, fabs(AT(expected, i, j)));
    }
    const Dense result = dense_block(dense_new(&pool, m + 2, m + 1), 1, 0, m, m);
    dense_add(3, expected, result);
    assert_ok(factor_congruence(factor, p, -2, result, &error));
    assert_dense_near(result, expected, tolerance * size);
}

/* With the given ports, a view of some, and columns that are scattered, empty or full. */
static void check_congruences(Factor *factor, const Sparse *ports, double tolerance, uint64_t *seed)
{
    SCRATCH(pool);
    const int n = ports->rows, half = ports->columns / 2;
    const Sparse all[] = {
        *ports, sparse_columns(ports, half, half / 2), random_sparse(&pool, n, 40, 70, seed),
        random_sparse(&pool, n, 3, 3 * n, seed), random_sparse(&pool, n, 0, 0, seed)};
    for (int i = 0; i < 5; i++)
        check_congruence(factor, &all[i], tolerance);
}

static int *shuffled(Pool *pool, int n, uint64_t *seed)
{
    int *order = NEW(pool, int, n);
    for (int i = 0; i < n; i++) {
        const int other = (int)((i + 1) * random_unit(seed));
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

static void definite_systems_are_solved_at_any_scale_and_contrast(void **state)
{
    (void)state;
    const int shapes[][3] = {{2, 1, 1}, {50, 1, 1}, {32, 32, 1}, {8, 8, 8}, {13, 12, 11}};
    const double ranges[][2] = {{1, 1}, {1e-25, 1e-15}, {1e5, 1e15}};
    uint64_t seed = 1;
    for (int trial = 0; trial < 15; trial++) {
        SCRATCH(pool);
        const double *range = ranges[trial % 3];
        const ModelProblem model =
            model_diffusion(&pool, shapes[trial / 3], range[0], range[1], true, &seed);
        Factor *factor = factor_of(&pool, &model.lower, DEFINITE);
        const Dense y = random_dense(&pool, model.lower.rows, 1, &seed);
        assert_near(backward_error(&model.lower, factor, y.value), 0, 1e-13);
        check_congruences(factor, &model.ports, 1e-12, &seed);
    }
}

static void a_given_order_is_followed(void **state)
{
    (void)state;
    SCRATCH(pool);
    uint64_t seed = 2;
    const ModelProblem model = model_diffusion(&pool, (int[]){20, 30, 1}, 1, 1, true, &seed);
    int *order = NEW(&pool, int, 600);
    for (int i = 0; i < 600; i++)
        order[i] = i;
    Factor *band = factor_of(&pool, &model.lower, (FactorOptions){.order = order});
    assert_int_equal(factor_entries(band), 600 + 2 * (19 + 580 * 20));
    assert_true(factor_entries(factor_of(&pool, &model.lower, DEFINITE)) < 0.6 * 24000);
    check_congruences(band, &model.ports, 1e-12, &seed);

    order = shuffled(&pool, 600, &seed);
    Factor *factor = factor_of(&pool, &model.lower, (FactorOptions){.order = order});
    assert_near(backward_error(&model.lower, factor, random_dense(&pool, 600, 1, &seed).value), 0,
                1e-13);
    check_congruences(factor, &model.ports, 1e-12, &seed);
}

static void large_problems_are_dissected(void **state)
{
    (void)state;
    SCRATCH(pool);
    uint64_t seed = 3;
    const ModelProblem model = model_diffusion(&pool, (int[]){24, 24, 24}, 1, 1e4, true, &seed);
    Factor *factor = factor_of(&pool, &model.lower, DEFINITE);
    const int n = model.lower.rows;
    assert_near(backward_error(&model.lower, factor, random_dense(&pool, n, 1, &seed).value), 0,
                1e-13);
    assert_true(factor_entries(factor) < 2 * 135 * (int64_t)n); /* minimum degree needs 145 */
}

static void stokes_factors_do_not_depend_on_units(void **state)
{
    (void)state;
    const double viscosities[] = {1, 1e-6}, widths[] = {1, 1e-3, 1e3};
    uint64_t seed = 4;
    int64_t entries = 0;
    for (int trial = 0; trial < 12; trial++) {
        SCRATCH(pool);
        const double viscosity = viscosities[trial % 2], h = widths[trial / 2 % 3] / 10;
        const ModelProblem model =
            model_stokes(&pool, 10, trial < 6 ? h : 30 * h, h, viscosity, true);
        Factor *factor = factor_of(&pool, &model.lower, INDEFINITE);
        const int n = model.lower.rows;
        const Dense y = random_dense(&pool, n, 1, &seed);
        for (int i = n - 11 * 11; i < n; i++)
            y.value[i] *= viscosity / h;
        assert_near(backward_error(&model.lower, factor, y.value), 0, 1e-12);
        check_congruence(factor, &model.ports, 1e-11);
        entries = trial == 0 ? factor_entries(factor) : entries;
        assert_int_equal(factor_entries(factor), entries);
        assert_true(entries < 2 * 45 * (int64_t)n);
    }
}

static void matrices_with_no_diagonal_pivots_are_solved(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int n = 2; n < 300; n *= 3) {
        SCRATCH(pool);
        Error error;
        Triplets list = {.pool = &pool};
        for (int i = 1; i < n; i++) {
            triplets_add(&list, i, i - 1, i % 2 ? 4 : random_unit(&seed));
            triplets_add(&list, i, (int)(i * random_unit(&seed)), random_unit(&seed) / 2);
            triplets_add(&list, i, i, i % 5 ? 0 : 1e-2);
        }
        Sparse lower;
        assert_ok(sparse_assemble(&pool, n, n, &list, &lower, &error));
        const FactorOptions options = {true, n > 100 ? shuffled(&pool, n, &seed) : NULL, NULL};
        Factor *factor = factor_of(&pool, &lower, options);
        assert_near(backward_error(&lower, factor, random_dense(&pool, n, 1, &seed).value), 0,
                    1e-9);
        const Sparse p = random_sparse(&pool, n, n, n, &seed);
        check_congruences(factor, &p, 1e-9, &seed);
    }
}

static void singular_matrices_have_no_factor_until_they_are_grounded(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int trial = 0; trial < 120; trial++) {
        SCRATCH(pool);
        const int cells[3] = {2 + trial % 13, 1 + trial % 11, trial % 5 ? 1 : 9};
        const double low = pow(10, trial % 31 - 25), high = trial % 2 ? low : 1e10 * low;
        const Sparse lower = model_diffusion(&pool, cells, low, high, false, &seed).lower;
        assert_null(factor_of(&pool, &lower, DEFINITE));
        lower.value[0] *= 2;
        assert_non_null(factor_of(&pool, &lower, DEFINITE));
    }
    for (int cells = 2; cells < 14; cells++) {
        SCRATCH(pool);
        const double h = pow(10, cells % 7 - 4), viscosity = pow(10, -(cells % 5));
        const Sparse lower = model_stokes(&pool, cells, 1.3 * h, h, viscosity, false).lower;
        assert_null(factor_of(&pool, &lower, INDEFINITE));
        lower.value[sparse_entries(&lower) - 1] = -h * h / viscosity;
        assert_non_null(factor_of(&pool, &lower, INDEFINITE));
    }
}

static void a_broken_promise_gives_no_factor(void **state)
{
    (void)state;
    const double faults[] = {-50, NAN, INFINITY};
    uint64_t seed = 7;
    for (int trial = 0; trial < 6; trial++) {
        SCRATCH(pool);
        const int cells[3] = {12, 12, trial % 2 ? 12 : 1};
        const Sparse lower = model_diffusion(&pool, cells, 1, 1, true, &seed).lower;
        lower.value[lower.start[70] + 1] = faults[trial / 2];
        assert_null(factor_of(&pool, &lower, DEFINITE));
        assert_int_equal(factor_of(&pool, &lower, INDEFINITE) != NULL, trial < 2);
    }
}

static void the_smallest_matrices_have_factors(void **state)
{
    (void)state;
    SCRATCH(pool);
    for (int trial = 0; trial < 4; trial++) {
        const int n = trial % 2;
        const Sparse lower = {n, n, (int[]){1, 2}, (int[]){9, 0}, (double[]){9, 4}};
        Factor *factor = factor_of(&pool, &lower, trial < 2 ? DEFINITE : INDEFINITE);
        double x = 2;
        factor_solve(factor, &x);
        assert_near(x, n == 1 ? 0.5 : 2, 1e-15);
        check_congruence(factor, &lower, 1e-15);
    }
}

static void a_lack_of_memory_is_a_failure(void **state)
{
    (void)state;
    Pool pool = {.failed = true};
    Error error;
    Factor *factor;
    const Sparse lower = {1, 1, (int[]){0, 1}, (int[]){0}, (double[]){4}};
    assert_int_equal(factor_create(&pool, &lower, DEFINITE, &factor, &error), STATUS_FAILURE);
    assert_null(factor);
}

enum { BATCH = 24 };

typedef struct {
    Sparse lower[BATCH];
    FactorOptions options[BATCH];
    Factor *factor[BATCH];
    Pool *pools;
} Batch;

static Status factor_one(void *context, int64_t i, Error *error)
{
    Batch *batch = context;
    return factor_create(&batch->pools[i], &batch->lower[i], batch->options[i], &batch->factor[i],
                         error);
}

static void threads_and_shared_analyses_change_no_bit(void **state)
{
    (void)state;
    SCRATCH(pool);
    SCRATCH(brief);
    Error error;
    uint64_t seed = 8;
    Analyses *analyses;
    assert_ok(analyses_create(&brief, &analyses, &error));
    Batch batch = {.pools = pool_children(&pool, BATCH)};
    const int shapes[][3] = {{20, 10, 1}, {10, 20, 1}, {12, 12, 12}};
    for (int i = 0; i < BATCH; i++) {
        const int kind = i / 2 % 4;
        batch.lower[i] = kind == 3 ? model_stokes(&pool, 6, 1, 1 + i, 1, true).lower
                                   : model_diffusion(&pool, shapes[kind], 1, 9, true, &seed).lower;
        const int *order = i % 8 == 1 ? shuffled(&pool, 200, &seed) : NULL;
        batch.options[i] = (FactorOptions){kind == 3 || i == 2, order, analyses};
    }
    assert_ok(parallel_for(BATCH, factor_one, &batch, &error));
    pool_free(&brief);
    for (int i = 0; i < BATCH; i++) {
        const Dense x = random_dense(&pool, batch.lower[i].rows, 1, &seed),
                    y = dense_clone(&pool, x);
        batch.options[i].analyses = NULL;
        factor_solve(batch.factor[i], x.value);
        factor_solve(factor_of(&pool, &batch.lower[i], batch.options[i]), y.value);
        assert_dense_near(x, y, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(definite_systems_are_solved_at_any_scale_and_contrast),
        cmocka_unit_test(a_given_order_is_followed),
        cmocka_unit_test(large_problems_are_dissected),
        cmocka_unit_test(stokes_factors_do_not_depend_on_units),
        cmocka_unit_test(matrices_with_no_diagonal_pivots_are_solved),
        cmocka_unit_test(singular_matrices_have_no_factor_until_they_are_grounded),
        cmocka_unit_test(a_broken_promise_gives_no_factor),
        cmocka_unit_test(the_smallest_matrices_have_factors),
        cmocka_unit_test(a_lack_of_memory_is_a_failure),
        cmocka_unit_test(threads_and_shared_analyses_change_no_bit),
    };
    parallel_setup(3);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
