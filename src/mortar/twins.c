#include "mortar/twins.h"

#include "mortar/choose.h"

#include <string.h>

typedef struct {
    int faces[3]; /* 0 along the normal */
    int interface;
} Pattern;

/* Whether both pieces are whole boxes of one evenly spaced block, with a mortar that is given. */
static bool may_have_twins(const Layout *layout, const Piece *a, const Piece *b)
{
    const Block *block = &layout->domain->problem->blocks[a->block];
    return a->block == b->block && block->axes && !block->nodes[0] &&
           !layout->domain->open[a->block] && choose_is_given(&block->inner_mortar);
}

Status twins_find(const Layout *layout, int *original, Error *error)
{
    SCRATCH(scratch);
    Pattern *seen = NULL; /* in the present block */
    int64_t count = 0, capacity = 0;
    for (int i = 0, block = -1; i < layout->interface_count; i++) {
        const Piece *a = &layout->pieces[layout->interfaces[i].piece[0]];
        const Piece *b = &layout->pieces[layout->interfaces[i].piece[1]];
        original[i] = i;
        if (!may_have_twins(layout, a, b))
            continue;
        count = a->block == block ? count : 0;
        block = a->block;
        Pattern pattern = {.interface = i};
        for (int axis = 0; axis < 3; axis++)
            pattern.faces[axis] = a->first[axis] == b->first[axis] ? a->size[axis] : 0;
        seen = pool_reserve(&scratch, seen, &capacity, count + 1, sizeof *seen);
        TRY(pool_status(&scratch, error));
        seen[count] = pattern;
        int64_t k = 0;
        while (memcmp(seen[k].faces, pattern.faces, sizeof pattern.faces) != 0)
            k++;
        original[i] = seen[k].interface;
        count += k == count;
    }
    return STATUS_OK;
}
