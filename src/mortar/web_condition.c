/* The mortar condition of each panel, taken by itself and for one component of the velocity.
 *
 * Against Darcy that is a tangential one, which only the Stokes side sees. So there the condition
 * is at most 1/√2. */
#include "mortar/algebra.h"
#include "mortar/choose.h"
#include "mortar/condition.h"
#include "mortar/web_parts.h"

/* One panel's nodes, in a numbering of their own. */
typedef struct {
    const Web *web;
    const Panel *panel;
    KeyTable panes, numbers;
    List nodes;           /* of int */
    int carrier_nodes;    /* they come first */
    Triplets mass[2];     /* of the carrier, and of the sides */
    Triplets interpolant; /* nodes × nodes of the carrier */
} Survey;

static int number_of(Survey *survey, int node)
{
    const int number = key_table_add(&survey->numbers, (Key){0, node, 0});
    if (number == survey->nodes.count)
        list_add(&survey->nodes, &node);
    return number;
}

/* `role` is 0 for the carrier, and 1 for a side. */
static void add_mass(Survey *survey, int index, int role)
{
    const Pane *pane = web_pane(survey->web, index);
    const int known = survey->panes.count;
    if (pane->darcy || key_table_add(&survey->panes, (Key){role, index, 0}) < known)
        return;
    const int count = sheet_node_count(&pane->sheet);
    double mass[MAX_SHEET_NODES][MAX_SHEET_NODES] = {{0}};
    PlaneRule rule;
    sheet_rule(&pane->sheet, 3, &rule, NULL);
    for (int q = 0; q < rule.count; q++) {
        double values[MAX_SHEET_NODES];
        sheet_quadratic(&pane->sheet, rule.point[q], values);
        for (int i = 0; i < count; i++)
            vector_add(count, rule.weight[q] * values[i], values, mass[i]);
    }
    int number[MAX_SHEET_NODES] = {0};
    for (int i = 0; i < count; i++)
        number[i] = number_of(survey, pane->node[i]);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            triplets_add(&survey->mass[role], number[i], number[j], mass[i][j]);
}

/* A node off the carrier keeps the value 0. */
static void interpolate_shred(Survey *survey, const Shred *shred, int side, bool *done)
{
    const Web *web = survey->web;
    const Pane *pane = web_pane(web, shred->pane[side]), *carrier = web_pane(web, shred->carrier);
    for (int k = 0; !pane->darcy && k < sheet_node_count(&pane->sheet); k++) {
        const int row = number_of(survey, pane->node[k]);
        double values[MAX_SHEET_NODES];
        if (done[row] || row < survey->carrier_nodes ||
            !sheet_locate(&carrier->sheet, web_node(web, pane->node[k])->at,
                          web->restraints->rounding, values))
            continue;
        done[row] = true;
        for (int c = 0; c < sheet_node_count(&carrier->sheet); c++)
            triplets_add(&survey->interpolant, row, number_of(survey, carrier->node[c]), values[c]);
    }
}

static Status survey_panel(Pool *pool, Survey *survey, Error *error)
{
    const Web *web = survey->web;
    const Panel *panel = survey->panel;
    for (int i = 0; i < panel->count; i++)
        add_mass(survey, web_shred(web, panel->shreds[i])->carrier, 0);
    survey->carrier_nodes = survey->nodes.count;
    for (int i = 0; i < 2 * panel->count; i++)
        add_mass(survey, web_shred(web, panel->shreds[i / 2])->pane[i % 2], 1);
    bool *done = NEW(pool, bool, survey->nodes.count);
    TRY(pool_status(pool, error));
    for (int n = 0; n < survey->carrier_nodes; n++)
        triplets_add(&survey->interpolant, n, n, 1);
    for (int i = 0; i < 2 * panel->count; i++)
        interpolate_shred(survey, web_shred(web, panel->shreds[i / 2]), i % 2, done);
    return pool_status(pool, error);
}

/* Adds the entries of a matrix on all nodes that lie within the survey's, from column `node`. */
static void take_column(const Survey *survey, const Sparse *whole, int node, int column,
                        Triplets *part)
{
    for (int k = whole->start[node]; k < whole->start[node + 1]; k++) {
        const int row = key_table_find(&survey->numbers, (Key){0, whole->row[k], 0});
        if (row >= 0)
            triplets_add(part, row, column, whole->value[k]);
    }
}

typedef struct {
    const Sparse *corrections;
    Sparse corners; /* nodes × nodes: how P1 grids follow their corners */
    bool *follows;
} Links;

/* The velocity at the survey's nodes for each function of the mortar. */
static Status project_basis(Pool *pool, const Survey *survey, const Links *links, Sparse *values,
                            Error *error)
{
    const int count = survey->nodes.count, *nodes = survey->nodes.items;
    Triplets basis = {.pool = pool}, corrected = {.pool = pool};
    int size = 0;
    for (int n = 0; n < count; n++) {
        triplets_add(&corrected, n, n, 1);
        take_column(survey, links->corrections, nodes[n], n, &corrected);
        if (n >= survey->carrier_nodes || links->follows[nodes[n]])
            continue;
        triplets_add(&basis, n, size, 1);
        take_column(survey, &links->corners, nodes[n], size++, &basis);
    }
    Sparse functions, interpolant, interpolated, correction;
    TRY(sparse_assemble(pool, count, size, &basis, &functions, error));
    TRY(sparse_assemble(pool, count, count, &survey->interpolant, &interpolant, error));
    TRY(sparse_assemble(pool, count, count, &corrected, &correction, error));
    TRY(sparse_product(pool, &interpolant, &functions, &interpolated, error));
    return sparse_product(pool, &correction, &interpolated, values, error);
}

static Status find_condition(const Web *web, const Links *links, Panel *panel, Error *error)
{
    if (panel->master >= 0 && (panel->darcy || panel->matching)) {
        panel->condition = panel->darcy ? sqrt(0.5) : 1;
        return STATUS_OK;
    }
    SCRATCH(scratch);
    Survey survey = {.web = web,
                     .panel = panel,
                     .panes = {.pool = &scratch},
                     .numbers = {.pool = &scratch},
                     .nodes = LIST(&scratch, int),
                     .mass = {{.pool = &scratch}, {.pool = &scratch}},
                     .interpolant = {.pool = &scratch}};
    TRY(survey_panel(&scratch, &survey, error));
    Sparse values, gram[2];
    TRY(project_basis(&scratch, &survey, links, &values, error));
    for (int role = 0; role < 2; role++) {
        Sparse mass;
        TRY(sparse_assemble(&scratch, values.rows, values.rows, &survey.mass[role], &mass, error));
        TRY(algebra_congruence(&scratch, &mass, &values, &gram[role], error));
    }
    return condition_of_grams(&gram[0], &gram[1], &panel->condition, error);
}

Status web_find_conditions(Web *web, const Sparse *corrections, Warnings *warnings, Error *error)
{
    SCRATCH(scratch);
    const int nodes = web->nodes.count;
    Links links = {.corrections = corrections, .follows = NEW(&scratch, bool, nodes)};
    TRY(pool_status(&scratch, error));
    Triplets steps = {.pool = &scratch};
    web_follow_corners(web, links.follows, &steps);
    TRY(sparse_assemble(&scratch, nodes, nodes, &steps, &links.corners, error));
    const Panel *weakest = NULL;
    for (int p = 0; p < web->panels.count; p++) {
        Panel *panel = web_panel(web, p);
        TRY(find_condition(web, &links, panel, error));
        if (panel->condition == 0 && panel->master < 0)
            return web_refuse_too_fine(web, panel, error);
        weakest = !weakest || panel->condition < weakest->condition ? panel : weakest;
    }
    if (weakest && weakest->condition < WEAK_CONDITION)
        warn(warnings, weakest->choice->where,
             "on the Stokes interface %s the mortar condition is only %.2g, so the velocity may "
             "oscillate; use fewer mortar cells",
             panel_name(web, weakest).text, weakest->condition);
    return STATUS_OK;
}
