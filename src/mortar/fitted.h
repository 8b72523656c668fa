/* The space of the automatic mortar: discontinuous polynomials on cells fitted to the faces. */
#ifndef FMSOLVE_MORTAR_FITTED_H
#define FMSOLVE_MORTAR_FITTED_H

#include "mortar/projection.h"

typedef struct {
    bool tensor, nested; /* as in Agglomerates */
    bool complete;       /* it carries uniform flow exactly */
} Fit;

/* Cells are `width` faces across. Unstructured ones are unions of the faces of the side that has
 * fewer, or with `swap` of the other. */
Status fitted_space(Pool *pool, const Overlay *overlay, int width, bool swap, Correction correction,
                    MortarSpace *space, Fit *fit, Error *error);

#endif
