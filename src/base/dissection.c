#include "base/dissection.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* Each level changes by at most 1 between neighbours, so each of its level sets separates. The
 * first four serve a flat box. */
static const int normals[][3] = {{1, 0, 0},  {0, 1, 0},  {1, 1, 0},  {1, -1, 0}, {0, 0, 1},
                                 {1, 0, 1},  {1, 0, -1}, {0, 1, 1},  {0, 1, -1}, {1, 1, 1},
                                 {1, 1, -1}, {1, -1, 1}, {1, -1, -1}};

typedef struct {
    int at[3];
} Node;

typedef struct {
    int normal_count;
    int *histogram; /* zero between uses; centred, so that negative levels index it too */
    Node *spare;
} Workspace;

typedef struct {
    const int *normal;
    int level;
    double cost;
} Cut;

static int level_of(const int *normal, Node node)
{
    return normal[0] * node.at[0] + normal[1] * node.at[1] + normal[2] * node.at[2];
}

/* The cost of a cut is its size over the product of the sizes that it leaves. */
static void try_normal(const Workspace *work, const Node *nodes, int count, const int *normal,
                       Cut *best)
{
    int least = INT_MAX, most = INT_MIN;
    for (int i = 0; i < count; i++) {
        const int level = level_of(normal, nodes[i]);
        work->histogram[level]++;
        least = level < least ? level : least;
        most = level > most ? level : most;
    }
    for (int level = least, below = 0; level <= most; level++) {
        const int on = work->histogram[level], above = count - below - on;
        if (below > 0 && above > 0 && on < best->cost * below * above)
            *best = (Cut){normal, level, on / ((double)below * above)};
        work->histogram[level] = 0;
        below += on;
    }
}

/* Puts the nodes below the cut first, then those above it, then those on it. */
static void sort_by_cut(const Workspace *work, Node *nodes, int count, Cut cut, int end[3])
{
    for (int part = 0, next = 0; part < 3; part++) {
        for (int i = 0; i < count; i++) {
            const int level = level_of(cut.normal, nodes[i]);
            if ((level == cut.level ? 2 : level > cut.level) == part)
                work->spare[next++] = nodes[i];
        }
        end[part] = next;
    }
    memcpy(nodes, work->spare, (size_t)count * sizeof *nodes);
}

/* Recurses into the smaller half only, so that the depth is logarithmic. */
static void dissect(const Workspace *work, Node *nodes, int count)
{
    while (count > 2) {
        Cut cut = {.cost = INFINITY};
        for (int k = 0; k < work->normal_count; k++)
            try_normal(work, nodes, count, normals[k], &cut);
        if (!cut.normal)
            return;
        int end[3];
        sort_by_cut(work, nodes, count, cut, end);
        const int below = end[0], above = end[1] - end[0];
        dissect(work, below < above ? nodes : nodes + below, below < above ? below : above);
        nodes += below < above ? below : 0;
        count = below < above ? above : below;
    }
}

Status dissection_order(const int size[3], int *order, Error *error)
{
    SCRATCH(scratch);
    const int count = size[0] * size[1] * size[2];
    const int64_t reach = (int64_t)size[0] + size[1] + size[2];
    Node *nodes = NEW(&scratch, Node, count), *spare = NEW(&scratch, Node, count);
    int *histogram = NEW(&scratch, int, 2 * reach);
    TRY(pool_status(&scratch, error));
    for (int i = 0; i < count; i++)
        nodes[i] = (Node){{i % size[0], i / size[0] % size[1], i / size[0] / size[1]}};
    const int normal_count = size[2] == 1 ? 4 : (int)(sizeof normals / sizeof *normals);
    dissect(&(Workspace){normal_count, histogram + reach, spare}, nodes, count);
    for (int i = 0; i < count; i++)
        order[i] = nodes[i].at[0] + size[0] * (nodes[i].at[1] + size[1] * nodes[i].at[2]);
    return STATUS_OK;
}
