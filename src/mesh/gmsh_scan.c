#include "mesh/gmsh_scan.h"

#include "base/number.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

Location gmsh_location(const GmshFile *file, size_t offset)
{
    Location where = {.file = file->path, .line = file->binary ? 0 : 1};
    for (size_t i = 0; i < offset && !file->binary && where.line < INT_MAX; i++)
        where.line += file->data[i] == '\n';
    return where;
}

void scan_fail(Scanner *scan, const char *format, ...)
{
    if (!scan_ok(scan))
        return;
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const size_t offset = (size_t)(scan->at - scan->file->data);
    const Location where = gmsh_location(scan->file, offset);
    scan->status = scan->binary ? FAIL_INPUT(scan->error, where, "at byte %zu: %s", offset, text)
                                : FAIL_INPUT(scan->error, where, "%s", text);
    scan->at = scan->end;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

static void skip_blanks(Scanner *scan, bool within_line)
{
    while (scan->at < scan->end && is_blank(*scan->at) && !(within_line && *scan->at == '\n'))
        scan->at++;
}

static Word word_at(const Scanner *scan, const char *start)
{
    const char *stop = start;
    while (stop < scan->end && !is_blank(*stop) && stop - start < WORD_SHOWN_SIZE)
        stop++;
    return (Word){start, stop};
}

static void fail_cut_off(Scanner *scan)
{
    scan_fail(scan, "the file ends inside $%s; it is cut off, so save or copy it again",
              SHOWN(scan->section));
}

static void fail_expecting(Scanner *scan, const char *what)
{
    const Word word = word_at(scan, scan->at);
    if (word.end == scan->end)
        fail_cut_off(scan);
    else if (word_is_empty(word))
        scan_fail(scan, "expected %s, but the line ends", what);
    else
        scan_fail(scan, "expected %s in $%s, but found '%s'", what, SHOWN(scan->section),
                  SHOWN(word));
}

static bool ends_word(const Scanner *scan, const char *at)
{
    return at == scan->end || is_blank(*at);
}

static int64_t text_integer(Scanner *scan, int64_t least, int64_t greatest, const char *what)
{
    skip_blanks(scan, scan->one_line);
    const bool negative = scan->at < scan->end && *scan->at == '-';
    const char *digits = scan->at + (negative || (scan->at < scan->end && *scan->at == '+'));
    const char *at = digits;
    int64_t value = 0;
    for (; at < scan->end && char_is_digit(*at) && value < INT64_MAX / 10; at++)
        value = 10 * value + (*at - '0');
    value = negative ? -value : value;
    if (at == digits || !ends_word(scan, at) || value < least || value > greatest) {
        fail_expecting(scan, what);
        return 0;
    }
    scan->at = at;
    return value;
}

/* The next 4 or 8 bytes, as an unsigned number. */
static uint64_t binary_word(Scanner *scan, int bytes)
{
    if (scan->end - scan->at < bytes) {
        fail_cut_off(scan);
        return 0;
    }
    scan->at += bytes;
    if (bytes == 4) {
        uint32_t word;
        memcpy(&word, scan->at - bytes, sizeof word);
        return scan->swapped ? __builtin_bswap32(word) : word;
    }
    uint64_t word;
    memcpy(&word, scan->at - bytes, sizeof word);
    return scan->swapped ? __builtin_bswap64(word) : word;
}

int scan_int(Scanner *scan, const char *what)
{
    if (!scan->binary)
        return (int)text_integer(scan, -INT_MAX, INT_MAX, what);
    const int value = (int32_t)(uint32_t)binary_word(scan, 4);
    if (value != INT_MIN)
        return value;
    scan_fail(scan, "expected %s, but found %d", what, value);
    return 0;
}

int64_t scan_size(Scanner *scan, const char *what)
{
    if (!scan->binary)
        return text_integer(scan, 0, INT64_MAX, what);
    const uint64_t value = binary_word(scan, scan->size_bytes);
    if (value <= INT64_MAX)
        return (int64_t)value;
    scan_fail(scan, "expected %s, but found %llu", what, (unsigned long long)value);
    return 0;
}

static double binary_real(Scanner *scan)
{
    const uint64_t word = binary_word(scan, scan->real_bytes);
    const uint32_t half = (uint32_t)word;
    float single;
    double value;
    memcpy(&single, &half, sizeof single);
    memcpy(&value, &word, sizeof value);
    return scan->real_bytes == 4 ? single : value;
}

double scan_real(Scanner *scan, const char *what)
{
    if (scan->binary)
        return binary_real(scan);
    skip_blanks(scan, scan->one_line);
    double value = 0;
    const char *stop = number_parse(scan->at, scan->end, &value);
    if (!stop || !ends_word(scan, stop)) {
        fail_expecting(scan, what);
        return 0;
    }
    scan->at = stop;
    return value;
}

Word scan_rest(Scanner *scan)
{
    skip_blanks(scan, true);
    const char *start = scan->at, *stop = start;
    while (stop < scan->end && *stop != '\n')
        stop++;
    scan->at = stop < scan->end ? stop + 1 : stop;
    while (stop > start && is_blank(stop[-1]))
        stop--;
    if (stop - start >= 2 && *start == '"' && stop[-1] == '"') {
        start++;
        stop--;
    }
    return (Word){start, stop};
}

void scan_line_end(Scanner *scan)
{
    scan->one_line = false;
    if (scan->binary)
        return;
    skip_blanks(scan, true);
    if (scan->at < scan->end && *scan->at == '\n')
        scan->at++;
    else
        fail_expecting(scan, "the end of the line");
}

bool scan_open(Scanner *scan)
{
    scan->binary = false;
    for (skip_blanks(scan, false); scan->at < scan->end; skip_blanks(scan, false)) {
        const Word word = word_at(scan, scan->at);
        (void)scan_rest(scan);
        if (*word.start == '$') {
            scan->section = (Word){word.start + 1, word.end};
            return true;
        }
    }
    return false;
}

/* Moves past "$EndSECTION", if that comes next. */
static bool take_closing(Scanner *scan)
{
    const size_t length = (size_t)(scan->section.end - scan->section.start);
    if ((size_t)(scan->end - scan->at) < 4 + length || memcmp(scan->at, "$End", 4) != 0 ||
        memcmp(scan->at + 4, scan->section.start, length) != 0)
        return false;
    (void)scan_rest(scan);
    return true;
}

void scan_close(Scanner *scan)
{
    skip_blanks(scan, false);
    if (!take_closing(scan))
        fail_expecting(scan, "the end of the section, going by its counts,");
}

void scan_skip(Scanner *scan)
{
    while (!take_closing(scan)) {
        if (scan->at == scan->end) {
            fail_cut_off(scan);
            return;
        }
        const char *next = memchr(scan->at + 1, '$', (size_t)(scan->end - scan->at) - 1);
        scan->at = next ? next : scan->end;
    }
}
