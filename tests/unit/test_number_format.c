/* The fast printer of numbers against the general one. */
#include "support.h"

#include "base/number.h"

#include <math.h>

static void compare_around(double value)
{
    const double samples[] = {value, -value, nextafter(value, 0), nextafter(value, INFINITY)};
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        char text[NUMBER_SIZE];
        assert_string_equal(number_format_by_trial(samples[i], text), NUMBER_TEXT(samples[i]));
    }
}

static void at_the_edges(void **state)
{
    (void)state;
    compare_around(0);
    compare_around(INFINITY);
    compare_around(NAN);
    for (int exponent = -1074; exponent < 1024; exponent++)
        compare_around(ldexp(1, exponent));
    for (int exponent = -120; exponent <= 120; exponent++)
        compare_around(pow(10, exponent));
}

static void on_random_numbers(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 10000; i++) {
        const double unit = random_unit(&seed);
        compare_around(ldexp(unit, i % 700 - 350));
        compare_around(floor(unit * pow(10, i % 18)) / pow(10, i % 23)); /* short decimals */
        compare_around(ldexp(floor(ldexp(unit, i % 53)), -(i % 31)));    /* these have ties */
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(at_the_edges),
                                       cmocka_unit_test(on_random_numbers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
