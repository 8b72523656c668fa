/* Finding the cells of probes and wells. A point on a face belongs to the cell on its upper side,
 * where there is an active one; a well keeps to one column of a box grid if it is open there. */
#ifndef FMSOLVE_MESH_LOCATE_H
#define FMSOLVE_MESH_LOCATE_H

#include "mesh/layout.h"

typedef struct {
    int piece;
    int64_t cell;
    Point reference;
} Site;

/* Refuses a probe outside the domain or in an inactive cell. */
Status locate_probe(const Layout *layout, const Probe *probe, Site *site, Error *error);

/* The stretch of a well within one cell. */
typedef struct {
    int well, piece;
    int64_t cell;
    double length; /* 1 in 2D */
    Point centre;  /* on the well's axis, at the height of the cell's centre */
} Perforation;

/* The cells of Darcy blocks that a well is open to (those that conduct along x and y), by piece
 * and then by cell. Refuses a well that is outside the domain or open to none. */
Status locate_well(Pool *pool, const Layout *layout, int well, Perforation **perforations,
                   int *count, Error *error);

#endif
