/* The memory that a solve will take, estimated before it is taken. Time is about in proportion. */
#ifndef FMSOLVE_SUBDOMAIN_COST_H
#define FMSOLVE_SUBDOMAIN_COST_H

#include "mortar/skeleton.h"

/* The bytes of one piece, without what its interfaces take. */
double cost_piece(const Layout *layout, int piece);

/* Refuses a domain that could not fit after `refine` halvings, however it is split. */
Status cost_check_domain(const Domain *domain, int refine, const Comm *comm, Error *error);

/* Collective. Estimates the peak bytes of the rank that needs most, and refuses what cannot fit.
 * `skeleton` is NULL until it exists. */
Status cost_check_layout(const Layout *layout, const Skeleton *skeleton, const int *owner,
                         const Comm *comm, double *bytes, Error *error);

#endif
