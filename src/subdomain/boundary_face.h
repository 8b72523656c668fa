/* What the boundary*.c files share. */
#ifndef FMSOLVE_SUBDOMAIN_BOUNDARY_FACE_H
#define FMSOLVE_SUBDOMAIN_BOUNDARY_FACE_H

#include "subdomain/boundary.h"
#include "subdomain/medium_fields.h"

/* The centre of a face, or the centroid of its uncovered part. */
Point face_outer_centre(const Cell *cell, const OuterFace *outer);

/* Whether a leakage's coefficient is above 0 anywhere on a face. Refuses a negative one. */
Status face_leaks(const Medium *medium, const Cell *cell, const BoundaryFace *face, bool *leaks,
                  Error *error);

#endif
