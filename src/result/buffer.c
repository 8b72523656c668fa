#include "result/buffer.h"

#include "base/number.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Lengthens the text, and returns where the new bytes go: NULL on failure. */
static char *extend(Buffer *buffer, size_t count)
{
    const int64_t length = buffer->length + (int64_t)count;
    char *data = pool_reserve(buffer->pool, buffer->data, &buffer->capacity, length + 1, 1);
    if (!data)
        return NULL;
    buffer->data = data;
    buffer->length = length;
    data[length] = '\0';
    return data + length - count;
}

void buffer_add_bytes(Buffer *buffer, const void *bytes, size_t count)
{
    char *room = extend(buffer, count);
    if (room)
        memcpy(room, bytes, count);
}

void buffer_add(Buffer *buffer, const char *text)
{
    buffer_add_bytes(buffer, text, strlen(text));
}

void buffer_format(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *room = length < 0 ? NULL : extend(buffer, (size_t)length);
    if (room) {
        va_start(arguments, format);
        (void)vsnprintf(room, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
}

void buffer_add_number(Buffer *buffer, double number, const char *otherwise)
{
    char text[NUMBER_SIZE];
    /* Adding 0 turns −0 into 0. */
    buffer_add(buffer, isfinite(number) ? number_format(number + 0.0, text) : otherwise);
}
