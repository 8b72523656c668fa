/* Matching interfaces, of any shape, with the trace space as their mortar: the lower of the two, if
 * the degrees differ. The unknowns follow the pairs of faces, and within a pair the corners of
 * side 0. They are that side's outflows. */
#ifndef FMSOLVE_MORTAR_PAIRS_H
#define FMSOLVE_MORTAR_PAIRS_H

#include "mortar/coupling.h"

/* The shares of both sides, without their facets. */
Status pairs_shares(Pool *pool, const Layout *layout, int interface, Share shares[2], Error *error);

/* One side's facets, in the order of the pairs. */
Status pairs_facets(Pool *pool, const Layout *layout, int interface, int side, const Facet **facets,
                    Error *error);

/* skeleton_visit, given this interface's own unknowns. */
Status pairs_visit(const Layout *layout, int interface, const double *unknowns, TileVisitor *visit,
                   void *context, Error *error);

#endif
