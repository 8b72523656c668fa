#include "support.h"
#include "support_algebra.h"

#include <string.h>

static void assembly_adds_repeats_in_the_order_of_the_list(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int rows = 1; rows < 30; rows += 4) {
        SCRATCH(pool);
        Error error;
        const int columns = 31 - rows;
        const Dense expected = dense_new(&pool, rows, columns);
        Triplets list = {.pool = &pool};
        for (int k = 0; k < 300; k++) {
            const int i = (int)(rows * random_unit(&seed)), j = (int)(columns * random_unit(&seed));
            const double value = (random_unit(&seed) - 0.5) * (k % 3 == 0 ? 1e16 : 1);
            triplets_add(&list, i, j, value);
            AT(expected, i, j) += value;
        }
        Sparse a;
        assert_ok(sparse_assemble(&pool, rows, columns, &list, &a, &error));
        assert_dense_near(dense_of_sparse(&pool, &a), expected, 0);
    }
}

static void assembly_keeps_zeros_and_takes_an_empty_list(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    Sparse a;
    Triplets list = {.pool = &pool};
    assert_ok(sparse_assemble(&pool, 0, 3, &list, &a, &error));
    assert_int_equal(sparse_entries(&a), 0);
    triplets_add(&list, 1, 1, 2);
    triplets_add(&list, 0, 1, 0);
    triplets_add(&list, 1, 1, -2);
    assert_ok(sparse_assemble(&pool, 2, 3, &list, &a, &error));
    assert_memory_equal(a.start, ((int[]){0, 0, 2, 2}), 4 * sizeof(int));
}

static void assembly_reports_what_it_cannot_do(void **state)
{
    (void)state;
    SCRATCH(pool);
    SCRATCH(exhausted);
    Error error;
    Sparse a;
    Triplets list = {.pool = &exhausted};
    triplets_add(&list, 2, 0, 1);
    assert_int_equal(sparse_assemble(&pool, 2, 2, &list, &a, &error), STATUS_FAILURE);
    assert_non_null(strstr(error.message, "(2, 0)"));
    exhausted.failed = true;
    for (int k = 0; k < 1000; k++)
        triplets_add(&list, 0, 0, 1);
    assert_int_equal(sparse_assemble(&pool, 3, 3, &list, &a, &error), STATUS_FAILURE);
    assert_string_equal(error.message, "out of memory");
    assert_int_equal(sparse_create(&pool, 9, 9, 3000000000, &a, &error), STATUS_FAILURE);
    assert_non_null(strstr(error.message, "3000000000 entries"));
}

/* A view that starts inside a larger matrix. */
static Sparse random_view(Pool *pool, int rows, int columns, uint64_t *seed)
{
    const Sparse wider = random_sparse(pool, rows, columns + 5, 4 * columns + 20, seed);
    return sparse_columns(&wider, 3, columns);
}

static void transposes_and_mirrors_move_each_entry(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    uint64_t seed = 2;
    const Sparse a = random_view(&pool, 13, 9, &seed), square = random_view(&pool, 9, 9, &seed);
    Sparse transposed, mirrored;
    assert_ok(sparse_transpose(&pool, &a, &transposed, &error));
    assert_ok(sparse_mirror(&pool, &square, &mirrored, &error));
    const Dense before = dense_of_sparse(&pool, &a), after = dense_of_sparse(&pool, &transposed);
    for (int i = 0; i < 13; i++)
        for (int j = 0; j < 9; j++)
            assert_near(AT(after, j, i), AT(before, i, j), 0);
    const Dense expected = dense_of_sparse(&pool, &square);
    dense_mirror(expected);
    assert_dense_near(dense_of_sparse(&pool, &mirrored), expected, 0);
}

static void products_agree_with_dense_ones(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    uint64_t seed = 3;
    const Sparse a = random_view(&pool, 23, 17, &seed), b = random_view(&pool, 17, 11, &seed);
    const Dense full = dense_of_sparse(&pool, &a), expected = dense_new(&pool, 23, 11);
    Sparse c;
    assert_ok(sparse_product(&pool, &a, &b, &c, &error));
    dense_multiply(1, full, PLAIN, dense_of_sparse(&pool, &b), PLAIN, 0, expected);
    assert_dense_near(dense_of_sparse(&pool, &c), expected, 1e-14);

    for (DenseForm form = PLAIN; form <= TRANSPOSED; form++) {
        const Dense x = random_dense(&pool, 23, 1, &seed), y = random_dense(&pool, 23, 1, &seed);
        const Dense z = dense_clone(&pool, y);
        (form == PLAIN ? sparse_apply : sparse_apply_transposed)(&a, -3, x.value, y.value);
        dense_apply(-3, full, form, x.value, 1, z.value);
        assert_dense_near(y, z, 1e-14);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(assembly_adds_repeats_in_the_order_of_the_list),
        cmocka_unit_test(assembly_keeps_zeros_and_takes_an_empty_list),
        cmocka_unit_test(assembly_reports_what_it_cannot_do),
        cmocka_unit_test(transposes_and_mirrors_move_each_entry),
        cmocka_unit_test(products_agree_with_dense_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
