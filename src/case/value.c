/* Shapes, texts and numbers. */
#include "base/file.h"
#include "base/number.h"
#include "case/reader.h"

#include <string.h>

static bool has_halved_number(const Node *list)
{
    for (int i = 1; list->kind == NODE_LIST && i < list->count; i++)
        if (list->items[i].joined &&
            node_halves_number(list->items[i - 1].text, list->items[i].text))
            return true;
    return false;
}

Status case_refuse_shape(CaseReader *reader, const Node *node, const char *wanted)
{
    return REFUSE(reader, node, "'%s' must be %s, but it is %s%s", SHORTENED(node->key), wanted,
                  DESCRIBED(node),
                  has_halved_number(node) ? "; a comma separates items, so write 1.5 for 1,5" : "");
}

Status case_expect_kind(CaseReader *reader, const Node *node, NodeKind kind, const char *wanted)
{
    if (!node || node->kind == kind || (node->kind == NODE_EMPTY && kind != NODE_SCALAR))
        return STATUS_OK;
    return case_refuse_shape(reader, node, wanted);
}

Status case_expect_list(CaseReader *reader, const Node *node, int least, int most,
                        const char *wanted)
{
    if (!node || (node->kind == NODE_LIST && node->count >= least && node->count <= most))
        return STATUS_OK;
    return case_refuse_shape(reader, node, wanted);
}

Status case_require(CaseReader *reader, const Node *map, const char *owner, const char *key,
                    const char *example, const Node **value)
{
    *value = node_find(map, key);
    if (*value)
        return STATUS_OK;
    return REFUSE(reader, map, "%s needs '%s', as in %s: %s", owner, key, key, example);
}

Status case_exclude(CaseReader *reader, const Node *map, const char *a, const char *b)
{
    const Node *first = node_find(map, a), *second = node_find(map, b);
    if (!first || !second)
        return STATUS_OK;
    return FAIL_INPUT(reader->error, (first > second ? first : second)->key_where,
                      "'%s' and '%s' exclude each other; keep one", a, b);
}

int case_items(const Node *node, const Node **items)
{
    const bool list = node && node->kind == NODE_LIST;
    *items = list ? node->items : node;
    return list ? node->count : node != NULL;
}

Status case_read_text(CaseReader *reader, const Node *node, const char **text)
{
    if (!node)
        return STATUS_OK;
    if (node->kind != NODE_SCALAR || !*node->text)
        return case_refuse_shape(reader, node, "a text");
    *text = pool_text(reader->pool, node->text);
    return pool_status(reader->pool, reader->error);
}

Status case_read_path(CaseReader *reader, const Node *node, const char **path)
{
    if (!node)
        return STATUS_OK;
    if (node->kind != NODE_SCALAR || !*node->text || strpbrk(node->text, "\t\n"))
        return case_refuse_shape(reader, node, "a path, with / between its parts");
    *path = path_beside(reader->pool, reader->problem->path, node->text);
    return pool_status(reader->pool, reader->error);
}

Status case_keep_name(CaseReader *reader, const char *name, Location where, const char **kept)
{
    if (!*name || strlen(name) > CASE_MAX_NAME || strpbrk(name, "\t\n"))
        return FAIL_INPUT(reader->error, where,
                          "a name must be one line of 1 to %d bytes, but this is '%s'",
                          CASE_MAX_NAME, SHORTENED(name));
    *kept = pool_text(reader->pool, name);
    return pool_status(reader->pool, reader->error);
}

static Status evaluate(CaseReader *reader, const Node *node, double *value)
{
    TRY(case_expect_kind(reader, node, NODE_SCALAR, "a number"));
    const char *end = node->text + strlen(node->text);
    if (number_parse(node->text, end, value) == end)
        return STATUS_OK;
    SCRATCH(scratch);
    const Formula *formula = NULL;
    TRY(case_read_formula(reader, &scratch, node, &formula));
    if (!formula_is_constant(formula, value))
        return case_refuse_shape(reader, node, "a number that does not depend on x, y or z");
    return STATUS_OK;
}

/* Shows a formula's value too, unless that would only repeat its text. */
static Status refuse_value(CaseReader *reader, const Node *node, const char *wanted, double value)
{
    const char *number = NUMBER_TEXT(value);
    const bool same = strcmp(number, node->text) == 0;
    return REFUSE(reader, node, "'%s' must be %s, but it is %s%s%s", SHORTENED(node->key), wanted,
                  same ? "" : DESCRIBED(node), same ? "" : " = ", number);
}

Status case_read_number(CaseReader *reader, const Node *node, Sign sign, double *value)
{
    if (!node)
        return STATUS_OK;
    TRY(evaluate(reader, node, value));
    if (!isfinite(*value))
        return refuse_value(reader, node, "a finite number", *value);
    if (sign == POSITIVE && *value <= 0)
        return refuse_value(reader, node, "positive", *value);
    if (sign == NOT_NEGATIVE && *value < 0)
        return refuse_value(reader, node, "zero or positive", *value);
    return STATUS_OK;
}

Status case_read_count(CaseReader *reader, const Node *node, int least, int most, int *count)
{
    if (!node)
        return STATUS_OK;
    double value = 0;
    TRY(case_read_number(reader, node, ANY_SIGN, &value));
    /* A count such as 0.3/0.1 is whole but for rounding. */
    const double whole = round(value);
    if (fabs(value - whole) > 1e-13 * fabs(value) || whole < least || whole > most) {
        const char *wanted =
            pool_format(reader->scratch, "a whole number from %d to %d", least, most);
        TRY(pool_status(reader->scratch, reader->error));
        return refuse_value(reader, node, wanted, value);
    }
    *count = (int)whole;
    return STATUS_OK;
}

Status case_read_counts(CaseReader *reader, const Node *node, int most, int *counts, int *given)
{
    const Node *items;
    *given = case_items(node, &items);
    if (*given < 1 || *given > most)
        return case_refuse_shape(reader, node,
                                 most == 2 ? "a count, or a list of two for the tangential axes"
                                           : "a count, or a list with one per axis");
    for (int axis = 0; axis < most; axis++) {
        counts[axis] = axis > 0 && *given == 1 ? counts[0] : 1;
        if (axis < *given)
            TRY(case_read_count(reader, &items[axis], 1, CASE_MAX_AXIS_CELLS, &counts[axis]));
    }
    return STATUS_OK;
}

Status case_read_vector(CaseReader *reader, const Node *node, CaseVector *vector)
{
    if (!node)
        return STATUS_OK;
    TRY(case_expect_list(reader, node, 2, 3, "[x, y] or [x, y, z]"));
    *vector = (CaseVector){.count = node->count, .where = node->where};
    for (int axis = 0; axis < node->count; axis++)
        TRY(case_read_number(reader, &node->items[axis], ANY_SIGN, &vector->value.x[axis]));
    return STATUS_OK;
}
