/* How the preconditioner joins the sides of one group.
 *
 * The sides solve apart, and their fluxes qₛ agree only in the constraints Cᵀ(qₛ − q₀) = 0. These
 * include every side's net outflow. The joined flux is q₀ + Σ Dₛ (qₛ − q₀), where the weights Dₛ
 * favour the side that resists more, and change no net outflow. */
#ifndef FMSOLVE_SOLVER_JOINT_H
#define FMSOLVE_SOLVER_JOINT_H

#include "solver/batch.h"

typedef struct {
    bool deluxe;      /* weigh by the blocks of S̃, and not by the resistances alone */
    double threshold; /* constrain each mode whose energy joining would raise by a greater factor;
                         0 for none */
} JointPlan;

typedef struct {
    Dense constraints; /* C: size × count */
    /* Either D₁ = (I − spread bᵀ) diag(share) for two sides, where b is C's first column; */
    const double *share, *spread;
    const Dense *weights; /* or [side_count − 1] matrices D₁, D₂, … */
} Joint;

/* `blocks` has an entry for each side, with S̃ if the plan is deluxe or has a threshold and H if it
 * has a threshold. They are destroyed. */
Status joint_create(Pool *pool, const Scales *scales, int group, JointPlan plan,
                    const LinkBlocks *blocks, Joint *joint, Error *error);

/* One side's share g of a residual r: the transpose of joining. */
void joint_share(const Joint *joint, const Group *group, int side, const double *r, double *g);

/* Joins the sides' fluxes, which are destroyed. */
void joint_join(const Joint *joint, const Sides *fluxes, int group, double *joined);

#endif
