#include "base/warnings.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The length of the number at `text`, which has a character before it; 0 within a name. */
static size_t number_length(const char *text)
{
    const bool starts = strchr(" (", text[-1]) && isdigit((unsigned char)text[*text == '-']);
    return starts ? strspn(text, "0123456789.e+-") : 0;
}

static bool alike_but_for_numbers(const char *a, const char *b)
{
    while (*a && *a == *b) {
        a += 1 + number_length(a + 1);
        b += 1 + number_length(b + 1);
    }
    return *a == *b;
}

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
        if (i < warnings->settled ? alike_but_for_numbers(warnings->texts[i], located.message)
                                  : strcmp(warnings->texts[i], located.message) == 0)
            return;
    const char *copy = pool_text(&warnings->pool, located.message);
    const char **texts = pool_reserve(&warnings->pool, warnings->texts, &warnings->capacity,
                                      warnings->count + 1, sizeof *texts);
    if (!copy || !texts)
        return;
    warnings->texts = texts;
    texts[warnings->count++] = copy;
}
