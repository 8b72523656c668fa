/* Adaptive constraints.
 *
 * A jump y between the sides of a group costs their local solutions at least the energy yᵀG y,
 * with G = Nᵀ (Σ Hₛ)⁻¹ N, and joining it adds the energy yᵀP y. Every eigenvector of P y = θ G y
 * with θ above a threshold gives the constraint P y, after which the condition number of the
 * preconditioned problem is bounded by a multiple of that threshold, whatever the permeability. */
#ifndef FMSOLVE_SOLVER_ADAPTIVE_H
#define FMSOLVE_SOLVER_ADAPTIVE_H

#include "solver/reduction.h"

/* Gives all of a group's constraints, the net outflows first. `p` is on the free unknowns and `h`,
 * the sum over the sides, on all; both are destroyed. */
Status adaptive_constraints(Pool *pool, const Reduction *reduction, Dense p, Dense h,
                            double threshold, Dense *constraints, Error *error);

#endif
