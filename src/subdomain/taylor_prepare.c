/* The loads of a Taylor-Hood subdomain, and what the solver has to know of its ports. */
#include "subdomain/taylor.h"

static Status load_cell(Subdomain *subdomain, const TaylorWalk *walk, Error *error)
{
    Taylor *taylor = subdomain->state;
    const Medium *medium = subdomain->medium;
    const TaylorElement *element = &walk->element;
    const int d = taylor->dimension, count = element->point_count;
    const int *pressures = walk->values + (int64_t)element->node_count * d;
    Point points[MAX_TAYLOR_POINTS], force[MAX_TAYLOR_POINTS];
    double source[MAX_TAYLOR_POINTS] = {0};
    for (int q = 0; q < count && (medium->has_force || medium->has_source); q++)
        points[q] = cell_point(&walk->cell, element->reference[q]);
    if (medium->has_force)
        TRY(medium_force(medium, &walk->cell, count, points, force, error));
    if (medium->has_source)
        TRY(medium_source(medium, &walk->cell, count, points, source, error));
    for (int q = 0; q < count; q++) {
        const double weight = element->weight[q];
        subdomain->volume += weight;
        subdomain->supply += weight * source[q];
        subdomain->supply_gross += weight * fabs(source[q]);
        for (int c = 0; c < element->corner_count; c++) {
            const double share = weight * element->pressure[q][c];
            taylor->volume[pressures[c] - taylor->velocity_count] += share;
            taylor->load[pressures[c]] -= share * source[q];
        }
        for (int i = 0; medium->has_force && i < element->node_count * d; i++)
            taylor->load[walk->values[i]] +=
                weight * element->velocity[q][i / d] * force[q].x[i % d];
    }
    return STATUS_OK;
}

static Status load_face(Subdomain *subdomain, int f, Error *error)
{
    SCRATCH(scratch);
    Taylor *taylor = subdomain->state;
    const Sheet *sheet = &taylor_outer_face(subdomain, f)->sheet;
    const BoundaryFace *face = &subdomain->boundary.faces[f];
    Cell cell;
    FaceData data;
    mesh_cell(subdomain->mesh, face->outer.facet.cell, &cell);
    TRY(boundary_sample(&scratch, subdomain->medium, &cell, face, 3, subdomain->level, &data,
                        error));
    for (int q = 0; q < data.count; q++) {
        double values[MAX_SHEET_NODES];
        sheet_quadratic(sheet, data.point[q], values);
        for (int k = 0; k < sheet_node_count(sheet); k++)
            vector_add(taylor->dimension, data.weight[q] * values[k], data.vector[q].x,
                       taylor->load + taylor->face_nodes[f * MAX_SHEET_NODES + k]);
    }
    return STATUS_OK;
}

/* Adds a face's flow to the ports' outflows, or takes what is prescribed of it from the supply. */
static void count_flow(Subdomain *subdomain, const KeyTable *nodes, const Sheet *sheet)
{
    const Taylor *taylor = subdomain->state;
    Point outflows[MAX_SHEET_NODES];
    sheet_outflows(sheet, outflows);
    for (int k = 0; k < sheet_node_count(sheet); k++) {
        const int place = taylor->dimension * key_table_find(nodes, sheet_key(sheet, 0, k));
        if (place < subdomain->coupling->port_count) {
            vector_add(taylor->dimension, 1, outflows[k].x, subdomain->port_outflow + place);
            for (int a = 0; a < taylor->dimension; a++)
                subdomain->port_resistance[place + a] += sheet->area / sheet_node_count(sheet);
        } else {
            const double flow = vector_dot(taylor->dimension, outflows[k].x, taylor->value + place);
            subdomain->supply -= flow;
            subdomain->supply_gross += fabs(flow);
            subdomain->adrift &= taylor->unknown[place] < 0 || point_norm(outflows[k]) == 0;
        }
    }
}

/* Fluid at a distance L from what holds it dissipates at least about μ ∫ u²/L². A port answers for
 * its share of the surface, to the depth that the subdomain has behind that. */
static Status describe_ports(Subdomain *subdomain, const KeyTable *nodes, Error *error)
{
    const Coupling *coupling = subdomain->coupling;
    subdomain->port_outflow = NEW(subdomain->pool, double, coupling->port_count);
    subdomain->port_resistance = NEW(subdomain->pool, double, coupling->port_count);
    TRY(pool_status(subdomain->pool, error));
    double surface = 0;
    subdomain->adrift = subdomain->boundary.anchored;
    for (int f = 0; f < coupling->facet_count; f++) {
        Sheet sheet;
        sheet_create(subdomain->mesh, coupling->facets[f], &sheet);
        count_flow(subdomain, nodes, &sheet);
        surface += sheet.area;
    }
    for (int f = 0; f < subdomain->boundary.count; f++) {
        const RestrainedFace *face = taylor_outer_face(subdomain, f);
        if (!face->straddles) {
            count_flow(subdomain, nodes, &face->sheet);
            surface += face->sheet.area;
        }
    }
    const double reach = subdomain->restraints->reach;
    const double depth = fmin(subdomain->volume / surface, reach);
    for (int k = 0; k < coupling->port_count; k++)
        subdomain->port_resistance[k] *= subdomain->medium->viscosity * depth / (reach * reach);
    return STATUS_OK;
}

Status taylor_prepare(Subdomain *subdomain, Error *error)
{
    SCRATCH(scratch);
    Taylor *taylor = subdomain->state = NEW(subdomain->pool, Taylor, 1);
    TRY(pool_status(subdomain->pool, error));
    taylor->dimension = subdomain->medium->dimension;
    KeyTable nodes = {.pool = &scratch};
    TRY(taylor_number(subdomain, &nodes, error));
    taylor->load = NEW(subdomain->pool, double, taylor->value_count);
    taylor->imbalance = NEW(subdomain->pool, double, taylor->value_count);
    taylor->volume = NEW(subdomain->pool, double, taylor->value_count - taylor->velocity_count);
    TRY(pool_status(subdomain->pool, error));

    TaylorWalk walk;
    for (taylor_walk_begin(subdomain, &walk); taylor_walk_next(&walk);)
        TRY(load_cell(subdomain, &walk, error));
    for (int f = 0; f < subdomain->boundary.count; f++)
        if (!prescribes_velocity(subdomain->boundary.faces[f].condition))
            TRY(load_face(subdomain, f, error));
    subdomain->contrast = 1;
    TRY(describe_ports(subdomain, &nodes, error));
    return taylor_find_bed(subdomain, &nodes, error);
}
