/* The Stokes mortar: one web of quadratic velocity nodes over all Stokes-Stokes and Stokes-Darcy
 * interfaces. Its unknowns fall into groups by the sets of pieces that they reach. Every rank
 * builds all of it. docs/stokes.md has the construction and its reasons. */
#ifndef FMSOLVE_MORTAR_WEB_H
#define FMSOLVE_MORTAR_WEB_H

#include "mortar/coupling.h"

typedef struct Web Web;

/* Whether a choice puts the Stokes mortar on an even grid of its own, and not on a side's faces. */
bool web_wants_grid(const MortarChoice *choice);

Status web_create(Pool *pool, const Layout *layout, const Restraints *restraints,
                  Warnings *warnings, Web **result, Error *error);

/* The groups, with their whole sizes and without their places. */
const Group *web_groups(const Web *web, int *count);

/* The least mortar condition. */
double web_condition(const Web *web);

/* A piece's share of all the web's groups together. They are the skeleton's last, from
 * `first_group` on, and the coupling has its links and size. */
Status web_share(Pool *pool, const Web *web, int piece, const Coupling *coupling, int first_group,
                 Share *share, Error *error);

MortarFacts web_facts(const Web *web, int interface);

/* skeleton_visit, given the web's groups as they are placed in `mortar`. */
Status web_visit(const Web *web, int interface, const Group *groups, const double *mortar,
                 TileVisitor *visit, void *context, Error *error);

#endif
