/* Memory that is released together.
 *
 * Objects live in the pool that their constructor is given, so none needs a destructor. A pool
 * remembers a failed allocation: allocate several arrays, then check once with pool_status.
 * A zeroed Pool is empty. One thread uses a pool at a time. */
#ifndef FMSOLVE_BASE_POOL_H
#define FMSOLVE_BASE_POOL_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    struct PoolBlock *newest;
    bool failed;
} Pool;

/* Zeroed memory for `count` items, which may be 0. NULL on failure, or once the pool has failed. */
void *pool_alloc(Pool *pool, int64_t count, size_t size);
#define NEW(pool, type, count) ((type *)pool_alloc(pool, (int64_t)(count), sizeof(type)))

/* A copy of `count` items, or of a text. NULL on failure. */
void *pool_copy(Pool *pool, const void *items, int64_t count, size_t size);
char *pool_text(Pool *pool, const char *text);
char *pool_format(Pool *pool, const char *format, ...) PRINTF_LIKE(2, 3);

/* Makes room for `needed` items in a growing array, and returns where it now is: NULL on failure.
 * `items` is NULL at first, with *capacity 0. The new room is not zeroed. */
void *pool_reserve(Pool *pool, void *items, int64_t *capacity, int64_t needed, size_t size);

/* Releases one allocation ahead of the rest. Accepts NULL. */
void pool_release(Pool *pool, void *items);

/* Has pool_free call release(object); on failure it is called at once. */
void pool_adopt(Pool *pool, void *object, void (*release)(void *));

/* `count` empty pools, freed with this one: one for each task of a parallel loop. */
Pool *pool_children(Pool *pool, int64_t count);

/* Releases everything, newest first, and leaves the pool empty. */
void pool_free(Pool *pool);

static inline Status pool_status(const Pool *pool, Error *error)
{
    return pool->failed ? FAIL(error, "out of memory") : STATUS_OK;
}

static inline Status pools_status(const Pool *a, const Pool *b, Error *error)
{
    return pool_status(a->failed ? a : b, error);
}

/* Declares a pool that is freed when its scope ends, however it ends. */
#define SCRATCH(name) __attribute__((cleanup(pool_free))) Pool name = {0}

#endif
