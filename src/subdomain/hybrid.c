/* The mixed schemes: their flows and pressures. */
#include "subdomain/hybrid.h"

#include <string.h>

/* Sets the flows of a cell from the multipliers `values`, or adds those of an increment. Either way
 * the cell is left in balance, so that all of the residual lies on the faces. */
static void update_cell(Hybrid *hybrid, int slot, const double *values, bool add)
{
    const HybridCell cell = hybrid_cell(hybrid, slot);
    const int count = cell.element->flow_count;
    const double *conductance = cell.conductance;
    double potential[MAX_FLOWS], flow[MAX_FLOWS], rest = hybrid->net_source[slot];
    for (int i = 0; i < count; conductance += i++) {
        double sum = 0;
        potential[i] = values[cell.place[i] / 2];
        for (int j = 0; j < i; j++) {
            const double exchange = conductance[j] * (potential[j] - potential[i]);
            sum += exchange;
            flow[j] -= exchange;
        }
        flow[i] = sum;
    }
    for (int i = 0; i < count; i++) {
        flow[i] += add ? hybrid->flow[cell.place[i]] : cell.further > 0 ? cell.load[i] : 0;
        rest -= flow[i];
    }
    for (int i = 0; i < count; i++)
        hybrid->flow[cell.place[i]] = flow[i] + cell.share[i] * rest;
}

/* What comes in from outside through a multiplier on the surface. */
static double *inflow(const Hybrid *hybrid, int multiplier)
{
    return &hybrid->flow[2 * (ptrdiff_t)multiplier + 1];
}

static void update_leakage(Hybrid *hybrid, const HybridOuter *outer, const double *values, bool add)
{
    const double base = add ? 0 : outer->base;
    for (int k = 0; k < outer->count; k++) {
        double *flow = inflow(hybrid, outer->first + k);
        *flow = add ? *flow : -outer->load[k];
        for (int l = 0; l < outer->count; l++)
            *flow -= outer->gram[k * outer->count + l] * (values[outer->first + l] - base);
    }
}

static void update_flows(const Subdomain *subdomain, const double *values, bool add)
{
    Hybrid *hybrid = subdomain->state;
    for (int slot = 0; slot < subdomain->slot_count; slot++)
        if (hybrid_has_cell(hybrid, slot))
            update_cell(hybrid, slot, values, add);
    for (int i = 0; i < subdomain->boundary.count; i++)
        if (hybrid->outer[i].gram)
            update_leakage(hybrid, &hybrid->outer[i], values, add);
}

static double cell_source(const Subdomain *subdomain, int slot)
{
    const Hybrid *hybrid = subdomain->state;
    const double shift = subdomain->source_shift;
    return (hybrid->source ? hybrid->source[slot] : 0) +
           (shift != 0 && hybrid_has_cell(hybrid, slot) ? shift * *hybrid_cell(hybrid, slot).volume
                                                        : 0);
}

static void start(Subdomain *subdomain, const double *q)
{
    Hybrid *hybrid = subdomain->state;
    memset(hybrid->multiplier, 0, (size_t)subdomain->unknowns * sizeof(double));
    memset(hybrid->flow, 0, 2 * (size_t)subdomain->unknowns * sizeof(double));
    for (int slot = 0; slot < subdomain->slot_count; slot++)
        hybrid->net_source[slot] = cell_source(subdomain, slot);
    for (int port = 0; port < subdomain->coupling->port_count; port++) {
        hybrid->port_flow[port] = q[port];
        if (port < hybrid->facet_ports)
            *inflow(hybrid, hybrid->ports[port]) = -q[port];
        else
            hybrid->net_source[hybrid->ports[port]] -= q[port];
    }
    for (int i = 0; i < subdomain->boundary.count; i++) {
        const HybridOuter *outer = &hybrid->outer[i];
        for (int k = 0; k < outer->count; k++)
            if (hybrid->kinds[outer->first] == FACE_FIXED)
                hybrid->multiplier[outer->first + k] = outer->load[k];
            else
                *inflow(hybrid, outer->first + k) -= outer->load[k];
    }
    update_flows(subdomain, hybrid->multiplier, false);
    hybrid->corrected = false;
}

static void residual(const Subdomain *subdomain, double *values)
{
    const Hybrid *hybrid = subdomain->state;
    for (ptrdiff_t k = 0; k < subdomain->unknowns; k++)
        values[k] =
            hybrid->kinds[k] == FACE_FIXED ? 0 : hybrid->flow[2 * k] + hybrid->flow[2 * k + 1];
}

/* Beside a given pressure the flows of `start` can exceed the true ones by the contrast, and so
 * would their rounding. The first correction therefore replaces them. */
static void correct(Subdomain *subdomain, const double *increment)
{
    Hybrid *hybrid = subdomain->state;
    for (int k = 0; k < subdomain->unknowns; k++)
        hybrid->multiplier[k] += increment[k];
    update_flows(subdomain, hybrid->corrected ? increment : hybrid->multiplier, hybrid->corrected);
    hybrid->corrected = true;
}

/* The one value that both sides of a face report: on the surface, what the outside takes. */
static double outflow(const Hybrid *hybrid, int place)
{
    const double own = hybrid->flow[place], other = hybrid->flow[place ^ 1];
    const FaceKind kind = hybrid->kinds[place / 2];
    return kind == FACE_INNER ? (own - other) / 2 : kind == FACE_FIXED ? own : -other;
}

static double side_flow(const Subdomain *subdomain, int slot, int side)
{
    const HybridCell cell = hybrid_cell(subdomain->state, slot);
    double sum = 0;
    for (int k = 0; k < cell.element->per_side; k++)
        sum += outflow(subdomain->state, cell.place[side * cell.element->per_side + k]);
    return sum;
}

static double boundary_flow(const Subdomain *subdomain, int face)
{
    const Hybrid *hybrid = subdomain->state;
    const HybridOuter *outer = &hybrid->outer[face];
    const bool given = !outer->gram && hybrid->kinds[outer->first] != FACE_FIXED;
    double sum = 0;
    for (int k = 0; k < outer->count; k++)
        sum += given ? outer->load[k] : outflow(hybrid, 2 * (outer->first + k));
    return sum;
}

static double mean_potential(const Hybrid *hybrid, int slot)
{
    const HybridCell cell = hybrid_cell(hybrid, slot);
    const int count = cell.element->flow_count;
    const double base = hybrid->multiplier[cell.place[0] / 2];
    double rise =
        *cell.resistance * hybrid->net_source[slot] + (cell.further > 0 ? cell.load[count] : 0);
    for (int i = 1; i < count; i++)
        rise += cell.share[i] * (hybrid->multiplier[cell.place[i] / 2] - base);
    return base + rise;
}

static void trace(const Subdomain *subdomain, double *t)
{
    const Hybrid *hybrid = subdomain->state;
    for (int port = 0; port < hybrid->facet_ports; port++)
        t[port] = hybrid->multiplier[hybrid->ports[port]];
    for (int i = 0; i < subdomain->coupling->perforation_count; i++) {
        const int port = hybrid->facet_ports + i;
        t[port] = mean_potential(hybrid, hybrid->ports[port]) -
                  subdomain->well_resistance[i] * hybrid->port_flow[port];
    }
}

/* A cell's unknowns: those of the velocity, and after them the further pressures. */
typedef struct {
    double value[MAX_VELOCITIES + MAX_PRESSURES];
} Unknowns;

static void recover(const Hybrid *hybrid, const HybridCell *cell, Unknowns *unknowns)
{
    const int count = cell->element->flow_count;
    for (int i = 0; i < count; i++)
        unknowns->value[i] = outflow(hybrid, cell->place[i]);
    const double *row = cell->recovery;
    for (int i = 0; cell->further > 0 && i < hybrid_inner_count(cell->element);
         i++, row += count + 1) {
        double sum = row[count];
        for (int j = 0; j < count; j++)
            sum += row[j] * unknowns->value[j];
        unknowns->value[count + i] = sum;
    }
}

/* The dissipation is (p, ∇·u) − ⟨λ, u·ν⟩. */
static void balance_cell(const Subdomain *subdomain, int slot, Balance *sum)
{
    const Hybrid *hybrid = subdomain->state;
    const HybridCell cell = hybrid_cell(hybrid, slot);
    const Element *element = cell.element;
    Unknowns unknowns;
    recover(hybrid, &cell, &unknowns);
    const double potential = mean_potential(hybrid, slot);
    double rest = hybrid->net_source[slot];
    for (int first = 0; first < element->flow_count; first += element->per_side) {
        double gross = 0; /* water may pass a face both ways */
        for (int i = first; i < first + element->per_side; i++) {
            rest -= unknowns.value[i];
            gross += fabs(unknowns.value[i]);
            sum->dissipation +=
                unknowns.value[i] * (potential - hybrid->multiplier[cell.place[i] / 2]);
        }
        sum->flow = gross > sum->flow ? gross : sum->flow;
    }
    for (int i = 0; i < cell.further; i++)
        sum->dissipation += cell.moments[i] * unknowns.value[element->velocity_count + i];
    sum->residual = fabs(rest) > sum->residual ? fabs(rest) : sum->residual;
    sum->potential += potential * *cell.volume;
    sum->source += cell_source(subdomain, slot);
}

static Balance balance(const Subdomain *subdomain)
{
    const Hybrid *hybrid = subdomain->state;
    Balance sum = {0};
    for (int slot = 0; slot < subdomain->slot_count; slot++)
        if (hybrid_has_cell(hybrid, slot))
            balance_cell(subdomain, slot, &sum);
    for (int i = 0; i < subdomain->coupling->perforation_count; i++) {
        const double flow = hybrid->port_flow[hybrid->facet_ports + i];
        sum.flow = fmax(sum.flow, fabs(flow));
        sum.dissipation += subdomain->well_resistance[i] * flow * flow;
    }
    for (int i = 0; i < subdomain->boundary.count; i++) {
        const HybridOuter *outer = &hybrid->outer[i];
        double conductance = 0; /* a leakage counts with its net flow */
        for (int k = 0; outer->gram && k < outer->count * outer->count; k++)
            conductance += outer->gram[k];
        if (conductance > 0)
            sum.dissipation += pow(boundary_flow(subdomain, i), 2) / conductance;
    }
    return sum;
}

static void evaluate(const Subdomain *subdomain, int slot, const Cell *cell, int count,
                     const Point *reference, double *potential, Point *velocity, Tensor *gradient)
{
    (void)gradient;
    const Hybrid *hybrid = subdomain->state;
    const HybridCell record = hybrid_cell(hybrid, slot);
    const Element *element = record.element;
    Unknowns unknowns;
    recover(hybrid, &record, &unknowns);
    element_velocity(element, cell, unknowns.value, count, reference, velocity);
    const double mean = mean_potential(hybrid, slot);
    const double *further = unknowns.value + element->velocity_count;
    for (int q = 0; q < count; q++) {
        double values[MAX_PRESSURES];
        element_pressures(element, reference[q], values);
        potential[q] = mean;
        for (int i = 0; i < record.further; i++)
            potential[q] += further[i] * (values[i + 1] - record.means[i]);
    }
}

/* The three differ only in their elements, which the block names. */
#define HYBRID_SCHEME(text)                                                                        \
    {                                                                                              \
        .name = (text), .prepare = hybrid_prepare, .assemble = hybrid_assemble, .start = start,    \
        .residual = residual, .correct = correct, .trace = trace, .balance = balance,              \
        .side_flow = side_flow, .boundary_flow = boundary_flow, .evaluate = evaluate               \
    }

const Scheme scheme_rt0 = HYBRID_SCHEME("rt0");
const Scheme scheme_bdm1 = HYBRID_SCHEME("bdm1");
const Scheme scheme_rt1 = HYBRID_SCHEME("rt1");
