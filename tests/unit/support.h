/* What every unit test needs: cmocka, a few assertions, temporary files and seeded random numbers.
 */
#ifndef FMSOLVE_TESTS_SUPPORT_H
#define FMSOLVE_TESTS_SUPPORT_H

#include "base/pool.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* The call succeeds. It must report to a variable `Error error` in scope. */
#define assert_ok(call) check_ok(call, &error, __FILE__, __LINE__)

/* The call refuses its input, with a message that holds `text`. */
#define assert_refused(call, text) check_refused(call, &error, text, __FILE__, __LINE__)

/* |value − expected| ≤ tolerance */
#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, __FILE__, __LINE__)

void check_ok(Status status, const Error *error, const char *file, int line);
void check_refused(Status status, const Error *error, const char *text, const char *file, int line);
void check_near(double value, double expected, double tolerance, const char *file, int line);

/* The path of a new file with these bytes, or of a new folder. Freeing the pool removes it. */
const char *temporary_file(Pool *pool, const void *bytes, size_t size);
const char *temporary_folder(Pool *pool);

/* Has the pool remove a file or an empty folder. The path must last until then. */
void remove_with(Pool *pool, char *path);

/* The next number in [0, 1) of the sequence that *seed stands for. */
double random_unit(uint64_t *seed);

#endif
