/* Rows, fields and the numbers in them. */
#include "field/table.h"

#include <string.h>

enum { SAMPLE_LINES = 64, LONGEST_NUMBER = 128 };

/* The separator of one line. Commas come last, since they may be decimal marks. */
static char line_separator(Word line)
{
    bool quoted = false, bar = false, tab = false, comma = false, gap = false, words = false;
    char before = ',';
    for (const char *at = line.start; at < line.end; at++) {
        quoted = quoted != (*at == '"');
        if (quoted)
            continue;
        if (*at == ';')
            return ';';
        bar = bar || *at == '|';
        tab = tab || (*at == '\t' && before != ',');
        comma = comma || *at == ',';
        words = words || !strchr("0123456789+-.,eEdD \t", *at);
        if (!char_is_blank(*at)) {
            gap = gap || (*at != ',' && before != ',' && char_is_blank(at[-1]));
            before = *at;
        }
    }
    if (bar)
        return '|';
    if (tab && !(gap && !words && word_find(line, ' ')))
        return '\t';
    if (comma && (words || !gap))
        return ',';
    return gap ? SEPARATOR_BLANKS : SEPARATOR_NONE;
}

char table_guess_separator(Word text)
{
    static const char separators[] = {';', '|', '\t', ',', SEPARATOR_BLANKS, '\0'};
    int votes[sizeof separators] = {0};
    for (int seen = 0; seen < SAMPLE_LINES && !word_is_empty(text);) {
        const Word line = word_trim(word_next_line(&text));
        if (word_is_empty(line) || word_starts_comment(line))
            continue;
        seen++;
        const char *vote = strchr(separators, line_separator(line));
        /* Titles and headers count only if no line starts or ends with a number. */
        const bool numeric = char_starts_number(*line.start) ||
                             (seen > 1 && char_is_digit(line.end[-1]) && vote && *vote != ' ');
        if (vote)
            votes[vote - separators] += numeric ? SAMPLE_LINES : 1;
        else if (numeric)
            votes[sizeof separators - 1] = SAMPLE_LINES / 2;
    }
    size_t best = 0;
    for (size_t i = 1; i < sizeof separators; i++)
        if (votes[i] > votes[best])
            best = i;
    return (char)(votes[best] > 0 && separators[best] ? separators[best] : SEPARATOR_NONE);
}

void table_add_field(Row *row, Word field)
{
    Word *fields =
        pool_reserve(row->pool, row->fields, &row->capacity, row->count + 1, sizeof field);
    if (!fields)
        return;
    row->fields = fields;
    fields[row->count++] = field;
    if (!word_is_empty(field)) {
        row->first = row->last == 0 ? row->count - 1 : row->first;
        row->last = row->count;
    }
}

/* The quote that closes the one at `open`, or NULL. A doubled quote stands for itself. */
static const char *closing_quote(const char *open, const char *end)
{
    const char *at = word_find((Word){open + 1, end}, '"');
    while (at && at + 1 < end && at[1] == '"')
        at = word_find((Word){at + 2, end}, '"');
    return at;
}

static bool ends_field(char c, char separator)
{
    return c == separator || c == '\n' || (separator == SEPARATOR_BLANKS && char_is_blank(c));
}

/* Leaves rest->start at the separator or line end behind the field. */
static Word take_field(char separator, Word *rest)
{
    const char *at = rest->start, *end = rest->end;
    while (at < end && char_is_blank(*at) && (*at != separator || separator == SEPARATOR_BLANKS))
        at++;
    const char *start = at, *close = at < end && *at == '"' ? closing_quote(at, end) : NULL;
    const bool comment = (separator == SEPARATOR_BLANKS) && word_starts_comment((Word){at, end});
    if (comment)
        separator = SEPARATOR_NONE;
    for (at = close ? close + 1 : at; at < end && !ends_field(*at, separator);)
        at++;
    rest->start = at;
    const Word field = word_trim((Word){start, comment ? start : at});
    return close && close + 1 == field.end ? word_trim((Word){start + 1, close}) : field;
}

/* A marker that is a whole field, like the # over a column of row numbers, starts no comment. */
static bool starts_comment(char separator, Word rest)
{
    while (rest.start < rest.end && *rest.start == ' ')
        rest.start++;
    if (!word_starts_comment(rest))
        return false;
    const char *after = rest.start + (*rest.start == '-' || *rest.start == '/' ? 2 : 1);
    return after == rest.end || *after != separator || (unsigned char)separator <= ' ';
}

bool table_next_row(char separator, Word *rest, Row *row)
{
    while (!word_is_empty(*rest) && !row->pool->failed) {
        if (starts_comment(separator, *rest)) {
            (void)word_next_line(rest);
            continue;
        }
        row->start = rest->start;
        row->count = row->first = row->last = 0;
        do {
            const Word field = take_field(separator, rest);
            if (separator != SEPARATOR_BLANKS || !word_is_empty(field))
                table_add_field(row, field);
        } while (!word_is_empty(*rest) && *rest->start++ != '\n');
        if (row->last > 0)
            return !row->pool->failed;
    }
    return false;
}

static bool parse_with_comma(Word field, double *value)
{
    char text[LONGEST_NUMBER];
    const char *comma = word_find(field, ',');
    const size_t length = (size_t)(field.end - field.start);
    if (!comma || length > sizeof text)
        return false;
    memcpy(text, field.start, length);
    text[comma - field.start] = '.';
    return word_number((Word){text, text + length}, value);
}

bool table_is_number(Word field)
{
    double value;
    return parse_with_comma(field, &value) || word_number(field, &value);
}

/* Whether a number with a comma looks like 12,345. */
static bool may_be_thousands(Word field)
{
    field.start += *field.start == '-' || *field.start == '+';
    const char *comma = word_find(field, ',');
    long long digits;
    return comma > field.start && comma - field.start <= 3 && *field.start != '0' &&
           field.end - comma == 4 && word_count((Word){comma + 1, field.end}, &digits);
}

Status table_store(Table *table, Word field, Array *array, int64_t index, Error *error)
{
    const char *path = table->request->file->path;
    double *value = &array->values[index];
    if (index + 1 == table->request->sought)
        array->found = word_locate(path, table->text, field.start);
    if (word_is_empty(field)) {
        *value = NAN;
    } else if (parse_with_comma(field, value)) {
        if (!table->comma.start)
            table->comma = field;
        if (!table->decimal_comma.start && !may_be_thousands(field))
            table->decimal_comma = field;
    } else if (!word_number(field, value)) {
        return array_refuse_word(path, table->text, field, error);
    } else if (!table->point.start && word_find(field, '.')) {
        table->point = field;
    }
    return STATUS_OK;
}

Status table_check_marks(const Table *table, Error *error)
{
    /* Semicolons are what spreadsheets write where the comma is the decimal mark. */
    if (!table->comma.start ||
        (!table->point.start && (table->decimal_comma.start || table->separator == ';')))
        return STATUS_OK;
    const char *path = table->request->file->path;
    const Location where = word_locate(path, table->text, table->comma.start);
    if (table->point.start)
        return FAIL_INPUT(error, where,
                          "'%s' has a comma, but '%s' on line %d has a point; use one decimal "
                          "mark throughout, and no thousands separator",
                          SHOWN(table->comma), SHOWN(table->point),
                          word_locate(path, table->text, table->point.start).line);
    return FAIL_INPUT(error, where,
                      "the comma in '%s' may be a decimal mark or a thousands separator; write "
                      "the numbers with decimal points, and no thousands separator",
                      SHOWN(table->comma));
}
