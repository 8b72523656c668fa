#include "mortar/web_parts.h"

/* Each cell and each unknown counts for the first interface that has it. */
static void count_shred(const Web *web, const Shred *shred, bool *counted, MortarFacts *facts)
{
    const Pane *carrier = web_pane(web, shred->carrier);
    if (counted[web->unknown_count + shred->carrier])
        return;
    counted[web->unknown_count + shred->carrier] = true;
    facts->cells++;
    for (int i = 0; i < carrier->node_count * web->dimension; i++) {
        const int column = carrier->node[i / web->dimension] * web->dimension + i % web->dimension;
        for (int k = web->map.start[column]; k < web->map.start[column + 1]; k++) {
            const int unknown = web->map.row[k];
            if (unknown < web->unknown_count && !counted[unknown]) {
                counted[unknown] = true;
                facts->unknowns++;
            }
        }
    }
}

static Status find_facts(Pool *pool, Web *web, Error *error)
{
    SCRATCH(scratch);
    bool *counted = NEW(&scratch, bool, (int64_t)web->unknown_count + web->panes.count);
    web->facts = NEW(pool, MortarFacts, web->layout->interface_count);
    TRY(pools_status(pool, &scratch, error));
    for (int i = 0; i < web->shreds.count; i++) {
        const Shred *shred = web_shred(web, i);
        MortarFacts *facts = &web->facts[shred->interface];
        if (!facts->space)
            *facts = (MortarFacts){"trace", "exact", 0, 0, 1};
        count_shred(web, shred, counted, facts);
        if (shred->panel == NO_PANEL)
            continue;
        const Panel *panel = web_panel(web, shred->panel);
        if (panel->master < 0)
            facts->space = panel->linear ? "P1" : "P2";
        if (panel->master < 0 || panel->darcy || !panel->matching)
            facts->projection = "flat";
        facts->condition = fmin(facts->condition, panel->condition);
    }
    return STATUS_OK;
}

Status web_create(Pool *pool, const Layout *layout, const Restraints *restraints,
                  Warnings *warnings, Web **result, Error *error)
{
    SCRATCH(scratch);
    Web *web = *result = NEW(pool, Web, 1);
    TRY(pool_status(pool, error));
    *web = (Web){.layout = layout,
                 .restraints = restraints,
                 .dimension = layout->domain->dimension,
                 .pane_keys = {.pool = pool},
                 .node_keys = {.pool = pool},
                 .nodes = LIST(pool, WebNode),
                 .panes = LIST(pool, Pane),
                 .shreds = LIST(pool, Shred),
                 .corners = LIST(pool, Point),
                 .panels = LIST(pool, Panel)};
    Sparse weights;
    TRY(web_check_choices(layout, error));
    TRY(web_gather(web, error));
    TRY(web_find_panels(web, warnings, error));
    TRY(web_measure(web, error));
    TRY(web_weigh(&scratch, web, warnings, &weights, error));
    TRY(web_number(pool, web, &weights, error));
    return find_facts(pool, web, error);
}

const Group *web_groups(const Web *web, int *count)
{
    *count = web->group_count;
    return web->groups;
}

double web_condition(const Web *web)
{
    double least = 1;
    for (int p = 0; p < web->panels.count; p++)
        least = fmin(least, web_panel(web, p)->condition);
    return least;
}

MortarFacts web_facts(const Web *web, int interface)
{
    return web->facts[interface];
}
