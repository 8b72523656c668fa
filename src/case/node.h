/* A YAML document as a tree that remembers positions. Aliases and merges are resolved, so nodes
 * share their items, and none is changed once it is made. */
#ifndef FMSOLVE_CASE_NODE_H
#define FMSOLVE_CASE_NODE_H

#include "base/warnings.h"

typedef enum {
    NODE_EMPTY, /* nothing is written; it may stand for an empty list or mapping */
    NODE_NULL,  /* a mapping holds none: such a key counts as left out */
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAP
} NodeKind;

typedef struct Node {
    NodeKind kind;
    bool quoted; /* the text starts one column after `where` */
    bool joined; /* only a comma lies between it, or its key, and the scalar before */
    int count;
    const struct Node *items; /* [count] */
    const char *text;         /* "" in all but scalars */
    const char *key;          /* the items of a list have the list's key */
    Location where, key_where;
} Node;

/* Parses UTF-8 text. If origin.line is 0 the text is not from a file, and all nodes lie at
 * `origin`. The root gets `key`. */
Status node_parse(Pool *pool, const char *text, Location origin, const char *key, Node *root,
                  Error *error);

/* Applies "PATH=VALUE", copying the nodes along the path. Their locations name the case file and
 * the setting, and live in `lasting`. */
Status node_apply_setting(Pool *pool, Pool *lasting, const char *setting, Node *root,
                          Warnings *warnings, Error *error);

/* A mapping's value for a key. NULL if it has none, or if `map` is NULL or no mapping. */
const Node *node_find(const Node *map, const char *key);

/* Whether two texts with a comma between them could be one number, as in 1,5. */
bool node_halves_number(const char *before, const char *after);

enum { SHOWN_SIZE = 96 };

/* For messages: a text cut to one short line, and a node as 'text', "a list of 3" and so on. The
 * results last until the end of the enclosing block. */
const char *node_shorten(const char *text, char shown[SHOWN_SIZE]);
const char *node_describe(const Node *node, char shown[SHOWN_SIZE]);
#define SHORTENED(text) node_shorten(text, (char[SHOWN_SIZE]){0})
#define DESCRIBED(node) node_describe(node, (char[SHOWN_SIZE]){0})

#endif
