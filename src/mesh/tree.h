/* A bounding-box tree, which finds the boxes that meet a region in about logarithmic time. */
#ifndef FMSOLVE_MESH_TREE_H
#define FMSOLVE_MESH_TREE_H

#include "base/point.h"
#include "base/pool.h"

typedef struct {
    int64_t node_count;
    const struct TreeNode *nodes;
} Tree;

Status tree_create(Pool *pool, int count, const Bounds *boxes, Tree *tree, Error *error);

/* Starts as `TreeSearch search = {.tree = &tree, .region = region};`. */
typedef struct {
    const Tree *tree;
    Bounds region;
    int64_t node;
} TreeSearch;

/* The next box that has a point in common with the region, or −1. */
int tree_next(TreeSearch *search);

typedef struct {
    Point centre;
    int item;
} TreeLeaf;

/* The step that builds a tree. It reorders leaves so that the first `middle` lie below the others
 * along the axis on which they spread most. */
void tree_bisect(TreeLeaf *leaves, int count, int middle);

#endif
