#include "mesh/range.h"

int range_lines_below(const Mesh *grid, int axis, double x)
{
    int low = 0, high = grid->size[axis] + 1;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (grid->nodes[axis][middle] < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Range range_meeting(const Mesh *grid, Bounds region)
{
    Range range = {.size = {1, 1, 1}};
    for (int a = 0; a < grid->dimension; a++) {
        const int size = grid->size[a];
        int first = range_lines_below(grid, a, region.lower.x[a]);
        if (first > size || (first > 0 && grid->nodes[a][first] > region.lower.x[a]))
            first--;
        int end = range_lines_below(grid, a, region.upper.x[a]);
        end = end < size ? end : size;
        range.first[a] = first;
        range.size[a] = end > first ? end - first : 0;
    }
    return range;
}
