/* Factors the subdomains and makes the joints of all groups, in one pass. */
#ifndef FMSOLVE_SOLVER_JOINTS_H
#define FMSOLVE_SOLVER_JOINTS_H

#include "solver/joint.h"
#include "solver/locals.h"

/* Collective. Gives a joint for each held group, by group number, and whether any of them, on any
 * rank, has been searched for adaptive constraints. */
Status joints_create(Pool *pool, Locals *locals, const Scales *scales, PreconditionerKind kind,
                     Joint **joints, bool *adaptive, Error *error);

#endif
