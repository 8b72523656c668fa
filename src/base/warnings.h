/* Things that the user should know, collected for the caller to show. */
#ifndef FMSOLVE_BASE_WARNINGS_H
#define FMSOLVE_BASE_WARNINGS_H

#include "base/pool.h"

/* A zeroed list is empty; pool_free(&warnings.pool) releases it. Not for use from threads. */
typedef struct {
    Pool pool;
    const char **texts;
    int64_t count, capacity;
    int64_t settled; /* the first so many also stand for texts that differ in their numbers alone */
} Warnings;

/* Adds "FILE:LINE:COLUMN: text", unless the list holds it already. */
void warn(Warnings *warnings, Location where, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
