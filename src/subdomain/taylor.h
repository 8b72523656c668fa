/* What the files of the Taylor-Hood scheme share.
 *
 * A subdomain's values are the velocity's components at each node, and then the pressure at each
 * vertex. The ports come first. Of the other values, those that the boundary leaves free are the
 * unknowns of the local system. */
#ifndef FMSOLVE_SUBDOMAIN_TAYLOR_H
#define FMSOLVE_SUBDOMAIN_TAYLOR_H

#include "subdomain/subdomain.h"
#include "subdomain/taylor_element.h"

typedef struct {
    int dimension;
    int velocity_count, value_count;

    /* Each slot's nodes, and then its pressures, as the first of their values. */
    const int *first; /* [slot_count + 1] */
    const int *places;
    const bool *enriched;  /* [slot_count] */
    const int *face_nodes; /* [boundary.count × MAX_SHEET_NODES] likewise */

    /* A value is `share` times its unknown, which is −1 for a port or what is prescribed. On a
     * pressure face all components have one unknown, the normal velocity. */
    int *unknown;
    double *share;

    double *load;   /* ∫ force·v + ∫ traction·v, and −∫ f w */
    double *volume; /* ∫ w for each pressure */
    Sparse bed;     /* ports × ports: the friction of Stokes-Darcy interfaces */

    double *value;
    double *imbalance; /* the load less the operator times `value`, without `bed` */
    double dissipation, largest_flow;
} Taylor;

/* Visits the cells of a subdomain in turn, with the element fitted to each. */
typedef struct {
    const Subdomain *subdomain;
    int slot;
    Cell cell;
    bool changed;                /* the element, from the last cell's */
    int values[MAX_TAYLOR_SIZE]; /* the place of each of the element's unknowns */
    TaylorElement element;
} TaylorWalk;

void taylor_walk_begin(const Subdomain *subdomain, TaylorWalk *walk);
bool taylor_walk_next(TaylorWalk *walk);

static inline const RestrainedFace *taylor_outer_face(const Subdomain *subdomain, int face)
{
    return &subdomain->restraints->faces[subdomain->restraints->first[subdomain->index] + face];
}

/* Numbers the nodes, which `nodes` then finds by their keys in scope 0, and the unknowns. */
Status taylor_number(Subdomain *subdomain, KeyTable *nodes, Error *error);

Status taylor_prepare(Subdomain *subdomain, Error *error);
Status taylor_find_bed(Subdomain *subdomain, const KeyTable *nodes, Error *error);
Status taylor_assemble(const Subdomain *subdomain, Pool *pool, LocalSystem *system, Error *error);

#endif
