#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void check_ok(Status status, const Error *error, const char *file, int line)
{
    if (status != STATUS_OK) {
        print_error("unexpected failure: %s\n", error->message);
        _fail(file, line);
    }
}

void check_refused(Status status, const Error *error, const char *text, const char *file, int line)
{
    if (status != STATUS_INPUT || !strstr(error->message, text)) {
        print_error("expected a refusal with '%s', got status %d: %s\n", text, (int)status,
                    status == STATUS_OK ? "" : error->message);
        _fail(file, line);
    }
}

void check_near(double value, double expected, double tolerance, const char *file, int line)
{
    if (!(fabs(value - expected) <= tolerance)) {
        print_error("%.17g is not within %g of %.17g\n", value, tolerance, expected);
        _fail(file, line);
    }
}

static void remove_path(void *path)
{
    (void)remove(path);
}

void remove_with(Pool *pool, char *path)
{
    pool_adopt(pool, path, remove_path);
}

static char *temporary_template(Pool *pool)
{
    const char *folder = getenv("TMPDIR");
    char *path = pool_format(pool, "%s/fmsolve-XXXXXX", folder ? folder : P_tmpdir);
    assert_non_null(path);
    return path;
}

const char *temporary_file(Pool *pool, const void *bytes, size_t size)
{
    char *path = temporary_template(pool);
    const int file = mkstemp(path);
    assert_true(file >= 0);
    remove_with(pool, path);
    assert_int_equal(write(file, bytes, size), size);
    assert_int_equal(close(file), 0);
    return path;
}

const char *temporary_folder(Pool *pool)
{
    char *path = temporary_template(pool);
    assert_non_null(mkdtemp(path));
    remove_with(pool, path);
    return path;
}

double random_unit(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11), -53);
}
