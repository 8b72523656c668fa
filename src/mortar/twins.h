/* Interfaces that have the same projections. Unknowns and ports are flows, so inside an evenly
 * spaced block Q depends only on how many faces an interface has along each axis. A coarse
 * inner_mortar is then built a few times and not thousands. */
#ifndef FMSOLVE_MORTAR_TWINS_H
#define FMSOLVE_MORTAR_TWINS_H

#include "mesh/layout.h"

/* Sets original[i] to the first interface that is a twin of interface i, or to i. The facets of
 * twins correspond in the order of layout_face_pairs. */
Status twins_find(const Layout *layout, int *original, Error *error);

#endif
