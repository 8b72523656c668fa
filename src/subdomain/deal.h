/* Which rank owns which subdomain. */
#ifndef FMSOLVE_SUBDOMAIN_DEAL_H
#define FMSOLVE_SUBDOMAIN_DEAL_H

#include "mortar/skeleton.h"

/* Deals the pieces to ranks by cost, keeping neighbours together; a well goes with its first
 * piece. The result depends only on the layout and the number of ranks. */
Status deal_subdomains(const Layout *layout, const WellPath *wells, int ranks, int *owner,
                       Error *error);

#endif
