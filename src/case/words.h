/* The vocabulary of the format: the keys of each mapping, and the enumerated values. A test holds
 * docs/case.schema.json to it. */
#ifndef FMSOLVE_CASE_WORDS_H
#define FMSOLVE_CASE_WORDS_H

#include "case/node.h"

typedef enum {
    KEYS_CASE,
    KEYS_BLOCK,
    KEYS_MORTAR,
    KEYS_INTERFACE,
    KEYS_PATCH, /* `where`, then the conditions in the order of ConditionKind */
    KEYS_LEAKAGE,
    KEYS_EXACT,
    KEYS_FILE,
    KEYS_WELL,
    KEYS_SLIP,
    KEYS_SOLVER,
    KEYS_OUTPUT,
    KEYS_STUDY,
    KEYS_EXPECTATION,

    /* Values, each in the order of its enumeration in case.h. */
    WORDS_PHYSICS,
    WORDS_SCHEME,
    WORDS_SPACE,
    WORDS_PROJECTION,
    WORDS_SPLIT,
    WORDS_PRECONDITIONER,
    WORDS_KERNELS,
    WORDS_FORMAT,
    WORDS_AXIS,
    WORDS_PATCH_NAME, /* the sides, then `default` */
    WORDS_AUTO,
    WORDS_EXACT,
    WORDS_TRUTH,
    WORDS_COUNT
} WordSet;

typedef struct {
    const char *name;  /* of its definition in the schema */
    const char *place; /* for keys: where they stand */
    const char *const *words;
    int count;
} Words;

const Words *words_of(WordSet set);

/* The index of a word, or −1. The second ignores letter case, and takes any node or NULL. */
int words_find(WordSet set, const char *word);
int words_match(WordSet set, const Node *node);

/* Reads an enumerated value. Like words_check_keys, it passes over a NULL node. */
Status words_choose(WordSet set, const Node *node, int *choice, Error *error);

/* Refuses what is not a mapping with keys from the set. */
Status words_check_keys(WordSet set, const Node *map, Error *error);

/* "; did you mean 'word'?", or "" for NULL. It lasts until the end of the enclosing block. */
const char *words_hint(const char *word, char hint[2 * SHOWN_SIZE]);
#define DID_YOU_MEAN(word) words_hint(word, (char[2 * SHOWN_SIZE]){0})

#endif
