#include "support.h"

#include <string.h>

static void a_message_starts_with_what_is_known_of_its_place(void **state)
{
    (void)state;
    const Location places[] = {{"a.yaml", 3, 7}, {"a.yaml", 3, 0}, {"a.yaml", 0, 0}, {NULL, 3, 7}};
    const char *expected[] = {"a.yaml:3:7: bad 5", "a.yaml:3: bad 5", "a.yaml: bad 5", "bad 5"};
    for (int i = 0; i < 4; i++) {
        Error error;
        assert_int_equal(FAIL_INPUT(&error, places[i], "bad %d", 5), 2);
        assert_string_equal(error.message, expected[i]);
    }
}

static void a_message_may_quote_the_one_that_it_replaces(void **state)
{
    (void)state;
    Error error;
    assert_int_equal(FAIL(&error, "disk full"), 1);
    assert_int_equal(FAIL(&error, "cannot write: %s", error.message), 1);
    assert_string_equal(error.message, "cannot write: disk full");
}

static void a_long_path_leaves_room_for_the_cause(void **state)
{
    (void)state;
    char path[3 * MESSAGE_SIZE] = "";
    memset(path, 'x', sizeof path - 1);
    Error error;
    error_write(&error, (Location){path, 1, 1}, "the cause %s", path);
    assert_non_null(strstr(error.message, "the cause"));
    assert_int_equal(strlen(error.message), MESSAGE_SIZE - 1);
}

static Status count_steps(Status middle, int *steps)
{
    TRY((++*steps, STATUS_OK));
    TRY((++*steps, middle));
    ++*steps;
    return STATUS_OK;
}

static void try_returns_at_the_first_failure(void **state)
{
    (void)state;
    int steps = 0;
    assert_int_equal(count_steps(STATUS_INPUT, &steps), STATUS_INPUT);
    assert_int_equal(steps, 2);
    assert_int_equal(count_steps(STATUS_OK, &steps), STATUS_OK);
    assert_int_equal(steps, 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_message_starts_with_what_is_known_of_its_place),
        cmocka_unit_test(a_message_may_quote_the_one_that_it_replaces),
        cmocka_unit_test(a_long_path_leaves_room_for_the_cause),
        cmocka_unit_test(try_returns_at_the_first_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
