/* What the boundary prescribes of the Stokes velocity, node by node. Every rank holds all of it,
 * so that the mortar and all subdomains agree on each node, whichever of them has the face. */
#ifndef FMSOLVE_MORTAR_RESTRAINT_H
#define FMSOLVE_MORTAR_RESTRAINT_H

#include "case/case.h"
#include "mesh/tree.h"
#include "mortar/sheet.h"

typedef enum {
    HOLD_NONE,
    HOLD_TANGENTS, /* the velocity lies along `vector`, of unit length */
    HOLD_ALL       /* the velocity is `vector` */
} Hold;

typedef struct {
    Hold hold;
    Point vector;
} Restraint;

/* An outer face of a Stokes piece. */
typedef struct {
    int block;
    Facet facet;
    Sheet sheet;
    const Patch *patch;
    ConditionKind condition;
    bool straddles;       /* part of it lies in an interface */
    unsigned outer_nodes; /* a bit for each node that does not */
    Point integral;       /* of the prescribed velocity, over the outer part */
    double flow;          /* likewise of its normal component */
    Restraint node[MAX_SHEET_NODES];
} RestrainedFace;

typedef struct {
    int count;
    RestrainedFace *faces;
    const int *first; /* [piece_count + 1] a piece's faces, in the order of its Boundary */
    double rounding;  /* of coordinates */
    double reach;     /* about how far the fluid lies from what holds it */
    Tree tree;
} Restraints;

static inline bool prescribes_velocity(ConditionKind condition)
{
    return condition == CONDITION_WALL || condition == CONDITION_VELOCITY;
}

/* Completes restraints whose faces have just their own velocities in node[].vector. Where faces
 * disagree, each keeps its normal component, and a wall decides the rest. Nodes within a patch
 * then make up for any flow that it has lost or gained. */
Status restraints_resolve(Pool *pool, Restraints *restraints, Error *error);

/* The restraint at any point. A node of `block` gets just what the block's own faces give it. */
Restraint restraint_at(const Restraints *restraints, int block, Point point);

#endif
