/* Regions: the connected sets of subdomains, each with a pressure level of its own. */
#ifndef FMSOLVE_SUBDOMAIN_REGIONS_H
#define FMSOLVE_SUBDOMAIN_REGIONS_H

#include "subdomain/model.h"

/* All of these are collective. */

/* Once the boundaries are known: finds the regions, and sets each subdomain's level. */
Status regions_find(Model *model, Standing *standing, Error *error);

/* Once the schemes are prepared: refuses a sealed region whose sources do not balance, takes a
 * tolerable imbalance out of f, and warns that the pressure there has zero mean. */
Status regions_balance(Model *model, Standing *standing, Warnings *warnings, Error *error);

/* Once solved: gives each sealed region zero mean pressure, from the balances of the owned
 * subdomains. */
Status regions_centre(Model *model, const Balance *balances, Error *error);

#endif
