/* Stretches of an array file's text. Nothing here depends on the locale. */
#ifndef FMSOLVE_FIELD_WORD_H
#define FMSOLVE_FIELD_WORD_H

#include "base/character.h"
#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *start, *end;
} Word;

static inline bool char_starts_number(char c)
{
    return char_is_digit(c) || c == '-' || c == '+' || c == '.';
}

/* A space, a tab or a page break; not a line end. */
static inline bool char_is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

static inline bool word_is_empty(Word word)
{
    return word.start == word.end;
}

Word word_of(const char *text);
Word word_trim(Word word);

/* The first `c` in the word, or NULL. */
const char *word_find(Word word, char c);

/* Take the next line, or the next run without blanks, off the front of *rest. */
Word word_next_line(Word *rest);
Word word_next(Word *rest);

/* These ignore letter case. `list` has its names between single spaces. */
bool word_equal(Word a, Word b);
bool word_is(Word word, const char *text);
bool word_is_among(Word word, const char *list);

/* Whether the whole word is a number, or one of the usual names for no data, infinity or truth. */
bool word_number(Word word, double *value);

/* Whether the whole word is digits. A value beyond 10¹⁵ comes out as that. */
bool word_count(Word word, long long *count);

/* Whether a comment starts here, in a file of numbers: # % ! -- or two slashes. */
bool word_starts_comment(Word word);

/* The line and column of `at`. It counts lines, so it is for messages only. */
Location word_locate(const char *path, const char *text, const char *at);

/* The word as an argument for a message: printable, and cut short if it is long. */
enum { WORD_SHOWN_SIZE = 48 };
const char *word_show(Word word, char text[WORD_SHOWN_SIZE]);
#define SHOWN(word) word_show(word, (char[WORD_SHOWN_SIZE]){0})

/* Names for a message, joined by commas: each once, and as many as fit. Starts zeroed. */
enum { WORD_LIST_SIZE = 12 };
typedef struct {
    Word words[WORD_LIST_SIZE];
    int count; /* one more than the size once a name has been left out */
    char text[(WORD_LIST_SIZE + 1) * (WORD_SHOWN_SIZE + 2)];
} WordList;
void word_list_add(WordList *list, Word word);

#endif
