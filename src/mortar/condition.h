/* The mortar condition: the largest c with ‖Q₀ μ‖² + ‖Q₁ μ‖² ≥ 2 c² ‖μ‖² for all μ, where Q is the
 * projection in use. */
#ifndef FMSOLVE_MORTAR_CONDITION_H
#define FMSOLVE_MORTAR_CONDITION_H

#include "mortar/projection.h"

/* Exact for small spaces, and good to about three digits for large ones. What cannot be told from
 * rounding is given as 0. */
Status condition_find(const Overlay *overlay, const MortarSpace *space, Correction correction,
                      double *condition, Error *error);

/* The same, given the Gram matrices of a mortar's functions and the sum of their projections'. */
Status condition_of_grams(const Sparse *mortar, const Sparse *sides, double *condition,
                          Error *error);

#endif
