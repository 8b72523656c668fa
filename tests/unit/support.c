#include "support.h"

#include <math.h>
#include <string.h>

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

double random_unit(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11), -53);
}
