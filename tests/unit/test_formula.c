#include "field/formula.h"
#include "support.h"

#include <string.h>

static const Location here = {"case.yaml", 3, 10};
static const Point sample = {{0.3, 0.7, 1.9}};

static const Formula *parse_with(Pool *pool, const char *text, const Constant *constants, int count)
{
    Error error;
    const Formula *formula = NULL;
    assert_ok(formula_parse(pool, text, constants, count, here, NULL, &formula, &error));
    return formula;
}

static const Formula *parse(Pool *pool, const char *text)
{
    return parse_with(pool, text, NULL, 0);
}

static double at(const Formula *formula, Point point)
{
    double value;
    assert_non_null(formula);
    formula_evaluate(formula, 1, &point, &value);
    return value;
}

typedef struct {
    const char *text;
    double value;
} Example;

static void check_examples(const Example *examples, size_t count)
{
    SCRATCH(pool);
    for (size_t i = 0; i < count; i++) {
        const double value = at(parse(&pool, examples[i].text), sample);
        if (!(fabs(value - examples[i].value) <= 1e-15 * fabs(examples[i].value)))
            fail_msg("%s is %.17g, not %.17g", examples[i].text, value, examples[i].value);
    }
}

static void operators_bind_as_in_mathematics(void **state)
{
    (void)state;
    const double x = sample.x[0], y = sample.x[1], z = sample.x[2];
    const Example examples[] = {
        {"1 + 2*3 - 4/8", 6.5},
        {"x - y - z", x - y - z},
        {"x/y/z", x / y / z},
        {"-x^2", -x * x},
        {"2^3^2", 512},
        {"2**-x*4", 4 * pow(2, -x)},
        {"(-z)^3", -z * z * z},
        {"z^-2", 1 / (z * z)},
        {"z^0", 1},
        {"z^1.5", pow(z, 1.5)},
        {"x*-y", -x * y},
        {"--+x", x},
        {".5 + 5. + 1.0D-3 + 1e-3 + 2E+1", 25.502},
        {" \tx\n+ y\r\n", x + y},
        {"1 + 1 < 3", 1},
        {"x <= 0.3", 1},
        {"x < 0.3", 0},
        {"x >= 0.3", 1},
        {"x > 0.3", 0},
        {"x == 0.3", 1},
        {"x != 0.3", 0},
        {"0 < z < 1.5", 0},
        {"z > y > x", 1},
        {"not x > 1", 1},
        {"not x and 0", 0},
        {"x or y and 0", 1},
        {"x < 0 or y < 0", 0},
        {"not not z", 1},
        {"if(x < y, 2, 3) + if(0, x, y)", 2 + y},
        {"if(x > 1, sqrt(x - 1), 4)", 4},
        {"sqrt(-x) < 1", 0},
    };
    check_examples(examples, sizeof examples / sizeof *examples);
}

static void functions_have_their_values(void **state)
{
    (void)state;
    const double x = sample.x[0], y = sample.x[1];
    const Example examples[] = {
        {"sin(x)", sin(x)},
        {"cos(x)", cos(x)},
        {"tan(x)", tan(x)},
        {"asin(x)", asin(x)},
        {"acos(x)", acos(x)},
        {"atan(x)", atan(x)},
        {"atan2(y, -x)", atan2(y, -x)},
        {"sinh(x)", sinh(x)},
        {"cosh(x)", cosh(x)},
        {"tanh(x)", tanh(x)},
        {"exp(x)", exp(x)},
        {"log(x)", log(x)},
        {"log10(x)", log10(x)},
        {"sqrt(x)", sqrt(x)},
        {"abs(-x)", x},
        {"floor(-x)", -1},
        {"min(z, y, x, 1)", x},
        {"max(x, 1,5, y)", 5},
        {"pi", 4 * atan(1)},
    };
    check_examples(examples, sizeof examples / sizeof *examples);
    SCRATCH(pool);
    assert_true(isnan(at(parse(&pool, "min(log(-x), 1)"), sample)));
    assert_true(isnan(at(parse(&pool, "max(1, log(-x))"), sample)));
}

static void units_are_factors(void **state)
{
    (void)state;
    const double darcy = 1e-7 / 101325; /* 1 cP × 1 cm/s over 1 atm/cm */
    const double psi = 0.45359237 * 9.80665 / (0.0254 * 0.0254);
    const Example examples[] = {
        {"100 mD", darcy / 10},
        {"2darcy", 2 * darcy},
        {"3750 ft", 1143},
        {"4000 psi", 4000 * psi},
        {"-5/day", -5 / 86400.0},
        {"5day", 432000},
        {"year/hour", 8766},
        {"2 km^2", 2e6},
        {"10^2 cm", 1},
        {"1/2 ft", 0.1524},
        {"9.81 m/s^2", 9.81},
        {"1e-3 Pa s/cP", 1},
        {"1 MPa + 1 bar + 1 kPa", 1101000},
        {"(1 + x) mm", 1.3e-3},
        {"1 bar/100 m", 1000},
        {"1 bar/(2 km)", 50},
        {"x/2*3 km", 450},
        {"x < 1 ft", 1},
    };
    check_examples(examples, sizeof examples / sizeof *examples);
}

static void constants_hide_units(void **state)
{
    (void)state;
    SCRATCH(pool);
    Constant constants[] = {{"m", parse(&pool, "3")}, {"drop", parse(&pool, "1 bar")}, {"r", NULL}};
    constants[2].formula = parse_with(&pool, "m*x", constants, 2);
    assert_near(at(parse_with(&pool, "2 m + r*r", constants, 3), sample), 6.81, 1e-14);
    Error error;
    const Formula *formula;
    Warnings warnings = {0};
    const char *const quotients[] = {"1/2 ft", "drop/2 ft", "x/100 ft", "1 bar/2 km"};
    for (int i = 0; i < 4; i++) {
        assert_ok(
            formula_parse(&pool, quotients[i], constants, 3, here, &warnings, &formula, &error));
        assert_int_equal(warnings.count, i);
    }
    assert_near(at(formula, sample), 5e7, 1e-6);
    pool_free(&warnings.pool);
    assert_refused(formula_parse(&pool, "dorp", constants, 3, here, NULL, &formula, &error),
                   "'drop'");

    const char *const free_names[] = {"m", "s", "k_1", "_a", "pi", "sine", "order", "X"};
    const char *const taken[] = {"x", "z", "sin", "if", "or", "not", "", "2a", "a-b", "a b"};
    for (size_t i = 0; i < sizeof free_names / sizeof *free_names; i++)
        assert_true(formula_name_is_free(free_names[i]));
    for (size_t i = 0; i < sizeof taken / sizeof *taken; i++)
        assert_false(formula_name_is_free(taken[i]));
}

static void faults_are_placed_and_explained(void **state)
{
    (void)state;
    const struct {
        const char *text;
        int offset;
        const char *says;
    } faults[] = {
        {"", 0, "empty"},
        {"1,5", 1, "decimal comma"},
        {"2*(1,5)", 4, "decimal comma"},
        {"sin(1,5)", 0, "decimal comma"},
        {"1 + sqr(x)", 4, "did you mean 'sqrt'"},
        {"100 md", 4, "did you mean 'mD'"},
        {"ln(x)", 0, "is log"},
        {"porosity", 0, "'constants'"},
        {"2x", 1, "write '*'"},
        {"2 (x)", 2, "write '*'"},
        {"1 000", 2, "operator is missing"},
        {"x +", 3, "it ends"},
        {"x * / y", 4, "not '/'"},
        {"2*(x + 1", 2, "never closed"},
        {"atan2(y", 5, "in quotes"},
        {"x)", 1, "closes nothing"},
        {"sin x", 0, "is a function"},
        {"min(x)", 0, "at least 2 arguments, not 1"},
        {"if(x, 1)", 0, "3 arguments"},
        {"x = 1", 2, "'=='"},
        {"x && y", 2, "'and'"},
        {"x and or y", 6, "not 'or'"},
        {"1 \xe2\x88\x92 x", 2, "ASCII"},
    };
    SCRATCH(pool);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        Error error;
        const Formula *formula;
        const Status status =
            formula_parse(&pool, faults[i].text, NULL, 0, here, NULL, &formula, &error);
        assert_refused(status, faults[i].says);
        assert_refused(status, pool_format(&pool, "case.yaml:3:%d: ", 10 + faults[i].offset));
    }
}

/* `count` times `before`, then x, then `count` times `after`. */
static char *wrapped(Pool *pool, const char *before, const char *after, int count)
{
    char *text = NEW(pool, char, (size_t)count *(strlen(before) + strlen(after)) + 2), *end = text;
    for (int i = 0; i <= 2 * count; i++)
        end = stpcpy(end, i < count ? before : i == count ? "x" : after);
    return text;
}

static void limits_are_kept(void **state)
{
    (void)state;
    SCRATCH(pool);
    assert_near(at(parse(&pool, wrapped(&pool, "(", ")", FORMULA_MAX_DEPTH)), sample), 0.3, 0);
    assert_near(at(parse(&pool, wrapped(&pool, "", "+x", 9000)), sample), 9001 * 0.3, 1e-8);
    const char *const refused[][2] = {
        {wrapped(&pool, "(", ")", FORMULA_MAX_DEPTH + 1), "nested"},
        {wrapped(&pool, "-", "", 9000), "nested"},
        {wrapped(&pool, "not ", "", 9000), "nested"},
        {wrapped(&pool, "x^", "", 9000), "nested"},
        {wrapped(&pool, "", "+x", FORMULA_MAX_OPERATIONS), "operations"},
        {wrapped(&pool, " ", "", FORMULA_MAX_LENGTH), "characters"},
    };
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        Error error;
        const Formula *formula;
        assert_refused(formula_parse(&pool, refused[i][0], NULL, 0, here, NULL, &formula, &error),
                       refused[i][1]);
    }
}

/* Written out, the last constant would have 3³⁰⁰ terms. */
static void shared_parts_are_not_copied(void **state)
{
    (void)state;
    SCRATCH(pool);
    Constant a = {"a", parse(&pool, "x")};
    double value = sample.x[0], slope = 1, bend = 0;
    for (int i = 0; i < 300; i++) {
        a.formula = parse_with(&pool, "a - a*a/100", &a, 1);
        bend -= (slope * slope + value * bend) / 50;
        slope -= value * slope / 50;
        value -= value * value / 100;
    }
    const Formula *first = formula_derivative(&pool, a.formula, 0);
    assert_near(at(a.formula, sample), value, 1e-13);
    assert_near(at(first, sample), slope, 1e-13);

    /* It needs so many registers that its batches are short. */
    Point points[50];
    double values[50];
    for (int i = 0; i < 50; i++)
        points[i] = sample;
    formula_evaluate(formula_derivative(&pool, first, 0), 50, points, values);
    for (int i = 0; i < 50; i++)
        assert_near(values[i], bend, 1e-12);
}

static void check_against_differences(Pool *pool, const Formula *formula, int axis)
{
    const double step = 1e-5;
    Point above = sample, below = sample;
    above.x[axis] += step;
    below.x[axis] -= step;
    const double expected = (at(formula, above) - at(formula, below)) / (2 * step);
    assert_near(at(formula_derivative(pool, formula, axis), sample), expected,
                1e-7 * (1 + fabs(expected)));
}

static void derivatives_match_differences(void **state)
{
    (void)state;
    const char *const texts[] = {
        "sin(x*y)*cos(z - x)",
        "tan(x + y)/z",
        "asin(x*y) + 2*acos(x/z)",
        "atan(x*z)",
        "atan2(x*z, x - y)",
        "sinh(x*y) + cosh(y*z)*tanh(x + z)",
        "exp(-x*y)*log(x + z)",
        "log10(x*y + z)",
        "sqrt(x + y*z)",
        "abs(x - y*z)^3",
        "floor(z)*x^2",
        "(x + z)^(x*y)",
        "2^(x*y)",
        "(x - z)^-3",
        "(y - z)^40",
        "(x*y)^2.5",
        "min(x*y, z) + max(x^2, y^3, 0)",
        "if(x < y, x*z^2, y) + if(x > y, x, y^2*z)",
        "(x < y and z > 0)*x*y",
        "3 - x*(1 - y)",
    };
    SCRATCH(pool);
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        const Formula *formula = parse(&pool, texts[i]);
        for (int a = 0; a < 3; a++) {
            check_against_differences(&pool, formula, a);
            for (int b = 0; b < 3; b++)
                check_against_differences(&pool, formula_derivative(&pool, formula, a), b);
        }
    }
}

static void derivatives_are_finite_where_the_true_ones_are(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double x, first, second;
    } cases[] = {
        {"x^2", 0, 0, 2},
        {"x^2", -3, -6, 2},
        {"x^1", 0, 1, 0},
        {"x^2.5", 0, 0, 0},
        {"x^41", -1, 41, -1640},
        {"abs(x)^2", 0, 0, 2},
        {"x^(3 + y)", 0, 0, 0},
        {"x^(2 + y)", -1, -2, 2},
        {"if(x > 0, sqrt(x), x^2)", -1, -2, 2},
        {"max(0, x)^0.5", -1, 0, 0},
        {"max(0, 1 - x^2)^1.5", 2, 0, 0},
        {"min(1/x^2, 5)", 0, 0, 0},
        {"sqrt(floor(x))", 0.5, 0, 0},
        {"(x^2 + y^2)^1.5", 0, 0, 0},
        {"x + sqrt(y)", 1, 1, 0},
        {"tanh(1000*x)", 1, 0, 0},
        {"1/(1 + exp(1000*x))", 1, 0, 0},
    };
    SCRATCH(pool);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const Point point = {{cases[i].x, 0, 0}};
        const Formula *first = formula_derivative(&pool, parse(&pool, cases[i].text), 0);
        assert_near(at(first, point), cases[i].first, 0);
        assert_near(at(formula_derivative(&pool, first, 0), point), cases[i].second, 0);
    }
}

static void built_formulas_know_their_coordinates(void **state)
{
    (void)state;
    SCRATCH(pool);
    const Formula *formula =
        formula_sum(&pool, parse(&pool, "z^2"),
                    formula_product(&pool, formula_number(&pool, 3), parse(&pool, "x")));
    assert_near(at(formula, sample), 4.51, 1e-15);
    assert_true(formula_uses(formula, 0) && !formula_uses(formula, 1) && formula_uses(formula, 2));
    double value = 0;
    assert_false(formula_is_constant(formula, &value));
    assert_true(formula_is_constant(formula_derivative(&pool, formula, 0), &value));
    assert_near(value, 3, 0);
    assert_null(formula_sum(&pool, formula, NULL));
    assert_null(formula_derivative(&pool, NULL, 0));

    pool.failed = true;
    Error error;
    assert_null(formula_number(&pool, 1));
    assert_int_equal(formula_parse(&pool, "x", NULL, 0, here, NULL, &formula, &error),
                     STATUS_FAILURE);
}

/* Coordinates come from a few values, in cycles and at random, as repeats are copied. */
static void batches_give_each_point_its_own_value(void **state)
{
    (void)state;
    SCRATCH(pool);
    enum { COUNT = 1000 };
    Point points[COUNT];
    double values[COUNT];
    uint64_t seed = 1;
    for (int i = 0; i < COUNT; i++)
        points[i] =
            (Point){{i % 3 + floor(i / 9.0), floor(i / 3.0), floor(4 * random_unit(&seed))}};
    formula_evaluate(parse(&pool, "sin(x)*cos(y) + exp(z)*x"), COUNT, points, values);
    for (int i = 0; i < COUNT; i++) {
        const double *p = points[i].x;
        assert_near(values[i], sin(p[0]) * cos(p[1]) + exp(p[2]) * p[0], 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(functions_have_their_values),
        cmocka_unit_test(units_are_factors),
        cmocka_unit_test(constants_hide_units),
        cmocka_unit_test(faults_are_placed_and_explained),
        cmocka_unit_test(limits_are_kept),
        cmocka_unit_test(shared_parts_are_not_copied),
        cmocka_unit_test(derivatives_match_differences),
        cmocka_unit_test(derivatives_are_finite_where_the_true_ones_are),
        cmocka_unit_test(built_formulas_know_their_coordinates),
        cmocka_unit_test(batches_give_each_point_its_own_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
