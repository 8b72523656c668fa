#include "mortar/even.h"

#include "mesh/bounds.h"

#include <stdlib.h>

enum { MOST_CELLS = 1 << 24, MOST_CELLS_PER_OVERLAP = 16, NO_CELL = -1 };

static const double WHOLE = 0.999;

/* LAGRANGE[p][k][i] is the coefficient of ξⁱ in the polynomial of degree p that is 1 at the k-th
 * of p + 1 evenly spaced nodes on [−1, 1]. */
static const double LAGRANGE[3][3][3] = {
    {{1, 0, 0}}, {{0.5, -0.5, 0}, {0.5, 0.5, 0}}, {{0, -0.5, 0.5}, {1, 0, -1}, {0, 0.5, 0.5}}};

static double extent_along(const Overlay *overlay, int axis)
{
    return overlay->extent.upper.x[axis] - overlay->extent.lower.x[axis];
}

static double covered_share(const Overlay *overlay)
{
    return overlay->area / extent_along(overlay, 0) / extent_along(overlay, 1);
}

bool even_has_gaps(const Overlay *overlay)
{
    return covered_share(overlay) < 1 - 1e-6;
}

bool even_is_hopeless(const Overlay *overlay, const double cells[2])
{
    const double ports = (double)overlay->side[0].modes.columns + overlay->side[1].modes.columns;
    const double count = cells[0] * cells[1];
    if (count > MOST_CELLS || count * covered_share(overlay) > 2 * ports)
        return true;
    for (int k = 0; k < overlay->overlap_count; k++) {
        const Overlap *overlap = &overlay->overlaps[k];
        const Bounds bounds = bounds_around(overlap->corner_count, overlap->corner);
        for (int a = 0; a < overlay->axes; a++)
            if ((bounds.upper.x[a] - bounds.lower.x[a]) * cells[a] >
                MOST_CELLS_PER_OVERLAP * extent_along(overlay, a))
                return true;
    }
    return false;
}

typedef struct {
    const MortarSpace *space;
    int degree[2];
    int step[2];   /* in nodes, from a cell to the next: neighbours share theirs if continuous */
    int nodes[2];  /* along each axis */
    int per_cell;  /* nodes */
    double enough; /* the area that a cell must cover to have unknowns at its nodes */
    int *root;     /* [cell_count] the cell whose polynomials each takes */
    int *unknown;  /* [nodes] 1 + the unknown that is its value, −1 if extrapolated, else 0 */
    int unknowns;
} Nodes;

/* The place along an axis of a cell in the grid, and of a node in its cell. */
static int cell_place(const Nodes *nodes, int cell, int axis)
{
    return axis ? cell / nodes->space->grid[0] : cell % nodes->space->grid[0];
}

static int node_place(const Nodes *nodes, int node, int axis)
{
    return axis ? node / (nodes->degree[0] + 1) : node % (nodes->degree[0] + 1);
}

static int node_number(const Nodes *nodes, int cell, int node)
{
    int at[2];
    for (int a = 0; a < 2; a++)
        at[a] = cell_place(nodes, cell, a) * nodes->step[a] + node_place(nodes, node, a);
    return at[0] + nodes->nodes[0] * at[1];
}

static bool is_covered(const Nodes *nodes, int cell)
{
    return mortar_cell_area(nodes->space, cell) >= nodes->enough;
}

/* The best of the adjacent cells that are their own roots. */
static int adjacent_root(const Nodes *nodes, int cell)
{
    const int *grid = nodes->space->grid;
    int best = NO_CELL;
    double best_score = 0;
    for (int k = 0; k < 9; k++) {
        const int di = k % 3 - 1, dj = k / 3 - 1;
        const int i = cell_place(nodes, cell, 0) + di, j = cell_place(nodes, cell, 1) + dj;
        const int other = i + grid[0] * j;
        if (i < 0 || j < 0 || i >= grid[0] || j >= grid[1] || nodes->root[other] != other)
            continue;
        const double area = mortar_cell_area(nodes->space, other);
        const double score =
            (di && dj ? area / 2 : area) + is_covered(nodes, other) * nodes->enough;
        if (WHOLE * score > best_score) {
            best = other;
            best_score = score;
        }
    }
    return best;
}

typedef struct {
    double area;
    int cell;
} Remnant;

static int largest_first(const void *a, const void *b)
{
    const Remnant *left = a, *right = b;
    if (left->area != right->area)
        return left->area > right->area ? -1 : 1;
    return left->cell - right->cell;
}

static Status find_roots(Nodes *nodes, Error *error)
{
    SCRATCH(scratch);
    const MortarSpace *space = nodes->space;
    Remnant *remnants = NEW(&scratch, Remnant, space->cell_count);
    TRY(pool_status(&scratch, error));
    int count = 0;
    for (int c = 0; c < space->cell_count; c++) {
        nodes->root[c] = is_covered(nodes, c) ? c : NO_CELL;
        if (!is_covered(nodes, c) && mortar_cell_area(space, c) > 0)
            remnants[count++] = (Remnant){mortar_cell_area(space, c), c};
    }
    qsort(remnants, (size_t)count, sizeof *remnants, largest_first);
    for (int k = 0; k < count; k++) {
        const int cell = remnants[k].cell, root = adjacent_root(nodes, cell);
        nodes->root[cell] = root == NO_CELL ? cell : root;
    }
    return STATUS_OK;
}

/* Gives a covered root an unknown at each node, and any other root one for all its nodes. */
static void number_unknowns(Nodes *nodes, Triplets *values)
{
    for (int c = 0; c < nodes->space->cell_count; c++)
        for (int k = 0; k < nodes->per_cell && nodes->root[c] == c; k++) {
            const int node = node_number(nodes, c, k);
            if (nodes->unknown[node])
                continue;
            nodes->unknowns += is_covered(nodes, c) || k == 0;
            nodes->unknown[node] = nodes->unknowns;
            triplets_add(values, node, nodes->unknowns - 1, 1);
        }
}

/* The function of the root's node `from` at a node of the cell. */
static double extrapolation(const Nodes *nodes, int cell, int node, int from)
{
    double value = 1;
    for (int a = 0; a < 2; a++) {
        const int degree = nodes->degree[a];
        const int shift = cell_place(nodes, cell, a) - cell_place(nodes, nodes->root[cell], a);
        const int at = shift * degree + node_place(nodes, node, a),
                  one = node_place(nodes, from, a);
        for (int zero = 0; zero <= degree; zero++)
            value *= zero == one ? 1 : (double)(at - zero) / (one - zero);
    }
    return value;
}

static void extrapolate(Nodes *nodes, int cell, Triplets *values)
{
    for (int k = 0; k < nodes->per_cell; k++) {
        const int node = node_number(nodes, cell, k);
        if (nodes->unknown[node])
            continue;
        nodes->unknown[node] = -1;
        for (int from = 0; from < nodes->per_cell; from++) {
            const double weight = extrapolation(nodes, cell, k, from);
            const int unknown = nodes->unknown[node_number(nodes, nodes->root[cell], from)] - 1;
            if (weight != 0)
                triplets_add(values, node, unknown, weight);
        }
    }
}

/* Lists the terms of the Lagrange function of each of a cell's nodes. */
static void expand(const Nodes *nodes, int cell, Triplets *terms)
{
    const MortarSpace *space = nodes->space;
    for (int k = 0; k < nodes->per_cell; k++) {
        const double *along_first = LAGRANGE[nodes->degree[0]][node_place(nodes, k, 0)];
        const double *along_second = LAGRANGE[nodes->degree[1]][node_place(nodes, k, 1)];
        for (int t = 0, term = space->first[cell]; t < MAX_TERMS; t++)
            if (space->cells[cell].terms >> t & 1)
                triplets_add(terms, term++, node_number(nodes, cell, k),
                             along_first[TERM_POWER[t][0]] * along_second[TERM_POWER[t][1]]);
    }
}

static Status nodal_basis(Pool *pool, Nodes *nodes, Sparse *basis, Error *error)
{
    SCRATCH(scratch);
    const MortarSpace *space = nodes->space;
    const int node_count = nodes->nodes[0] * nodes->nodes[1];
    nodes->root = NEW(&scratch, int, space->cell_count);
    nodes->unknown = NEW(&scratch, int, node_count);
    TRY(pool_status(&scratch, error));
    TRY(find_roots(nodes, error));

    Triplets values = {.pool = &scratch}, terms = {.pool = &scratch};
    number_unknowns(nodes, &values);
    for (int c = 0; c < space->cell_count; c++)
        if (nodes->root[c] != NO_CELL) {
            extrapolate(nodes, c, &values);
            expand(nodes, c, &terms);
        }
    Sparse at_nodes, lagrange;
    TRY(sparse_assemble(&scratch, node_count, nodes->unknowns, &values, &at_nodes, error));
    TRY(sparse_assemble(&scratch, space->mass.rows, node_count, &terms, &lagrange, error));
    return sparse_product(pool, &lagrange, &at_nodes, basis, error);
}

static Status lay_cells(Pool *pool, const Overlay *overlay, unsigned terms, MortarSpace *space,
                        Error *error)
{
    MortarCell *cells = NEW(pool, MortarCell, space->cell_count);
    TRY(pool_status(pool, error));
    for (int c = 0; c < space->cell_count; c++) {
        const int at[] = {c % space->grid[0], c / space->grid[0]};
        for (int a = 0; a < 2; a++) {
            const double width = extent_along(overlay, a) / space->grid[a];
            cells[c].centre.x[a] = overlay->extent.lower.x[a] + (at[a] + 0.5) * width;
            cells[c].scale[a] = 2 / width;
        }
        cells[c].terms = terms;
    }
    space->cells = cells;
    return STATUS_OK;
}

static double enough_area(const Overlay *overlay, const MortarSpace *space, int taming)
{
    if (taming == TAMING_LEVELS - 1)
        return WHOLE * extent_along(overlay, 0) * extent_along(overlay, 1) / space->cell_count;
    double largest = 0;
    for (int c = 0; c < space->cell_count; c++)
        largest = fmax(largest, mortar_cell_area(space, c));
    /* No share is a simple fraction, which rounding would put on either side. */
    const double share[TAMING_LEVELS - 1] = {0.317, 0.683, WHOLE};
    return share[taming] * largest;
}

Status even_space(Pool *pool, const Overlay *overlay, SpaceKind kind, const int cells[2],
                  int taming, MortarSpace *space, Error *error)
{
    const int degree = kind == SPACE_P0 ? 0 : kind == SPACE_P1 || kind == SPACE_DP1 ? 1 : 2;
    const bool continuous = kind == SPACE_P1 || kind == SPACE_P2;
    *space = (MortarSpace){.cell_count = cells[0] * cells[1], .grid = {cells[0], cells[1]}};
    Nodes nodes = {.space = space, .per_cell = 1};
    for (int a = 0; a < 2; a++) {
        nodes.degree[a] = a < overlay->axes ? degree : 0;
        nodes.step[a] = nodes.degree[a] + !continuous;
        nodes.nodes[a] = cells[a] * nodes.step[a] + continuous;
        nodes.per_cell *= nodes.degree[a] + 1;
    }
    const unsigned terms = terms_up_to(nodes.degree[0], nodes.degree[1], 2 * degree);
    TRY(lay_cells(pool, overlay, terms, space, error));
    TRY(mortar_integrate(pool, overlay, space, error));
    nodes.enough = enough_area(overlay, space, taming);
    TRY(nodal_basis(pool, &nodes, &space->basis, error));
    return mortar_normalise(space, error);
}
