#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void warn(Warnings *warnings, Location where, const char *format, ...)
{
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    Error located;
    error_write(&located, where, "%s", text);

    for (int64_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->texts[i], located.message) == 0)
            return;
    const char *copy = pool_text(&warnings->pool, located.message);
    const char **texts = pool_reserve(&warnings->pool, warnings->texts, &warnings->capacity,
                                      warnings->count + 1, sizeof *texts);
    if (!copy || !texts)
        return;
    warnings->texts = texts;
    texts[warnings->count++] = copy;
}
