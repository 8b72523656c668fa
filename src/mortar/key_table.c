/* A hash table with linear probing, never more than half full. */
#include "mortar/key_table.h"

#include <limits.h>

typedef struct KeyEntry {
    int64_t first, second;
    int scope;
    int successor; /* one more than its number; 0 in a free entry */
} KeyEntry;

static KeyEntry *entry_for(const KeyTable *table, Key key)
{
    const uint64_t golden = 0x9E3779B97F4A7C15U, mask = (uint64_t)table->capacity - 1;
    uint64_t hash = (uint64_t)key.first * golden;
    hash = (hash ^ hash >> 29 ^ (uint64_t)key.second) * golden;
    hash = (hash ^ hash >> 29 ^ (uint64_t)key.scope) * golden;
    for (uint64_t at = hash >> 32;; at++) {
        KeyEntry *entry = &table->entries[at & mask];
        if (!entry->successor ||
            (entry->first == key.first && entry->second == key.second && entry->scope == key.scope))
            return entry;
    }
}

static bool grow(KeyTable *table)
{
    KeyTable wider = *table;
    wider.capacity = table->capacity ? 4 * table->capacity : 256;
    table->pool->failed |= table->count > INT_MAX / 16; /* callers number a few things per key */
    wider.entries = NEW(table->pool, KeyEntry, wider.capacity);
    if (!wider.entries)
        return false;
    for (int64_t i = 0; i < table->capacity; i++) {
        const KeyEntry *entry = &table->entries[i];
        if (entry->successor)
            *entry_for(&wider, (Key){entry->scope, entry->first, entry->second}) = *entry;
    }
    pool_release(table->pool, table->entries);
    *table = wider;
    return true;
}

int key_table_add(KeyTable *table, Key key)
{
    if (2 * (int64_t)table->count >= table->capacity && !grow(table))
        return 0;
    KeyEntry *entry = entry_for(table, key);
    if (!entry->successor)
        *entry = (KeyEntry){key.first, key.second, key.scope, ++table->count};
    return entry->successor - 1;
}

int key_table_find(const KeyTable *table, Key key)
{
    return table->capacity ? entry_for(table, key)->successor - 1 : -1;
}
