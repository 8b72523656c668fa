/* Assembling a subdomain's Coupling from its share of each of its groups. It does not matter here
 * what kind of mortar a group stands for. */
#ifndef FMSOLVE_MORTAR_COUPLING_H
#define FMSOLVE_MORTAR_COUPLING_H

#include "mortar/facets.h"

/* One side of one group: some facets or some perforations, and the outflows at their ports. */
typedef struct {
    int facet_count;
    const Facet *facets; /* NULL while they are still to be listed by layout_face_pairs */
    bool straddles;      /* other groups may have parts of these facets, which are then sorted */
    const Perforation *perforations; /* [q.rows], in place of facets */

    /* Its ports × the group's unknowns. Without arrays it is the identity on side 0, and its
     * negative on side 1. */
    Sparse q;
    const double *lift; /* [q.rows], or NULL */
    /* If its facets are to resist detours: for each in turn, the Gram matrix of its shape functions
     * over this group's part of it. */
    const double *grams;
} Share;

/* Arrays that all diagonal couplings have in common, so that they take no memory of their own. */
typedef struct {
    int most;
    int *counting; /* [most + 1] 0, 1, 2, … */
    double *signs; /* [2 most] −1 in the first half, 1 in the second */
} Diagonals;

Status diagonals_create(Pool *pool, int most, Diagonals *diagonals, Error *error);

/* Completes a Darcy coupling whose links and size are set. It has a share for each link, but one
 * for all its Stokes links together. In a bridge, the first link has the share of all, and the
 * others have empty ones. `room` has a place for each facet of each share, and becomes the
 * coupling's list. */
Status coupling_assemble(Pool *pool, Trace trace, const Share *shares, int share_count,
                         const Diagonals *diagonals, Facet *room, Coupling *coupling, Error *error);

#endif
