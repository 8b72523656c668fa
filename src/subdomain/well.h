/* Wells. Each is a subdomain with one pressure, whose ports are its perforations; the resistance
 * of a perforation belongs to the piece that it is in. */
#ifndef FMSOLVE_SUBDOMAIN_WELL_H
#define FMSOLVE_SUBDOMAIN_WELL_H

#include "subdomain/subdomain.h"

/* Makes a subdomain that of a well. One under pressure control is anchored. */
Status well_attach(Subdomain *subdomain, const Well *well, Point weight, Error *error);

/* Sets a piece's well_resistance, the inverse of Peaceman's index. */
Status well_find_resistances(Subdomain *subdomain, const Well *wells, Error *error);

/* A solved well's rate of injection and its pressure at the datum, on the rank that owns it. */
void well_result(const Subdomain *well, double *rate, double *pressure);

#endif
