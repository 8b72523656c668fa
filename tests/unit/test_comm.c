/* Passes on any number of ranks. The argument, if any, is the number that the launcher starts. */
#include "base/comm.h"

#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* More than one of the pieces that long arrays travel in. */
enum { LONG = (1 << 20) + 1000 };

static Comm *comm;
static int rank, size, expected_size;

static void ranks_are_those_of_the_launcher(void **state)
{
    (void)state;
    assert_int_equal(size, expected_size);
    assert_int_equal(comm_local_size(comm), size);
    assert_int_equal(comm == NULL, size == 1);
    assert_in_range(rank, 0, size - 1);
}

static void reductions_reach_every_item(void **state)
{
    (void)state;
    SCRATCH(pool);
    double *sum = NEW(&pool, double, LONG), *most = NEW(&pool, double, LONG);
    uint8_t *bits = NEW(&pool, uint8_t, LONG), *bytes = NEW(&pool, uint8_t, LONG);
    for (int i = 0; i < LONG; i++) {
        sum[i] = i + 2 * rank;
        most[i] = i % size == rank ? -1 : -2;
        bits[i] = (uint8_t)(i % size == rank ? i : i & 15);
        bytes[i] = (uint8_t)(i + rank);
    }
    comm_sum(comm, sum, LONG);
    comm_max(comm, most, LONG);
    comm_or(comm, bits, LONG);
    comm_broadcast(comm, bytes, LONG);
    comm_sum(comm, NULL, 0);
    int wrong = 0;
    for (int i = 0; i < LONG; i++)
        wrong += sum[i] != (double)size * (i + size - 1) || most[i] != -1 ||
                 bits[i] != (uint8_t)i || bytes[i] != (uint8_t)i;
    assert_int_equal(wrong, 0);
}

static void all_ranks_learn_the_failure_of_the_lowest(void **state)
{
    (void)state;
    Error error = {""};
    assert_ok(comm_agree(comm, STATUS_OK, &error));
    for (int first = 0; first < size; first++) {
        Status status = STATUS_OK;
        if (rank == first)
            status = FAIL_INPUT(&error, (Location){0}, "rank %d", rank);
        else if (rank > first)
            status = FAIL(&error, "a higher rank");
        char expected[32];
        (void)snprintf(expected, sizeof expected, "rank %d", first);
        assert_refused(comm_agree(comm, status, &error), expected);
    }
}

static void items_are_gathered_in_rank_order(void **state)
{
    (void)state;
    for (int idle = 0; idle <= size; idle++) {
        SCRATCH(pool);
        Error error;
        const int each = LONG / 2, count = rank == idle ? 0 : each;
        int *items = count > 0 ? NEW(&pool, int, count) : NULL;
        for (int i = 0; i < count; i++)
            items[i] = (rank - (rank > idle)) * each + i;
        void *all;
        int64_t all_count;
        assert_ok(comm_gather(comm, &pool, items, count, sizeof *items, &all, &all_count, &error));
        assert_int_equal(all_count, rank == 0 ? (size - (idle < size)) * each : 0);
        int wrong = 0;
        for (int i = 0; i < all_count; i++)
            wrong += ((int *)all)[i] != i;
        assert_int_equal(wrong, 0);
    }
}

static void a_gather_without_room_fails_on_every_rank(void **state)
{
    (void)state;
    Pool pool = {.failed = rank == 0};
    Error error;
    void *all;
    int64_t count;
    const Status status = comm_gather(comm, &pool, &rank, 1, sizeof rank, &all, &count, &error);
    assert_int_equal(status, size == 1 ? STATUS_OK : STATUS_FAILURE);
    pool_free(&pool);
}

/* Long upwards from rank 0, empty downwards to it, and short between the others. */
static int message_length(int from, int to)
{
    if (from == 0 || to == 0)
        return from == 0 ? LONG : 0;
    return 3 * from + to;
}

static void neighbours_swap_messages_of_any_length(void **state)
{
    (void)state;
    SCRATCH(pool);
    Message *messages = NEW(&pool, Message, size);
    for (int k = 0; k < size - 1; k++) {
        const int other = (rank + 1 + k) % size;
        const int out = message_length(rank, other), in = message_length(other, rank);
        messages[k] = (Message){other, NEW(&pool, double, out), NEW(&pool, double, in), out, in};
        for (int i = 0; i < out; i++)
            messages[k].send[i] = i + rank / 8.0 + other / 64.0;
    }
    comm_exchange(comm, messages, size - 1);
    int wrong = 0;
    for (int k = 0; k < size - 1; k++)
        for (int i = 0; i < messages[k].receive_count; i++)
            wrong += messages[k].receive[i] != i + messages[k].rank / 8.0 + rank / 64.0;
    assert_int_equal(wrong, 0);
}

#ifndef FMSOLVE_HAVE_MPI
static void refuse_launcher(void)
{
    Comm *other;
    Error error;
    assert_int_equal(setenv("PMI_SIZE", "2", 1), 0);
    assert_int_equal(comm_start(&other, &error), STATUS_FAILURE);
    assert_non_null(strstr(error.message, "built without MPI"));
}
#endif

static void a_single_process_needs_no_mpi(void **state)
{
    (void)state;
    if (size > 1)
        return;
    Comm *other;
    Error error;
    assert_int_equal(setenv("SLURM_NTASKS", "4", 1), 0); /* as in a batch script */
    assert_ok(comm_start(&other, &error));
    assert_null(other);
    assert_int_equal(setenv("PMI_SIZE", "1", 1), 0);
    assert_ok(comm_start(&other, &error));
    assert_null(other);
#ifndef FMSOLVE_HAVE_MPI
    refuse_launcher();
#endif
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_are_those_of_the_launcher),
        cmocka_unit_test(reductions_reach_every_item),
        cmocka_unit_test(all_ranks_learn_the_failure_of_the_lowest),
        cmocka_unit_test(items_are_gathered_in_rank_order),
        cmocka_unit_test(a_gather_without_room_fails_on_every_rank),
        cmocka_unit_test(neighbours_swap_messages_of_any_length),
        cmocka_unit_test(a_single_process_needs_no_mpi),
    };
    Error error;
    if (comm_start(&comm, &error) != STATUS_OK) {
        print_error("%s\n", error.message);
        return 1;
    }
    rank = comm_rank(comm);
    size = comm_size(comm);
    expected_size = argc > 1 ? (int)strtol(argv[1], NULL, 10) : size;
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    comm_finish(comm);
    return failures;
}
