/* The coarse space S_H: one constant for each floating subdomain.
 *
 * B takes a mortar flux to the net outflows of the floating subdomains. All three coarse problems
 * of the method use the one matrix B C Bᵀ. C is diagonal: the conductance at each unknown, which
 * keeps corrections out of tight rock, or else a constant. All functions are collective. */
#ifndef FMSOLVE_SOLVER_CONSERVATION_H
#define FMSOLVE_SOLVER_CONSERVATION_H

#include "solver/coarse.h"
#include "solver/scales.h"

typedef struct {
    const Scales *scales;
    const int *unknown;        /* [subdomain_count] in S_H, or −1 */
    const double *conductance; /* C, a mortar vector */
    Coarse coarse;
} Conservation;

Status conservation_create(Pool *pool, const Scales *scales, bool weighted,
                           Conservation *conservation, Error *error);

/* Makes the least change to λ that carries off the supply of each floating subdomain: B λ = f̄. */
void conservation_supply(Conservation *conservation, double *flux);

/* Projects a flux onto ker B. */
void conservation_project(Conservation *conservation, double *flux);

/* The transpose of that: r += Bᵀp̄, with the constants p̄ that leave the least of a pressure jump r.
 * With `keep`, they are added to the subdomains' own. */
void conservation_level(Conservation *conservation, double *jump, bool keep);

#endif
