#include "field/word.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static size_t word_length(Word word)
{
    return (size_t)(word.end - word.start);
}

Word word_of(const char *text)
{
    return (Word){text, text + strlen(text)};
}

static bool is_no_break_space(const char *at)
{
    return at[0] == '\xc2' && at[1] == '\xa0';
}

Word word_trim(Word word)
{
    for (;;) {
        const size_t length = word_length(word);
        if (length >= 1 && char_is_blank(word.start[0]))
            word.start++;
        else if (length >= 1 && char_is_blank(word.end[-1]))
            word.end--;
        else if (length >= 2 && is_no_break_space(word.start))
            word.start += 2;
        else if (length >= 2 && is_no_break_space(word.end - 2))
            word.end -= 2;
        else
            return word;
    }
}

const char *word_find(Word word, char c)
{
    return word_is_empty(word) ? NULL : memchr(word.start, c, word_length(word));
}

Word word_next_line(Word *rest)
{
    const char *stop = word_find(*rest, '\n');
    const Word line = {rest->start, stop ? stop : rest->end};
    rest->start = stop ? stop + 1 : rest->end;
    return line;
}

Word word_next(Word *rest)
{
    const char *at = rest->start;
    while (at < rest->end && char_is_blank(*at))
        at++;
    const char *start = at;
    while (at < rest->end && !char_is_blank(*at))
        at++;
    rest->start = at;
    return (Word){start, at};
}

bool word_equal(Word a, Word b)
{
    if (word_length(a) != word_length(b))
        return false;
    for (; a.start < a.end; a.start++, b.start++)
        if (*a.start != *b.start && !(char_is_letter(*a.start) && (*a.start ^ *b.start) == 0x20))
            return false;
    return true;
}

bool word_is(Word word, const char *text)
{
    return word_equal(word, word_of(text));
}

bool word_is_among(Word word, const char *list)
{
    const size_t length = word_length(word);
    for (const char *at = list;; at++) {
        if (*at > ' ')
            continue;
        if ((size_t)(at - list) == length && word_equal(word, (Word){list, at}))
            return true;
        if (!*at)
            return false;
        list = at + 1;
    }
}

bool word_number(Word word, double *value)
{
    if (word_is_empty(word))
        return false;
    if (number_parse(word.start, word.end, value) == word.end)
        return true;
    if (word_is_among(word, "nan -nan +nan na n/a #n/a"))
        *value = NAN;
    else if (word_is_among(word, "inf -inf +inf infinity -infinity"))
        *value = *word.start == '-' ? -INFINITY : INFINITY;
    else if (word_is_among(word, "true false"))
        *value = word_is(word, "true");
    else
        return false;
    return true;
}

bool word_count(Word word, long long *count)
{
    const long long most = 1000000000000000;
    *count = 0;
    for (const char *at = word.start; at < word.end; at++) {
        if (!char_is_digit(*at))
            return false;
        *count = *count < most / 10 ? 10 * *count + (*at - '0') : most;
    }
    return !word_is_empty(word);
}

bool word_starts_comment(Word word)
{
    if (word_is_empty(word))
        return false;
    const char first = word.start[0];
    if (first == '#') { /* unless a spreadsheet marks a failed cell */
        Word name = {word.start + 1, word.start + 1};
        while (name.end<word.end && * name.end> ' ' && !strchr(",;|", *name.end))
            name.end++;
        return !word_is_among(name, "N/A DIV/0! VALUE! REF! NUM! NAME? NULL!");
    }
    const bool doubled = word_length(word) >= 2 && word.start[1] == first;
    return first == '%' || first == '!' || (doubled && (first == '-' || first == '/'));
}

Location word_locate(const char *path, const char *text, const char *at)
{
    Location where = {path, 1, 1};
    for (; text < at && where.line < 1 << 30 && where.column < 1 << 30; text++) {
        where.line += *text == '\n';
        where.column = *text == '\n' ? 1 : where.column + !char_continues(*text);
    }
    return where;
}

const char *word_show(Word word, char text[WORD_SHOWN_SIZE])
{
    size_t length = word_length(word);
    const bool cut = length >= WORD_SHOWN_SIZE;
    if (cut)
        for (length = WORD_SHOWN_SIZE - 4; length > 0 && char_continues(word.start[length]);)
            length--;
    for (size_t i = 0; i < length; i++)
        text[i] = (char)((unsigned char)word.start[i] < ' ' ? ' ' : word.start[i]);
    (void)snprintf(text + length, WORD_SHOWN_SIZE - length, "%s", cut ? "..." : "");
    return text;
}

void word_list_add(WordList *list, Word word)
{
    if (list->count > WORD_LIST_SIZE)
        return;
    for (int i = 0; i < list->count; i++)
        if (word_equal(list->words[i], word))
            return;
    const bool fits = list->count < WORD_LIST_SIZE;
    if (fits)
        list->words[list->count] = word;
    const size_t used = strlen(list->text);
    (void)snprintf(list->text + used, sizeof list->text - used, "%s%s", list->count ? ", " : "",
                   fits ? SHOWN(word) : "...");
    list->count++;
}
