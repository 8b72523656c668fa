/* What the files of the hybridised mixed schemes (rt0, bdm1, rt1) share.
 *
 * The unknowns are multipliers λ: the potential on each face, one value for each of its flows.
 * Each cell is solved for its flows q and its mean potential p, given λ and its net source F:
 *
 *     qᵢ = Σⱼ cᵢⱼ (λⱼ − λᵢ) + gᵢ F + sᵢ,        p = Σⱼ gⱼ λⱼ + r F + s,
 *
 * with c symmetric and Σ g = 1. The equations say that the flows on the two sides of a face cancel.
 * Only rt1 has the terms s, from the variation of the source within the cell. */
#ifndef FMSOLVE_SUBDOMAIN_HYBRID_H
#define FMSOLVE_SUBDOMAIN_HYBRID_H

#include "subdomain/element.h"
#include "subdomain/subdomain.h"

/* One cell's numbers, as a view into Hybrid.records. With n flows and m further pressures: */
typedef struct {
    const Element *element;
    int further;                 /* m */
    const int *place;            /* [n] of each flow in Hybrid.flow; half of it is the multiplier */
    double *volume, *resistance; /* the latter is r */
    double *share;               /* [n] g */
    double *conductance;         /* c below its diagonal, by rows */

    /* Only if m > 0. The further pressure functions are shifted to a mean of zero. */
    double *load;     /* [n + 1] sᵢ, then s */
    double *means;    /* [m] that were taken off */
    double *moments;  /* [m] of the source against them */
    double *recovery; /* by rows of n + 1: the inner velocities and further pressures from (q, 1) */
} HybridCell;

typedef enum { FACE_OUTER, FACE_INNER, FACE_FIXED } FaceKind;

/* A boundary face lets out load + gram (λ − base), or has its multipliers fixed at `load`. */
typedef struct {
    int first, count; /* its multipliers */
    double base, load[MAX_SIDE_CORNERS];
    double *gram; /* [count × count] for a leakage, or NULL */
} HybridOuter;

typedef struct {
    Element elements[SHAPE_COUNT]; /* those that occur */
    uint8_t *shapes;               /* [slot_count]; SHAPE_COUNT for an empty slot */
    int place_stride, record_stride;
    int *places;
    double *records;
    const double *source; /* [slot_count], or NULL */
    uint8_t *kinds;       /* [unknowns] FaceKind */
    HybridOuter *outer;   /* [boundary.count] */
    int facet_ports;      /* the ports before the perforations */
    int *ports;           /* [port_count] a facet's multiplier, or a perforation's slot */

    /* The solution. Multiplier k has the flows flow[2k] and flow[2k + 1], out of the cells on its
     * two sides. On the surface of the subdomain the second comes from the outside. */
    double *multiplier, *flow;
    double *net_source; /* [slot_count] F */
    double *port_flow;  /* [port_count] */
    bool corrected;     /* since `start` */
} Hybrid;

static inline int hybrid_inner_count(const Element *element)
{
    return element->velocity_count - element->flow_count + element->pressure_count - 1;
}

static inline int hybrid_record_size(const Element *element)
{
    const int n = element->flow_count, m = element->pressure_count - 1;
    return 2 + n * (n + 1) / 2 + (m > 0 ? 2 * m + (hybrid_inner_count(element) + 1) * (n + 1) : 0);
}

static inline bool hybrid_has_cell(const Hybrid *hybrid, int slot)
{
    return hybrid->shapes[slot] != SHAPE_COUNT;
}

static inline HybridCell hybrid_cell(const Hybrid *hybrid, int slot)
{
    const Element *element = &hybrid->elements[hybrid->shapes[slot]];
    const int n = element->flow_count, m = element->pressure_count - 1;
    double *record = hybrid->records + (int64_t)slot * hybrid->record_stride;
    HybridCell cell = {.element = element,
                       .further = m,
                       .place = hybrid->places + (int64_t)slot * hybrid->place_stride,
                       .volume = record,
                       .resistance = record + 1,
                       .share = record + 2,
                       .conductance = record + 2 + n};
    if (m > 0) {
        cell.load = cell.conductance + n * (n - 1) / 2;
        cell.means = cell.load + n + 1;
        cell.moments = cell.means + m;
        cell.recovery = cell.moments + m;
    }
    return cell;
}

/* diagonal[i] = Σⱼ cᵢⱼ */
void hybrid_diagonal(const HybridCell *cell, double *diagonal);

/* Fills in the records of all cells. */
Status hybrid_condense(const Subdomain *subdomain, const Hybrid *hybrid, Error *error);

Status hybrid_prepare(Subdomain *subdomain, Error *error);
Status hybrid_assemble(const Subdomain *subdomain, Pool *pool, LocalSystem *system, Error *error);

#endif
