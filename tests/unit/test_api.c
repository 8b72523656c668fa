/* The public interface, in the ways that the command does not use it. */
#include "support.h"

#include <fmsolve/fmsolve.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* p = 4 − x and u = (3, 0) in the two lower rows of cells; the third is inactive. */
static const char CASE[] = "blocks: [{name: slab, box: [[0, 0], [4, 3]], cells: [4, 3]}]\n"
                           "split: [2, 2]\n"
                           "permeability: 3\n"
                           "active: y < 2\n"
                           "solver: {tolerance: 1e-12}\n"
                           "boundary: {xmin: {pressure: 4}, xmax: {pressure: 0}}\n";

typedef struct {
    fmsolve_session *session;
    fmsolve_case *problem;
    fmsolve_result *result;
    int stages, iterations, last_level, warnings;
} Fixture;

static int open_fixture(void **state)
{
    Fixture *fixture = *state = calloc(1, sizeof *fixture);
    return fixture ? (int)fmsolve_open(0, &fixture->session) : 1;
}

static int close_fixture(void **state)
{
    Fixture *fixture = *state;
    fmsolve_result_free(fixture->result);
    fmsolve_case_free(fixture->problem);
    fmsolve_close(fixture->session);
    free(fixture);
    return 0;
}

static fmsolve_status load(Fixture *fixture, const char *setting)
{
    return fmsolve_load_text(fixture->session, "some/where.yaml", CASE, &setting, setting != NULL,
                             &fixture->problem);
}

static fmsolve_status solve(Fixture *fixture, const char *setting)
{
    assert_int_equal(load(fixture, setting), FMSOLVE_OK);
    return fmsolve_solve(fixture->problem, 0, &fixture->result);
}

static void assert_says(const Fixture *fixture, fmsolve_status status, fmsolve_status expected,
                        const char *text)
{
    assert_int_equal(status, expected);
    assert_non_null(strstr(fmsolve_message(fixture->session), text));
}

static void the_summary_is_a_tree(void **state)
{
    Fixture *fixture = *state;
    assert_int_equal(solve(fixture, "title=Slab"), FMSOLVE_OK);
    assert_string_equal(fmsolve_case_directory(fixture->problem), "where.out");
    const fmsolve_value *summary = fmsolve_summary(fixture->result);
    assert_near(fmsolve_number(summary, "outflow.xmax"), 6, 1e-10);
    assert_string_equal(fmsolve_text(summary, "title"), "Slab");
    assert_int_equal(fmsolve_kind_of(fmsolve_find(summary, "converged")), FMSOLVE_BOOLEAN);
    assert_int_equal(fmsolve_kind_of(fmsolve_find(summary, "warnings")), FMSOLVE_LIST);

    const fmsolve_value *second = fmsolve_next(fmsolve_first(fmsolve_find(summary, "outflow")));
    assert_string_equal(fmsolve_key(second), "xmax");
    assert_null(fmsolve_next(fmsolve_next(second)));

    const fmsolve_value *missing = fmsolve_find(summary, "errors");
    assert_int_equal(fmsolve_kind_of(missing), FMSOLVE_MISSING);
    assert_true(isnan(fmsolve_number(missing, "velocity")));
    assert_null(fmsolve_first(missing));
    assert_null(fmsolve_text(summary, "cells"));
}

static void read_field(const Fixture *fixture, fmsolve_field field, const int64_t expected[4],
                       double *values)
{
    int64_t shape[4];
    assert_int_equal(fmsolve_field_shape(fixture->result, "slab", field, shape), FMSOLVE_OK);
    assert_memory_equal(shape, expected, sizeof shape);
    assert_int_equal(fmsolve_field_read(fixture->result, "slab", field, values,
                                        shape[0] * shape[1] * shape[2] * shape[3]),
                     FMSOLVE_OK);
}

static void fields_are_arrays_over_the_block(void **state)
{
    Fixture *fixture = *state;
    assert_int_equal(solve(fixture, NULL), FMSOLVE_OK);
    double pressure[12], velocity[24], centre[24], flow[15];
    read_field(fixture, FMSOLVE_PRESSURE, (int64_t[]){1, 3, 4, 1}, pressure);
    read_field(fixture, FMSOLVE_VELOCITY, (int64_t[]){1, 3, 4, 2}, velocity);
    read_field(fixture, FMSOLVE_CENTRE, (int64_t[]){1, 3, 4, 2}, centre);
    read_field(fixture, FMSOLVE_FLOW_X, (int64_t[]){1, 3, 5, 1}, flow);
    for (size_t cell = 0; cell < 8; cell++) {
        assert_near(pressure[cell], 4 - centre[2 * cell], 1e-10);
        assert_near(velocity[2 * cell], 3, 1e-10);
        assert_near(velocity[2 * cell + 1], 0, 1e-10);
    }
    assert_true(isnan(pressure[8]) && isnan(velocity[23]));
    assert_near(centre[23], 2.5, 0);
    for (int face = 0; face < 15; face++)
        assert_near(flow[face], face < 10 ? 3 : 0, 1e-10);
}

static void bad_arguments_are_refused(void **state)
{
    Fixture *f = *state;
    const fmsolve_status bad = FMSOLVE_BAD_INPUT;
    double values[12];
    assert_says(f, load(f, "viscosity=-1"), bad, "viscosity");
    assert_null(f->problem);
    assert_says(f, fmsolve_set_threads(f->session, -1), bad, "-1 threads");
    assert_int_equal(load(f, NULL), FMSOLVE_OK);
    assert_says(f, fmsolve_solve(f->problem, -1, &f->result), bad, "-1 times");
    assert_null(f->result);

    assert_int_equal(fmsolve_check(f->problem, 0, &f->result), FMSOLVE_OK);
    assert_says(f, fmsolve_write(f->result, "unused"), bad, "no solution");
    assert_says(f, fmsolve_field_read(f->result, "slab", 0, values, 12), bad, "no solution");
    fmsolve_result_free(f->result);

    assert_int_equal(fmsolve_solve(f->problem, 0, &f->result), FMSOLVE_OK);
    assert_says(f, fmsolve_field_read(f->result, "slab", 0, values, 11), bad, "12 numbers");
    assert_says(f, fmsolve_field_read(f->result, "slob", 0, values, 12), bad, "'slob'");
    assert_says(f, fmsolve_field_read(f->result, "slab", FMSOLVE_FLOW_Z, values, 12), bad, "field");
    assert_says(f, fmsolve_write(f->result, ""), bad, "empty name");
}

static void a_miss_still_gives_a_result(void **state)
{
    Fixture *fixture = *state;
    assert_says(fixture, solve(fixture, "expect={cells: {min: 9}}"), FMSOLVE_UNMET, "cells is 8");
    assert_int_equal(fmsolve_verdict(fixture->result), FMSOLVE_UNMET);
}

static void count_progress(void *context, const fmsolve_progress *progress)
{
    Fixture *fixture = context;
    assert_int_equal(progress->levels, 2);
    assert_true(progress->level >= fixture->last_level);
    fixture->last_level = progress->level;
    ++*(progress->stage ? &fixture->stages : &fixture->iterations);
}

static void count_warning(void *context, const char *text)
{
    assert_non_null(strstr(text, "pressure"));
    ((Fixture *)context)->warnings++;
}

static void callbacks_follow_a_study(void **state)
{
    Fixture *fixture = *state;
    const char *const settings[] = {"study.levels=2", "boundary=null", "source=(x-2)*y*y"};
    fmsolve_on_progress(fixture->session, count_progress, fixture);
    fmsolve_on_warning(fixture->session, count_warning, fixture);
    assert_int_equal(
        fmsolve_load_text(fixture->session, "c.yaml", CASE, settings, 3, &fixture->problem),
        FMSOLVE_OK);
    assert_int_equal(fmsolve_solve(fixture->problem, 1, &fixture->result), FMSOLVE_OK);
    assert_int_equal(fixture->last_level, 1);
    assert_true(fixture->stages >= 4 && fixture->iterations >= 2);
    assert_int_equal(fixture->warnings, 1);
}

static void interrupt(void *context, const fmsolve_progress *progress)
{
    (void)progress;
    fmsolve_interrupt(context);
}

static void an_interrupt_fails_one_call(void **state)
{
    Fixture *f = *state;
    fmsolve_on_progress(f->session, interrupt, f->session);
    assert_says(f, solve(f, NULL), FMSOLVE_FAILURE, "interrupted");
    assert_null(f->result);
    fmsolve_on_progress(f->session, NULL, NULL);
    assert_int_equal(fmsolve_solve(f->problem, 0, &f->result), FMSOLVE_OK);

    char folder[] = "test_api.XXXXXX";
    assert_non_null(mkdtemp(folder));
    fmsolve_interrupt(f->session);
    assert_says(f, fmsolve_write(f->result, folder), FMSOLVE_FAILURE, "interrupted");
    assert_int_equal(fmsolve_try_directory(f->session, folder), FMSOLVE_OK);
    assert_int_equal(rmdir(folder), 0); /* so both left it empty */
}

#define API_TEST(test) cmocka_unit_test_setup_teardown(test, open_fixture, close_fixture)

int main(void)
{
    const struct CMUnitTest tests[] = {
        API_TEST(the_summary_is_a_tree),     API_TEST(fields_are_arrays_over_the_block),
        API_TEST(bad_arguments_are_refused), API_TEST(a_miss_still_gives_a_result),
        API_TEST(callbacks_follow_a_study),  API_TEST(an_interrupt_fails_one_call),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
