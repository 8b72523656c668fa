#include "mesh/list.h"

#include <limits.h>
#include <string.h>

void list_add(List *list, const void *item)
{
    if (list->count == list->capacity || list->count == INT_MAX) {
        /* A list too long to count fails as one too long to store does. */
        list->pool->failed |= list->count == INT_MAX;
        void *items = pool_reserve(list->pool, list->items, &list->capacity,
                                   (int64_t)list->count + 16, list->size);
        if (list->pool->failed)
            return;
        list->items = items;
    }
    memcpy((char *)list->items + (size_t)list->count++ * list->size, item, list->size);
}

static int key_of(const List *list, int index, size_t key)
{
    int value;
    memcpy(&value, (const char *)list->items + (size_t)index * list->size + key, sizeof value);
    return value;
}

const int *list_sort(List *list, size_t key, int key_count)
{
    int *start = NEW(list->pool, int, (int64_t)key_count + 2);
    char *sorted = pool_alloc(list->pool, list->count, list->size);
    if (!start || !sorted)
        return NULL;
    for (int i = 0; i < list->count; i++)
        start[key_of(list, i, key) + 2]++;
    for (int k = 0; k < key_count; k++)
        start[k + 2] += start[k + 1];
    for (int i = 0; i < list->count; i++)
        memcpy(sorted + (size_t)start[key_of(list, i, key) + 1]++ * list->size,
               (const char *)list->items + (size_t)i * list->size, list->size);
    pool_release(list->pool, list->items);
    list->items = sorted;
    list->capacity = list->count;
    return start;
}
