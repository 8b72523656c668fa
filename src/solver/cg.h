/* Preconditioned conjugate gradients on mortar vectors, in runs that a caller may resume from a
 * fresh residual. All functions are collective. */
#ifndef FMSOLVE_SOLVER_CG_H
#define FMSOLVE_SOLVER_CG_H

#include "solver/space.h"

typedef struct {
    void (*apply)(void *context, const double *x, double *y);
    /* z = M r. It may change r by anything that is orthogonal to the range of M. */
    void (*precondition)(void *context, double *r, double *z);
    void (*report)(void *context, int iteration, double residual);
    void *context;
} CgProblem;

typedef struct {
    Pool *pool;
    const Space *space;
    CgProblem problem;
    double *r;          /* the residual, which the caller sets before cg_measure */
    double *z, *p, *ap; /* M r, the direction, and its image */
    double rz;          /* r·z, the square of the residual's norm */

    int iterations;
    double *history; /* [iterations + 1] relative norms */
    int64_t capacity;
    double condition; /* the largest estimate of any run; NaN before the first */
} Cg;

Status cg_create(Pool *pool, const Space *space, CgProblem problem, Cg *cg, Error *error);

/* Preconditions a fresh residual, and returns its norm. */
double cg_measure(Cg *cg);

/* Goes on from cg_measure, adding to x, until the norm is at most `target` or the iterations of all
 * runs reach `limit`. The history records norms over `reference`. */
Status cg_run(Cg *cg, double *x, double target, double reference, int limit, Error *error);

/* The current norm. */
double cg_norm(const Cg *cg);

#endif
