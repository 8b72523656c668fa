/* A hash table from names to indices. */
#ifndef FMSOLVE_CASE_NAMES_H
#define FMSOLVE_CASE_NAMES_H

#include "base/pool.h"

/* With only `pool` set it is empty. It keeps the names that it is given, not copies. */
typedef struct {
    Pool *pool;
    struct NameSlot *slots;
    size_t count, capacity;
} NameIndex;

/* The index stored under a name, or −1. */
int name_index_find(const NameIndex *names, const char *name);

/* Stores an index under a name, in place of any earlier one. */
Status name_index_put(NameIndex *names, const char *name, int index, Error *error);

#endif
