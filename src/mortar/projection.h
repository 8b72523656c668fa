/* From a mortar flux λ to the outflows at the ports of the two sides.
 *
 * With B the moments of the mortar functions against a side's ports, and G the Gram matrix of their
 * L² projections onto its trace space, all three projections are
 *
 *     q₀ = B₀ λ − B̃₀ χ,   q₁ = −B₁ λ − B̃₁ χ,   (G̃₀ + G̃₁) χ = (G₀ − G₁) λ,
 *
 * where the tilde marks the faces that take part in the correction χ. It makes the two fluxes agree
 * in their moments against the mortar's polynomials. */
#ifndef FMSOLVE_MORTAR_PROJECTION_H
#define FMSOLVE_MORTAR_PROJECTION_H

#include "mortar/mortar_space.h"

typedef enum {
    CORRECT_NONE,   /* the flat projection */
    CORRECT_GLOBAL, /* the sharp one: all faces take part, and Q is dense but decays */
    /* The sharp one in which only faces within a single cell take part, so that χ is found cell by
     * cell and Q is sparse. For spaces whose cells are unions of one side's faces. */
    CORRECT_LOCAL
} Correction;

/* The ports of each basis function, or with `fluxes` (unknowns × any) of each column of that. The
 * net outflows of the two sides cancel to rounding in every column. */
Status projection_ports(Pool *pool, const Overlay *overlay, const MortarSpace *space,
                        Correction correction, const Sparse *fluxes, Sparse ports[2], Error *error);

/* The Gram matrices of the basis functions' projections onto each side. */
Status projection_grams(Pool *pool, const Overlay *overlay, const MortarSpace *space,
                        Correction correction, Sparse gram[2], Error *error);

/* The functions that the local correction acts on (terms × terms): in each cell those that its own
 * faces can show, orthonormal in G̃₀ + G̃₁. *complete says whether all linear terms are among them,
 * which is what carries uniform flow exactly. */
Status projection_local_tests(Pool *pool, const Overlay *overlay, const MortarSpace *space,
                              Sparse *tests, bool *complete, Error *error);

/* A basis of each cell's terms that is orthonormal in L², the constant first (terms × terms). */
Status projection_orthonormal(Pool *pool, const MortarSpace *space, Sparse *basis, Error *error);

#endif
