/* The flat parts of the contacts between bodies, and what carries the mortar on each. */
#include "base/graph.h"
#include "mesh/place.h"
#include "mortar/web_parts.h"

#include <stdio.h>
#include <stdlib.h>

PanelName panel_name(const Web *web, const Panel *panel)
{
    const Block *blocks = web->layout->domain->problem->blocks;
    const char *first = blocks[panel->block[0]].name, *second = blocks[panel->block[1]].name;
    Point corners[MAX_POLYGON_CORNERS];
    shred_outline(web, web_shred(web, panel->shreds[0]), corners);
    const Place place = place_of(corners[0], web->dimension);
    PanelName name;
    if (panel->block[0] == panel->block[1])
        (void)snprintf(name.text, sizeof name.text, "inside block '%.100s' near %s", first,
                       place.text);
    else
        (void)snprintf(name.text, sizeof name.text, "between blocks '%.100s' and '%.100s' near %s",
                       first, second, place.text);
    return name;
}

static bool joins_bodies(const Web *web, const Shred *shred)
{
    return web_pane(web, shred->pane[0])->body != web_pane(web, shred->pane[1])->body;
}

/* For two faces with a vertex in common. */
static bool coplanar(const Web *web, const Sheet *a, const Sheet *b)
{
    double tilt = 1e-6;
    for (int k = 1; k < a->corner_count && k < b->corner_count; k++)
        tilt += 4 * web->restraints->rounding *
                (1 / point_norm(point_sub(a->corner[k], a->corner[0])) +
                 1 / point_norm(point_sub(b->corner[k], b->corner[0])));
    return point_norm(point_sub(a->normal, b->normal)) <= tilt;
}

/* The shreds that were the first to reach each pane, and each vertex in each plane. */
typedef struct {
    KeyTable panes, vertices;
    List pane_shreds, vertex_shreds;
    int *sets;
} Joining;

static int first_to_reach(KeyTable *table, List *shreds, Key key, int shred)
{
    const int index = key_table_add(table, key);
    if (index == shreds->count)
        list_add(shreds, &shred);
    return table->pool->failed ? shred : ((const int *)shreds->items)[index];
}

/* A key's `second` holds the other body, and above that counts the planes through the vertex. */
static void join_shred(const Web *web, Joining *joining, int index)
{
    const Shred *shred = web_shred(web, index);
    const Pane *pane[2] = {web_pane(web, shred->pane[0]), web_pane(web, shred->pane[1])};
    for (int s = 0; s < 2; s++) {
        const Key key = {pane[1 - s]->body, shred->pane[s], 0};
        sets_join(joining->sets, index,
                  first_to_reach(&joining->panes, &joining->pane_shreds, key, index));
    }
    for (int k = 0; k < pane[0]->sheet.corner_count; k++) {
        Key key = {pane[0]->body, pane[0]->sheet.vertex[k], pane[1]->body};
        for (;; key.second += INT64_C(1) << 32) {
            const int other =
                first_to_reach(&joining->vertices, &joining->vertex_shreds, key, index);
            if (coplanar(web, &pane[0]->sheet,
                         &web_pane(web, web_shred(web, other)->pane[0])->sheet)) {
                sets_join(joining->sets, index, other);
                break;
            }
        }
    }
}

static void add_panel(Web *web, const Shred *shred)
{
    const Layout *layout = web->layout;
    Panel panel = {.matching = true, .condition = 1};
    for (int s = 0; s < 2; s++) {
        panel.block[s] = layout->pieces[layout->interfaces[shred->interface].piece[s]].block;
        panel.darcy |= web_pane(web, shred->pane[s])->darcy;
    }
    panel.choice = case_mortar(layout->domain->problem, panel.block[0], panel.block[1]);
    list_add(&web->panels, &panel);
}

static Status label_shreds(Web *web, Error *error)
{
    SCRATCH(scratch);
    Joining joining = {{.pool = &scratch},
                       {.pool = &scratch},
                       LIST(&scratch, int),
                       LIST(&scratch, int),
                       sets_create(&scratch, web->shreds.count)};
    TRY(pool_status(&scratch, error));
    for (int i = 0; i < web->shreds.count; i++)
        if (joins_bodies(web, web_shred(web, i)))
            join_shred(web, &joining, i);
    TRY(pool_status(&scratch, error));
    for (int i = 0; i < web->shreds.count; i++) {
        Shred *shred = web_shred(web, i);
        if (!joins_bodies(web, shred))
            continue;
        const int first = sets_find(joining.sets, i);
        shred->panel = first == i ? web->panels.count : web_shred(web, first)->panel;
        if (first == i)
            add_panel(web, shred);
        TRY(pool_status(web->panels.pool, error));
        web_panel(web, shred->panel)->matching &= shred->corner_count == 0;
        for (int s = 0; s < 2; s++) {
            Pane *pane = web_pane(web, shred->pane[s]);
            const bool alone = pane->panel == NO_PANEL || pane->panel == shred->panel;
            pane->panel = alone && !pane->outer ? shred->panel : MANY_PANELS;
        }
    }
    return STATUS_OK;
}

/* Lists the shreds of each panel and of each interface. */
static Status index_shreds(Web *web, Error *error)
{
    Pool *pool = web->panels.pool;
    int *lists = NEW(pool, int, web->shreds.count), *next = lists;
    int *first = NEW(pool, int, web->layout->interface_count + 1);
    TRY(pool_status(pool, error));
    for (int p = 0; p < web->panels.count; p++)
        web_panel(web, p)->count = 0;
    for (int i = 0; i < web->shreds.count; i++) {
        first[web_shred(web, i)->interface + 1]++;
        if (web_shred(web, i)->panel != NO_PANEL)
            web_panel(web, web_shred(web, i)->panel)->count++;
    }
    for (int i = 0; i < web->layout->interface_count; i++)
        first[i + 1] += first[i];
    web->first_shred = first;
    for (int p = 0; p < web->panels.count; p++) {
        Panel *panel = web_panel(web, p);
        panel->shreds = next;
        next += panel->count;
        panel->count = 0;
    }
    for (int i = 0; i < web->shreds.count; i++)
        if (web_shred(web, i)->panel != NO_PANEL) {
            Panel *panel = web_panel(web, web_shred(web, i)->panel);
            lists[panel->shreds - lists + panel->count++] = i;
        }
    return STATUS_OK;
}

/* A panel's claim to the nodes that it shares with others. */
typedef struct {
    int panel;
    double coarseness;
} Claim;

/* The coarser side carries the mortar, since the finer one can follow it. But the side that follows
 * needs room: a face that lies wholly within the panel, or at least one that goes on in another. */
static Claim choose_master(const Web *web, int index)
{
    Panel *panel = web_panel(web, index);
    double faces[2] = {0, 0}, area = 0;
    unsigned room[2] = {0, 0};
    for (int k = 0; k < panel->count; k++) {
        const Shred *shred = web_shred(web, panel->shreds[k]);
        area += shred->area;
        for (int s = 0; s < 2; s++) {
            const Pane *pane = web_pane(web, shred->pane[s]);
            faces[s] += shred->area / pane->sheet.area;
            room[s] |= pane->panel == index ? 3 : !pane->outer;
        }
    }
    if (panel->darcy)
        panel->master = web_pane(web, web_shred(web, panel->shreds[0])->pane[0])->darcy;
    else if (room[0] != room[1])
        panel->master = room[0] > room[1];
    else
        panel->master = faces[1] < (1 - 1e-4) * faces[0];
    /* In coarse steps, so that rounding does not decide between equal grids. */
    return (Claim){index, round(64 * log2(area / faces[panel->master]))};
}

static int compare_claims(const void *left, const void *right)
{
    const Claim *a = left, *b = right;
    if (a->coarseness != b->coarseness)
        return a->coarseness > b->coarseness ? -1 : 1;
    return a->panel - b->panel;
}

static Status place_carriers(Web *web, Error *error)
{
    List shreds = LIST(web->shreds.pool, Shred);
    for (int i = 0; i < web->shreds.count; i++) {
        Shred *shred = web_shred(web, i);
        const int master = shred->panel == NO_PANEL ? 0 : web_panel(web, shred->panel)->master;
        if (master < 0) {
            web_cut_shred(web, shred, &shreds);
        } else {
            shred->carrier = shred->pane[master];
            list_add(&shreds, shred);
        }
    }
    pool_release(web->shreds.pool, web->shreds.items);
    web->shreds = shreds;
    return index_shreds(web, error);
}

/* No other velocity follows a Stokes side's own trace against Darcy, so that has no rank. */
static void rank_carriers(Web *web, const Claim *claims)
{
    for (int rank = web->panels.count - 1; rank >= 0; rank--) {
        const Panel *panel = web_panel(web, claims[rank].panel);
        for (int i = 0; i < panel->count && (!panel->darcy || panel->master < 0); i++) {
            Pane *carrier = web_pane(web, web_shred(web, panel->shreds[i])->carrier);
            carrier->rank = rank;
            for (int k = 0; k < carrier->node_count; k++)
                web_node(web, carrier->node[k])->rank = rank;
        }
    }
}

Status web_find_panels(Web *web, Warnings *warnings, Error *error)
{
    SCRATCH(scratch);
    TRY(label_shreds(web, error));
    TRY(index_shreds(web, error));
    Claim *claims = NEW(&scratch, Claim, web->panels.count);
    TRY(pool_status(&scratch, error));
    for (int p = 0; p < web->panels.count; p++) {
        Panel *panel = web_panel(web, p);
        claims[p] = choose_master(web, p);
        if (web_wants_grid(panel->choice))
            TRY(web_plan_grid(web, panel, warnings, error));
        if (panel->master < 0)
            claims[p].coarseness = INFINITY;
    }
    qsort(claims, (size_t)web->panels.count, sizeof *claims, compare_claims);
    TRY(place_carriers(web, error));
    rank_carriers(web, claims);
    return STATUS_OK;
}
