#include "base/pool.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* The header of each allocation. Its size keeps the data behind it aligned as malloc's is. */
typedef struct PoolBlock {
    struct PoolBlock *older, *newer;
    void (*release)(void *);
    void *object;
} PoolBlock;

enum { HUGE_PAGE = 2 << 20 };

/* Touching memory for the first time costs a third as much in huge pages. */
static void prefer_huge_pages(char *start, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t skip = -(uintptr_t)start % HUGE_PAGE;
    if (bytes >= skip + HUGE_PAGE)
        (void)madvise(start + skip, (bytes - skip) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)start;
    (void)bytes;
#endif
}

static bool fits(int64_t count, size_t size)
{
    return count >= 0 && (size == 0 || (uint64_t)count < (PTRDIFF_MAX - sizeof(PoolBlock)) / size);
}

static void link_block(Pool *pool, PoolBlock *block)
{
    if (block->older)
        block->older->newer = block;
    if (block->newer)
        block->newer->older = block;
    else
        pool->newest = block;
}

void *pool_alloc(Pool *pool, int64_t count, size_t size)
{
    const bool possible = !pool->failed && fits(count, size);
    PoolBlock *block = possible ? calloc(1, sizeof *block + (size_t)count * size) : NULL;
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    prefer_huge_pages((char *)block, (size_t)count * size);
    block->older = pool->newest;
    link_block(pool, block);
    return block + 1;
}

void *pool_copy(Pool *pool, const void *items, int64_t count, size_t size)
{
    void *copy = pool_alloc(pool, count, size);
    if (copy && count > 0)
        memcpy(copy, items, (size_t)count * size);
    return copy;
}

char *pool_text(Pool *pool, const char *text)
{
    return pool_copy(pool, text, (int64_t)strlen(text) + 1, 1);
}

char *pool_format(Pool *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = NEW(pool, char, length < 0 ? -1 : (int64_t)length + 1);
    if (text) {
        va_start(arguments, format);
        (void)vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

void *pool_reserve(Pool *pool, void *items, int64_t *capacity, int64_t needed, size_t size)
{
    if (items && needed <= *capacity)
        return items;
    const int64_t count = needed > 2 * *capacity ? needed : 2 * *capacity;
    if (!items) {
        items = pool_alloc(pool, count, size);
        *capacity = items ? count : 0;
        return items;
    }
    PoolBlock *block = NULL;
    if (!pool->failed && fits(count, size))
        block = realloc((PoolBlock *)items - 1, sizeof *block + (size_t)count * size);
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    link_block(pool, block);
    *capacity = count;
    return block + 1;
}

static void free_block(Pool *pool, PoolBlock *block)
{
    if (block->older)
        block->older->newer = block->newer;
    if (block == pool->newest)
        pool->newest = block->older;
    else
        block->newer->older = block->older;
    if (block->release)
        block->release(block->object);
    free(block);
}

void pool_release(Pool *pool, void *items)
{
    if (items)
        free_block(pool, (PoolBlock *)items - 1);
}

void pool_adopt(Pool *pool, void *object, void (*release)(void *))
{
    if (!pool_alloc(pool, 0, 1)) {
        release(object);
        return;
    }
    pool->newest->release = release;
    pool->newest->object = object;
}

typedef struct {
    int64_t count;
    Pool pools[];
} Children;

static void free_children(void *object)
{
    Children *children = object;
    for (int64_t i = 0; i < children->count; i++)
        pool_free(&children->pools[i]);
}

Pool *pool_children(Pool *pool, int64_t count)
{
    Children *children = pool_alloc(pool, count + 1, sizeof(Pool));
    if (!children)
        return NULL;
    children->count = count;
    pool->newest->release = free_children;
    pool->newest->object = children;
    return children->pools;
}

void pool_free(Pool *pool)
{
    while (pool->newest)
        free_block(pool, pool->newest);
    pool->failed = false;
}
