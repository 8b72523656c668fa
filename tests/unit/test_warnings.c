#include "base/warnings.h"

#include "support.h"

static void warnings_keep_their_order_without_repeats(void **state)
{
    (void)state;
    Warnings warnings = {0};
    for (int i = 0; i < 100; i++)
        warn(&warnings, (Location){"a.yaml", 1 + i % 20, 2}, "100%% of %s", "it");
    warn(&warnings, (Location){0}, "last");
    assert_int_equal(warnings.count, 21);
    assert_string_equal(warnings.texts[0], "a.yaml:1:2: 100% of it");
    assert_string_equal(warnings.texts[19], "a.yaml:20:2: 100% of it");
    assert_string_equal(warnings.texts[20], "last");
    pool_free(&warnings.pool);
}

static void settled_warnings_do_not_return_with_other_numbers(void **state)
{
    (void)state;
    Warnings warnings = {0};
    warn(&warnings, (Location){0}, "of 36 cells at (0.5, 1) in 'b1'");
    warn(&warnings, (Location){0}, "of 37 cells at (0.5, 1) in 'b1'");
    warnings.settled = warnings.count;
    warn(&warnings, (Location){0}, "of 144 cells at (-2.5e-07, 1.25) in 'b1'");
    assert_int_equal(warnings.count, 2);
    warn(&warnings, (Location){0}, "of 36 cells at (0.5, 1) in 'b2'");
    assert_int_equal(warnings.count, 3);
    pool_free(&warnings.pool);
}

static void a_lack_of_memory_spares_earlier_warnings(void **state)
{
    (void)state;
    Warnings warnings = {0};
    warn(&warnings, (Location){0}, "first");
    warnings.pool.failed = true;
    warn(&warnings, (Location){0}, "second");
    assert_int_equal(warnings.count, 1);
    assert_string_equal(warnings.texts[0], "first");
    pool_free(&warnings.pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(warnings_keep_their_order_without_repeats),
        cmocka_unit_test(settled_warnings_do_not_return_with_other_numbers),
        cmocka_unit_test(a_lack_of_memory_spares_earlier_warnings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
