#include "base/system.h"

#include "support.h"

#include <string.h>
#include <sys/resource.h>
#include <time.h>

static void the_clock_counts_a_sleep(void **state)
{
    (void)state;
    const double start = system_seconds();
    assert_int_equal(nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL), 0);
    assert_true(system_seconds() - start >= 0.0019);
}

static void the_peak_counts_memory_that_was_freed(void **state)
{
    (void)state;
    const double before = system_peak_memory();
    const size_t size = 64 << 20;
    {
        SCRATCH(pool);
        memset(NEW(&pool, char, size), 1, size);
    }
    assert_near(system_peak_memory() - before, (double)size, (double)size / 3);
}

static void the_limit_follows_the_address_space(void **state)
{
    (void)state;
    const double whole = system_memory_limit();
    assert_true(whole > system_peak_memory() && whole < 1e15);
    assert_true(system_processor_quota() >= 1);
#ifdef __SANITIZE_ADDRESS__
    skip(); /* the sanitiser maps terabytes */
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
    skip();
#endif
#endif
    struct rlimit saved;
    assert_int_equal(getrlimit(RLIMIT_AS, &saved), 0);
    const struct rlimit lower = {(rlim_t)whole - 4096, saved.rlim_max};
    assert_int_equal(setrlimit(RLIMIT_AS, &lower), 0);
    const double limited = system_memory_limit();
    const bool noticed = system_address_space_is_limited();
    assert_int_equal(setrlimit(RLIMIT_AS, &saved), 0);
    assert_near(limited, whole - 4096, 0);
    assert_true(noticed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_clock_counts_a_sleep),
        cmocka_unit_test(the_peak_counts_memory_that_was_freed),
        cmocka_unit_test(the_limit_follows_the_address_space),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
