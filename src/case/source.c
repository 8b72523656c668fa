#include "case/source.h"

#include "base/file.h"

#include <string.h>

static bool is_ascii(char byte)
{
    return (unsigned char)byte < 0x80;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* The bytes of a letter at `text` that should be a plain space, or 0. libyaml starts a new line at
 * U+0085, U+2028 and U+2029, though editors do not; and text copied from a web page has no-break
 * spaces where YAML and formulas need blanks. */
static size_t odd_space(const char *text)
{
    static const char *const spaces[] = {"\xc2\x85", "\xc2\xa0", "\xe2\x80\xa8", "\xe2\x80\xa9",
                                         "\xe2\x80\xaf"};
    for (size_t i = 0; !is_ascii(*text) && i < sizeof spaces / sizeof *spaces; i++)
        if (starts_with(text, spaces[i]))
            return strlen(spaces[i]);
    return 0;
}

static void replace_odd_spaces(char *text)
{
    text += strcspn(text, "\xc2\xe2");
    char *out = text;
    for (; *text; out++) {
        const size_t odd = odd_space(text);
        *out = *text;
        if (odd)
            *out = ' ';
        text += odd ? odd : 1;
    }
    *out = '\0';
}

static void step(TextCursor *cursor)
{
    if (!*cursor->at)
        return;
    cursor->column++;
    if (*cursor->at == '\n') {
        cursor->line++;
        cursor->column = 1;
    }
    do
        cursor->at++;
    while (char_continues(*cursor->at));
}

/* The first letter outside the comments that `raw` does not spell in UTF-8, so that its code page
 * was a guess. The letters beyond ASCII come in the same order in both. */
static Location find_guess(const char *raw, size_t length, const char *text, const char *path)
{
    size_t next = length >= 3 && memcmp(raw, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    bool comment = false;
    const bool wide = length == 0 || memchr(raw, '\0', length);
    if (wide || strncmp(raw, text, length) == 0)
        return (Location){0};
    for (TextCursor cursor = {text, 1, 1}; *cursor.at;) {
        const TextCursor letter = cursor;
        step(&cursor);
        comment = *letter.at == '#' || (comment && *letter.at != '\n');
        if (is_ascii(*letter.at))
            continue;
        while (next < length && is_ascii(raw[next]))
            next++;
        const size_t size = (size_t)(cursor.at - letter.at);
        const bool same = next + size <= length && memcmp(raw + next, letter.at, size) == 0;
        if (!same && !comment && !odd_space(letter.at))
            return (Location){path, letter.line, letter.column};
        next += same ? size : 1;
    }
    return (Location){0};
}

/* On a line that is blank or a comment, a tab indents nothing. */
static void replace_idle_tabs(char *line)
{
    while (*line) {
        const size_t indent = strspn(line, " \t");
        if (strchr("#\n", line[indent]))
            memset(line, ' ', indent);
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
}

Status source_prepare(Pool *pool, const char *bytes, size_t length, const char *path,
                      Warnings *warnings, const char **text, Error *error)
{
    Bytes copy = {NEW(pool, char, length + 1), length};
    TRY(pool_status(pool, error));
    if (length > 0)
        memcpy(copy.data, bytes, length);
    TRY(text_decode(pool, &copy, path, error));
    const Location guess = find_guess(bytes, length, copy.data, path);
    if (guess.file)
        warn(warnings, guess,
             "this is not UTF-8, and is read as Windows-1252; if names or the title come out "
             "wrong, save the case as UTF-8");
    replace_odd_spaces(copy.data);
    replace_idle_tabs(copy.data);
    *text = copy.data;
    return STATUS_OK;
}

void source_seek(TextCursor *cursor, int line, int column)
{
    while (*cursor->at &&
           (cursor->line < line || (cursor->line == line && cursor->column < column)))
        step(cursor);
}

void source_follow(TextCursor *cursor, const char *value, size_t offset)
{
    for (size_t i = 0; i <= offset && value[i]; i++) {
        if (source_is_blank(value[i]))
            continue;
        while (source_is_blank(*cursor->at) || (*cursor->at == '\\' && value[i] != '\\'))
            step(cursor);
        if (i < offset)
            step(cursor);
    }
}

void source_skip_to_value(TextCursor *cursor, bool block_scalar)
{
    for (;;) {
        const char first = *cursor->at;
        if (source_is_blank(first)) {
            step(cursor);
        } else if (first == '&' || first == '!') {
            while (*cursor->at && !source_is_blank(*cursor->at))
                step(cursor);
        } else if (first == '#') {
            source_seek(cursor, cursor->line + 1, 1);
        } else {
            break;
        }
    }
    if (block_scalar)
        source_seek(cursor, cursor->line + 1, 1);
    while (source_is_blank(*cursor->at))
        step(cursor);
}

Location source_locate(Location origin, yaml_mark_t mark)
{
    if (origin.line == 0)
        return origin;
    return (Location){origin.file, (int)mark.line + 1, (int)mark.column + 1};
}

static Status refuse_letter(const yaml_parser_t *parser, const char *text, Location origin,
                            Error *error)
{
    TextCursor cursor = {text, 1, 1};
    while (*cursor.at && (size_t)(cursor.at - text) < parser->problem_offset)
        step(&cursor);
    const yaml_mark_t mark = {.line = (size_t)cursor.line - 1, .column = (size_t)cursor.column - 1};
    return FAIL_INPUT(error, source_locate(origin, mark),
                      "the control character U+%04X has no place in a case, which is YAML text; "
                      "remove it",
                      (unsigned)parser->problem_value);
}

/* What usually lies behind libyaml's complaints. */
static const char *likely_cure(const char *problem)
{
    static const char *const cures[][2] = {
        {"mapping values are not", "check the indentation, and put quotes around a text with ': '"},
        {"expected ':'", "write 'key: value', with a space after the colon"},
        {"expected ',' or ']'", "close each [ with ], and put commas between the items"},
        {"expected ',' or '}'", "close each { with }, and put commas between the entries"},
        {"expected key", "indent the keys of a mapping alike, and put quotes around a whole value"},
        {"expected '-'", "indent the items of a list alike"},
        {"block sequence entries", "start a list on a new line, or write it as [a, b]"},
        {"node content", "close each bracket, and put quotes around a formula that has a comma"},
        {"end of stream", "close the quote"},
        {"escape", "write paths with / or in single quotes"},
        {"hexdecimal", "write paths with / or in single quotes"},
        {"<document start>", "check the indentation; a comment starts with #"},
    };
    for (size_t i = 0; i < sizeof cures / sizeof *cures; i++)
        if (strstr(problem, cures[i][0]))
            return cures[i][1];
    return "put quotes around a text that starts with ! % @ & * or the like; a comment starts with "
           "#";
}

Status source_refuse(const yaml_parser_t *parser, const char *text, Location origin, Error *error)
{
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return FAIL(error, "out of memory");
    if (parser->error == YAML_READER_ERROR)
        return refuse_letter(parser, text, origin, error);

    const Location where = source_locate(origin, parser->problem_mark);
    TextCursor cursor = {text, 1, 1};
    source_seek(&cursor, (int)parser->problem_mark.line + 1, (int)parser->problem_mark.column + 1);
    if (*cursor.at == '\t')
        return FAIL_INPUT(error, where, "YAML allows no tab as indentation; indent with spaces");
    if (starts_with(cursor.at, "```"))
        return FAIL_INPUT(error, where, "this is a Markdown code fence, not YAML; remove the line");

    const char *cure = likely_cure(parser->problem);
    const Location start = source_locate(origin, parser->context_mark);
    if (strstr(parser->problem, "expected ':'"))
        return FAIL_INPUT(error, start, "this line is not valid YAML; %s", cure);
    if (parser->context && start.line != where.line)
        return FAIL_INPUT(error, where, "this is not valid YAML (%s, %s from line %d); %s",
                          parser->problem, parser->context, start.line, cure);
    return FAIL_INPUT(error, where, "this is not valid YAML (%s); %s", parser->problem, cure);
}
