/* How every node's velocity follows from the mortar.
 *
 * A node that lies on a carrier of a better rank than its own takes that carrier's velocity. So a
 * side interpolates its mortar, and mortars that meet agree at cross points and, node by node,
 * along shared edges. Ranks fall along every chain of such nodes, so each chain ends. */
#include "mortar/algebra.h"
#include "mortar/web_parts.h"

typedef struct {
    int *panes;
    Tree tree;
} Carriers;

static Status find_carriers(Pool *pool, const Web *web, Carriers *carriers, Error *error)
{
    Bounds *boxes = NEW(pool, Bounds, web->panes.count);
    carriers->panes = NEW(pool, int, web->panes.count);
    TRY(pool_status(pool, error));
    int count = 0;
    for (int p = 0; p < web->panes.count; p++)
        if (web_pane(web, p)->rank != UNRANKED) {
            boxes[count] = sheet_bounds(&web_pane(web, p)->sheet, web->restraints->rounding);
            carriers->panes[count++] = p;
        }
    return tree_create(pool, count, boxes, &carriers->tree, error);
}

/* The best carrier that a node has to follow, if any, and its functions at the node. */
static const Pane *find_leader(const Web *web, const Carriers *carriers, const WebNode *node,
                               double values[MAX_SHEET_NODES])
{
    const Pane *best = NULL;
    TreeSearch search = {.tree = &carriers->tree, .region = {node->at, node->at}};
    for (int c; (c = tree_next(&search)) >= 0;) {
        const Pane *pane = web_pane(web, carriers->panes[c]);
        if (pane->body != node->body && pane->rank < (best ? best->rank : node->rank) &&
            sheet_locate(&pane->sheet, node->at, web->restraints->rounding, values))
            best = pane;
    }
    return best;
}

void web_follow_corners(const Web *web, bool *follows, Triplets *steps)
{
    for (int p = 0; p < web->panes.count; p++) {
        const Pane *pane = web_pane(web, p);
        if (pane->body >= 0 || !web_panel(web, -1 - pane->body)->linear)
            continue;
        for (int k = 0; k < pane->node_count; k++) {
            int ends[2];
            quadratic_ends(sheet_lattice(&pane->sheet), k, ends);
            if (ends[0] == ends[1] || follows[pane->node[k]])
                continue;
            follows[pane->node[k]] = true;
            double values[MAX_SIDE_CORNERS];
            sheet_linear(&pane->sheet, sheet_node(&pane->sheet, k), values);
            for (int c = 0; c < pane->sheet.corner_count; c++) {
                const int corner = 2 * (c % 2) + 6 * (c / 2);
                if (values[c] > 0.1)
                    triplets_add(steps, pane->node[k], pane->node[corner],
                                 round(4 * values[c]) / 4);
            }
        }
    }
}

static bool uses_followers(const Sparse *weights, const bool *follows)
{
    for (int j = 0; j < weights->columns; j++)
        if (follows[j] && weights->start[j + 1] > weights->start[j])
            return true;
    return false;
}

static Status interpolate(Pool *pool, const Web *web, Sparse *weights, Error *error)
{
    const int count = web->nodes.count;
    Carriers carriers;
    Triplets steps = {.pool = pool};
    bool *follows = NEW(pool, bool, count);
    TRY(find_carriers(pool, web, &carriers, error));
    web_follow_corners(web, follows, &steps);
    for (int n = 0; n < count; n++) {
        const WebNode *node = web_node(web, n);
        if (follows[n])
            continue;
        double values[MAX_SHEET_NODES];
        const Pane *leader =
            node->restraint.hold == HOLD_ALL ? NULL : find_leader(web, &carriers, node, values);
        follows[n] = leader != NULL;
        if (!leader)
            triplets_add(&steps, n, n, 1);
        for (int k = 0; leader && k < sheet_node_count(&leader->sheet); k++)
            if (fabs(values[k]) > NEGLIGIBLE_WEIGHT)
                triplets_add(&steps, n, leader->node[k], values[k]);
    }
    TRY(sparse_assemble(pool, count, count, &steps, weights, error));
    while (uses_followers(weights, follows)) {
        const Sparse half = *weights;
        TRY(sparse_product(pool, &half, &half, weights, error));
    }
    return STATUS_OK;
}

/* What cancels to rounding would only tie more pieces to an unknown. */
static void prune(Sparse *weights)
{
    for (int j = 0, k = 0, kept = 0; j < weights->columns; j++) {
        for (; k < weights->start[j + 1]; k++)
            if (fabs(weights->value[k]) > NEGLIGIBLE_WEIGHT) {
                weights->row[kept] = weights->row[k];
                weights->value[kept++] = weights->value[k];
            }
        weights->start[j + 1] = kept;
    }
}

static void warn_if_closed(const Web *web, const Panel *panel, Warnings *warnings)
{
    bool straddles = false;
    for (int i = 0; i < panel->count; i++) {
        const Pane *carrier = web_pane(web, web_shred(web, panel->shreds[i])->carrier);
        straddles |= carrier->outer != NULL;
        for (int k = 0; k < carrier->node_count; k++)
            if (web_node(web, carrier->node[k])->restraint.hold != HOLD_ALL)
                return;
    }
    const Block *block = &web->layout->domain->problem->blocks[panel->block[panel->master > 0]];
    if (straddles || panel->master < 0)
        warn(warnings, panel->master < 0 ? panel->choice->where : block->geometry_where,
             "the interface %s is closed, since the boundary prescribes the velocity at every node "
             "of its mortar; refine the %s there",
             panel_name(web, panel).text, panel->master < 0 ? "mortar" : "Stokes grid");
}

Status web_weigh(Pool *pool, Web *web, Warnings *warnings, Sparse *weights, Error *error)
{
    SCRATCH(scratch);
    Sparse interpolation, corrections, change;
    TRY(interpolate(&scratch, web, &interpolation, error));
    TRY(web_corrections(&scratch, web, &corrections, error));
    TRY(web_find_conditions(web, &corrections, warnings, error));
    for (int p = 0; p < web->panels.count; p++)
        warn_if_closed(web, web_panel(web, p), warnings);
    TRY(sparse_product(&scratch, &corrections, &interpolation, &change, error));
    TRY(algebra_sum(pool, &interpolation, 1, &change, weights, error));
    prune(weights);
    return STATUS_OK;
}
