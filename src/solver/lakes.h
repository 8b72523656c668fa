/* A lake is a connected body of free fluid whose pressure only rock ties to anything else.
 *
 * It conducts so much better than its bed that, in the matrix of S_H, rounding would swamp the bed
 * and leave the lake's level to chance. Any positive weights give that matrix a valid projection,
 * so those within a lake are lowered until the bed shows. */
#ifndef FMSOLVE_SOLVER_LAKES_H
#define FMSOLVE_SOLVER_LAKES_H

#include "solver/scales.h"

/* Collective. Lowers the conductances of a mortar vector within lakes. */
Status lakes_temper(const Scales *scales, double *conductance, Error *error);

#endif
