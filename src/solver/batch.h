/* The local operators. A batch is one or more subdomains that are factored and solved together.
 *
 * On its mortar unknowns, a subdomain has the flux-to-pressure matrix S, applied by a Neumann
 * solve, and for the preconditioner S̃ = S + skin and its inverse H, applied by a Dirichlet solve.
 * If the subdomain floats, H is the inverse on the fluxes without net outflow, and S is defined
 * only on those. */
#ifndef FMSOLVE_SOLVER_BATCH_H
#define FMSOLVE_SOLVER_BATCH_H

#include "base/factor.h"
#include "solver/scales.h"

enum { MAX_MEMBERS = 4 };

typedef struct BatchKind BatchKind;

typedef struct {
    const BatchKind *kind;
    int count;
    Subdomain *member[MAX_MEMBERS];
    Pool *pool;
    void *state;
    int64_t dirichlet_cost; /* once factored: the numbers that H reads, for each member */
} Batch;

/* A link's diagonal blocks of S̃ and of H. One without values is not wanted. */
typedef struct {
    Dense s, h;
} LinkBlocks;

typedef struct {
    const Scales *scales;
    Analyses *analyses;
    bool dirichlet; /* H will be needed */
    /* With `dirichlet`: for each member, an entry for each of its links, zeroed and to be filled.
     */
    const LinkBlocks *blocks[MAX_MEMBERS];
} BatchRequest;

/* The last three work in place on a vector for each member, and skip those that are NULL. */
struct BatchKind {
    Status (*factor)(Batch *batch, const BatchRequest *request, Error *error);
    void (*solve)(const Batch *batch, double *const x[]);     /* A⁻¹ */
    void (*neumann)(const Batch *batch, double *const x[]);   /* S */
    void (*dirichlet)(const Batch *batch, double *const x[]); /* H */
};

/* Any one subdomain, through CHOLMOD or UMFPACK. */
extern const BatchKind batch_general;

/* Puts the owned subdomains into batches, in about their own order. */
Status batches_create(Pool *pool, const Space *space, Batch **batches, int *count, Error *error);

#endif
