/* --set PATH=VALUE. Nodes may be shared through aliases, so an edit copies what it passes. */
#include "base/suggest.h"
#include "case/caps.h"
#include "case/source.h"
#include "case/words.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Pool *pool;
    Warnings *warnings;
    Error *error;
    Location where;
    Node value;
} Edit;

/* What a path calls an item: its key in a mapping, its `name` in a list. May be NULL. */
static const char *item_name(const Node *parent, int i)
{
    if (parent->kind == NODE_MAP)
        return parent->items[i].key;
    const Node *name = node_find(&parent->items[i], "name");
    return name ? name->text : NULL;
}

/* The item that the path starts with, or −1. Names may hold dots, so the longest wins. */
static int find_named(const Node *parent, const char *path, size_t *length)
{
    int found = -1;
    for (int i = 0; i < parent->count; i++) {
        const char *name = item_name(parent, i);
        const size_t size = name ? strlen(name) : 0;
        if (name && size >= *length && strncmp(path, name, size) == 0 && strchr(".", path[size])) {
            found = i;
            *length = size;
        }
    }
    return found;
}

static const char *closest_name(const Edit *edit, const Node *parent, const char *word)
{
    const char **names = NEW(edit->pool, const char *, parent->count);
    int count = 0;
    for (int i = 0; names && i < parent->count; i++)
        if (item_name(parent, i))
            names[count++] = item_name(parent, i);
    return suggest(word, names, count);
}

/* The keys of `expect` are summary paths, with dots of their own: a new one runs to the end of the
 * setting's path, or to a bound there. */
static size_t expectation_length(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && words_find(KEYS_EXPECTATION, dot + 1) >= 0 ? (size_t)(dot - path) : strlen(path);
}

static bool is_index(const char *word)
{
    return word[strspn(word, "0123456789")] == '\0' && strlen(word) < 9;
}

/* The item that a path starts with, the `word` that names it, and the `rest`, which is NULL at the
 * end. *index is parent->count for an item that is not there yet. */
static Status find_item(const Edit *edit, const Node *parent, const char *path, int depth,
                        int *index, const char **word, const char **rest)
{
    const bool expectation = depth == 1 && strcmp(parent->key, "expect") == 0;
    size_t length = expectation ? expectation_length(path) : strcspn(path, ".");
    *index = find_named(parent, path, &length);
    *word = pool_format(edit->pool, "%.*s", (int)length, path);
    *rest = path[length] ? path + length + 1 : NULL;
    TRY(pool_status(edit->pool, edit->error));
    if (*index >= 0)
        return STATUS_OK;
    if (length == 0 || strchr(*word, '[') || depth >= CASE_MAX_DEPTH)
        return FAIL_INPUT(edit->error, edit->where,
                          "a path is up to %d keys, names or indices with a dot between them, as "
                          "in blocks.0.cells",
                          CASE_MAX_DEPTH);
    *index = parent->count;
    if (parent->kind == NODE_MAP)
        return STATUS_OK;
    *index = is_index(*word) ? (int)strtol(*word, NULL, 10) : -1;
    if (*index >= 0 && *index <= parent->count)
        return STATUS_OK;
    return FAIL_INPUT(edit->error, edit->where,
                      "'%s' has no item '%s'; give the name of one, or an index from 0 to %d, the "
                      "last of which adds an item%s",
                      parent->key, SHORTENED(*word), parent->count,
                      DID_YOU_MEAN(closest_name(edit, parent, *word)));
}

static Status edit_node(const Edit *edit, Node *node, const char *path, int depth)
{
    /* `mortar: auto` and `inner_mortar: exact` say no more than an empty mapping. */
    const bool automatic = strstr(node->key, "mortar") && (words_match(WORDS_AUTO, node) >= 0 ||
                                                           words_match(WORDS_EXACT, node) >= 0);
    if (automatic || node->kind == NODE_EMPTY || node->kind == NODE_NULL) {
        node->text = "";
        const bool list = depth == 1 && (strcmp(node->key, "blocks") == 0 ||
                                         strcmp(node->key, "interfaces") == 0);
        node->kind = list ? NODE_LIST : NODE_MAP;
    }
    if (node->kind == NODE_SCALAR)
        return FAIL_INPUT(edit->error, edit->where,
                          "'%s' is %s, which has no part '%s'; set it as a whole", node->key,
                          DESCRIBED(node), SHORTENED(path));
    int index;
    const char *word, *rest;
    TRY(find_item(edit, node, path, depth, &index, &word, &rest));
    const bool is_new = index == node->count, removes = edit->value.kind == NODE_NULL;
    if (is_new && removes) {
        warn(edit->warnings, edit->where, "there is no '%s' to remove%s", SHORTENED(word),
             DID_YOU_MEAN(closest_name(edit, node, word)));
        return STATUS_OK;
    }

    Node *items = NEW(edit->pool, Node, node->count + 1);
    TRY(pool_status(edit->pool, edit->error));
    for (int i = 0, kept = 0; i < node->count; i++)
        if (i != index || rest || !removes)
            items[kept++] = node->items[i];
    node->items = items;
    node->count += is_new - (removes && !rest);
    const char *key = node->kind == NODE_MAP ? word : node->key;
    if (is_new)
        items[index] =
            (Node){.text = "", .key = key, .where = edit->where, .key_where = edit->where};
    if (rest)
        return edit_node(edit, &items[index], rest, depth + 1);
    if (!removes) {
        items[index] = edit->value;
        items[index].key = key;
    }
    return STATUS_OK;
}

Status node_apply_setting(Pool *pool, Pool *lasting, const char *setting, Node *root,
                          Warnings *warnings, Error *error)
{
    const char *text, *option = pool_format(pool, "%s: --set", root->where.file);
    TRY(pool_status(pool, error));
    TRY(source_prepare(pool, setting, strlen(setting), option, warnings, &text, error));
    const char *label = pool_format(lasting, "%s %s", option, SHORTENED(text));
    TRY(pool_status(lasting, error));
    Edit edit = {.pool = pool, .warnings = warnings, .error = error, .where = {.file = label}};

    const char *equals = strchr(text, '=');
    if (!equals)
        return FAIL_INPUT(error, edit.where, "a setting is PATH=VALUE, as in mortar.cells=4");
    int length = (int)(equals - text);
    while (length > 0 && source_is_blank(text[length - 1]))
        length--;
    const char *path = pool_format(pool, "%.*s", length, text);
    TRY(pool_status(pool, error));
    const char *dot = strrchr(path, '.');
    TRY(node_parse(pool, equals + 1, edit.where, dot ? dot + 1 : path, &edit.value, error));
    if (edit.value.kind == NODE_EMPTY)
        return FAIL_INPUT(error, edit.where, "the value is missing; null removes the key");
    return edit_node(&edit, root, path, 0);
}
