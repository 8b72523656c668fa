/* The space of the automatic mortar: discontinuous polynomials on cells fitted to the faces. */
#ifndef FMSOLVE_MORTAR_FITTED_H
#define FMSOLVE_MORTAR_FITTED_H

#include "mortar/projection.h"

typedef struct {
    bool tensor;   /* as in Agglomerates */
    bool nested;   /* it is the coarser trace space, and part of the finer */
    bool complete; /* it carries uniform flow exactly */
} Fit;

typedef struct {
    int width; /* of a cell, in faces */
    bool swap; /* unstructured cells are unions of the faces of the side that has more, not fewer */
    bool strict; /* only functions that both sides show very well get an unknown */
} FitPlan;

Status fitted_space(Pool *pool, const Overlay *overlay, FitPlan plan, Correction correction,
                    MortarSpace *space, Fit *fit, Error *error);

#endif
