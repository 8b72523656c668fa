/* A mortar space on a flat interface: polynomials on cells, and a basis made of them.
 *
 * Each cell has a few terms, the monomials ξⁱ ηʲ in coordinates of its own. All integrals are taken
 * of terms. Continuity, and whatever else shapes a space, is in the matrix that gives each basis
 * function as a sum of terms. */
#ifndef FMSOLVE_MORTAR_MORTAR_SPACE_H
#define FMSOLVE_MORTAR_MORTAR_SPACE_H

#include "mortar/overlay.h"

/* The powers of ξ and η in each monomial, by ascending degree. A set of them has a bit for each. */
enum { MAX_TERMS = 9, LINEAR_TERMS = 7 };
extern const int TERM_POWER[MAX_TERMS][2];

/* The monomials of at most these degrees in ξ, in η, and in all. */
unsigned terms_up_to(int along_first, int along_second, int total);

/* With d = x − centre: ξ = scale[0] d₀, and η = scale[1] (d₁ − shear d₀). */
typedef struct {
    Point centre;
    double scale[2], shear;
    unsigned terms;
} MortarCell;

typedef struct {
    int cell_count;
    const MortarCell *cells;

    /* The cell of each overlap; or NULL for an even grid over the extent, first axis fastest. */
    const int *cell_of;
    int grid[2];

    /* Set by mortar_integrate. */
    int degree;        /* the highest along one axis */
    const int *first;  /* [cell_count + 1] the first term of each cell, which is its constant */
    Sparse mass;       /* terms × terms, with a full block for each cell */
    Sparse moments[2]; /* ports × terms: ∫ term φ over the part of each face */

    Sparse basis; /* terms × unknowns */
} MortarSpace;

Status mortar_integrate(Pool *pool, const Overlay *overlay, MortarSpace *space, Error *error);

static inline double mortar_cell_area(const MortarSpace *space, int cell)
{
    return space->mass.value[space->mass.start[space->first[cell]]];
}

/* Scales each basis function so that its magnitude integrates to about 1. */
Status mortar_normalise(MortarSpace *space, Error *error);

/* The terms of a cell at a point. Gives their number. */
int mortar_terms(const MortarCell *cell, Point point, double *values);

/* The part of one overlap within one cell. */
typedef struct {
    int overlap, cell;
    PlanePolygon polygon;
} Fragment;

typedef Status FragmentVisitor(void *context, const Fragment *fragment, Error *error);
Status mortar_each_fragment(const Overlay *overlay, const MortarSpace *space,
                            FragmentVisitor *visit, void *context, Error *error);

#endif
