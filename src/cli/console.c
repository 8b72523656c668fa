#include "cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* The seconds before the first line of progress, and between lines on iterations. */
static const double PATIENCE = 2, PAUSE = 1;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

Console console_open(void)
{
    /* Opened for reading, a stand-in still makes every write fail. */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            break;
    (void)setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    return (Console){.start = now()};
}

int plain_width(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
    return width;
}

void print_plain(FILE *stream, const char *text, int width)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        const bool wide_control = at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0;
        const bool blank = *at == '\n' || *at == '\t';
        const bool control = wide_control || *at < ' ' || *at == 0x7f;
        (void)fputc(blank ? ' ' : control ? '?' : *at, stream);
        at += wide_control;
    }
    for (int shown = plain_width(text); shown < width; shown++)
        (void)fputc(' ', stream);
}

void console_say(const Console *console, const char *prefix, const char *text)
{
    if (console->silent)
        return;
    (void)fputs(prefix, stderr);
    print_plain(stderr, text, 0);
    (void)fputc('\n', stderr);
}

void console_warn(void *context, const char *text)
{
    console_say(context, "warning: ", text);
}

void console_progress(void *context, const fmsolve_progress *progress)
{
    Console *console = context;
    if (console->silent || console->quiet)
        return;
    const double elapsed = now() - console->start;
    if (elapsed < PATIENCE || (!progress->stage && elapsed < console->last_progress + PAUSE))
        return;
    console->last_progress = elapsed;
    (void)fprintf(stderr, "[%.1f s] ", elapsed);
    if (progress->levels > 1)
        (void)fprintf(stderr, "level %d: ", progress->level);
    if (progress->stage)
        (void)fprintf(stderr, "%s\n", progress->stage);
    else
        (void)fprintf(stderr, "iteration %d, residual %.1e\n", progress->iteration,
                      progress->residual);
}

bool console_flush(const Console *console)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;
    console_say(console, "fmsolve: cannot write to standard output: ", strerror(errno));
    return false;
}
