/* Choosing the mortar of a flat interface: the search for one whose condition holds. */
#ifndef FMSOLVE_MORTAR_CHOOSE_H
#define FMSOLVE_MORTAR_CHOOSE_H

#include "mortar/fitted.h"

/* A mortar whose condition is below this gets a warning. */
#define WEAK_CONDITION 0.1

/* All that it takes to build a mortar again. */
typedef struct {
    SpaceKind kind; /* SPACE_AUTO for a fitted space */
    Correction correction;
    int cells[2], taming; /* of an even space */
    FitPlan plan;         /* of a fitted one */
} Recipe;

typedef struct {
    Recipe recipe;
    MortarSpace space;
    Fit fit;
    double condition; /* 0 if there is no such mortar */
} Mortar;

/* Whether a choice gives `space` or `cells`. */
static inline bool choose_is_given(const MortarChoice *choice)
{
    return choice->space != SPACE_AUTO || choice->cells[0];
}

/* Builds the space, and leaves the condition at 0. */
Status choose_rebuild(Pool *pool, const Overlay *overlay, Recipe recipe, Mortar *mortar,
                      Error *error);

/* The automatic mortar, which always exists. */
Status choose_automatic(Pool *pool, const Overlay *overlay, ProjectionKind projection,
                        Mortar *mortar, Error *error);

/* The mortar of a choice that is given, after `refine` halvings. */
Status choose_given(Pool *pool, const Overlay *overlay, const MortarChoice *choice, int refine,
                    Mortar *mortar, Error *error);

/* Fewer `cells` with which the same choice has been seen to work; zeros if there are none. */
Status choose_fewer_cells(const Overlay *overlay, const MortarChoice *choice, int refine,
                          int cells[2], Error *error);

#endif
