/* The correction that turns interpolation into the projection Q of a Stokes side.
 *
 * Face by face, the moments of λ − Iλ against linear functions are handed to the nearest nodes
 * whose functions lie wholly within the panel, as the least change that has these moments. So the
 * rim keeps its values, Q stays sparse, and λ − Qλ is a sum of local parts that are each orthogonal
 * to linear functions: that keeps the flux, and gives the consistency error its full order. */
#include "mortar/algebra.h"
#include "mortar/web_parts.h"

enum { MOMENTS = 3, FEW_RINGS = 5 };

/* Least pivots in the Gram matrix of a face's moments, over the face's area: for nodes that are
 * enough, and for a moment to be kept at all. */
static const double AMPLE = 4e-3, FAINT = 1e-5;

/* The linear functions of a face: 1, and its reference coordinates from the centre. */
typedef struct {
    Point centre, duals[2];
} Linear;

typedef struct {
    const Web *web;
    Sparse panes_of; /* a column for each node */
    int *visited;    /* [panes + nodes] the number of the last search that did */
    int search;
    bool borrowing;     /* the search may take nodes of other panels in the plane */
    int *panes, *nodes; /* those that this search has found */
    int pane_count, node_count;
    KeyTable faces;           /* numbers the faces of each panel that have been seen */
    Triplets moments, spread; /* moments × nodes, and nodes × moments */
} Corrector;

static Linear linear_of(const Sheet *sheet)
{
    Linear linear = {.centre = sheet_centre(sheet)};
    sheet_duals(sheet, sheet_reference(sheet, linear.centre), linear.duals);
    return linear;
}

static void node_moments(const WebNode *node, const Linear *linear, double moments[MOMENTS])
{
    const Point first = point_add(node->moment, node->mass, point_sub(node->at, linear->centre));
    moments[0] = node->mass;
    for (int a = 0; a < 2; a++)
        moments[a + 1] = point_dot(first, linear->duals[a]);
}

/* A panel that is too narrow to have nodes of its own borrows from a neighbour in its plane. Darcy
 * ports would pass such a change on, so their panels do not lend. */
static bool may_use(const Corrector *corrector, int panel, int other)
{
    const Web *web = corrector->web;
    if (other == panel || other < 0 || !corrector->borrowing)
        return other == panel;
    const Pane *own = web_pane(web, corrector->panes[0]);
    const Pane *beside = web_pane(web, web_shred(web, web_panel(web, other)->shreds[0])->pane[0]);
    return !web_panel(web, other)->darcy &&
           fabs(point_dot(own->sheet.normal, beside->sheet.normal)) > 1 - 1e-10;
}

/* Takes in the nodes of the panes from `first` on, and the panes around those. */
static void widen(Corrector *corrector, int panel, int first)
{
    const Web *web = corrector->web;
    const Sparse *panes_of = &corrector->panes_of;
    for (int end = corrector->pane_count; first < end; first++) {
        const Pane *pane = web_pane(web, corrector->panes[first]);
        for (int k = 0; k < pane->node_count; k++) {
            const int index = pane->node[k];
            const WebNode *node = web_node(web, index);
            if (corrector->visited[web->panes.count + index] == corrector->search)
                continue;
            corrector->visited[web->panes.count + index] = corrector->search;
            if (may_use(corrector, panel, node->panel) && node->restraint.hold == HOLD_NONE)
                corrector->nodes[corrector->node_count++] = index;
            for (int e = panes_of->start[index]; e < panes_of->start[index + 1]; e++) {
                const int other = panes_of->row[e], lies_in = web_pane(web, other)->panel;
                if (corrector->visited[other] == corrector->search ||
                    (lies_in != MANY_PANELS && !may_use(corrector, panel, lies_in)))
                    continue;
                corrector->visited[other] = corrector->search;
                corrector->panes[corrector->pane_count++] = other;
            }
        }
    }
}

/* Combinations of the moments that are orthonormal over the nodes found. Gives a bit for each. */
static unsigned orthonormalise(const Corrector *corrector, const Linear *linear, double least,
                               Dense vectors)
{
    double entries[MOMENTS * MOMENTS] = {0};
    const Dense gram = dense_view(entries, MOMENTS, MOMENTS);
    for (int k = 0; k < corrector->node_count; k++) {
        const WebNode *node = web_node(corrector->web, corrector->nodes[k]);
        double moments[MOMENTS];
        node_moments(node, linear, moments);
        for (int i = 0; i < MOMENTS * MOMENTS; i++)
            entries[i] += moments[i % MOMENTS] * moments[i / MOMENTS] / node->area;
    }
    for (int i = 0; i < MOMENTS * MOMENTS; i++)
        vectors.value[i] = i % MOMENTS == i / MOMENTS;
    return algebra_orthonormalise(gram, least, vectors);
}

/* Gathers nodes ring by ring. Gives a bit for each moment that they can take up. */
static unsigned search(Corrector *corrector, int panel, int pane, const Linear *linear,
                       Dense vectors)
{
    const double area = web_pane(corrector->web, pane)->sheet.area;
    const unsigned all = (1U << corrector->web->dimension) - 1;
    corrector->visited[pane] = ++corrector->search;
    corrector->panes[0] = pane;
    corrector->pane_count = 1;
    corrector->node_count = 0;
    for (int ring = 1, first = 0;; ring++) {
        const int end = corrector->pane_count;
        widen(corrector, panel, first);
        first = end;
        if (orthonormalise(corrector, linear, AMPLE * area, vectors) == all)
            return all;
        const unsigned kept = orthonormalise(corrector, linear, FAINT * area, vectors);
        if (first == corrector->pane_count || (kept & 1 && ring >= FEW_RINGS))
            return kept;
    }
}

/* Finds the nodes that take up a face's moments. False if none can take even its flow. */
static bool find_takers(Corrector *corrector, int panel, int pane, const Linear *linear,
                        Dense vectors)
{
    corrector->borrowing = false;
    if (search(corrector, panel, pane, linear, vectors) == (1U << corrector->web->dimension) - 1)
        return true;
    corrector->borrowing = true;
    return search(corrector, panel, pane, linear, vectors) & 1;
}

static void spread_moments(Corrector *corrector, int face, const Linear *linear, Dense vectors)
{
    for (int k = 0; k < corrector->node_count; k++) {
        const WebNode *node = web_node(corrector->web, corrector->nodes[k]);
        double moments[MOMENTS], shares[MOMENTS] = {0};
        node_moments(node, linear, moments);
        for (int j = 0; j < MOMENTS; j++)
            vector_add(MOMENTS, vector_dot(MOMENTS, moments, &AT(vectors, 0, j)) / node->area,
                       &AT(vectors, 0, j), shares);
        for (int m = 0; m < corrector->web->dimension; m++)
            triplets_add(&corrector->spread, corrector->nodes[k], face * MOMENTS + m, shares[m]);
    }
}

static void add_moments(Corrector *corrector, const PlaneRule *rule, const Pane *pane, double sign,
                        int face, const Linear *linear)
{
    double sums[MOMENTS][MAX_PANE_NODES] = {{0}};
    for (int q = 0; q < rule->count; q++) {
        double values[MAX_PANE_NODES];
        pane_functions(pane, rule->point[q], values);
        const Point arm = point_sub(rule->point[q], linear->centre);
        const double tests[MOMENTS] = {1, point_dot(arm, linear->duals[0]),
                                       point_dot(arm, linear->duals[1])};
        for (int m = 0; m < MOMENTS; m++)
            vector_add(pane->node_count, sign * rule->weight[q] * tests[m], values, sums[m]);
    }
    for (int m = 0; m < corrector->web->dimension; m++)
        for (int k = 0; k < pane->node_count; k++)
            triplets_add(&corrector->moments, face * MOMENTS + m, pane->node[k], sums[m][k]);
}

static Status correct_side(Corrector *corrector, const Shred *shred, int side, Error *error)
{
    const Web *web = corrector->web;
    const Panel *panel = web_panel(web, shred->panel);
    const Pane *pane = web_pane(web, shred->pane[side]);
    const Linear linear = linear_of(&pane->sheet);
    const int known = corrector->faces.count;
    const int face = key_table_add(&corrector->faces, (Key){shred->panel, shred->pane[side], 0});
    if (face == known) {
        double entries[MOMENTS * MOMENTS];
        const Dense vectors = dense_view(entries, MOMENTS, MOMENTS);
        const Block *block = &web->layout->domain->problem->blocks[panel->block[side]];
        if (!find_takers(corrector, shred->panel, shred->pane[side], &linear, vectors))
            return FAIL_INPUT(error, block->geometry_where,
                              "the Stokes interface %s is too small for a mortar: it must hold a "
                              "whole face of block '%s' (of triangles, two); refine the grid, or "
                              "put grid lines where the interface ends",
                              panel_name(web, panel).text, block->name);
        spread_moments(corrector, face, &linear, vectors);
    }
    PlaneRule rule;
    shred_rule(web, shred, &rule);
    add_moments(corrector, &rule, web_pane(web, shred->carrier), 1, face, &linear);
    add_moments(corrector, &rule, pane, -1, face, &linear);
    return STATUS_OK;
}

static Status start(Pool *pool, const Web *web, Corrector *corrector, Error *error)
{
    const int panes = web->panes.count, nodes = web->nodes.count;
    *corrector = (Corrector){.web = web,
                             .visited = NEW(pool, int, (int64_t)panes + nodes),
                             .panes = NEW(pool, int, panes),
                             .nodes = NEW(pool, int, nodes),
                             .faces = {.pool = pool},
                             .moments = {.pool = pool},
                             .spread = {.pool = pool}};
    Triplets members = {.pool = pool};
    for (int p = 0; p < panes; p++) {
        const Pane *pane = web_pane(web, p);
        for (int k = 0; pane->panel != NO_PANEL && k < pane->node_count; k++)
            triplets_add(&members, p, pane->node[k], 1);
    }
    return sparse_assemble(pool, panes, nodes, &members, &corrector->panes_of, error);
}

Status web_corrections(Pool *pool, const Web *web, Sparse *corrections, Error *error)
{
    SCRATCH(scratch);
    Corrector corrector;
    TRY(start(&scratch, web, &corrector, error));
    for (int i = 0; i < web->shreds.count; i++) {
        const Shred *shred = web_shred(web, i);
        const Panel *panel = shred->panel == NO_PANEL ? NULL : web_panel(web, shred->panel);
        if (!panel || (panel->matching && panel->master >= 0))
            continue;
        for (int s = 0; s < 2; s++)
            if (s != panel->master && !web_pane(web, shred->pane[s])->darcy)
                TRY(correct_side(&corrector, shred, s, error));
    }
    const int nodes = web->nodes.count, count = corrector.faces.count * MOMENTS;
    Sparse moments, spread;
    TRY(sparse_assemble(&scratch, count, nodes, &corrector.moments, &moments, error));
    TRY(sparse_assemble(&scratch, nodes, count, &corrector.spread, &spread, error));
    return sparse_product(pool, &spread, &moments, corrections, error);
}
