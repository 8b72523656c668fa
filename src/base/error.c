#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

static int write_location(char *text, Location where)
{
    if (!where.file)
        return 0;
    if (where.line == 0)
        return snprintf(text, MESSAGE_SIZE, "%s: ", where.file);
    if (where.column == 0)
        return snprintf(text, MESSAGE_SIZE, "%s:%d: ", where.file, where.line);
    return snprintf(text, MESSAGE_SIZE, "%s:%d:%d: ", where.file, where.line, where.column);
}

void error_write(Error *error, Location where, const char *format, ...)
{
    Error draft; /* the arguments may quote error->message */
    int used = write_location(draft.message, where);
    if (used < 0 || used > MESSAGE_SIZE / 2)
        used = used < 0 ? 0 : MESSAGE_SIZE / 2;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(draft.message + used, (size_t)(MESSAGE_SIZE - used), format, arguments);
    va_end(arguments);
    *error = draft;
}
