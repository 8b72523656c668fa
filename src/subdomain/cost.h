/* What subdomains cost, estimated before they are built: for dealing them to ranks, and for
 * refusing a case that cannot fit in memory. */
#ifndef FMSOLVE_SUBDOMAIN_COST_H
#define FMSOLVE_SUBDOMAIN_COST_H

#include "base/comm.h"
#include "mortar/skeleton.h"

/* Refuses a domain that could not fit after `refine` halvings, however it is split. */
Status cost_check_domain(const Domain *domain, int refine, const Comm *comm, Error *error);

/* Deals the pieces to ranks by cost, keeping neighbours together; a well goes with its first
 * piece. The result depends only on the layout and the number of ranks. */
Status cost_deal(const Layout *layout, const WellPath *wells, int ranks, int *owner, Error *error);

/* Estimates the peak bytes of the rank that needs most, and refuses what cannot fit. */
Status cost_check_layout(const Layout *layout, const int *owner, const Comm *comm, double *bytes,
                         Error *error);

#endif
