#include "support.h"
#include "support_algebra.h"

#include <math.h>

static const int ORDERS[] = {0, 1, 2, 7, 40, 90};
enum { ORDER_COUNT = sizeof ORDERS / sizeof *ORDERS };

/* A view whose stride exceeds its rows. */
static Dense random_view(Pool *pool, int rows, int columns, uint64_t *seed)
{
    return dense_block(random_dense(pool, rows + 3, columns + 2, seed), 2, 1, rows, columns);
}

/* op(A) op(B), without BLAS. */
static Dense product(Pool *pool, Dense a, DenseForm a_form, Dense b, DenseForm b_form)
{
    const Dense c =
        dense_new(pool, a_form == PLAIN ? a.rows : a.columns, b_form == PLAIN ? b.columns : b.rows);
    for (int j = 0; j < c.columns; j++)
        for (int k = 0; k < (a_form == PLAIN ? a.columns : a.rows); k++)
            for (int i = 0; i < c.rows; i++)
                AT(c, i, j) += (a_form == PLAIN ? AT(a, i, k) : AT(a, k, i)) *
                               (b_form == PLAIN ? AT(b, k, j) : AT(b, j, k));
    return c;
}

static Dense identity(Pool *pool, int n, double value)
{
    const Dense a = dense_new(pool, n, n);
    for (int i = 0; i < n; i++)
        AT(a, i, i) = value;
    return a;
}

static Dense random_definite(Pool *pool, int n, uint64_t *seed)
{
    const Dense a = random_view(pool, n, n, seed);
    dense_symmetrise(a);
    dense_add(1, identity(pool, n, n + 1), a);
    return a;
}

static void products_hold_in_every_form_and_size(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 4 * 27; trial++) {
        SCRATCH(pool);
        const DenseForm a_form = trial % 2, b_form = trial / 2 % 2;
        const int m = 5 * (trial / 4 % 3), n = 3 * (trial / 12 % 3), k = 4 * (trial / 36);
        const Dense a = random_view(&pool, a_form ? k : m, a_form ? m : k, &seed);
        const Dense b = random_view(&pool, b_form ? n : k, b_form ? k : n, &seed);
        const Dense c = random_view(&pool, m, n, &seed), expected = dense_new(&pool, m, n);
        dense_add(2, product(&pool, a, a_form, b, b_form), expected);
        dense_add(-3, c, expected);
        const Dense by_columns = dense_clone(&pool, c);
        dense_multiply(2, a, a_form, b, b_form, -3, c);
        assert_dense_near(c, expected, 1e-13);
        for (int j = 0; b_form == PLAIN && j < n; j++) {
            dense_apply(2, a, a_form, &AT(b, 0, j), -3, &AT(by_columns, 0, j));
            for (int i = 0; i < m; i++)
                assert_near(AT(by_columns, i, j), AT(expected, i, j), 1e-13);
        }
    }
}

static void cholesky_factors_solve_and_invert(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 2 * ORDER_COUNT; trial++) {
        SCRATCH(pool);
        const int n = ORDERS[trial / 2];
        const Dense l = random_definite(&pool, n, &seed), a = dense_clone(&pool, l);
        assert_true(dense_cholesky(l));
        const Dense x = random_view(&pool, n, trial % 2 ? 1 : 5, &seed), y = dense_clone(&pool, x);
        const Dense lower = dense_new(&pool, n, n);
        for (int j = 0; j < n; j++)
            for (int i = j; i < n; i++)
                AT(lower, i, j) = AT(l, i, j);
        dense_copy(product(&pool, lower, PLAIN, product(&pool, lower, TRANSPOSED, y, PLAIN), PLAIN),
                   x);
        assert_dense_near(x, product(&pool, a, PLAIN, y, PLAIN), 1e-12);
        dense_cholesky_solve(l, x);
        assert_dense_near(x, y, 1e-14);
        dense_cholesky_invert(l);
        assert_dense_near(product(&pool, l, PLAIN, a, PLAIN), identity(&pool, n, 1), 1e-14);
    }
}

static void cholesky_refuses_what_is_not_definite(void **state)
{
    (void)state;
    assert_false(dense_cholesky(dense_view((double[]){1, 2, 2, 1}, 2, 2)));
    assert_false(dense_cholesky(dense_view((double[]){1, 1, 1, 1}, 2, 2)));
    assert_false(dense_cholesky(dense_view((double[]){1, NAN, NAN, 1}, 2, 2)));
    assert_true(dense_cholesky(dense_view((double[]){1e-40, 0, 0, 1e20}, 2, 2)));
}

static void general_systems_are_solved_unless_singular(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    uint64_t seed = 3;
    for (int o = 0; o < ORDER_COUNT; o++) {
        const Dense a = random_view(&pool, ORDERS[o], ORDERS[o], &seed);
        const Dense x = random_dense(&pool, ORDERS[o], 3, &seed);
        const Dense b = product(&pool, a, PLAIN, x, PLAIN);
        assert_ok(dense_solve(a, b, &error));
        assert_dense_near(b, x, 1e-10);
    }
    double tenths[] = {.1, .2, .3, .4, .5, .6, .7, .8, .9}, b[] = {1e-30, 1e10, 1};
    assert_ok(
        dense_solve(dense_view((double[]){0, 1e10, 1e-30, 0}, 2, 2), dense_view(b, 2, 1), &error));
    assert_near(b[0], 1, 1e-15);
    assert_near(b[1], 1, 1e-15);
    assert_int_equal(dense_solve(dense_view(tenths, 3, 3), dense_view(b, 3, 1), &error),
                     STATUS_FAILURE);
}

/* H diag(values) H for a reflection H. */
static Dense with_spectrum(Pool *pool, int n, const double *values, uint64_t *seed)
{
    const Dense v = random_dense(pool, n, 1, seed), h = identity(pool, n, 1);
    const Dense a = random_view(pool, n, n, seed), d = dense_new(pool, n, n);
    for (int i = 0; i < n; i++)
        AT(d, i, i) = values[i];
    dense_multiply(-2 / vector_dot(n, v.value, v.value), v, PLAIN, v, TRANSPOSED, 1, h);
    dense_multiply(1, h, PLAIN, product(pool, d, PLAIN, h, PLAIN), PLAIN, 0, a);
    dense_symmetrise(a);
    return a;
}

static void assert_eigenpairs(Dense a, const double *values, Dense vectors, const double *expected,
                              double tolerance)
{
    SCRATCH(pool);
    const Dense image = product(&pool, a, PLAIN, vectors, PLAIN);
    for (int j = 0; j < vectors.columns; j++) {
        assert_near(values[j], expected[j], tolerance);
        for (int i = 0; i < a.rows; i++)
            assert_near(AT(image, i, j), values[j] * AT(vectors, i, j), tolerance);
    }
    assert_dense_near(product(&pool, vectors, TRANSPOSED, vectors, PLAIN),
                      identity(&pool, vectors.columns, 1), 1e-12);
}

static void eigenpairs_are_found_in_clusters_at_any_scale(void **state)
{
    (void)state;
    const double scales[] = {1, 1e-25, 1e15};
    uint64_t seed = 4;
    for (int trial = 0; trial < 9 * ORDER_COUNT; trial++) {
        SCRATCH(pool);
        Error error;
        const int n = ORDERS[trial / 9];
        const double scale = scales[trial % 3];
        double *spectrum = NEW(&pool, double, n), *values = NEW(&pool, double, n);
        for (int i = 0; i < n; i++)
            spectrum[i] = scale * floor(6.0 * (i + 1) / n - 2);
        const Dense a = with_spectrum(&pool, n, spectrum, &seed);
        const Dense vectors = dense_clone(&pool, a);
        assert_ok(dense_eigen(vectors, true, values, &error));
        assert_eigenpairs(a, values, vectors, spectrum, 1e-12 * scale);
        assert_ok(dense_eigen(dense_clone(&pool, a), false, values, &error));
        assert_dense_near(dense_view(values, n, 1), dense_view(spectrum, n, 1), 1e-12 * scale);
    }
}

static void eigenproblems_refuse_what_is_not_finite(void **state)
{
    (void)state;
    Error error;
    double entries[] = {1, NAN, NAN, 1}, values[2];
    const Dense a = dense_view(entries, 2, 2);
    assert_int_equal(dense_eigen(a, true, values, &error), STATUS_FAILURE);
    assert_int_equal(dense_tridiagonal_extremes(2, entries, entries, values, values + 1, &error),
                     STATUS_FAILURE);
}

static void the_second_difference_has_its_known_extremes(void **state)
{
    (void)state;
    const double scales[] = {1, 1e-200, 1e200};
    for (int trial = 3; trial < 3 * ORDER_COUNT; trial++) {
        Error error;
        const int n = ORDERS[trial / 3];
        const double scale = scales[trial % 3], swing = 2 * cos(M_PI / (n + 1));
        double diagonal[90], beside[90], least, greatest;
        for (int i = 0; i < n; i++) {
            diagonal[i] = 2 * scale;
            beside[i] = -scale;
        }
        assert_ok(dense_tridiagonal_extremes(n, diagonal, beside, &least, &greatest, &error));
        assert_near(least / scale, 2 - swing, 1e-14);
        assert_near(greatest / scale, 2 + swing, 1e-14);
    }
}

static void dot_products_take_every_term(void **state)
{
    (void)state;
    double x[30];
    for (int n = 0; n < 30; n++) {
        assert_near(vector_dot(n, x, x), n * (n + 1) * (2 * n + 1) / 6.0, 0);
        x[n] = n + 1;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_hold_in_every_form_and_size),
        cmocka_unit_test(cholesky_factors_solve_and_invert),
        cmocka_unit_test(cholesky_refuses_what_is_not_definite),
        cmocka_unit_test(general_systems_are_solved_unless_singular),
        cmocka_unit_test(eigenpairs_are_found_in_clusters_at_any_scale),
        cmocka_unit_test(eigenproblems_refuse_what_is_not_finite),
        cmocka_unit_test(the_second_difference_has_its_known_extremes),
        cmocka_unit_test(dot_products_take_every_term),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
