/* What the solver knows of each mortar unknown before anything is factored: the flow that it
 * carries, and the resistance next to it on each side. */
#ifndef FMSOLVE_SOLVER_SCALES_H
#define FMSOLVE_SOLVER_SCALES_H

#include "base/dense.h"
#include "solver/sides.h"

/* The preconditioner gives every side a skin: this share of the resistance on all sides together.
 * That changes the interface operator by a few percent at most, and makes each Sᵢ invertible even
 * where a side is coarser than its mortar, is a well, or can move rigidly. */
static const double SKIN = 0.01;

typedef struct {
    const Space *space;
    Sides outflow;    /* bᵢ = Qᵢᵀ port_outflow: the net outflow of side i is bᵢ·λ */
    Sides resistance; /* the diagonal of Wᵢ = Qᵢᵀ port_resistance Qᵢ */
    Sides least;      /* of a projected group: the least resistance of a port that it reaches */
    Sides blocks;     /* all of Wᵢ's block, for groups that are not exact */
    double *total;    /* a mortar vector: `resistance` summed over the sides */
} Scales;

/* Collective. */
Status scales_create(Pool *pool, const Space *space, Scales *scales, Error *error);

/* Adds a group's skin to a block of its size. */
void scales_add_skin(const Scales *scales, int group, Dense block);

#endif
