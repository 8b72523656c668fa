#include "case/source.h"

#include "base/file.h"

#include <string.h>

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* The bytes of a letter at `text` that should be a plain space, or 0. libyaml starts a new line at
 * U+0085, U+2028 and U+2029, though editors do not; and text copied from a web page has no-break
 * spaces where YAML needs blanks. */
static size_t odd_space(const char *text, char before)
{
    if ((unsigned char)*text < 0x80)
        return 0;
    if (starts_with(text, "\xe2\x80\xa8") || starts_with(text, "\xe2\x80\xa9"))
        return 3;
    if (starts_with(text, "\xc2\x85"))
        return 2;
    if (!starts_with(text, "\xc2\xa0"))
        return 0;
    const bool beside_syntax = strchr(" \n:,-[{", before) || strchr(" \n#,]}\xc2", text[2]);
    return beside_syntax ? 2 : 0;
}

static void replace_odd_spaces(char *text)
{
    char *out = text, before = '\n';
    while (*text) {
        const size_t odd = odd_space(text, before);
        before = *text;
        if (odd)
            before = ' ';
        *out++ = before;
        text += odd ? odd : 1;
    }
    *out = '\0';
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
                      const char **text, Error *error)
{
    Bytes copy = {NEW(pool, char, length + 1), length};
    TRY(pool_status(pool, error));
    if (length > 0)
        memcpy(copy.data, bytes, length);
    TRY(text_decode(pool, &copy, path, error));
    replace_odd_spaces(copy.data);
    replace_idle_tabs(copy.data);
    *text = copy.data;
    return STATUS_OK;
}

void source_step(TextCursor *cursor)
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
    while (source_continues_letter(*cursor->at));
}

void source_seek(TextCursor *cursor, int line, int column)
{
    while (*cursor->at &&
           (cursor->line < line || (cursor->line == line && cursor->column < column)))
        source_step(cursor);
}

void source_skip_to_value(TextCursor *cursor, bool block_scalar)
{
    for (;;) {
        const char first = *cursor->at;
        if (source_is_blank(first)) {
            source_step(cursor);
        } else if (first == '&' || first == '!') {
            while (*cursor->at && !source_is_blank(*cursor->at))
                source_step(cursor);
        } else if (first == '#') {
            source_seek(cursor, cursor->line + 1, 1);
        } else {
            break;
        }
    }
    if (block_scalar)
        source_seek(cursor, cursor->line + 1, 1);
    while (source_is_blank(*cursor->at))
        source_step(cursor);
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
        source_step(&cursor);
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
        {"end of stream", "close the quote"},
        {"escape", "write paths with / or in single quotes"},
        {"hexdecimal", "write paths with / or in single quotes"},
        {"<document start>", "check the indentation; a comment starts with #"},
    };
    for (size_t i = 0; i < sizeof cures / sizeof *cures; i++)
        if (strstr(problem, cures[i][0]))
            return cures[i][1];
    return "put quotes around a text that starts with a sign; a comment starts with #";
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

    const char *cure = likely_cure(parser->problem);
    const Location start = source_locate(origin, parser->context_mark);
    if (parser->context && start.line != where.line)
        return FAIL_INPUT(error, where, "this is not valid YAML (%s, %s from line %d); %s",
                          parser->problem, parser->context, start.line, cure);
    return FAIL_INPUT(error, where, "this is not valid YAML (%s); %s", parser->problem, cure);
}
