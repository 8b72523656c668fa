/* A text that grows in a pool. After a failed allocation it ignores what is added, so build the
 * whole text and then check the pool. */
#ifndef FMSOLVE_RESULT_BUFFER_H
#define FMSOLVE_RESULT_BUFFER_H

#include "base/pool.h"

/* Start with `Buffer text = {.pool = pool}`. Once something is added, data[length] is NUL. */
typedef struct {
    Pool *pool;
    char *data;
    int64_t length, capacity;
} Buffer;

void buffer_add_bytes(Buffer *buffer, const void *bytes, size_t count);
void buffer_add(Buffer *buffer, const char *text);

/* Not for floating-point numbers, whose form would follow the locale. */
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* A number that reads back exactly, or `otherwise` if it is not finite. */
void buffer_add_number(Buffer *buffer, double number, const char *otherwise);

#endif
