/* Batches of two-point subdomains of one shape, which are solved in the lanes of vector registers.
 * They give what batch_general gives, to rounding. */
#ifndef FMSOLVE_SOLVER_BATCH_LANES_H
#define FMSOLVE_SOLVER_BATCH_LANES_H

#include "solver/batch.h"

extern const BatchKind batch_lanes;

/* Whether a subdomain may join others whose pieces have the same size. */
bool batch_lanes_accepts(const Space *space, const Subdomain *subdomain);

/* Readies all batches of one shape for factoring. */
Status batch_lanes_prepare(Pool *pool, Batch *const *batches, int count, Error *error);

#endif
