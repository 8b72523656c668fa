#include "mortar/facets.h"

#include <stdlib.h>

static int64_t key(Facet facet)
{
    return facet.cell * MAX_SIDES + facet.side;
}

static int compare_keys(const void *a, const void *b)
{
    const int64_t left = key(*(const Facet *)a), right = key(*(const Facet *)b);
    return (left > right) - (left < right);
}

int facets_sort(Facet *facets, int count)
{
    int sorted = 1;
    while (sorted < count && key(facets[sorted - 1]) <= key(facets[sorted]))
        sorted++;
    if (sorted < count)
        qsort(facets, (size_t)count, sizeof *facets, compare_keys);
    int distinct = 0;
    for (int k = 0; k < count; k++)
        if (distinct == 0 || key(facets[distinct - 1]) != key(facets[k]))
            facets[distinct++] = facets[k];
    return distinct;
}

int facets_find(const Facet *facets, int count, Facet facet)
{
    int first = 0;
    while (count > 1) {
        const int half = count / 2;
        first += key(facets[first + half]) <= key(facet) ? half : 0;
        count -= half;
    }
    return first;
}
