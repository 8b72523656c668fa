/* All local problems of this rank together. */
#ifndef FMSOLVE_SOLVER_LOCALS_H
#define FMSOLVE_SOLVER_LOCALS_H

#include "solver/batch.h"

typedef struct {
    const Space *space;
    int count;
    Batch *batches;
    Analyses *analyses;
    Sides local; /* workspace: a local vector for each subdomain */
} Locals;

/* The batches are not factored yet. */
Status locals_create(Pool *pool, const Space *space, Locals *locals, Error *error);

/* Factors every batch for Neumann solves alone. A preconditioner does its own factoring. */
Status locals_factor(Locals *locals, const Scales *scales, Error *error);

/* Collective. The interface operator: y = Σ Sᵢ x. */
void locals_apply(const Locals *locals, const double *x, double *y);

/* Collective. Solves every subdomain with its sources and boundary data and the mortar flux λ.
 * Gives the jump Σ Qᵢᵀ tᵢ in pressure or stress that remains, and each owned subdomain's balance.
 */
Status locals_solve(const Locals *locals, const double *flux, double *jump, Balance *balances,
                    Error *error);

#endif
