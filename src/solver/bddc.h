/* The preconditioner: balancing domain decomposition by constraints, on the mortar flux.
 *
 * 1. Share the residual between the sides of each group: gᵢ = Dᵢᵀ r.
 * 2. Solve qᵢ = Hᵢ (gᵢ ∓ C π), with the coarse pressures π that make the sides agree in their
 *    constraints C. The coarse matrix is Σ Cᵀ Hᵢ C.
 * 3. Join the sides: z = Σ Dᵢ qᵢ. Net outflows are kept, so z lies in ker B. */
#ifndef FMSOLVE_SOLVER_BDDC_H
#define FMSOLVE_SOLVER_BDDC_H

#include "solver/coarse.h"
#include "solver/joint.h"
#include "solver/locals.h"

typedef struct {
    Locals *locals;
    bool adaptive;
    Joint *joints; /* by group */
    /* By group, its first coarse unknown. It has one for each constraint and side but the first. */
    int *first;
    struct Response *responses; /* by owned subdomain */
    Coarse coarse;
} Bddc;

/* Collective. Factors the subdomains too. */
Status bddc_create(Pool *pool, Locals *locals, const Scales *scales, PreconditionerKind kind,
                   Bddc *bddc, Error *error);

/* Collective. */
void bddc_apply(Bddc *bddc, const double *residual, double *flux);

#endif
