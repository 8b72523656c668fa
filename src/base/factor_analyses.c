/* The table of symbolic analyses that matrices with equal patterns share. */
#include "base/factor_method.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { BUCKETS = 1024 };

/* A pool that is freed when the last of its users lets go. */
typedef struct {
    Pool pool;
    atomic_int users;
} SharedPool;

/* All that an analysis depends on, written out in a row. */
typedef struct {
    const int *words;
    int64_t count;
    uint64_t hash;
} Key;

typedef struct Entry {
    struct Entry *next;
    Key key;
    pthread_mutex_t lock; /* held while analysing, so that no thread repeats the work */
    SharedPool *lasting;  /* NULL until the analysis is there */
    Pool pool;
    Analysis analysis;
} Entry;

struct Analyses {
    pthread_mutex_t lock;
    Pool pool;
    Entry *buckets[BUCKETS];
};

static void let_go(void *object)
{
    SharedPool *shared = object;
    if (atomic_fetch_sub(&shared->users, 1) == 1) {
        pool_free(&shared->pool);
        free(shared);
    }
}

static void share_with(Pool *pool, SharedPool *shared)
{
    atomic_fetch_add(&shared->users, 1);
    pool_adopt(pool, shared, let_go);
}

static void free_analyses(void *object)
{
    Analyses *analyses = object;
    for (int i = 0; i < BUCKETS; i++)
        for (Entry *entry = analyses->buckets[i]; entry; entry = entry->next) {
            pool_free(&entry->pool);
            (void)pthread_mutex_destroy(&entry->lock);
        }
    pool_free(&analyses->pool);
    (void)pthread_mutex_destroy(&analyses->lock);
}

Status analyses_create(Pool *pool, Analyses **analyses, Error *error)
{
    *analyses = NEW(pool, Analyses, 1);
    if (!*analyses || pthread_mutex_init(&(*analyses)->lock, NULL) != 0)
        return FAIL(error, "out of memory");
    pool_adopt(pool, *analyses, free_analyses);
    return pool_status(pool, error);
}

static Status write_key(Pool *pool, const FactorInput *input, Key *key, Error *error)
{
    const Sparse *lower = input->lower;
    const int n = lower->columns, entries = sparse_entries(lower);
    const int64_t lists = 1 + (input->order != NULL) + (input->constraint != NULL);
    int *words = NEW(pool, int, 3 + entries + lists * n), *next = words;
    TRY(pool_status(pool, error));
    *next++ = n;
    *next++ = input->order != NULL;
    *next++ = input->constraint != NULL;
    for (int j = 0; j < n; j++)
        *next++ = lower->start[j + 1] - lower->start[j];
    for (int j = 0; input->order && j < n; j++)
        *next++ = input->order[j];
    for (int j = 0; input->constraint && j < n; j++)
        *next++ = input->constraint[j];
    memcpy(next, lower->row + lower->start[0], (size_t)entries * sizeof *next);
    *key = (Key){words, next + entries - words, 0};
    /* Fletcher's two sums are fast, and good enough, since keys are compared in full. */
    uint64_t sum = 0;
    for (int64_t i = 0; i < key->count; i++) {
        sum += (uint64_t)words[i];
        key->hash += sum;
    }
    key->hash = (key->hash ^ sum << 32) * 0x9E3779B97F4A7C15U >> 16;
    return STATUS_OK;
}

static bool same_key(Key a, Key b)
{
    return a.hash == b.hash && a.count == b.count &&
           memcmp(a.words, b.words, (size_t)a.count * sizeof *a.words) == 0;
}

/* The entry for a key, which is added if it is new. NULL without memory. */
static Entry *find_entry(Analyses *analyses, Key key)
{
    Entry **bucket = &analyses->buckets[(key.hash >> 32) % BUCKETS];
    for (Entry *entry = *bucket; entry; entry = entry->next)
        if (same_key(entry->key, key))
            return entry;
    key.words = pool_copy(&analyses->pool, key.words, key.count, sizeof *key.words);
    Entry *entry = NEW(&analyses->pool, Entry, 1);
    if (!entry || pthread_mutex_init(&entry->lock, NULL) != 0)
        return NULL;
    entry->key = key;
    entry->next = *bucket;
    return *bucket = entry;
}

static Status analyse_entry(Entry *entry, const FactorMethod *method, const FactorInput *input,
                            Error *error)
{
    pool_free(&entry->pool); /* what an attempt that failed has left */
    SharedPool *lasting = calloc(1, sizeof *lasting);
    if (!lasting)
        return FAIL(error, "out of memory");
    share_with(&entry->pool, lasting);
    TRY(pool_status(&entry->pool, error));
    TRY(method->analyse(&lasting->pool, &entry->pool, input, &entry->analysis, error));
    entry->lasting = lasting;
    return STATUS_OK;
}

Status analyses_find(Analyses *analyses, Pool *pool, const FactorMethod *method,
                     const FactorInput *input, Analysis *analysis, Error *error)
{
    SCRATCH(scratch);
    Key key;
    TRY(write_key(&scratch, input, &key, error));
    (void)pthread_mutex_lock(&analyses->lock);
    Entry *entry = find_entry(analyses, key);
    (void)pthread_mutex_unlock(&analyses->lock);
    if (!entry)
        return FAIL(error, "out of memory");

    (void)pthread_mutex_lock(&entry->lock);
    const Status status = entry->lasting ? STATUS_OK : analyse_entry(entry, method, input, error);
    (void)pthread_mutex_unlock(&entry->lock);
    TRY(status);
    *analysis = entry->analysis;
    share_with(pool, entry->lasting);
    return pool_status(pool, error);
}
