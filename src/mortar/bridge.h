/* Bridges: interfaces that share one automatic mortar.
 *
 * Where a split cuts one side of a non-matching contact along a line that the other grid lacks,
 * faces straddle two interfaces. With a mortar for each, uniform flow would not be exact there, and
 * small interfaces would lower the order. So such interfaces get the mortar that they would have
 * together, unsplit. Its unknowns are then put into groups by the pieces that they reach. */
#ifndef FMSOLVE_MORTAR_BRIDGE_H
#define FMSOLVE_MORTAR_BRIDGE_H

#include "mortar/coupling.h"

typedef struct {
    int interface_count;
    const int *interfaces; /* ascending; the first stands for them all */

    /* Set by bridge_group, and the same on every rank but for Group.first. */
    int size, group_count;
    Group *groups;
    const int *order; /* [size] the mortar's unknowns, group after group */
} Bridge;

/* Finds the bridges of two or more interfaces. */
Status bridges_find(Pool *pool, const Layout *layout, Bridge **bridges, int *count, Error *error);

/* Groups the unknowns, given the shares of the mortar's two whole sides. */
Status bridge_group(Pool *pool, const Layout *layout, const Share sides[2], Bridge *bridge,
                    Error *error);

/* One piece's share of all its groups together. */
Status bridge_share(Pool *pool, const Layout *layout, const Bridge *bridge, const Share sides[2],
                    int piece, Share *share, Error *error);

/* Puts a bridge's unknowns back into the mortar's own order. */
void bridge_gather(const Bridge *bridge, const double *mortar, double *unknowns);

#endif
