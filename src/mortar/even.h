/* The spaces that a case can name: tensor products on evenly spaced cells over an interface. */
#ifndef FMSOLVE_MORTAR_EVEN_H
#define FMSOLVE_MORTAR_EVEN_H

#include "mortar/mortar_space.h"

/* A cell that the interface covers too little of has no unknowns of its own: it continues the
 * polynomials of a neighbour. Each level of taming asks for more cover, and the last for all of a
 * cell. Where no cell nearby has enough, a few share one constant. */
enum { TAMING_LEVELS = 4 };

Status even_space(Pool *pool, const Overlay *overlay, SpaceKind kind, const int cells[2],
                  int taming, MortarSpace *space, Error *error);

/* Whether the interface leaves some of its extent uncovered. */
bool even_has_gaps(const Overlay *overlay);

/* Whether these cells are so many that the faces cannot possibly tell them apart. */
bool even_is_hopeless(const Overlay *overlay, const double cells[2]);

#endif
