/* What the command says on stderr, and the state of its standard streams. */
#ifndef FMSOLVE_CLI_CONSOLE_H
#define FMSOLVE_CLI_CONSOLE_H

#include <fmsolve/fmsolve.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    bool silent; /* on all ranks but the first */
    bool quiet;  /* without progress */
    double start, last_progress;
} Console;

/* Call it before any file is opened, which could take the place of a closed stdout. */
Console console_open(void);

/* Prints a text from the case with its control characters replaced, so that it cannot steer the
 * terminal, and pads it with spaces to `width` characters. */
void print_plain(FILE *stream, const char *text, int width);

/* The characters that a UTF-8 text shows. */
int plain_width(const char *text);

/* Prints a line on stderr. */
void console_say(const Console *console, const char *prefix, const char *text);

/* Callbacks for the library, with a Console as their context. Progress shows only on long runs. */
fmsolve_warning_callback console_warn;
fmsolve_progress_callback console_progress;

/* Flushes stdout. False, after saying why, if some of it was lost. */
bool console_flush(const Console *console);

#endif
