/* A subdomain, and the table of functions that each scheme fills in.
 *
 * Given the data q at its ports (see Coupling), a subdomain answers with the pressures or stresses
 * t that are conjugate to them: t = t₀ − S q, with S symmetric and positive semidefinite. A scheme
 * states that as algebra and never solves anything itself.
 *
 * Schemes work in the potential p − ρg·x − level, in which gravity does not appear. */
#ifndef FMSOLVE_SUBDOMAIN_SUBDOMAIN_H
#define FMSOLVE_SUBDOMAIN_SUBDOMAIN_H

#include "mortar/skeleton.h"
#include "subdomain/boundary.h"

typedef struct Scheme Scheme;

typedef struct {
    int index;
    const Scheme *scheme;
    const Layout *layout;
    const Coupling *coupling;
    Pool *pool; /* its own, for the scheme's state */

    /* A well has none of these, and slot_count 0. */
    const Piece *piece;
    const Mesh *mesh;
    const Medium *medium;
    const Medium *media;          /* of all blocks */
    const Restraints *restraints; /* NULL without Stokes blocks */
    Boundary boundary;
    int slot_count;
    const double *permeability;    /* Darcy: [component × slot_count + slot] at cell centres */
    const double *well_resistance; /* [perforation_count] pressure drop per unit of flow */

    double level;        /* the potential that its region's pressures are measured from */
    double source_shift; /* added to f everywhere, so that a sealed region balances */
    double constant;     /* added to the scheme's potential by the coarse problem */

    /* Set by Scheme.prepare. */
    void *state;
    int unknowns;
    double volume;
    double supply;       /* the net outflow that its ports must carry if it is not anchored */
    double supply_gross; /* the same sum with every term taken positive */
    /* The faces that anchor its boundary are so few that ports govern all flow through them. So
     * its pressure floats, although its region's does not. */
    bool adrift;
    double contrast; /* largest over smallest conductance between neighbouring unknowns */
    /* [port_count] The resistance next to each port: positive, and such that Σ wₖ qₖ² is at most a
     * small multiple of the energy of any flow with data q. Zero for a well. */
    double *port_resistance;
    double *port_outflow; /* [port_count] net outflow per unit of each port; NULL for all ones */
} Subdomain;

/* A x = b − P q, and S = R + Pᵀ A⁻¹ P. For an indefinite A, S = R − Pᵀ A⁻¹ P. */
typedef struct {
    bool indefinite;
    Sparse a;         /* lower triangle, with every diagonal entry present */
    Sparse p;         /* unknowns × port_count */
    Sparse r;         /* port_count × port_count, both triangles */
    const int *order; /* of elimination, or NULL */
    /* Without an anchor A is singular by a constant pressure. Adding ground_value to the diagonal
     * at the unknown `ground` makes it regular; the caller does that. */
    int ground;
    double ground_value;
} LocalSystem;

typedef struct {
    double residual;    /* the largest integrated residual of ∇·u = f, from the stored flows */
    double flow;        /* the largest flow through a face or a perforation */
    double dissipation; /* a(u, u) */
    double potential;   /* the integral of the scheme's potential over the subdomain */
    double source;      /* the integral of f, source_shift included */
} Balance;

struct Scheme {
    const char *name;

    /* Evaluates every field that it will need, and sets the last part of the Subdomain.
     * source_shift is not known yet. */
    Status (*prepare)(Subdomain *subdomain, Error *error);
    Status (*assemble)(const Subdomain *subdomain, Pool *pool, LocalSystem *system, Error *error);

    /* A solve is `start`, then a few rounds of `residual`, a solve with A, and `correct`. Flows
     * are updated by increments and residuals are taken from flows, never from A x, so that mass
     * balances to rounding at any contrast. */
    void (*start)(Subdomain *subdomain, const double *q);
    void (*residual)(const Subdomain *subdomain, double *residual); /* b − P q − A x */
    void (*correct)(Subdomain *subdomain, const double *increment);

    /* What follows reads the solution, without `level`, `constant` or ρg·x. */
    void (*trace)(const Subdomain *subdomain, double *t);
    Balance (*balance)(const Subdomain *subdomain);

    /* The flow out of a cell through one side, and through the outer part of boundary.faces[i]. */
    double (*side_flow)(const Subdomain *subdomain, int slot, int side);
    double (*boundary_flow)(const Subdomain *subdomain, int face);

    /* The solution at reference points of a cell. `gradient` is NULL, except perhaps for Stokes. */
    void (*evaluate)(const Subdomain *subdomain, int slot, const Cell *cell, int count,
                     const Point *reference, double *potential, Point *velocity, Tensor *gradient);
};

extern const Scheme scheme_tpfa, scheme_rt0, scheme_bdm1, scheme_rt1, scheme_taylor_hood,
    scheme_well;

/* The stored permeability of a slot. */
Tensor subdomain_permeability(const Subdomain *subdomain, int slot);

/* The net outflow that the mortar unknowns must carry if it is not anchored: the supply less that
 * of the lift, without source_shift. Unless NULL, *gross takes every term positive. */
double subdomain_net_supply(const Subdomain *subdomain, double *gross);

/* The resistance of one of Coupling.detours. */
double subdomain_detour_resistance(const Subdomain *subdomain, int detour);

/* Gives the integral of the source over each slot, or NULL without one, and adds it to the supply.
 */
Status subdomain_integrate_source(Subdomain *subdomain, const double **source, Error *error);

/* The data of a boundary face, at three Gauss points per axis. */
Status subdomain_sample_face(Pool *pool, const Subdomain *subdomain, const BoundaryFace *face,
                             FaceData *data, Error *error);

/* The true pressure and the velocity at reference points of a cell. Under gravity, a scheme whose
 * pressure is constant in each cell gives the hydrostatic one. `gradient` may be NULL. */
void subdomain_evaluate(const Subdomain *subdomain, int slot, const Cell *cell, int count,
                        const Point *reference, double *pressure, Point *velocity,
                        Tensor *gradient);

#endif
