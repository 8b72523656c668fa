/* Adaptive constraints.
 *
 * A jump y between the sides of a group costs their local solutions at least the energy yᵀG y,
 * where G is (Σ Hₛ)⁻¹ on the jumps without net outflow, and joining it adds the energy yᵀP y. The
 * condition number of the preconditioned problem is bounded by a multiple of the largest θ in
 * P y = θ G y, whatever the permeability.
 *
 * The constraint c = P y, for any y, leaves the same problem with P − c cᵀ/(yᵀc) in place of P. So
 * the eigenvectors need not be accurate, and a few steps of the power method find each: constraints
 * are added until θ is below a threshold. The coarse problem is solved by one thread, at a cost
 * that grows with the cube of their number, so the bar rises with each, to twice the threshold. */
#ifndef FMSOLVE_SOLVER_ADAPTIVE_H
#define FMSOLVE_SOLVER_ADAPTIVE_H

#include "base/dense.h"

/* Gives all of a group's constraints, the net outflows first. `h` is Σ Hₛ. */
Status adaptive_constraints(Pool *pool, Dense outflows, Dense p, Dense h, double threshold,
                            Dense *constraints, Error *error);

#endif
