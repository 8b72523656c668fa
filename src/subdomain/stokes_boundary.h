/* The boundary of the free fluid as a whole. */
#ifndef FMSOLVE_SUBDOMAIN_STOKES_BOUNDARY_H
#define FMSOLVE_SUBDOMAIN_STOKES_BOUNDARY_H

#include "mortar/restraint.h"
#include "subdomain/medium.h"

/* Finds the restraints of all Stokes pieces, whichever rank owns them; NULL if there is no such
 * piece. Refuses fluid that nothing keeps from moving rigidly. */
Status stokes_boundary_create(Pool *pool, const Layout *layout, const Medium *media,
                              const Restraints **result, Error *error);

#endif
