/* Formulas as a case file writes them, and the constants that they may use. */
#include "case/reader.h"
#include "case/source.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Whether the first comma outside all parentheses has a blank after it. */
static bool looks_like_a_list(const char *text)
{
    for (int open = 0; *text; text++) {
        open += (*text == '(') - (*text == ')');
        if (*text == ',' && open == 0)
            return source_is_blank(text[1]);
    }
    return false;
}

static bool looks_like_a_file(const char *text)
{
    const char *dot = strrchr(text, '.');
    if (!dot || char_is_digit(*text) || strchr(text, '('))
        return false;
    const size_t letters = strspn(dot + 1, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return letters >= 2 && dot[1 + letters] == '\0';
}

/* Explains the faults that are not really a formula's. */
static Status check_intent(CaseReader *reader, const Node *node)
{
    if (looks_like_a_list(node->text))
        return REFUSE(reader, node, "'%s' takes one value here, not %s; a list stands in [ ]",
                      SHORTENED(node->key), DESCRIBED(node));
    if (words_match(WORDS_EXACT, node) >= 0)
        return REFUSE(reader, node, "the word 'exact' can only be the whole value of a condition");
    const char *bare = node->text + strspn(node->text, "+-");
    if (strcasecmp(bare, ".nan") == 0 || strcasecmp(bare, ".inf") == 0)
        return REFUSE(reader, node, "'%s' must be finite, but it is %s", SHORTENED(node->key),
                      DESCRIBED(node));
    if (looks_like_a_file(node->text))
        return REFUSE(reader, node, "%s is no formula; a field is read from a file as {file: %s}",
                      DESCRIBED(node), SHORTENED(node->text));
    return STATUS_OK;
}

/* formula_parse counts columns as if the text were on one line, but YAML may have folded it from
 * several. This moves the place at the head of its message to where the fault is in the file. */
static void unfold_error(CaseReader *reader, const char *value, Location start)
{
    char head[MESSAGE_SIZE], *rest;
    const size_t length = (size_t)snprintf(head, sizeof head, "%s:%d:", start.file, start.line);
    if (length >= sizeof head || strncmp(reader->error->message, head, length) != 0)
        return;
    const long column = strtol(reader->error->message + length, &rest, 10);
    if (column < start.column || strncmp(rest, ": ", 2) != 0)
        return;
    TextCursor cursor = {reader->text, 1, 1};
    source_seek(&cursor, start.line, start.column);
    source_follow(&cursor, value, (size_t)(column - start.column));
    error_write(reader->error, (Location){start.file, cursor.line, cursor.column}, "%s", rest + 2);
}

Status case_read_formula(CaseReader *reader, Pool *pool, const Node *node, const Formula **formula)
{
    if (!node)
        return STATUS_OK;
    TRY(case_expect_kind(reader, node, NODE_SCALAR, "a number or a formula"));
    Location start = node->where;
    start.column += node->quoted && start.line > 0;
    const Status status = formula_parse(pool, node->text, reader->constants, reader->constant_count,
                                        start, reader->warnings, formula, reader->error);
    if (status == STATUS_INPUT) {
        TRY(check_intent(reader, node));
        if (start.line > 0)
            unfold_error(reader, node->text, start);
    }
    TRY(status);
    reader->operations += formula_size(*formula);
    if (reader->operations > CASE_MAX_OPERATIONS)
        return REFUSE(reader, node,
                      "with their constants written out, the formulas up to this one pass the "
                      "limit of %d operations; give what blocks share once, at the top level",
                      CASE_MAX_OPERATIONS);
    return STATUS_OK;
}

Status case_read_constants(CaseReader *reader, const Node *map)
{
    TRY(case_expect_kind(reader, map, NODE_MAP, "a mapping such as {length: 100 m}"));
    if (!map)
        return STATUS_OK;
    if (map->count > CASE_MAX_CONSTANTS)
        return REFUSE(reader, map, "there are %d constants; the limit is %d", map->count,
                      CASE_MAX_CONSTANTS);
    Constant *constants = NEW(reader->scratch, Constant, map->count);
    TRY(pool_status(reader->scratch, reader->error));
    reader->constants = constants;
    for (int i = 0; i < map->count; i++) {
        const Node *entry = &map->items[i], name = {.text = entry->key};
        if (!formula_name_is_free(entry->key) || words_match(WORDS_EXACT, &name) >= 0 ||
            words_match(WORDS_AUTO, &name) >= 0)
            return FAIL_INPUT(reader->error, entry->key_where,
                              "a constant cannot be called '%s'; take a name of letters, digits "
                              "and _ that is no coordinate, function or reserved word",
                              SHORTENED(entry->key));
        constants[i].name = entry->key;
        TRY(case_read_formula(reader, reader->pool, entry, &constants[i].formula));
        reader->constant_count++;
    }
    return STATUS_OK;
}
