#include "case/names.h"

#include <string.h>

typedef struct NameSlot {
    const char *name;
    int index;
} NameSlot;

/* FNV-1a, with the well-mixed upper half folded into the bits that pick a slot. */
static size_t hash(const char *name)
{
    uint64_t value = 0xcbf29ce484222325U;
    for (; *name; name++)
        value = (value ^ (unsigned char)*name) * 0x100000001b3U;
    return (size_t)(value ^ value >> 32);
}

/* The slot that holds the name, or the empty one where it belongs. */
static NameSlot *slot_of(const NameIndex *names, const char *name)
{
    for (size_t i = hash(name);; i++) {
        NameSlot *slot = &names->slots[i & (names->capacity - 1)];
        if (!slot->name || strcmp(slot->name, name) == 0)
            return slot;
    }
}

static Status grow(NameIndex *names, Error *error)
{
    NameIndex larger = *names;
    larger.capacity = names->capacity ? 2 * names->capacity : 16;
    larger.slots = NEW(names->pool, NameSlot, larger.capacity);
    TRY(pool_status(names->pool, error));
    for (size_t i = 0; i < names->capacity; i++)
        if (names->slots[i].name)
            *slot_of(&larger, names->slots[i].name) = names->slots[i];
    pool_release(names->pool, names->slots);
    *names = larger;
    return STATUS_OK;
}

int name_index_find(const NameIndex *names, const char *name)
{
    const NameSlot *slot = names->count ? slot_of(names, name) : NULL;
    return slot && slot->name ? slot->index : -1;
}

Status name_index_put(NameIndex *names, const char *name, int index, Error *error)
{
    if (2 * names->count >= names->capacity)
        TRY(grow(names, error));
    NameSlot *slot = slot_of(names, name);
    names->count += !slot->name;
    *slot = (NameSlot){name, index};
    return STATUS_OK;
}
