/* The fluxes on a group that carry no net outflow from any side, in coordinates of their own.
 *
 * The coordinates are the values of the free unknowns. The others, the pivots, follow from them:
 * N = [I; E]. Pivots are chosen where the resistance is least, so that NᵀSN keeps the grading of S
 * and loses no digits to contrast, as an orthonormal N would. */
#ifndef FMSOLVE_SOLVER_REDUCTION_H
#define FMSOLVE_SOLVER_REDUCTION_H

#include "solver/scales.h"

typedef struct {
    int size, free_count, pivot_count;
    const int *free, *pivot; /* the unknowns of each kind */
    Dense outflows;          /* size × pivot_count: a basis of the sides' net outflows */
    Dense e;                 /* pivot_count × free_count */
} Reduction;

Status reduction_create(Pool *pool, const Scales *scales, int group, Reduction *reduction,
                        Error *error);

/* Nᵀ A N, for a symmetric A. Check the pool. */
Dense reduction_restrict(Pool *pool, const Reduction *reduction, Dense a);

/* A on the free unknowns, and zero on the pivots: the same quadratic form on these fluxes. Check
 * the pool. */
Dense reduction_embed(Pool *pool, const Reduction *reduction, Dense a);

/* The matrix on all unknowns that acts on these fluxes as A does on their coordinates. Check the
 * pool. */
Dense reduction_extend(Pool *pool, const Reduction *reduction, Dense a);

#endif
