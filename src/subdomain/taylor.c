/* Stokes flow by Taylor-Hood elements: −∇·σ = force and ∇·u = f, with σ = 2μ ε(u) − pI.
 *
 * The answer t at the ports is minus the moments of the traction, less the friction of the bed. */
#include "subdomain/taylor.h"

#include <string.h>

/* Exact unless a side is a quadrilateral but no parallelogram. */
static double cell_flow(const TaylorElement *element, int side, const double *x)
{
    const int d = element->dimension;
    double flow = 0;
    for (int k = 0; k < quadratic_count(lattice_of(element->cell.shape)); k++, x += d)
        if (element->side_mean[side][k] != 0)
            flow += element->side_mean[side][k] * vector_dot(d, x, element->side_area[side].x);
    return flow;
}

/* An eddy within a cell passes no face, but its rounding errors need a scale too. */
static double largest_flow(const TaylorElement *element, const double *x)
{
    const double eddy = 1e-4;
    double speed = 0, largest = 0;
    for (int i = 0; i < element->node_count * element->dimension; i++)
        speed = fabs(x[i]) > speed ? fabs(x[i]) : speed;
    for (int side = 0; side < shape_info(element->cell.shape)->side_count; side++) {
        const double flow = fabs(cell_flow(element, side, x));
        largest = flow > largest ? flow : largest;
    }
    return fmax(largest, eddy * speed * point_norm(element->side_area[0]));
}

static void update(Subdomain *subdomain)
{
    Taylor *taylor = subdomain->state;
    memcpy(taylor->imbalance, taylor->load, (size_t)taylor->value_count * sizeof(double));
    vector_add(taylor->value_count - taylor->velocity_count, -subdomain->source_shift,
               taylor->volume, taylor->imbalance + taylor->velocity_count);
    taylor->dissipation = taylor->largest_flow = 0;
    TaylorWalk walk;
    for (taylor_walk_begin(subdomain, &walk); taylor_walk_next(&walk);) {
        double x[MAX_TAYLOR_SIZE] = {0}, y[MAX_TAYLOR_SIZE];
        for (int i = 0; i < walk.element.size; i++)
            x[i] = taylor->value[walk.values[i]];
        taylor->dissipation +=
            taylor_element_apply(&walk.element, subdomain->medium->viscosity, x, y);
        taylor->largest_flow = fmax(taylor->largest_flow, largest_flow(&walk.element, x));
        for (int i = 0; i < walk.element.size; i++)
            taylor->imbalance[walk.values[i]] -= y[i];
    }
}

static void start(Subdomain *subdomain, const double *q)
{
    Taylor *taylor = subdomain->state;
    for (int i = 0; i < taylor->value_count; i++)
        if (i < subdomain->coupling->port_count)
            taylor->value[i] = q[i];
        else if (taylor->unknown[i] >= 0)
            taylor->value[i] = 0;
    update(subdomain);
}

static void residual(const Subdomain *subdomain, double *residual)
{
    const Taylor *taylor = subdomain->state;
    memset(residual, 0, (size_t)subdomain->unknowns * sizeof *residual);
    for (int i = 0; i < taylor->value_count; i++)
        if (taylor->unknown[i] >= 0)
            residual[taylor->unknown[i]] += taylor->share[i] * taylor->imbalance[i];
}

static void correct(Subdomain *subdomain, const double *increment)
{
    Taylor *taylor = subdomain->state;
    for (int i = 0; i < taylor->value_count; i++)
        if (taylor->unknown[i] >= 0)
            taylor->value[i] += taylor->share[i] * increment[taylor->unknown[i]];
    update(subdomain);
}

static void trace(const Subdomain *subdomain, double *t)
{
    const Taylor *taylor = subdomain->state;
    for (int k = 0; k < subdomain->coupling->port_count; k++)
        t[k] = taylor->imbalance[k];
    sparse_apply(&taylor->bed, -1, taylor->value, t);
}

/* Fluid that moves rigidly, or rests under a force, dissipates nothing. The solver still needs an
 * energy to hold its rounding errors against, and gets a small share of what might have been. */
static double idle_energy(const Subdomain *subdomain, double mean_potential)
{
    const double share = 1e-6, viscosity = subdomain->medium->viscosity;
    const Taylor *taylor = subdomain->state;
    double energy = 0;
    for (int i = taylor->velocity_count; i < taylor->value_count; i++) {
        const double excess = taylor->value[i] - mean_potential;
        energy += taylor->volume[i - taylor->velocity_count] * excess * excess / viscosity;
    }
    const double reach = subdomain->restraints->reach;
    energy += vector_dot(taylor->velocity_count, taylor->value, taylor->value) /
              taylor->velocity_count * viscosity * subdomain->volume / (reach * reach);
    return share * energy;
}

static Balance balance(const Subdomain *subdomain)
{
    const Taylor *taylor = subdomain->state;
    Balance sum = {.flow = taylor->largest_flow,
                   .dissipation = taylor->dissipation,
                   .source = subdomain->source_shift * subdomain->volume};
    for (int i = taylor->velocity_count; i < taylor->value_count; i++) {
        sum.residual = fmax(sum.residual, fabs(taylor->imbalance[i]));
        sum.potential += taylor->volume[i - taylor->velocity_count] * taylor->value[i];
        sum.source -= taylor->load[i];
    }
    sum.dissipation += idle_energy(subdomain, sum.potential / subdomain->volume);
    const Sparse *bed = &taylor->bed;
    for (int j = 0; j < bed->columns; j++)
        for (int k = bed->start[j]; k < bed->start[j + 1]; k++)
            sum.dissipation += taylor->value[bed->row[k]] * bed->value[k] * taylor->value[j];
    return sum;
}

static Point velocity_at(const Taylor *taylor, int place)
{
    Point velocity = {{0}};
    memcpy(velocity.x, taylor->value + place, (size_t)taylor->dimension * sizeof(double));
    return velocity;
}

static void evaluate(const Subdomain *subdomain, int slot, const Cell *cell, int count,
                     const Point *reference, double *potential, Point *velocity, Tensor *gradient)
{
    const Taylor *taylor = subdomain->state;
    const int *places = taylor->places + taylor->first[slot];
    const int nodes = taylor_node_count(cell->shape, taylor->enriched[slot]);
    Point nodal[MAX_TAYLOR_NODES];
    for (int k = 0; k < nodes; k++)
        nodal[k] = velocity_at(taylor, places[k]);
    for (int q = 0; q < count; q++) {
        double values[MAX_TAYLOR_NODES];
        Point slopes[MAX_TAYLOR_NODES], rows[3] = {{{0}}};
        taylor_functions(cell->shape, taylor->enriched[slot], reference[q], values, slopes);
        velocity[q] = (Point){{0}};
        for (int k = 0; k < nodes; k++) {
            velocity[q] = point_add(velocity[q], values[k], nodal[k]);
            for (int a = 0; gradient && a < taylor->dimension; a++)
                rows[a] = point_add(rows[a], nodal[k].x[a], slopes[k]);
        }
        if (gradient) {
            taylor_map_gradients(cell, reference[q], 3, rows, rows);
            for (int e = 0; e < 9; e++)
                gradient[q].a[e / 3][e % 3] = rows[e / 3].x[e % 3];
        }
        shape_functions(cell->shape, reference[q], values, NULL);
        potential[q] = 0;
        for (int c = 0; c < shape_info(cell->shape)->corner_count; c++)
            potential[q] += values[c] * taylor->value[places[nodes + c]];
    }
}

static double side_flow(const Subdomain *subdomain, int slot, int side)
{
    const Taylor *taylor = subdomain->state;
    const Facet facet = {layout_cell(subdomain->layout, subdomain->index, slot), side};
    Cell cell;
    Sheet sheet;
    Point outflows[MAX_SHEET_NODES];
    mesh_cell(subdomain->mesh, facet.cell, &cell);
    sheet_create(subdomain->mesh, facet, &sheet);
    sheet_outflows(&sheet, outflows);
    const Lattice lattice = lattice_of(cell.shape);
    double flow = 0;
    for (int k = 0; k < sheet_node_count(&sheet); k++) {
        const Key key = sheet_key(&sheet, 0, k);
        for (int n = 0; n < quadratic_count(lattice); n++) {
            const Key own = quadratic_key(lattice, 0, cell.vertex, n);
            if (own.first == key.first && own.second == key.second)
                flow += point_dot(outflows[k],
                                  velocity_at(taylor, taylor->places[taylor->first[slot] + n]));
        }
    }
    return flow;
}

static double boundary_flow(const Subdomain *subdomain, int f)
{
    const Taylor *taylor = subdomain->state;
    const RestrainedFace *face = taylor_outer_face(subdomain, f);
    if (face->straddles && prescribes_velocity(face->condition))
        return face->flow;
    const OuterFace *outer = &subdomain->boundary.faces[f].outer;
    Point outflows[MAX_SHEET_NODES];
    sheet_outflows(&face->sheet, outflows);
    for (int i = 0; face->straddles && i < outer->covered_count; i++) {
        PlaneRule rule;
        outline_rule(outer->covered[i]->corner_count, outer->covered[i]->corner, 4, &rule);
        for (int q = 0; q < rule.count; q++) {
            double values[MAX_SHEET_NODES];
            sheet_quadratic(&face->sheet, rule.point[q], values);
            for (int k = 0; k < sheet_node_count(&face->sheet); k++)
                outflows[k] =
                    point_add(outflows[k], -rule.weight[q] * values[k], face->sheet.normal);
        }
    }
    double flow = 0;
    for (int k = 0; k < sheet_node_count(&face->sheet); k++)
        flow += point_dot(outflows[k],
                          velocity_at(taylor, taylor->face_nodes[f * MAX_SHEET_NODES + k]));
    return flow;
}

const Scheme scheme_taylor_hood = {.name = "taylor-hood",
                                   .prepare = taylor_prepare,
                                   .assemble = taylor_assemble,
                                   .start = start,
                                   .residual = residual,
                                   .correct = correct,
                                   .trace = trace,
                                   .balance = balance,
                                   .side_flow = side_flow,
                                   .boundary_flow = boundary_flow,
                                   .evaluate = evaluate};
