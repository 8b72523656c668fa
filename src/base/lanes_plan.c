/* The symbolic side of lanes.h. */
#include "base/lanes.h"

/* Gives the rows of the permuted lower triangle as columns. */
static Status permute(Pool *pool, const Sparse *lower, const uint16_t *position, Sparse *upper,
                      Error *error)
{
    Triplets entries = {.pool = pool};
    for (int j = 0; j < lower->columns; j++) {
        for (int k = lower->start[j]; k < lower->start[j + 1]; k++) {
            const int a = position[lower->row[k]], b = position[j];
            triplets_add(&entries, a < b ? a : b, a < b ? b : a, 0);
        }
    }
    return sparse_assemble(pool, lower->rows, lower->columns, &entries, upper, error);
}

/* Finds the elimination tree, and the pattern of L: row j is what A's row j reaches in the tree
 * so far. */
static Status eliminate(Pool *pool, const Sparse *lower, const uint16_t *position, int *parent,
                        Sparse *l, Error *error)
{
    Sparse upper;
    int *visited = NEW(pool, int, lower->columns);
    TRY(permute(pool, lower, position, &upper, error));
    Triplets entries = {.pool = pool};
    for (int j = 0; j < upper.columns; j++) {
        parent[j] = -1;
        visited[j] = j;
        triplets_add(&entries, j, j, 0);
        for (int k = upper.start[j]; k < upper.start[j + 1]; k++) {
            for (int i = upper.row[k]; visited[i] != j; i = parent[i]) {
                visited[i] = j;
                parent[i] = parent[i] < 0 ? j : parent[i];
                triplets_add(&entries, j, i, 0);
            }
        }
    }
    return sparse_assemble(pool, upper.rows, upper.columns, &entries, l, error);
}

static void mark_ancestors(const int *parent, int node, bool *marked)
{
    for (; node >= 0 && !marked[node]; node = parent[node])
        marked[node] = true;
}

/* Moves what the faces reach to the end of the order, which changes no fill. */
static Status order_tail(const Sparse *lower, const int *order, const LanesSet *faces,
                         LanesPlan *plan, uint16_t *position, Error *error)
{
    SCRATCH(scratch);
    int *parent = NEW(&scratch, int, plan->size);
    bool *reached = NEW(&scratch, bool, plan->size);
    TRY(pool_status(&scratch, error));
    for (int k = 0; k < plan->size; k++)
        position[order[k]] = (uint16_t)k;
    Sparse l;
    TRY(eliminate(&scratch, lower, position, parent, &l, error));
    for (int f = 0; f < plan->face_count; f++)
        for (int i = 0; i < faces[f].count; i++)
            mark_ancestors(parent, position[faces[f].unknowns[i]], reached);
    for (int k = 0; k < plan->size; k++)
        plan->tail += !reached[k];
    int next[2] = {0, plan->tail};
    for (int k = 0; k < plan->size; k++)
        position[order[k]] = (uint16_t)next[reached[k]]++;
    return STATUS_OK;
}

/* Stores the pattern by columns and by rows. */
static Status store_pattern(Pool *pool, const Sparse *l, LanesPlan *plan, Error *error)
{
    const int entries = sparse_entries(l);
    uint16_t *row = NEW(pool, uint16_t, entries);
    int *left_start = NEW(pool, int, plan->size + 2);
    LanesTerm *left = NEW(pool, LanesTerm, entries);
    plan->start = pool_copy(pool, l->start, plan->size + 1, sizeof(int));
    TRY(pool_status(pool, error));
    for (int j = 0; j < plan->size; j++) {
        for (int k = l->start[j]; k < l->start[j + 1]; k++) {
            row[k] = (uint16_t)l->row[k];
            left_start[row[k] + 2] += row[k] != j;
        }
    }
    for (int j = 0; j < plan->size; j++)
        left_start[j + 2] += left_start[j + 1];
    for (int j = 0; j < plan->size; j++)
        for (int k = l->start[j] + 1; k < l->start[j + 1]; k++)
            left[left_start[row[k] + 1]++] = (LanesTerm){k, j};
    plan->row = row;
    plan->left_start = left_start;
    plan->left = left;
    return STATUS_OK;
}

typedef struct {
    const LanesPlan *plan;
    const int *parent;
} Tree;

/* `units` are positions. */
static Status plan_panel(Pool *pool, Tree tree, const int *units, LanesPanel *panel, Error *error)
{
    const LanesPlan *plan = tree.plan;
    bool reached[LANES_MOST_UNKNOWNS] = {false};
    int place[LANES_MOST_UNKNOWNS] = {0}, term_count = 0;
    for (int c = 0; c < panel->unit_count; c++)
        mark_ancestors(tree.parent, units[c], reached);
    for (int j = plan->tail; j < plan->size; j++) {
        if (reached[j]) {
            place[j] = panel->row_count++;
            term_count += plan->start[j + 1] - plan->start[j] - 1;
        }
    }
    uint16_t *rows = NEW(pool, uint16_t, panel->row_count);
    int *term_start = NEW(pool, int, panel->row_count + 1);
    LanesTerm *terms = NEW(pool, LanesTerm, term_count);
    TRY(pool_status(pool, error));
    for (int j = plan->tail, next = 0; j < plan->size; j++) {
        if (!reached[j])
            continue;
        rows[place[j]] = (uint16_t)j;
        for (int k = plan->left_start[j]; k < plan->left_start[j + 1]; k++) {
            const int entry = plan->left[k].entry, source = plan->left[k].source;
            if (reached[source])
                terms[next++] = (LanesTerm){entry, place[source]};
        }
        term_start[place[j] + 1] = next;
    }
    for (int c = 0; c < panel->unit_count; c++)
        panel->unit[c] = place[units[c]];
    panel->rows = rows;
    panel->term_start = term_start;
    panel->terms = terms;
    return STATUS_OK;
}

static Status plan_shared_rows(Pool *pool, LanesFace *face, Error *error)
{
    int *start = NEW(pool, int, face->panel_count *(face->panel_count + 1) / 2 + 1);
    uint16_t(*shared)[2] =
        pool_alloc(pool, (int64_t)face->row_count * face->panel_count, sizeof *shared);
    TRY(pool_status(pool, error));
    face->shared_start = start;
    face->shared = (const uint16_t(*)[2])shared;
    int next = 0;
    for (const LanesPanel *a = face->panels; a < face->panels + face->panel_count; a++) {
        for (const LanesPanel *b = face->panels; b <= a; b++) {
            for (int i = 0, j = 0; i < a->row_count && j < b->row_count;) {
                const int row_a = a->rows[i], row_b = b->rows[j];
                if (row_a == row_b) {
                    shared[next][0] = (uint16_t)i;
                    shared[next++][1] = (uint16_t)j;
                }
                i += row_a <= row_b;
                j += row_b <= row_a;
            }
            *++start = next;
        }
    }
    return STATUS_OK;
}

/* A face is ranked in the order of elimination, so that the units of a panel are close in the tree
 * and reach few rows between them. */
static Status plan_face(Pool *pool, Tree tree, LanesSet set, LanesFace *face, Error *error)
{
    const LanesPlan *plan = tree.plan;
    face->count = set.count;
    face->panel_count = (set.count + LANES_PANEL - 1) / LANES_PANEL;
    uint16_t *rank = NEW(pool, uint16_t, plan->size);
    LanesPanel *panels = NEW(pool, LanesPanel, face->panel_count);
    TRY(pool_status(pool, error));
    face->rank = rank;
    face->panels = panels;

    int units[LANES_MOST_UNKNOWNS] = {0};
    for (int i = 0; i < set.count; i++) {
        const int position = plan->position[set.unknowns[i]];
        for (int j = 0; j < set.count; j++)
            rank[position] += plan->position[set.unknowns[j]] < position;
        units[rank[position]] = position;
    }
    for (int p = 0; p < face->panel_count; p++) {
        const int first = p * LANES_PANEL;
        panels[p].first_row = face->row_count;
        panels[p].unit_count = set.count - first < LANES_PANEL ? set.count - first : LANES_PANEL;
        TRY(plan_panel(pool, tree, units + first, &panels[p], error));
        face->row_count += panels[p].row_count;
    }
    return plan_shared_rows(pool, face, error);
}

Status lanes_plan(Pool *pool, const Sparse *lower, const int *order, const LanesSet *faces,
                  int face_count, LanesPlan *plan, Error *error)
{
    SCRATCH(scratch);
    uint16_t *position = NEW(pool, uint16_t, lower->columns);
    int *parent = NEW(&scratch, int, lower->columns);
    TRY(pools_status(pool, &scratch, error));
    *plan = (LanesPlan){.size = lower->columns, .position = position, .face_count = face_count};
    TRY(order_tail(lower, order, faces, plan, position, error));

    Sparse l;
    TRY(eliminate(&scratch, lower, position, parent, &l, error));
    TRY(store_pattern(pool, &l, plan, error));
    for (int f = 0; f < face_count; f++)
        TRY(plan_face(pool, (Tree){plan, parent}, faces[f], &plan->faces[f], error));
    return STATUS_OK;
}

int lanes_entry(const LanesPlan *plan, int a, int b)
{
    const int i = plan->position[a], j = plan->position[b];
    int entry = plan->start[i < j ? i : j];
    while (plan->row[entry] != (i < j ? j : i))
        entry++;
    return entry;
}

Lanes *lanes_new(Pool *pool, int64_t count)
{
    enum { CACHE_LINE = 64 };
    char *bytes = pool_alloc(pool, count + CACHE_LINE / (int64_t)sizeof(Lanes), sizeof(Lanes));
    return bytes ? (Lanes *)(bytes + -(uintptr_t)bytes % CACHE_LINE) : NULL;
}
