/* The two-point scheme: its flows and pressures. */
#include "subdomain/tpfa.h"

#include <string.h>

static double outflow(const Tpfa *grid, TpfaFace at)
{
    return at.face % 2 ? grid->flow[at.face / 2] : -grid->flow[at.face / 2];
}

static void add_outflow(Tpfa *grid, TpfaFace at, double flow)
{
    grid->flow[at.face / 2] += at.face % 2 ? flow : -flow;
}

static void start(Subdomain *subdomain, const double *q)
{
    Tpfa *grid = subdomain->state;
    const Coupling *coupling = subdomain->coupling;
    memset(grid->potential, 0, (size_t)subdomain->slot_count * sizeof *grid->potential);
    memset(grid->flow, 0, (size_t)grid->flow_start[3] * sizeof *grid->flow);
    for (int k = 0; k < coupling->facet_count; k++)
        add_outflow(grid, grid->ports[k], q[k]);
    for (int k = 0; k < coupling->perforation_count; k++)
        grid->perforation_flow[k] = q[coupling->facet_count + k];
    for (int i = 0; i < subdomain->boundary.count; i++) {
        TpfaOuter *outer = &grid->outer[i];
        outer->flow = outer->prescribed - outer->conductance * outer->potential;
        add_outflow(grid, outer->at, outer->flow);
    }
}

static double cell_source(const Subdomain *subdomain, const Tpfa *grid, int slot)
{
    const double shift =
        subdomain->source_shift != 0 ? subdomain->source_shift * tpfa_volume(grid, slot) : 0;
    return shift + (grid->source ? grid->source[slot] : 0);
}

/* The source less the net outflow through the faces, for `count` cells from (i, j, k) on. */
static void row_residual(const Subdomain *subdomain, const int at[3], int count,
                         double *restrict values)
{
    const Tpfa *grid = subdomain->state;
    const int first = at[0] + at[1] * grid->stride[1] + at[2] * grid->stride[2];
    const bool fed = grid->source || subdomain->source_shift != 0;
    for (int i = 0; i < count; i++)
        values[i] = fed ? cell_source(subdomain, grid, first + i) : 0;
    for (int axis = 0; axis < grid->dimension; axis++) {
        const double *lower = grid->flow + tpfa_face(grid, axis, at[0], at[1], at[2]);
        const double *upper = lower + grid->stride[axis];
        for (int i = 0; i < count; i++)
            values[i] -= upper[i] - lower[i];
    }
    const Coupling *coupling = subdomain->coupling;
    for (int k = 0; k < coupling->perforation_count; k++) {
        const int i = grid->ports[coupling->facet_count + k].slot - first;
        if (i >= 0 && i < count)
            values[i] -= grid->perforation_flow[k];
    }
    if (subdomain->piece->cell_count < subdomain->slot_count)
        for (int i = 0; i < count; i++)
            if (layout_cell(subdomain->layout, subdomain->index, first + i) < 0)
                values[i] = 0;
}

static void residual(const Subdomain *subdomain, double *values)
{
    const Tpfa *grid = subdomain->state;
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++)
            row_residual(subdomain, (int[]){0, j, k}, grid->size[0],
                         &values[j * grid->stride[1] + k * grid->stride[2]]);
}

typedef struct {
    Tpfa *grid;
    const double *increment;
} Correction;

static void correct_flows(void *context, int axis, int slot, int face, int count,
                          const double *conductance)
{
    const Correction *correction = context;
    const double *below = correction->increment + slot;
    const double *above = below + correction->grid->stride[axis];
    double *restrict flow = correction->grid->flow + face;
    for (int i = 0; i < count; i++)
        flow[i] += conductance[i] * (below[i] - above[i]);
}

static void correct(Subdomain *subdomain, const double *increment)
{
    Tpfa *grid = subdomain->state;
    for (int slot = 0; slot < subdomain->slot_count; slot++)
        grid->potential[slot] += increment[slot];
    tpfa_sweep(grid, correct_flows, &(Correction){grid, increment});
    for (int i = 0; i < subdomain->boundary.count; i++) {
        TpfaOuter *outer = &grid->outer[i];
        const double change = outer->conductance * increment[outer->at.slot];
        outer->flow += change;
        add_outflow(grid, outer->at, change);
    }
}

static double port_flow(const Subdomain *subdomain, int port)
{
    const Tpfa *grid = subdomain->state;
    const int perforation = port - subdomain->coupling->facet_count;
    return perforation < 0 ? outflow(grid, grid->ports[port]) : grid->perforation_flow[perforation];
}

static void trace(const Subdomain *subdomain, double *t)
{
    const Tpfa *grid = subdomain->state;
    for (int k = 0; k < subdomain->coupling->port_count; k++)
        t[k] = grid->potential[grid->ports[k].slot] -
               subdomain->port_resistance[k] * port_flow(subdomain, k);
}

static double largest_magnitude(double largest, int count, const double *values)
{
    for (int i = 0; i < count; i++)
        largest = fabs(values[i]) > largest ? fabs(values[i]) : largest;
    return largest;
}

/* Adds one row of cells, with the faces that lie above them inside the grid. */
static void balance_row(const Subdomain *subdomain, int j, int k, Balance *sum)
{
    enum { STRETCH = 128 };
    const Tpfa *grid = subdomain->state;
    const int first = j * grid->stride[1] + k * grid->stride[2];
    for (int i = 0; i < grid->size[0]; i += STRETCH) {
        double values[STRETCH];
        const int count = grid->size[0] - i < STRETCH ? grid->size[0] - i : STRETCH;
        row_residual(subdomain, (int[]){i, j, k}, count, values);
        sum->residual = largest_magnitude(sum->residual, count, values);
    }
    const double *potential = grid->potential + first;
    double integral = 0;
    for (int i = 0; i < grid->size[0]; i++)
        integral += potential[i] * tpfa_width(grid, 0, i);
    sum->potential += integral * tpfa_width(grid, 1, j) * tpfa_width(grid, 2, k);

    for (int axis = 0; axis < grid->dimension; axis++) {
        if (axis > 0 && (axis == 1 ? j : k) == grid->size[axis] - 1)
            continue;
        const double *flow = grid->flow + tpfa_face(grid, axis, 0, j, k) + grid->stride[axis];
        double dissipation = 0;
        for (int i = 0; i < grid->size[0] - (axis == 0); i++)
            if (grid->permeability[axis][first + i] > 0 &&
                grid->permeability[axis][first + i + grid->stride[axis]] > 0)
                dissipation += flow[i] * (potential[i] - potential[i + grid->stride[axis]]);
        sum->dissipation += dissipation;
    }
}

static Balance balance(const Subdomain *subdomain)
{
    const Tpfa *grid = subdomain->state;
    Balance sum = {.source = subdomain->supply + subdomain->source_shift * subdomain->volume};
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++)
            balance_row(subdomain, j, k, &sum);
    sum.flow = largest_magnitude(0, grid->flow_start[3], grid->flow);
    sum.flow =
        largest_magnitude(sum.flow, subdomain->coupling->perforation_count, grid->perforation_flow);
    for (int k = 0; k < subdomain->coupling->port_count; k++) {
        const double flow = port_flow(subdomain, k);
        sum.dissipation += subdomain->port_resistance[k] * flow * flow;
    }
    for (int i = 0; i < subdomain->boundary.count; i++) {
        const TpfaOuter *outer = &grid->outer[i];
        sum.source += outer->prescribed;
        if (outer->conductance > 0)
            sum.dissipation += outer->flow * outer->flow / outer->conductance;
    }
    return sum;
}

static double side_flow(const Subdomain *subdomain, int slot, int side)
{
    const Tpfa *grid = subdomain->state;
    return outflow(grid, tpfa_surface_face(grid, slot, side));
}

static double boundary_flow(const Subdomain *subdomain, int face)
{
    const Tpfa *grid = subdomain->state;
    return grid->outer[face].flow;
}

/* The velocity is the RT0 field with the faces' flows. */
static void evaluate(const Subdomain *subdomain, int slot, const Cell *cell, int count,
                     const Point *reference, double *potential, Point *velocity, Tensor *gradient)
{
    (void)cell, (void)gradient;
    const Tpfa *grid = subdomain->state;
    int at[3];
    tpfa_split_slot(grid, slot, at);
    Point lower = {0}, change = {0};
    for (int axis = 0; axis < grid->dimension; axis++) {
        const double *flow = grid->flow + tpfa_face(grid, axis, at[0], at[1], at[2]);
        const double per_area = 1 / tpfa_area(grid, axis, at);
        lower.x[axis] = flow[0] * per_area;
        change.x[axis] = (flow[grid->stride[axis]] - flow[0]) * per_area;
    }
    for (int i = 0; i < count; i++) {
        potential[i] = grid->potential[slot];
        for (int axis = 0; axis < 3; axis++)
            velocity[i].x[axis] = lower.x[axis] + change.x[axis] * reference[i].x[axis];
    }
}

const Scheme scheme_tpfa = {
    .name = "tpfa",
    .prepare = tpfa_prepare,
    .assemble = tpfa_assemble,
    .start = start,
    .residual = residual,
    .correct = correct,
    .trace = trace,
    .balance = balance,
    .side_flow = side_flow,
    .boundary_flow = boundary_flow,
    .evaluate = evaluate,
};
