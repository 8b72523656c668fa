#include "base/number.h"
#include "support.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double parse_whole(const char *text)
{
    double value = NAN;
    assert_ptr_equal(number_parse(text, text + strlen(text), &value), text + strlen(text));
    return value;
}

static void reads_every_spelling(void **state)
{
    (void)state;
    const char *halves[] = {".5", "+.5", "0.5", "5.e-1", "5D-1", "0.05d+1", "000.500", "50E-02"};
    for (size_t i = 0; i < sizeof halves / sizeof *halves; i++)
        assert_true(parse_whole(halves[i]) == 0.5);
    assert_true(parse_whole("-5.") == -5);
    assert_true(signbit(parse_whole("-0")));
    assert_true(parse_whole("1e999") == INFINITY);
    assert_true(parse_whole("1e-99999999999999999999999") == 0);
    assert_true(parse_whole("0e99999999999999999999999") == 0);
    assert_true(parse_whole("18446744073709551617") == 0x1p64);
}

static void stops_where_the_number_ends(void **state)
{
    (void)state;
    const struct {
        const char *text;
        int length; /* 0 if there is no number */
    } cases[] = {{"1day", 1}, {"2e+", 1}, {"1.5.2", 3}, {"1,5", 1}, {"0x10", 1}, {"", 0},
                 {".", 0},    {"-e5", 0}, {" 1", 0},    {"nan", 0}, {"inf", 0},  {"--1", 0}};
    double value;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *text = cases[i].text;
        assert_ptr_equal(number_parse(text, text + strlen(text), &value),
                         cases[i].length ? text + cases[i].length : NULL);
    }
    const char *longer = "12e34";
    assert_ptr_equal(number_parse(longer, longer + 4, &value), longer + 4);
    assert_true(value == 12e3);
}

static void rounds_as_the_c_library_does(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 50000; trial++) {
        char text[64];
        const int range = trial % 2 ? 160 : 2140, digits = (int)(random_unit(&seed) * 22);
        const double value = ldexp(random_unit(&seed), (int)((random_unit(&seed) - 0.5) * range));
        (void)snprintf(text, sizeof text, "%.*e", digits, isfinite(value) ? value : DBL_MAX);
        assert_true(parse_whole(text) == strtod(text, NULL));
    }
}

static void a_distant_digit_breaks_a_tie(void **state)
{
    (void)state;
    char text[2100];
    (void)snprintf(text, sizeof text, "9007199254740993.%02000d", 0);
    assert_true(parse_whole(text) == 9007199254740992.0);
    (void)snprintf(text, sizeof text, "9007199254740993.%02000d", 1);
    assert_true(parse_whole(text) == 9007199254740994.0);
}

static void writes_the_shortest_text(void **state)
{
    (void)state;
    const char *texts[] = {"0",
                           "-0",
                           "42",
                           "1000000",
                           "0.1",
                           "-0.00025",
                           "1.5e-07",
                           "1e+20",
                           "123.456",
                           "1e+23",
                           "5e-324",
                           "0.30000000000000004",
                           "-1.7976931348623157e+308"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_string_equal(NUMBER_TEXT(strtod(texts[i], NULL)), texts[i]);
    assert_string_equal(NUMBER_TEXT(NAN), "nan");
    assert_string_equal(NUMBER_TEXT(-INFINITY), "-inf");
    uint64_t seed = 2;
    for (int trial = 0; trial < 20000; trial++) {
        const int range = trial % 2 ? 140 : 2040;
        const double value = ldexp(random_unit(&seed), (int)((random_unit(&seed) - 0.5) * range));
        assert_true(strtod(NUMBER_TEXT(value), NULL) == value);
    }
}

static void ignores_a_locale_with_decimal_commas(void **state)
{
    (void)state;
    if (!setlocale(LC_ALL, "de_DE.UTF-8")) {
        print_message("the locale de_DE.UTF-8 is not installed\n");
        skip();
    }
    assert_true(parse_whole("1.2345678901234567890e-30") == 1.2345678901234567890e-30);
    assert_string_equal(NUMBER_TEXT(1234.5), "1234.5");
    assert_string_equal(NUMBER_TEXT(1.5e-200), "1.5e-200");
    (void)setlocale(LC_ALL, "C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_spelling),
        cmocka_unit_test(stops_where_the_number_ends),
        cmocka_unit_test(rounds_as_the_c_library_does),
        cmocka_unit_test(a_distant_digit_breaks_a_tie),
        cmocka_unit_test(writes_the_shortest_text),
        cmocka_unit_test(ignores_a_locale_with_decimal_commas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
