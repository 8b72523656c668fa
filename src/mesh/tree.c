#include "mesh/tree.h"

#include "mesh/bounds.h"

/* Nodes are stored in the order of a depth-first walk, so a search needs no stack. */
typedef struct TreeNode {
    Bounds bounds;
    int leaves; /* a subtree has 2 leaves − 1 nodes */
    int item;   /* of a leaf */
} TreeNode;

static int longest_axis(const TreeLeaf *leaves, int count)
{
    Bounds spread = {leaves[0].centre, leaves[0].centre};
    for (int k = 1; k < count; k++)
        spread = bounds_join(spread, (Bounds){leaves[k].centre, leaves[k].centre});
    const Point size = point_sub(spread.upper, spread.lower);
    const int axis = size.x[1] > size.x[0];
    return size.x[2] > size.x[axis] ? 2 : axis;
}

/* By Hoare's selection. */
void tree_bisect(TreeLeaf *leaves, int count, int middle)
{
    const int axis = longest_axis(leaves, count);
    uint32_t state = 1; /* pivots are scattered, since boundaries come in runs that rise and fall */
    for (int low = 0, high = count - 1; low < high;) {
        state = state * 1664525U + 1013904223U;
        const int chosen = low + (int)((uint64_t)state * (uint64_t)(high - low + 1) >> 32);
        const double pivot = leaves[chosen].centre.x[axis];
        int i = low, j = high;
        while (i <= j) {
            while (leaves[i].centre.x[axis] < pivot)
                i++;
            while (leaves[j].centre.x[axis] > pivot)
                j--;
            if (i <= j) {
                const TreeLeaf kept = leaves[i];
                leaves[i++] = leaves[j];
                leaves[j--] = kept;
            }
        }
        low = j < middle ? i : low;
        high = i > middle ? j : high;
    }
}

Status tree_create(Pool *pool, int count, const Bounds *boxes, Tree *tree, Error *error)
{
    SCRATCH(scratch);
    const int64_t node_count = count > 0 ? 2 * (int64_t)count - 1 : 0;
    TreeNode *nodes = NEW(pool, TreeNode, node_count);
    TreeLeaf *leaves = NEW(&scratch, TreeLeaf, count);
    TRY(pool_status(pool, error));
    TRY(pool_status(&scratch, error));
    for (int k = 0; k < count; k++)
        leaves[k] = (TreeLeaf){point_add(boxes[k].lower, 1, boxes[k].upper), k};
    if (count > 0)
        nodes[0].leaves = count;

    /* Downwards, each node takes the leaves that come next and halves them. */
    for (int64_t n = 0; n < node_count; n++) {
        const int size = nodes[n].leaves, half = size / 2;
        if (size == 1) {
            nodes[n].item = leaves++->item;
            continue;
        }
        tree_bisect(leaves, size, half);
        nodes[n + 1].leaves = half;
        nodes[n + 2 * (int64_t)half].leaves = size - half;
    }
    for (int64_t n = node_count - 1; n >= 0; n--) {
        const int64_t half = nodes[n].leaves / 2;
        nodes[n].bounds = half == 0 ? boxes[nodes[n].item]
                                    : bounds_join(nodes[n + 1].bounds, nodes[n + 2 * half].bounds);
    }
    *tree = (Tree){node_count, nodes};
    return STATUS_OK;
}

int tree_next(TreeSearch *search)
{
    while (search->node < search->tree->node_count) {
        const TreeNode *node = &search->tree->nodes[search->node];
        const bool meets = bounds_meet(&node->bounds, &search->region);
        search->node += meets ? 1 : 2 * (int64_t)node->leaves - 1;
        if (meets && node->leaves == 1)
            return node->item;
    }
    return -1;
}
