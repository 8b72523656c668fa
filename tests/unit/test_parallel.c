#include "base/parallel.h"

#include "support.h"

#include <cblas.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

static int set_threads(int threads)
{
    assert_true(parallel_setup(threads));
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL)
        skip(); /* that build allows one thread only */
    return parallel_threads();
}

static void the_thread_count_comes_from_the_caller_or_the_environment(void **state)
{
    (void)state;
    assert_int_equal(setenv("OMP_NUM_THREADS", "5,2", 1), 0);
    assert_int_equal(set_threads(3), 3);
    assert_int_equal(set_threads(0), 5);
    assert_int_equal(unsetenv("OMP_NUM_THREADS"), 0);
    const int cores = set_threads(0);
    assert_in_range(cores, 1, openblas_get_num_procs());
    assert_int_equal(setenv("OMP_NUM_THREADS", "many", 1), 0);
    assert_int_equal(set_threads(0), cores);
    assert_int_equal(openblas_get_num_threads(), 1);
}

static void count_visit(void *context, int64_t index)
{
    ((int *)context)[index]++;
}

static void every_task_runs_once(void **state)
{
    (void)state;
    const int counts[] = {0, 1, 2, 100, 100003};
    for (int trial = 0; trial < 15; trial++) {
        SCRATCH(pool);
        const int count = counts[trial % 5];
        int *visits = NEW(&pool, int, count + 1);
        set_threads(1 + trial / 5);
        parallel_each(count, count_visit, visits);
        for (int i = 0; i <= count; i++)
            assert_int_equal(visits[i], i < count);
    }
}

typedef struct {
    atomic_int arrived;
    int thread[3], inner[3][4];
} Meeting;

static void note_thread(void *context, int64_t index)
{
    ((int *)context)[index] = parallel_thread();
}

/* Ends only if three threads run at once. */
static void meet(void *context, int64_t index)
{
    Meeting *meeting = context;
    meeting->arrived++;
    while (meeting->arrived < 3)
        sched_yield();
    parallel_each(4, note_thread, meeting->inner[index]);
    meeting->thread[index] = parallel_thread();
}

static void threads_have_numbers_that_inner_loops_keep(void **state)
{
    (void)state;
    Meeting meeting = {0};
    set_threads(3);
    parallel_each(3, meet, &meeting);
    unsigned seen = 0;
    for (int i = 0; i < 3; i++) {
        seen |= 1U << meeting.thread[i];
        for (int k = 0; k < 4; k++)
            assert_int_equal(meeting.inner[i][k], meeting.thread[i]);
    }
    assert_int_equal(seen, 7);
    assert_int_equal(parallel_thread(), 0);
}

/* Task 7 fails only after task 9 has. */
static Status fail_out_of_order(void *context, int64_t index, Error *error)
{
    atomic_int *ran = context;
    ran[index] = 1;
    while (index == 7 && parallel_threads() > 1 && !ran[9])
        sched_yield();
    if (index == 7)
        return FAIL_INPUT(error, (Location){0}, "task 7");
    return index >= 9 ? FAIL(error, "a later task") : STATUS_OK;
}

static void the_earliest_failure_is_reported_and_ends_the_loop(void **state)
{
    (void)state;
    for (int threads = 1; threads <= 3; threads++) {
        Error error;
        atomic_int ran[100] = {0};
        set_threads(threads);
        assert_refused(parallel_for(100, fail_out_of_order, ran, &error), "task 7");
        for (int i = 0; i < 7; i++)
            assert_true(ran[i]);
        assert_false(ran[20]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_thread_count_comes_from_the_caller_or_the_environment),
        cmocka_unit_test(every_task_runs_once),
        cmocka_unit_test(threads_have_numbers_that_inner_loops_keep),
        cmocka_unit_test(the_earliest_failure_is_reported_and_ends_the_loop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
