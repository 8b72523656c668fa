/* The flux-mortar solver: the four steps of section 6 of the paper. */
#ifndef FMSOLVE_SOLVER_SOLVER_H
#define FMSOLVE_SOLVER_SOLVER_H

#include "subdomain/model.h"

/* Called on every rank, outside threads. Between iterations `stage` is NULL. */
typedef struct {
    void (*report)(void *context, const char *stage, int iteration, double residual);
    void *context;
} Progress;

typedef struct {
    bool converged;
    int iterations;
    double residual;           /* preconditioned, relative; 0 if nothing flows */
    const double *history;     /* [iterations + 1] of it */
    double condition_estimate; /* from CG's coefficients; NaN without an iteration */
    int64_t coarse_unknowns;
    PreconditionerKind preconditioner; /* the one used; never AUTO */
    double mass_imbalance;
    const double *mortar; /* [skeleton.full_size] */
    double setup_seconds, solve_seconds;
    double coarse_seconds; /* the part of those spent on the coarse problems, on rank 0 */
} Solution;

/* Collective. Leaves the pressures and velocities in the model's subdomains, and releases the
 * factors. Stopping short of the tolerance is no error; a breakdown is. `progress` may be NULL. */
Status solver_run(Pool *pool, Model *model, const Progress *progress, Warnings *warnings,
                  Solution *solution, Error *error);

#endif
