/* The faces, nodes and overlaps of the Stokes mortar. */
#include "mortar/web_parts.h"

static const Block *block_of(const Layout *layout, int piece)
{
    return &layout->domain->problem->blocks[layout->pieces[piece].block];
}

static int body_of(const Layout *layout, int piece)
{
    const Block *block = block_of(layout, piece);
    const bool apart = block->physics == PHYSICS_STOKES && web_wants_grid(&block->inner_mortar);
    return apart ? layout->domain->problem->block_count + piece : layout->pieces[piece].block;
}

void web_add_pane(Web *web, const Sheet *sheet, int body, int block, Facet facet)
{
    Pane pane = {
        .sheet = *sheet, .body = body, .facet = facet, .panel = NO_PANEL, .rank = UNRANKED};
    const Block *blocks = web->layout->domain->problem->blocks;
    pane.darcy = block >= 0 && blocks[block].physics == PHYSICS_DARCY;
    if (pane.darcy) {
        pane.first_port = web->port_count;
        pane.port_count = trace_degree(blocks[block].scheme) ? sheet->corner_count : 1;
        web->port_count += pane.port_count;
    }
    pane.node_count = pane.darcy ? 0 : sheet_node_count(sheet);
    for (int k = 0; k < pane.node_count; k++) {
        pane.node[k] = key_table_add(&web->node_keys, sheet_key(sheet, body, k));
        if (pane.node[k] < web->nodes.count)
            continue;
        const Point at = sheet_node(sheet, k);
        const WebNode node = {.at = at,
                              .body = body,
                              .block = block,
                              .rank = UNRANKED,
                              .panel = NO_PANEL,
                              .restraint = restraint_at(web->restraints, block, at)};
        list_add(&web->nodes, &node);
    }
    list_add(&web->panes, &pane);
}

static int find_pane(Web *web, int piece, Facet facet)
{
    const int block = web->layout->pieces[piece].block;
    const int index = key_table_add(&web->pane_keys, (Key){block, facet.cell, facet.side});
    if (index == web->panes.count) {
        Sheet sheet;
        sheet_create(&web->layout->domain->meshes[block], facet, &sheet);
        web_add_pane(web, &sheet, body_of(web->layout, piece), block, facet);
    }
    return index;
}

void web_add_shred(Web *web, List *shreds, Shred shred, int corner_count, const Point *corners)
{
    shred.first_corner = web->corners.count;
    shred.corner_count = corner_count;
    for (int k = 0; k < corner_count; k++)
        list_add(&web->corners, &corners[k]);
    list_add(shreds, &shred);
}

static Status gather_interface(Web *web, int index, Error *error)
{
    SCRATCH(scratch);
    const Interface *interface = &web->layout->interfaces[index];
    Overlap *overlaps;
    int count;
    TRY(layout_overlaps(&scratch, web->layout, index, &overlaps, &count, error));
    for (const Overlap *overlap = overlaps; overlap < overlaps + count; overlap++) {
        Shred shred = {.interface = index, .panel = NO_PANEL, .area = overlap->area};
        for (int s = 0; s < 2; s++)
            shred.pane[s] = find_pane(web, interface->piece[s], overlap->facet[s]);
        shred.carrier = shred.pane[0];
        web_add_shred(web, &web->shreds, shred, interface->matching ? 0 : overlap->corner_count,
                      overlap->corner);
    }
    return pool_status(web->shreds.pool, error);
}

Status web_gather(Web *web, Error *error)
{
    const Layout *layout = web->layout;
    for (int i = 0; i < layout->interface_count; i++) {
        const int *piece = layout->interfaces[i].piece;
        if (block_of(layout, piece[0])->physics == PHYSICS_STOKES ||
            block_of(layout, piece[1])->physics == PHYSICS_STOKES)
            TRY(gather_interface(web, i, error));
    }
    for (int f = 0; f < web->restraints->count; f++) {
        const RestrainedFace *face = &web->restraints->faces[f];
        const Key key = {face->block, face->facet.cell, face->facet.side};
        if (face->straddles)
            web_pane(web, key_table_find(&web->pane_keys, key))->outer = face;
    }
    return STATUS_OK;
}

int shred_outline(const Web *web, const Shred *shred, Point corners[MAX_POLYGON_CORNERS])
{
    const Sheet *sheet = &web_pane(web, shred->pane[0])->sheet;
    if (shred->corner_count == 0)
        sheet_outline(sheet, corners);
    for (int k = 0; k < shred->corner_count; k++)
        corners[k] = ((const Point *)web->corners.items)[shred->first_corner + k];
    return shred->corner_count ? shred->corner_count : sheet->corner_count;
}

/* A biquadratic times a bilinear function has degree 6 on the triangles of a polygon. */
void shred_rule(const Web *web, const Shred *shred, PlaneRule *rule)
{
    if (shred->corner_count == 0)
        sheet_rule(&web_pane(web, shred->pane[0])->sheet, 4, rule, NULL);
    else
        outline_rule(shred->corner_count, (const Point *)web->corners.items + shred->first_corner,
                     4, rule);
}

void pane_functions(const Pane *pane, Point point, double values[MAX_PANE_NODES])
{
    values[sheet_node_count(&pane->sheet)] = 0;
    sheet_quadratic(&pane->sheet, point, values);
    for (int k = 0; k < pane->node_count; k++)
        values[k] += pane->spill[k];
}

void pane_port_functions(const Pane *pane, Point point, double values[MAX_SIDE_CORNERS])
{
    values[0] = 1;
    if (pane->port_count > 1)
        sheet_linear(&pane->sheet, point, values);
}

/* The part of a straddling pane that lies in interfaces: its area, and ∫ φ over it. */
typedef struct {
    double area, mass[MAX_SHEET_NODES];
} Inside;

static void add_inside(const Web *web, const Shred *shred, const Pane *pane, Inside *inside)
{
    PlaneRule rule;
    shred_rule(web, shred, &rule);
    for (int q = 0; q < rule.count; q++) {
        double values[MAX_SHEET_NODES];
        sheet_quadratic(&pane->sheet, rule.point[q], values);
        inside->area += rule.weight[q];
        for (int k = 0; k < pane->node_count; k++)
            inside->mass[k] += rule.weight[q] * values[k];
    }
}

static void spill_over(Web *web, Pane *pane, const Inside *inside, const Point *outflows)
{
    for (int k = 0; k < pane->node_count; k++)
        pane->spill[k] =
            (point_dot(outflows[k], pane->sheet.normal) - inside->mass[k]) / inside->area;
    const WebNode given = {.at = sheet_centre(&pane->sheet),
                           .body = pane->body,
                           .rank = UNRANKED,
                           .panel = NO_PANEL,
                           .restraint = {HOLD_ALL, pane->outer->integral}};
    pane->spill[pane->node_count] = -1 / inside->area;
    pane->node[pane->node_count++] = web->nodes.count;
    list_add(&web->nodes, &given);
}

static void measure_pane(Web *web, Pane *pane, const Inside *inside)
{
    const bool open = pane->outer && !prescribes_velocity(pane->outer->condition);
    Point outflows[MAX_SHEET_NODES];
    PlaneRule rule;
    sheet_outflows(&pane->sheet, outflows);
    sheet_rule(&pane->sheet, 3, &rule, NULL);
    for (int k = 0; k < pane->node_count; k++) {
        WebNode *node = web_node(web, pane->node[k]);
        node->panel =
            node->panel == NO_PANEL || node->panel == pane->panel ? pane->panel : MANY_PANELS;
        node->area += pane->sheet.area / pane->node_count;
        node->outflow = open ? point_add(node->outflow, inside->mass[k], pane->sheet.normal)
                             : point_add(node->outflow, 1, outflows[k]);
    }
    for (int q = 0; q < rule.count; q++) {
        double values[MAX_SHEET_NODES];
        sheet_quadratic(&pane->sheet, rule.point[q], values);
        for (int k = 0; k < pane->node_count; k++) {
            WebNode *node = web_node(web, pane->node[k]);
            const double mass = rule.weight[q] * values[k];
            node->mass += mass;
            node->moment = point_add(node->moment, mass, point_sub(rule.point[q], node->at));
        }
    }
    if (pane->outer && !open)
        spill_over(web, pane, inside, outflows);
}

Status web_measure(Web *web, Error *error)
{
    SCRATCH(scratch);
    Inside *inside = NEW(&scratch, Inside, web->panes.count);
    TRY(pool_status(&scratch, error));
    for (int i = 0; i < web->shreds.count; i++) {
        const Shred *shred = web_shred(web, i);
        const Pane *carrier = web_pane(web, shred->carrier);
        for (int s = 0; s < 2; s++) {
            const Pane *pane = web_pane(web, shred->pane[s]);
            if (pane->outer)
                add_inside(web, shred, pane, &inside[shred->pane[s]]);
            for (int k = 0; pane->darcy && k < carrier->node_count; k++)
                web_node(web, carrier->node[k])->normal = carrier->sheet.normal;
        }
    }
    for (int p = 0; p < web->panes.count; p++)
        if (web_pane(web, p)->panel != NO_PANEL && !web_pane(web, p)->darcy)
            measure_pane(web, web_pane(web, p), &inside[p]);
    return pool_status(web->nodes.pool, error);
}
