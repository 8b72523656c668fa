/* Data that each side of a group has of its own, and its exchange between ranks. */
#ifndef FMSOLVE_SOLVER_SIDES_H
#define FMSOLVE_SOLVER_SIDES_H

#include "solver/space.h"

/* An array for each side of each held group. Those of one subdomain follow each other in the order
 * of its links, so that with a value per unknown they form its local vector. */
typedef struct {
    const Space *space;
    double *values;
    const int64_t *start; /* by Space.first_side */
    int message_count;
    Message *messages;
    int64_t parcel_count;
    const struct Parcel *parcels;
} Sides;

/* `length` has an entry for each group, or is NULL for a value per unknown. */
Status sides_create(Pool *pool, const Space *space, const int64_t *length, Sides *sides,
                    Error *error);

static inline double *sides_at(const Sides *sides, int group, int side)
{
    return sides->values + sides->start[sides->space->first_side[group] + side];
}

double *sides_of(const Sides *sides, const Subdomain *subdomain);

/* Collective. Fills in the sides that other ranks own. */
void sides_exchange(const Sides *sides);

/* Collective. Exchanges, and sets the mortar vector `sum` to the sum over the sides. */
void sides_sum(const Sides *sides, double *sum);

#endif
