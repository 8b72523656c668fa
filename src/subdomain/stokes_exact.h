/* Whether the exact solutions of neighbouring blocks fit together. */
#ifndef FMSOLVE_SUBDOMAIN_STOKES_EXACT_H
#define FMSOLVE_SUBDOMAIN_STOKES_EXACT_H

#include "subdomain/medium.h"

/* Warns of each condition that they break between a Stokes block and another block. */
Status stokes_exact_check(const Layout *layout, const Medium *media, Warnings *warnings,
                          Error *error);

#endif
