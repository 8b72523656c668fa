/* The normal velocity of a solved Stokes mortar, tile by tile. */
#include "mortar/algebra.h"
#include "mortar/web_parts.h"

typedef struct {
    const Web *web;
    const Group *groups;
    const double *mortar;
} Solved;

/* A Darcy face's part of the interface, and the flux's projection onto that. */
typedef struct {
    double gram[MAX_SIDE_CORNERS * MAX_SIDE_CORNERS];
    double moments[MAX_SIDE_CORNERS], area;
} Part;

static double node_speed(const Solved *solved, int node, Point normal)
{
    const Web *web = solved->web;
    double speed = 0;
    for (int a = 0; a < web->dimension; a++) {
        const int column = node * web->dimension + a;
        for (int k = web->map.start[column]; k < web->map.start[column + 1]; k++) {
            const int unknown = web->map.row[k];
            double value = 1;
            if (unknown < web->unknown_count) {
                const int g = web->group_of[unknown];
                value = solved->mortar[solved->groups[g].first + unknown - web->first_unknown[g]];
            }
            speed += normal.x[a] * web->map.value[k] * value;
        }
    }
    return speed;
}

static Point shred_normal(const Web *web, const Shred *shred)
{
    return web_pane(web, shred->pane[0])->sheet.normal;
}

static void sample(const Solved *solved, const Pane *pane, Point normal, const PlaneRule *rule,
                   double *flux)
{
    double speeds[MAX_PANE_NODES], values[MAX_PANE_NODES];
    for (int k = 0; k < pane->node_count; k++)
        speeds[k] = node_speed(solved, pane->node[k], normal);
    for (int q = 0; q < rule->count; q++) {
        pane_functions(pane, rule->point[q], values);
        flux[q] = vector_dot(pane->node_count, values, speeds);
    }
}

static void add_to_part(const Solved *solved, const Shred *shred, const Pane *darcy, Part *part)
{
    const int n = darcy->port_count;
    PlaneRule rule;
    double flux[MAX_PLANE_POINTS], tests[MAX_SIDE_CORNERS];
    shred_rule(solved->web, shred, &rule);
    sample(solved, web_pane(solved->web, shred->carrier), shred_normal(solved->web, shred), &rule,
           flux);
    for (int q = 0; q < rule.count; q++) {
        pane_port_functions(darcy, rule.point[q], tests);
        part->area += rule.weight[q];
        vector_add(n, rule.weight[q] * flux[q], tests, part->moments);
        for (int i = 0; i < n * n; i++)
            part->gram[i] += rule.weight[q] * tests[i / n] * tests[i % n];
    }
}

/* A sliver shows no slope. */
static void sample_part(const Pane *darcy, Part part, const PlaneRule *rule, double *flux)
{
    const int n = darcy->port_count;
    double entries[MAX_SIDE_CORNERS * MAX_SIDE_CORNERS] = {0}, amounts[MAX_SIDE_CORNERS] = {0};
    const Dense modes = dense_view(entries, n, n);
    for (int k = 0; k < n; k++)
        AT(modes, k, 0) = AT(modes, k, k) = 1;
    algebra_orthonormalise(dense_view(part.gram, n, n), 1e-6 * part.area, modes);
    for (int k = 0; k < n; k++)
        vector_add(n, vector_dot(n, &AT(modes, 0, k), part.moments), &AT(modes, 0, k), amounts);
    for (int q = 0; q < rule->count; q++) {
        double tests[MAX_SIDE_CORNERS];
        pane_port_functions(darcy, rule->point[q], tests);
        flux[q] = vector_dot(n, tests, amounts);
    }
}

/* `part` is that of the shred's Darcy face, if it has one. */
static Status visit_shred(const Solved *solved, const Shred *shred, const Part *part, int cell,
                          TileVisitor *visit, void *context, Error *error)
{
    const Web *web = solved->web;
    PlaneRule rule;
    Point corners[MAX_POLYGON_CORNERS];
    double flux[MAX_PLANE_POINTS], projected[2][MAX_PLANE_POINTS];
    shred_rule(web, shred, &rule);
    Tile tile = {.mortar_cell = cell,
                 .corner_count = shred_outline(web, shred, corners),
                 .corners = corners,
                 .normal = shred_normal(web, shred),
                 .point_count = rule.count,
                 .points = rule.point,
                 .weights = rule.weight,
                 .flux = flux,
                 .projected = {projected[0], projected[1]}};
    sample(solved, web_pane(web, shred->carrier), tile.normal, &rule, flux);
    for (int s = 0; s < 2; s++) {
        const Pane *pane = web_pane(web, shred->pane[s]);
        tile.facet[s] = pane->facet;
        if (pane->darcy)
            sample_part(pane, *part, &rule, projected[s]);
        else
            sample(solved, pane, tile.normal, &rule, projected[s]);
    }
    for (int q = 0; q < rule.count; q++)
        tile.area += rule.weight[q];
    tile.mean_flux = vector_dot(rule.count, rule.weight, flux) / tile.area;
    return visit(context, &tile, error);
}

Status web_visit(const Web *web, int interface, const Group *groups, const double *mortar,
                 TileVisitor *visit, void *context, Error *error)
{
    SCRATCH(scratch);
    const Solved solved = {web, groups, mortar};
    const Shred *shreds = web_shred(web, web->first_shred[interface]);
    const int count = web->first_shred[interface + 1] - web->first_shred[interface];
    KeyTable faces = {.pool = &scratch}, cells = {.pool = &scratch};
    Part *parts = NEW(&scratch, Part, count);
    int *part_of = NEW(&scratch, int, count);
    TRY(pool_status(&scratch, error));
    for (int i = 0; i < 2 * count; i++) {
        const int pane = shreds[i / 2].pane[i % 2];
        if (!web_pane(web, pane)->darcy)
            continue;
        part_of[i / 2] = key_table_add(&faces, (Key){0, pane, 0});
        add_to_part(&solved, &shreds[i / 2], web_pane(web, pane), &parts[part_of[i / 2]]);
    }
    for (int i = 0; i < count; i++) {
        const int cell = key_table_add(&cells, (Key){0, shreds[i].carrier, 0});
        TRY(pool_status(&scratch, error));
        TRY(visit_shred(&solved, &shreds[i], &parts[part_of[i]], cell, visit, context, error));
    }
    return STATUS_OK;
}
