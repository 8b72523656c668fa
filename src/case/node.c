#include "case/node.h"

#include "case/source.h"

#include <stdio.h>
#include <string.h>

const Node *node_find(const Node *map, const char *key)
{
    if (map && map->kind == NODE_MAP)
        for (int i = 0; i < map->count; i++)
            if (strcmp(map->items[i].key, key) == 0)
                return &map->items[i];
    return NULL;
}

bool node_halves_number(const char *before, const char *after)
{
    return *before && char_is_digit(before[strlen(before) - 1]) && char_is_digit(*after);
}

const char *node_shorten(const char *text, char shown[SHOWN_SIZE])
{
    int length = 0;
    while (length < SHOWN_SIZE - 16 && (unsigned char)text[length] >= ' ')
        length++;
    while (length > 0 && char_continues(text[length]))
        length--;
    (void)snprintf(shown, SHOWN_SIZE, "%.*s%s", length, text, text[length] ? "..." : "");
    return shown;
}

const char *node_describe(const Node *node, char shown[SHOWN_SIZE])
{
    static const char *const kinds[] = {
        [NODE_EMPTY] = "empty", [NODE_NULL] = "null", [NODE_MAP] = "a mapping"};
    if (node->kind == NODE_SCALAR)
        (void)snprintf(shown, SHOWN_SIZE, "'%.*s'", SHOWN_SIZE - 3, SHORTENED(node->text));
    else if (node->kind == NODE_LIST)
        (void)snprintf(shown, SHOWN_SIZE, "a list of %d", node->count);
    else
        return kinds[node->kind];
    return shown;
}
