/* The summary's tree: paths into it, and its JSON. */
#include "support.h"

#include "result/value.h"

#include <math.h>

static void paths_reach_keys_with_dots_and_list_items(void **state)
{
    (void)state;
    SCRATCH(pool);
    Value *root = value_create(&pool);
    value_add_number(value_add(root, "a", VALUE_OBJECT), "b", 1);
    value_add_number(value_add(root, "a.b", VALUE_OBJECT), "c", 2);
    Value *list = value_add(root, "ab", VALUE_LIST);
    for (int i = 0; i < 12; i++)
        value_add_number(list, NULL, 100 + i);
    value_add_boolean(root, "yes", true);
    value_add_text(root, "word", "7");

    assert_near(value_number(root, "a.b"), 1, 0);
    assert_near(value_number(root, "a.b.c"), 2, 0);
    assert_near(value_number(root, "ab.1"), 101, 0);
    assert_near(value_number(root, "ab.11"), 111, 0);
    assert_near(value_number(root, "yes"), 1, 0);
    assert_ptr_equal(value_find(root, ""), root);
    assert_true(isnan(value_number(root, "word")));
    const char *const missing[] = {"a.", ".a", "a..b", "a.c", "ab.12", "ab.-1", "ye", "yes.0"};
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i++)
        assert_null(value_find(root, missing[i]));
}

static void json_is_valid_whatever_it_holds(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    Value *root = value_create(&pool);
    value_add_text(root, "\"", "\\\n\x1b caf\xe9 \xe2\x98\x83");
    Value *numbers = value_add(root, "n", VALUE_LIST);
    const double samples[] = {0.1 + 0.2, -0.0, 4e9, 1e-300, NAN, -INFINITY};
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++)
        value_add_number(numbers, NULL, samples[i]);
    value_add(value_add(root, "o", VALUE_LIST), NULL, VALUE_OBJECT);
    const char *json;
    assert_ok(value_json(&pool, root, &json, &error));
    assert_string_equal(json, "{\n"
                              "  \"\\\"\": \"\\\\\\u000a\\u001b caf\xc3\xa9 \xe2\x98\x83\",\n"
                              "  \"n\": [0.30000000000000004, 0, 4000000000, 1e-300, null, null],\n"
                              "  \"o\": [\n    {}\n  ]\n"
                              "}");
}

static void a_failed_pool_ends_in_a_failure(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    Value *root = value_create(&pool);
    pool.failed = true;
    Value *list = value_add(root, "list", VALUE_LIST);
    value_add_text(list, NULL, "lost");
    assert_null(list);
    const char *json;
    assert_int_equal(value_json(&pool, root, &json, &error), STATUS_FAILURE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_reach_keys_with_dots_and_list_items),
        cmocka_unit_test(json_is_valid_whatever_it_holds),
        cmocka_unit_test(a_failed_pool_ends_in_a_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
