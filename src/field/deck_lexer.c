#include "field/deck_lexer.h"

#include <string.h>

static bool starts_comment(const char *at)
{
    return at[0] == '-' && at[1] == '-';
}

static bool separates(char c)
{
    return (unsigned char)c <= ' ' || c == ',';
}

static const char *line_end(const char *at)
{
    return at + strcspn(at, "\n");
}

static const char *token_end(const char *at, const char **star)
{
    for (*star = NULL;; at++) {
        if ((unsigned char)*at > '/' || *at == '.')
            continue;
        if (separates(*at) || *at == '/' || starts_comment(at))
            return at;
        if (*at == '*' && !*star)
            *star = at;
    }
}

/* Passes the rest of the line behind a slash. A second slash alone still counts, since a list of
 * records is often closed on the line of its last. */
static const char *pass_slash(Lexer *lexer, const char *at)
{
    const char *stop = at;
    while (*stop && *stop != '\n' && !starts_comment(stop))
        stop++;
    const Word rest = word_trim((Word){at, stop});
    if (word_is(rest, "/") && rest.start > at)
        return at;
    if (!lexer->ignored && rest.end - rest.start > 1 && rest.end[-1] == '/' && *rest.start != '/')
        lexer->ignored = rest.start;
    return line_end(stop);
}

static void read_token(Lexer *lexer, bool starts_line)
{
    const char *at = lexer->at;
    while (*at && (separates(*at) || starts_comment(at) || (*at == '#' && starts_line))) {
        starts_line = starts_line || *at == '\n';
        at = separates(*at) ? at + 1 : line_end(at);
    }
    Token *token = &lexer->token;
    *token = (Token){TOKEN_END, {at, at}, starts_line, NULL};
    if (*at == '/') {
        token->kind = TOKEN_SLASH;
        token->word.end = at + 1;
        at = pass_slash(lexer, at + 1);
    } else if (*at == '\'' || *at == '"') {
        const char *close = at + 1 + strcspn(at + 1, *at == '"' ? "\"\n" : "'\n");
        token->kind = TOKEN_QUOTED;
        token->word = word_trim((Word){at + 1, close});
        at = *close == *at ? close + 1 : close;
    } else if (*at) {
        token->word.end = token_end(at, &token->star);
        const bool name = char_is_letter(*at) && !word_is_among(token->word, "nan inf");
        token->kind = name ? TOKEN_NAME : TOKEN_VALUE;
        at = token->word.end;
    }
    lexer->at = at;
}

/* Whether the token is one of these keywords. */
static bool is_keyword(Token token, const char *list)
{
    return token.kind == TOKEN_NAME && token.starts_line && word_is_among(token.word, list);
}

static void next_token(Lexer *lexer, bool starts_line)
{
    read_token(lexer, starts_line);
    /* The deck is read as Eclipse 100 reads it. */
    while (is_keyword(lexer->token, "SKIP SKIP100 SKIP300 ENDSKIP")) {
        if (!is_keyword(lexer->token, "SKIP300 ENDSKIP")) {
            while (lexer->token.kind != TOKEN_END && !is_keyword(lexer->token, "ENDSKIP")) {
                lexer->at = line_end(lexer->at);
                read_token(lexer, false);
            }
        }
        read_token(lexer, false);
    }
}

Lexer lexer_start(const DeckFile *file, const char *at)
{
    Lexer lexer = {.file = file, .at = at};
    next_token(&lexer, at == file->text.start);
    return lexer;
}

void lexer_advance(Lexer *lexer)
{
    next_token(lexer, false);
}

void lexer_skip_title(Lexer *lexer)
{
    read_token(lexer, false);
    lexer->at = line_end(lexer->at);
    lexer_advance(lexer);
}

void lexer_take_path(Lexer *lexer)
{
    Token *token = &lexer->token;
    if (token->kind == TOKEN_QUOTED || token->kind == TOKEN_END)
        return;
    const char *end = token->word.start;
    while ((unsigned char)*end > ' ')
        end++;
    lexer->at = token->word.end = end[-1] == '/' ? end - 1 : end;
    token->kind = TOKEN_QUOTED;
}

bool token_repeat(Token token, long long *count, Word *value)
{
    *count = 1;
    *value = token.word;
    if (token.kind != TOKEN_VALUE || !token.star)
        return true;
    value->start = token.star + 1;
    return token.star == token.word.start ||
           (word_count((Word){token.word.start, token.star}, count) && *count > 0);
}
