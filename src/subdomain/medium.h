/* The coefficients, sources and exact solution of a block, ready to be evaluated. Values are
 * checked as they are taken: what is not finite, or not a permeability, is an input error. All
 * queries are safe from threads. Points lie in `cell`, over which a file's values are averaged. */
#ifndef FMSOLVE_SUBDOMAIN_MEDIUM_H
#define FMSOLVE_SUBDOMAIN_MEDIUM_H

#include "base/comm.h"
#include "mesh/layout.h"

typedef struct {
    const Block *block;
    int dimension;
    double viscosity;
    Point weight;   /* ρg */
    int components; /* of a stored permeability: 1, dimension, dimension² (by rows); Stokes 0 */
    bool has_source, has_force;
    const struct MediumFields *fields;
} Medium;

/* One medium per block, with the files read into `files`. Once the subdomains are built, only
 * medium_exact is called: without an exact solution `files` may then be freed. Refuses a patch
 * whose name selects nothing. */
Status media_create(Pool *pool, Pool *files, const Domain *domain, Warnings *warnings,
                    Medium **media, Error *error);

/* Collective. Fills in domain->open, from `active` and from permeabilities of zero. */
Status media_mark_open(Pool *pool, const Medium *media, Domain *domain, const Comm *comm,
                       Error *error);

/* The permeability at the centre of each slot: values[component × slot_count + slot]. What an
 * empty slot gets is neither checked nor meaningful. */
Status medium_piece_permeability(const Medium *medium, const Layout *layout, int piece,
                                 double *values, Error *error);

/* The integral of the source over each slot; 0 for an empty one. *uncertainty, unless NULL, is a
 * generous estimate of the quadrature error of their sum, and costs several times as much. */
Status medium_piece_source(const Medium *medium, const Layout *layout, int piece, double *values,
                           double *uncertainty, Error *error);

/* Entries beyond the dimension are 0. The centre decides whether a cell conducts, so a point where
 * the permeability is 0 takes the centre's. */
Status medium_permeability(const Medium *medium, const Cell *cell, int count, const Point *points,
                           Tensor *values, Error *error);
Status medium_source(const Medium *medium, const Cell *cell, int count, const Point *points,
                     double *values, Error *error);

/* The Stokes body force, without ρg, which the potential takes up. */
Status medium_force(const Medium *medium, const Cell *cell, int count, const Point *points,
                    Point *values, Error *error);

/* The exact solution. Any output may be NULL; gradient.a[i][j] = ∂uᵢ/∂xⱼ is for Stokes only. */
Status medium_exact(const Medium *medium, int count, const Point *points, double *pressure,
                    Point *velocity, Tensor *gradient, Error *error);

#endif
