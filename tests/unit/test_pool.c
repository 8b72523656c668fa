#include "support.h"

#include <string.h>

static void memory_is_zeroed_and_aligned(void **state)
{
    (void)state;
    SCRATCH(pool);
    const int64_t counts[] = {0, 1, 1000, 5 << 20};
    for (int c = 0; c < 4; c++) {
        const char *bytes = NEW(&pool, char, counts[c]);
        assert_non_null(bytes);
        assert_int_equal((uintptr_t)bytes % _Alignof(max_align_t), 0);
        for (int64_t i = 0; i < counts[c]; i += 97)
            assert_int_equal(bytes[i], 0);
    }
}

static void a_failure_lasts_until_the_pool_is_freed(void **state)
{
    (void)state;
    const int64_t impossible[] = {-1, INT64_MAX, INT64_MAX / 8 + 2};
    for (int i = 0; i < 3; i++) {
        SCRATCH(pool);
        Error error;
        assert_null(NEW(&pool, double, impossible[i]));
        assert_null(NEW(&pool, double, 1));
        assert_null(pool_text(&pool, "text"));
        assert_null(pool_children(&pool, 1));
        assert_int_equal(pool_status(&pool, &error), STATUS_FAILURE);
        assert_string_equal(error.message, "out of memory");
        pool_free(&pool);
        assert_non_null(NEW(&pool, double, 1));
        assert_ok(pool_status(&pool, &error));
    }
}

static void texts_and_items_are_copied(void **state)
{
    (void)state;
    SCRATCH(pool);
    const int items[] = {3, 1, 4};
    assert_memory_equal(pool_copy(&pool, items, 3, sizeof *items), items, sizeof items);
    assert_non_null(pool_copy(&pool, NULL, 0, 1));
    assert_string_equal(pool_text(&pool, "sand"), "sand");
    assert_string_equal(pool_format(&pool, "%s %d", "layer", 85), "layer 85");
    assert_int_equal(strlen(pool_format(&pool, "%5000d", 1)), 5000);
}

static void arrays_grow_among_other_blocks(void **state)
{
    (void)state;
    SCRATCH(pool);
    int *items = NULL, moves = 0;
    int64_t capacity = 0;
    for (int i = 0; i < 10000; i++) {
        moves += i == capacity;
        items = pool_reserve(&pool, items, &capacity, i + 1, sizeof *items);
        items[i] = i;
        assert_non_null(NEW(&pool, char, 8));
    }
    assert_in_range(moves, 1, 20);
    assert_null(pool_reserve(&pool, items, &capacity, INT64_MAX, sizeof *items));
    assert_true(pool.failed);
    for (int i = 0; i < 10000; i++)
        assert_int_equal(items[i], i);
}

typedef struct {
    char *log;
    char letter;
} Note;

static void write_note(void *object)
{
    const Note *note = object;
    note->log[strlen(note->log)] = note->letter;
}

static void objects_are_released_newest_first(void **state)
{
    (void)state;
    char log[8] = "";
    Note notes[] = {{log, 'a'}, {log, 'b'}, {log, 'c'}, {log, 'd'}};
    {
        SCRATCH(pool);
        void *oldest = NEW(&pool, int, 1);
        pool_adopt(&pool, &notes[0], write_note);
        void *middle = NEW(&pool, int, 1);
        pool_adopt(&pool_children(&pool, 3)[2], &notes[1], write_note);
        pool_adopt(&pool, &notes[2], write_note);
        pool_release(&pool, NEW(&pool, int, 1));
        pool_release(&pool, middle);
        pool_release(&pool, oldest);
        pool_release(&pool, NULL);
        assert_string_equal(log, "");
        assert_null(NEW(&pool, int, -1));
        pool_adopt(&pool, &notes[3], write_note);
        assert_string_equal(log, "d");
    }
    assert_string_equal(log, "dcba");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(memory_is_zeroed_and_aligned),
        cmocka_unit_test(a_failure_lasts_until_the_pool_is_freed),
        cmocka_unit_test(texts_and_items_are_copied),
        cmocka_unit_test(arrays_grow_among_other_blocks),
        cmocka_unit_test(objects_are_released_newest_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
