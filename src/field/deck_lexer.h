/* The tokens of an Eclipse deck, and the files that they come from. */
#ifndef FMSOLVE_FIELD_DECK_LEXER_H
#define FMSOLVE_FIELD_DECK_LEXER_H

#include "field/word.h"

typedef struct {
    const char *path;
    Word text; /* followed by NUL */
} DeckFile;

typedef enum {
    TOKEN_END,
    TOKEN_SLASH, /* ends a record; the rest of its line is a comment */
    TOKEN_NAME,  /* starts with a letter */
    TOKEN_QUOTED,
    TOKEN_VALUE /* anything else: 1.5, 3*1.5, 3*, nan */
} TokenKind;

typedef struct {
    TokenKind kind;
    Word word; /* without quotes */
    bool starts_line;
    const char *star; /* the first in a value, or NULL */
} Token;

/* `token` is the one in hand, and `at` lies behind it. */
typedef struct {
    const DeckFile *file;
    const char *at;
    Token token;
    const char *ignored; /* the first text behind a slash that looks like a record, or NULL */
} Lexer;

/* A lexer with the first token from `at` in hand. */
Lexer lexer_start(const DeckFile *file, const char *at);

/* Passes over blanks, commas, comments and SKIP … ENDSKIP, to the next token. */
void lexer_advance(Lexer *lexer);

/* Passes over the line of free text behind the token in hand. */
void lexer_skip_title(Lexer *lexer);

/* Widens the token in hand to an unquoted path, whose slashes end no record. */
void lexer_take_path(Lexer *lexer);

/* Splits n*value. Without a star the count is 1; in n* the value is empty. False if the count is
 * not a positive integer. */
bool token_repeat(Token token, long long *count, Word *value);

static inline Location deck_locate(const DeckFile *file, const char *at)
{
    return word_locate(file->path, file->text.start, at);
}

#endif
