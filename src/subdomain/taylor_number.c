/* The nodes and unknowns of a Taylor-Hood subdomain. */
#include "mesh/list.h"
#include "subdomain/taylor.h"

enum { NODE_SCOPE, BUBBLE_SCOPE };

/* The nodes of the ports come first, and then the others on the boundary. */
static Status number_rim(Subdomain *subdomain, KeyTable *nodes, Error *error)
{
    Taylor *taylor = subdomain->state;
    const Coupling *coupling = subdomain->coupling;
    for (int f = 0; f < coupling->facet_count; f++) {
        Sheet sheet;
        sheet_create(subdomain->mesh, coupling->facets[f], &sheet);
        for (int k = 0; k < sheet_node_count(&sheet); k++)
            key_table_add(nodes, sheet_key(&sheet, NODE_SCOPE, k));
    }
    int *places = NEW(subdomain->pool, int, (int64_t)subdomain->boundary.count *MAX_SHEET_NODES);
    TRY(pool_status(subdomain->pool, error));
    taylor->face_nodes = places;
    for (int f = 0; f < subdomain->boundary.count; f++, places += MAX_SHEET_NODES) {
        const Sheet *sheet = &taylor_outer_face(subdomain, f)->sheet;
        for (int k = 0; k < sheet_node_count(sheet); k++)
            places[k] = taylor->dimension * key_table_add(nodes, sheet_key(sheet, NODE_SCOPE, k));
    }
    return pool_status(nodes->pool, error);
}

/* Lists a cell's places, its pressures for now as −1 − their number. Tells if it is enriched. */
static bool number_cell(const Cell *cell, int slot, int rim_count, KeyTable *nodes,
                        KeyTable *vertices, List *places)
{
    const Lattice lattice = lattice_of(cell->shape);
    bool enriched = true;
    for (int k = 0; k < quadratic_count(lattice); k++) {
        const Key key = quadratic_key(lattice, NODE_SCOPE, cell->vertex, k);
        const int node = key_table_add(nodes, key);
        enriched &= key.first != key.second || node < rim_count;
        list_add(places, &(int){node * lattice.dimension});
    }
    for (int k = quadratic_count(lattice); k < taylor_node_count(cell->shape, enriched); k++)
        list_add(places,
                 &(int){key_table_add(nodes, (Key){BUBBLE_SCOPE, slot, k}) * lattice.dimension});
    for (int c = 0; c < shape_info(cell->shape)->corner_count; c++)
        list_add(places, &(int){-1 - key_table_add(vertices, (Key){0, cell->vertex[c], 0})});
    return enriched;
}

static Status number_cells(Subdomain *subdomain, KeyTable *nodes, Error *error)
{
    Taylor *taylor = subdomain->state;
    const int rim_count = nodes->count;
    KeyTable vertices = {.pool = nodes->pool};
    List list = LIST(nodes->pool, int);
    int *first = NEW(subdomain->pool, int, subdomain->slot_count + 1);
    bool *enriched = NEW(subdomain->pool, bool, subdomain->slot_count);
    TRY(pool_status(subdomain->pool, error));
    for (int slot = 0; slot < subdomain->slot_count; slot++) {
        const int64_t index = layout_cell(subdomain->layout, subdomain->index, slot);
        if (index >= 0) {
            Cell cell;
            mesh_cell(subdomain->mesh, index, &cell);
            enriched[slot] = number_cell(&cell, slot, rim_count, nodes, &vertices, &list);
        }
        first[slot + 1] = list.count;
    }
    TRY(pool_status(nodes->pool, error));
    taylor->velocity_count = nodes->count * taylor->dimension;
    taylor->value_count = taylor->velocity_count + vertices.count;
    int *places = list.items;
    for (int i = 0; i < list.count; i++)
        places[i] = places[i] < 0 ? taylor->velocity_count - 1 - places[i] : places[i];
    taylor->first = first;
    taylor->enriched = enriched;
    taylor->places = pool_copy(subdomain->pool, places, list.count, sizeof *places);
    return pool_status(subdomain->pool, error);
}

/* A node that is a port has its restraint through the mortar. */
static void number_unknowns(Subdomain *subdomain, const Restraint **restraint)
{
    Taylor *taylor = subdomain->state;
    const int d = taylor->dimension;
    for (int f = 0; f < subdomain->boundary.count; f++) {
        const RestrainedFace *face = taylor_outer_face(subdomain, f);
        for (int k = 0; k < sheet_node_count(&face->sheet); k++)
            if (face->node[k].hold != HOLD_NONE)
                restraint[taylor->face_nodes[f * MAX_SHEET_NODES + k] / d] = &face->node[k];
    }
    int count = 0;
    for (int i = 0; i < taylor->value_count; i++) {
        const Restraint *held = i < taylor->velocity_count ? restraint[i / d] : NULL;
        taylor->share[i] = 1;
        if (i < subdomain->coupling->port_count) {
            taylor->unknown[i] = -1;
        } else if (!held) {
            taylor->unknown[i] = count++;
        } else if (held->hold == HOLD_TANGENTS) {
            taylor->unknown[i] = i % d == 0 ? count++ : count - 1;
            taylor->share[i] = held->vector.x[i % d];
        } else {
            taylor->unknown[i] = -1;
            taylor->value[i] = held->vector.x[i % d];
        }
    }
    subdomain->unknowns = count;
}

Status taylor_number(Subdomain *subdomain, KeyTable *nodes, Error *error)
{
    Taylor *taylor = subdomain->state;
    TRY(number_rim(subdomain, nodes, error));
    TRY(number_cells(subdomain, nodes, error));
    taylor->unknown = NEW(subdomain->pool, int, taylor->value_count);
    taylor->share = NEW(subdomain->pool, double, taylor->value_count);
    taylor->value = NEW(subdomain->pool, double, taylor->value_count);
    const Restraint **restraint = NEW(nodes->pool, const Restraint *, nodes->count);
    TRY(pools_status(subdomain->pool, nodes->pool, error));
    number_unknowns(subdomain, restraint);
    return STATUS_OK;
}

void taylor_walk_begin(const Subdomain *subdomain, TaylorWalk *walk)
{
    walk->subdomain = subdomain;
    walk->slot = -1;
    walk->element.node_count = 0;
}

bool taylor_walk_next(TaylorWalk *walk)
{
    const Subdomain *subdomain = walk->subdomain;
    const Taylor *taylor = subdomain->state;
    int64_t index = -1;
    while (index < 0 && ++walk->slot < subdomain->slot_count)
        index = layout_cell(subdomain->layout, subdomain->index, walk->slot);
    if (index < 0)
        return false;
    mesh_cell(subdomain->mesh, index, &walk->cell);
    walk->changed = taylor_element_fit(&walk->element, &walk->cell, taylor->enriched[walk->slot]);
    const int *place = taylor->places + taylor->first[walk->slot];
    int *value = walk->values;
    for (int k = 0; k < walk->element.node_count; k++, place++)
        for (int a = 0; a < taylor->dimension; a++)
            *value++ = *place + a;
    for (int c = 0; c < walk->element.corner_count; c++)
        *value++ = *place++;
    return true;
}
