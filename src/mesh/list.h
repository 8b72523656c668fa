/* Growing lists of records, and sorting them into buckets in linear time. */
#ifndef FMSOLVE_MESH_LIST_H
#define FMSOLVE_MESH_LIST_H

#include "base/pool.h"

/* Starts as `List list = LIST(pool, Type);`. Its pool remembers a failed allocation. */
typedef struct {
    Pool *pool;
    size_t size;
    void *items;
    int count;
    int64_t capacity;
} List;

#define LIST(owner, type) ((List){.pool = (owner), .size = sizeof(type)})

void list_add(List *list, const void *item);

/* Sorts stably by the int at offset `key` in each record, which is below `key_count`. Returns where
 * each key's records start, [key_count + 1] in the list's pool; NULL if that pool has failed. */
const int *list_sort(List *list, size_t key, int key_count);

#endif
