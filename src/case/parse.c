/* From libyaml's events to nodes. libyaml leaves aliases, merges, repeated keys and all limits to
 * its caller. */
#include "case/caps.h"
#include "case/names.h"
#include "case/node.h"
#include "case/source.h"

#include <string.h>

/* How much a part of the document holds with its aliases written out. */
typedef struct {
    int64_t values, bytes;
} Weight;

typedef struct {
    Node node;
    Weight weight;
    bool complete;
} Anchor;

typedef struct {
    Pool *pool;
    Error *error;
    const char *text;
    Location origin;
    yaml_parser_t parser;
    yaml_event_t event;
    TextCursor cursor;
    yaml_mark_t scalar_end; /* of the last one */
    char *room;             /* for the texts of scalars, which are too many to allocate singly */
    size_t room_left;
    Weight weight;
    NameIndex anchor_names;
    Anchor *anchors;
    int64_t anchor_count, anchor_capacity;
} Builder;

static Status build_node(Builder *b, const char *key, int depth, Node *node);

static Status next_event(Builder *b)
{
    yaml_event_delete(&b->event);
    if (!yaml_parser_parse(&b->parser, &b->event))
        return source_refuse(&b->parser, b->text, b->origin, b->error);
    return STATUS_OK;
}

static Location event_place(const Builder *b)
{
    return source_locate(b->origin, b->event.start_mark);
}

static Status add_weight(Builder *b, Weight weight)
{
    b->weight.values += weight.values;
    b->weight.bytes += weight.bytes;
    if (b->weight.values <= CASE_MAX_VALUES && b->weight.bytes <= (int64_t)CASE_MAX_MIB << 20)
        return STATUS_OK;
    return FAIL_INPUT(b->error, event_place(b),
                      "with every alias written out, the case passes the limit of %d values and "
                      "%d MiB; keep large arrays in files of their own",
                      CASE_MAX_VALUES, CASE_MAX_MIB);
}

static Status build_alias(Builder *b, Node *node)
{
    const char *name = (const char *)b->event.data.alias.anchor;
    const int index = name_index_find(&b->anchor_names, name);
    if (index < 0)
        return FAIL_INPUT(b->error, event_place(b),
                          "the alias *%s has no anchor; mark an earlier value with &%s",
                          SHORTENED(name), SHORTENED(name));
    if (!b->anchors[index].complete)
        return FAIL_INPUT(b->error, event_place(b),
                          "the alias *%s lies inside its own anchor, which makes a cycle; use it "
                          "after that value ends",
                          SHORTENED(name));
    *node = b->anchors[index].node;
    node->joined = false;
    return add_weight(b, b->anchors[index].weight);
}

static bool is_null(const char *text)
{
    return strcmp(text, "~") == 0 || strcmp(text, "null") == 0 || strcmp(text, "Null") == 0 ||
           strcmp(text, "NULL") == 0;
}

/* An event starts at its anchor or tag, but a formula's columns count from its text. */
static void place_scalar(Builder *b, Node *node)
{
    const yaml_scalar_style_t style = b->event.data.scalar.style;
    const bool block = style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE;
    node->quoted = !block && style != YAML_PLAIN_SCALAR_STYLE;
    if (node->where.line == 0 || !*node->text ||
        !(block || b->event.data.scalar.anchor || b->event.data.scalar.tag))
        return;
    source_seek(&b->cursor, node->where.line, node->where.column);
    source_skip_to_value(&b->cursor, block);
    node->where.line = b->cursor.line;
    node->where.column = b->cursor.column;
}

static const char *keep_text(Builder *b, const char *text, size_t length)
{
    if (length >= b->room_left) {
        b->room_left = length + 4096;
        b->room = NEW(b->pool, char, b->room_left);
    }
    if (!b->room)
        return NULL;
    const char *copy = memcpy(b->room, text, length + 1);
    b->room += length + 1;
    b->room_left -= length + 1;
    return copy;
}

static Status build_scalar(Builder *b, Node *node)
{
    const char *text = (const char *)b->event.data.scalar.value;
    const size_t length = b->event.data.scalar.length;
    TRY(add_weight(b, (Weight){0, (int64_t)length}));
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)text[i] < ' ' && !source_is_blank(text[i]))
            return FAIL_INPUT(b->error, node->where,
                              "a backslash in this text makes the control character U+%04X; write "
                              "paths with / or in single quotes",
                              (unsigned)text[i]);
    node->kind = NODE_SCALAR;
    node->text = keep_text(b, text, length);
    if (!node->text)
        return FAIL(b->error, "out of memory");
    place_scalar(b, node);
    if (b->event.data.scalar.plain_implicit && (length == 0 || is_null(text)))
        node->kind = length == 0 ? NODE_EMPTY : NODE_NULL;
    const yaml_mark_t start = b->event.start_mark;
    node->joined = start.line == b->scalar_end.line && start.column == b->scalar_end.column + 1;
    b->scalar_end = b->event.end_mark;
    return STATUS_OK;
}

/* In brackets or braces a comma ends a value even between parentheses, so f(a, b) arrives as one
 * piece that leaves a parenthesis open and a later one that closes it. */
static Status check_parentheses(Builder *b, const Node *piece, Node *opened)
{
    if (piece->kind != NODE_SCALAR || piece->quoted)
        return STATUS_OK;
    int open = 0;
    for (const char *at = piece->text; *at; at++)
        open += (*at == '(') - (*at == ')');
    if (open > 0 && !opened->text)
        *opened = *piece;
    if (open >= 0 || !opened->text)
        return STATUS_OK;
    return FAIL_INPUT(b->error, opened->where,
                      "inside [ ] or { } a comma ends the value, so this one is cut off after "
                      "'%s'; put quotes around the whole formula",
                      SHORTENED(opened->text));
}

/* The items of a list or mapping in the making. */
typedef struct {
    Node *items;
    int64_t count, capacity;
} Items;

static Status append(Builder *b, Items *list, const Node *item)
{
    list->items =
        pool_reserve(b->pool, list->items, &list->capacity, list->count + 1, sizeof *item);
    TRY(pool_status(b->pool, b->error));
    list->items[list->count++] = *item;
    return STATUS_OK;
}

static Status build_list(Builder *b, int depth, Node *node)
{
    const bool flow = b->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    Items list = {0};
    Node opened = {0};
    TRY(next_event(b));
    while (b->event.type != YAML_SEQUENCE_END_EVENT) {
        Node item;
        TRY(build_node(b, node->key, depth + 1, &item));
        if (flow)
            TRY(check_parentheses(b, &item, &opened));
        TRY(append(b, &list, &item));
        TRY(next_event(b));
    }
    node->kind = NODE_LIST;
    node->count = (int)list.count;
    node->items = list.items;
    return STATUS_OK;
}

/* In a mapping in the making, `seen` gives each key's place among the items. */
static Status put_entry(Builder *b, Items *map, NameIndex *seen, const Node *entry, bool replace)
{
    const int place = name_index_find(seen, entry->key);
    if (place >= 0 && replace)
        map->items[place] = *entry;
    if (place >= 0)
        return STATUS_OK;
    TRY(name_index_put(seen, entry->key, (int)map->count, b->error));
    return append(b, map, entry);
}

static Status merge(Builder *b, Items *map, NameIndex *seen, const Node *value)
{
    const bool several = value->kind == NODE_LIST;
    for (int i = 0; i < (several ? value->count : 1); i++) {
        const Node *source = several ? &value->items[i] : value;
        if (source->kind != NODE_MAP)
            return FAIL_INPUT(b->error, value->key_where,
                              "<< merges mappings, as in <<: *name or <<: [*a, *b], but this is %s",
                              DESCRIBED(source));
        for (int k = 0; k < source->count; k++)
            TRY(put_entry(b, map, seen, &source->items[k], false));
    }
    return STATUS_OK;
}

static Status check_entries(Builder *b, const Items *written)
{
    SCRATCH(scratch);
    NameIndex seen = {.pool = &scratch};
    for (int i = 0; i < written->count; i++) {
        const Node *entry = &written->items[i];
        if (i > 0 && entry->joined && entry->kind == NODE_EMPTY &&
            node_halves_number(entry[-1].text, entry->key))
            return FAIL_INPUT(b->error, entry[-1].where,
                              "'%s,%s' is cut in two at its comma; write a number with a decimal "
                              "point and no thousands separator, and a list in [ ]",
                              SHORTENED(entry[-1].text), SHORTENED(entry->key));
        const int first = name_index_find(&seen, entry->key);
        if (first >= 0) {
            const char *cure = strcmp(entry->key, "<<") ? "keep one" : "write <<: [*a, *b]";
            if (b->origin.line == 0)
                return FAIL_INPUT(b->error, entry->key_where, "the key '%s' is repeated; %s",
                                  SHORTENED(entry->key), cure);
            return FAIL_INPUT(b->error, entry->key_where,
                              "the key '%s' is repeated from line %d; %s", SHORTENED(entry->key),
                              written->items[first].key_where.line, cure);
        }
        TRY(name_index_put(&seen, entry->key, i, b->error));
    }
    return STATUS_OK;
}

/* Merged entries stand where the << does. The mapping's own keys win, then the earlier merges. */
static Status resolve_entries(Builder *b, const Items *written, Node *node)
{
    SCRATCH(scratch);
    NameIndex seen = {.pool = &scratch};
    Items map = {0};
    for (int i = 0; i < written->count; i++) {
        const Node *entry = &written->items[i];
        TRY(strcmp(entry->key, "<<") == 0 ? merge(b, &map, &seen, entry)
                                          : put_entry(b, &map, &seen, entry, true));
    }
    node->kind = NODE_MAP;
    node->items = map.items;
    for (int i = 0; i < map.count; i++)
        if (map.items[i].kind != NODE_NULL)
            map.items[node->count++] = map.items[i];
    return STATUS_OK;
}

static Status build_map(Builder *b, int depth, Node *node)
{
    const bool flow = b->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    Items written = {0};
    Node opened = {0};
    TRY(next_event(b));
    while (b->event.type != YAML_MAPPING_END_EVENT) {
        Node key, value;
        TRY(build_node(b, node->key, depth + 1, &key));
        if (key.kind == NODE_LIST || key.kind == NODE_MAP)
            return FAIL_INPUT(b->error, key.where, "a key must be a name, but this is %s",
                              DESCRIBED(&key));
        TRY(next_event(b));
        TRY(build_node(b, key.text, depth + 1, &value));
        if (flow) {
            TRY(check_parentheses(b, &key, &opened));
            TRY(check_parentheses(b, &value, &opened));
        }
        value.key_where = key.where;
        value.joined = key.joined;
        if (value.kind == NODE_EMPTY)
            value.where = key.where;
        TRY(append(b, &written, &value));
        TRY(next_event(b));
    }
    TRY(check_entries(b, &written));
    TRY(resolve_entries(b, &written, node));
    pool_release(b->pool, written.items);
    return STATUS_OK;
}

/* Checks an event's tag and registers its anchor, whose index is −1 if there is none. */
static Status read_properties(Builder *b, int *anchor)
{
    const yaml_event_t *event = &b->event;
    const yaml_char_t *name = event->data.scalar.anchor, *tag = event->data.scalar.tag;
    if (event->type == YAML_SEQUENCE_START_EVENT) {
        name = event->data.sequence_start.anchor;
        tag = event->data.sequence_start.tag;
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        name = event->data.mapping_start.anchor;
        tag = event->data.mapping_start.tag;
    }
    static const char standard[] = "tag:yaml.org,2002:";
    if (tag && strncmp((const char *)tag, standard, sizeof standard - 1) != 0)
        return FAIL_INPUT(b->error, event_place(b),
                          "'%s' is a YAML tag, and a case has none; write 'not' in a formula, and "
                          "put quotes around a text that starts with !",
                          SHORTENED((const char *)tag));
    *anchor = name ? (int)b->anchor_count++ : -1;
    if (!name)
        return STATUS_OK;
    const char *copy = pool_text(b->pool, (const char *)name);
    b->anchors =
        pool_reserve(b->pool, b->anchors, &b->anchor_capacity, b->anchor_count, sizeof(Anchor));
    TRY(pool_status(b->pool, b->error));
    b->anchors[*anchor].complete = false;
    return name_index_put(&b->anchor_names, copy, *anchor, b->error);
}

/* Builds the node that starts at the current event, and stops at its last one. */
static Status build_node(Builder *b, const char *key, int depth, Node *node)
{
    const Location where = event_place(b);
    *node = (Node){.text = "", .key = key, .where = where, .key_where = where};
    if (b->event.type == YAML_ALIAS_EVENT) {
        TRY(build_alias(b, node));
        node->key = key;
        return STATUS_OK;
    }
    if (depth > CASE_MAX_DEPTH)
        return FAIL_INPUT(b->error, where,
                          "lists and mappings are nested deeper than the limit of %d levels",
                          CASE_MAX_DEPTH);
    int anchor;
    const Weight before = b->weight;
    TRY(read_properties(b, &anchor));
    TRY(add_weight(b, (Weight){1, 0}));
    if (b->event.type == YAML_SEQUENCE_START_EVENT)
        TRY(build_list(b, depth, node));
    else if (b->event.type == YAML_MAPPING_START_EVENT)
        TRY(build_map(b, depth, node));
    else
        TRY(build_scalar(b, node));
    const Weight own = {b->weight.values - before.values, b->weight.bytes - before.bytes};
    if (anchor >= 0)
        b->anchors[anchor] = (Anchor){*node, own, true};
    return STATUS_OK;
}

/* A stray `---` makes an empty document, which does no harm. */
static Status build_stream(Builder *b, Node *root)
{
    TRY(next_event(b));
    TRY(next_event(b));
    while (b->event.type == YAML_DOCUMENT_START_EVENT) {
        const Location start = event_place(b);
        TRY(next_event(b));
        const bool empty = b->event.type == YAML_SCALAR_EVENT && b->event.data.scalar.length == 0;
        if (root->kind != NODE_EMPTY && !empty)
            return FAIL_INPUT(b->error, start,
                              "a second YAML document starts here, but a file holds one case; "
                              "remove the '---', or put each case in a file of its own");
        Node document;
        TRY(build_node(b, root->key, 0, &document));
        if (root->kind == NODE_EMPTY)
            *root = document;
        TRY(next_event(b));
        TRY(next_event(b));
    }
    return STATUS_OK;
}

Status node_parse(Pool *pool, const char *text, Location origin, const char *key, Node *root,
                  Error *error)
{
    /* libyaml compares each of these directives with all the others. */
    if (strstr(text, "\n%TAG"))
        return FAIL_INPUT(error, origin, "a case has no YAML tags; remove the %%TAG lines");
    Builder b = {.pool = pool,
                 .error = error,
                 .text = text,
                 .origin = origin,
                 .cursor = {text, 1, 1},
                 .anchor_names = {.pool = pool}};
    if (!yaml_parser_initialize(&b.parser))
        return FAIL(error, "out of memory");
    yaml_parser_set_input_string(&b.parser, (const unsigned char *)text, strlen(text));
    *root = (Node){.text = "", .key = key, .where = origin, .key_where = origin};
    const Status status = build_stream(&b, root);
    yaml_event_delete(&b.event);
    yaml_parser_delete(&b.parser);
    return status;
}
