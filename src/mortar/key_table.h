/* Numbers things in the order in which they are first seen. */
#ifndef FMSOLVE_MORTAR_KEY_TABLE_H
#define FMSOLVE_MORTAR_KEY_TABLE_H

#include "base/pool.h"

typedef struct {
    int scope;
    int64_t first, second;
} Key;

/* Starts as `KeyTable table = {.pool = &pool};`. */
typedef struct {
    Pool *pool;
    int count;
    int64_t capacity;
    struct KeyEntry *entries;
} KeyTable;

/* A key's number, which is the old `count` if it is new. If the pool fails it is 0. */
int key_table_add(KeyTable *table, Key key);

/* A key's number, or −1. */
int key_table_find(const KeyTable *table, Key key);

#endif
