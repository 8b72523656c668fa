/* Numbers between blanks and line ends, with comments. */
#include "base/number.h"
#include "field/array.h"

/* A spreadsheet puts one tab between values and nothing else, where a program pads its columns. */
static bool is_tab_separated(Word line)
{
    return word_find(line, '\t') && !word_find(line, ' ');
}

bool plain_recognise(Word content)
{
    Word line;
    do {
        if (word_is_empty(content))
            return true;
        line = word_trim(word_next_line(&content));
    } while (word_is_empty(line) || word_starts_comment(line));
    if (is_tab_separated(line) || word_find(content, ',') || word_find(content, ';'))
        return false;
    /* A title may start with a number, but hardly with two. */
    double value;
    for (int i = 0; i < 2 && !word_is_empty(line); i++) {
        const Word word = word_next(&line);
        if (!word_number(word, &value))
            return word_starts_comment(word);
    }
    return true;
}

static bool separates(char c)
{
    return (unsigned char)c <= ' ';
}

/* An upper bound on the number of values. */
static int64_t count_words(Word text)
{
    int64_t count = 1;
    for (const char *at = text.start + 1; at < text.end; at++)
        count += separates(at[-1]) > separates(at[0]);
    return count;
}

typedef struct {
    int64_t count, width, values_before; /* of the lines with values */
    bool even;
} Lines;

static void end_line(Lines *lines, int64_t values)
{
    const int64_t width = values - lines->values_before;
    if (width == 0)
        return;
    lines->even = lines->count == 0 || (lines->even && width == lines->width);
    lines->width = width;
    lines->values_before = values;
    lines->count++;
}

Status plain_read(Pool *pool, const ArrayRequest *request, Word content, Array *array, Error *error)
{
    const char *path = request->file->path, *end = content.end;
    TRY(array_allocate(pool, request, count_words(content), array, error));
    int64_t count = 0;
    Lines lines = {0};
    for (const char *at = content.start; at < end;) {
        if (separates(*at)) {
            if (*at++ == '\n')
                end_line(&lines, count);
            continue;
        }
        double value;
        const char *after = number_parse(at, end, &value);
        if (!after || !separates(*after)) {
            if (word_starts_comment((Word){at, end})) {
                at = word_next_line(&(Word){at, end}).end;
                continue;
            }
            for (after = at; !separates(*after);)
                after++;
            if (!word_number(word_trim((Word){at, after}), &value))
                return array_refuse_word(path, content.start, (Word){at, after}, error);
        }
        array->values[count++] = value;
        if (count == request->sought)
            array->found = word_locate(path, content.start, at);
        at = after;
    }
    end_line(&lines, count);
    array->count = count;
    array->kind = lines.even && lines.count > 1 && lines.width > 1 ? SHAPE_LINES : SHAPE_FLAT;
    array->rank = 2;
    array->shape[0] = lines.width;
    array->shape[1] = lines.count;
    return STATUS_OK;
}
