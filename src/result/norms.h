/* The errors of a solution against the case's exact one. */
#ifndef FMSOLVE_RESULT_NORMS_H
#define FMSOLVE_RESULT_NORMS_H

#include "subdomain/model.h"

/* L² norms over the blocks that have an exact solution, and over their interfaces. */
typedef struct {
    double velocity[2], pressure[2]; /* by Physics */
    double stokes_gradient;          /* of the velocity */
    double mortar, projected_mortar; /* of the normal flux; the second over both sides */
} ErrorNorms;

/* Collective. In a sealed region the mean of the pressure's error is left out. */
Status norms_measure(const Model *model, const double *mortar, ErrorNorms *norms, Error *error);

#endif
