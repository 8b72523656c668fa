/* Whether the boundary keeps the free fluid from moving as a rigid body. */
#ifndef FMSOLVE_SUBDOMAIN_STOKES_RIGID_H
#define FMSOLVE_SUBDOMAIN_STOKES_RIGID_H

#include "mesh/layout.h"
#include "mortar/restraint.h"

/* Refuses a connected body of fluid that has a rigid motion, and finds Restraints.reach. */
Status stokes_check_held(const Layout *layout, const Restraints *restraints, double *reach,
                         Error *error);

#endif
