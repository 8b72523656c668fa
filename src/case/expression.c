/* Formulas as a case file writes them, and the constants that they may use. */
#include "case/reader.h"
#include "case/source.h"

#include <string.h>

/* The first comma outside all parentheses, or NULL. */
static const char *loose_comma(const char *text)
{
    for (int open = 0; *text; text++) {
        open += (*text == '(') - (*text == ')');
        if (*text == ',' && open == 0)
            return text;
    }
    return NULL;
}

static bool looks_like_a_file(const char *text)
{
    const char *dot = strrchr(text, '.');
    if (!dot || dot == text || source_is_digit(dot[-1]) || strchr(text, '('))
        return false;
    const size_t letters = strspn(dot + 1, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return letters >= 2 && dot[1 + letters] == '\0';
}

/* Explains the faults that are not really a formula's. */
static Status check_intent(CaseReader *reader, const Node *node)
{
    const char *comma = loose_comma(node->text);
    if (comma && comma > node->text && source_is_digit(comma[-1]) && source_is_digit(comma[1]))
        return REFUSE(reader, node,
                      "the comma in %s is ambiguous; write a number with a decimal point and no "
                      "thousands separator, and a list in [ ]",
                      DESCRIBED(node));
    if (comma)
        return REFUSE(reader, node, "'%s' takes one value here, not %s; a list stands in [ ]",
                      SHORTENED(node->key), DESCRIBED(node));
    if (words_match(WORDS_EXACT, node) >= 0)
        return REFUSE(reader, node, "the word 'exact' can only be the whole value of a condition");
    if (looks_like_a_file(node->text))
        return REFUSE(reader, node, "%s is no formula; a field is read from a file as {file: %s}",
                      DESCRIBED(node), SHORTENED(node->text));
    return STATUS_OK;
}

Status case_read_formula(CaseReader *reader, Pool *pool, const Node *node, const Formula **formula)
{
    if (!node)
        return STATUS_OK;
    TRY(case_expect_kind(reader, node, NODE_SCALAR, "a number or a formula"));
    Location where = node->where;
    where.column += node->quoted && where.column > 0;
    const Status status = formula_parse(pool, node->text, reader->constants, reader->constant_count,
                                        where, formula, reader->error);
    if (status == STATUS_INPUT)
        TRY(check_intent(reader, node));
    return status;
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
