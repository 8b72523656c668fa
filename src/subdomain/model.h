/* A case made discrete: its layout, its mortars, and the subdomains that this rank owns. */
#ifndef FMSOLVE_SUBDOMAIN_MODEL_H
#define FMSOLVE_SUBDOMAIN_MODEL_H

#include "subdomain/subdomain.h"

/* What every rank knows of every subdomain. A region is a connected set of subdomains. */
typedef struct {
    int region;    /* the least subdomain in it */
    bool anchored; /* a condition of its own fixes its pressure */
    bool sealed;   /* no subdomain of its region is anchored */
    /* Its constant is an unknown of S_H: it is not anchored, nor the first of a sealed region. */
    bool floating;
    double volume, contrast;
} Standing;

typedef struct {
    const Case *problem;
    const Comm *comm;
    Domain domain;
    Layout layout;
    Skeleton skeleton;
    const Restraints *restraints; /* NULL without Stokes blocks */
    Medium *media;                /* [block_count] */
    const WellPath *wells;        /* [well_count] */
    const Site *probes;           /* [probe_count] */
    int64_t cells;                /* active ones */
    double memory_estimate;       /* peak bytes of a solve, on the rank that needs most */
    double read_seconds;          /* spent on mesh and array files */

    int subdomain_count;
    const int *owner;         /* [subdomain_count] */
    const Standing *standing; /* [subdomain_count] */
    int owned_count;
    Subdomain *owned; /* by ascending index */
    const int *place; /* [subdomain_count] index into `owned`, or −1 */
} Model;

/* Collective. Finds every fault of the input that can be found without solving, and refuses a case
 * that cannot fit in memory. The model must stay where it is. */
Status model_create(Pool *pool, const Case *problem, int refine, const Comm *comm,
                    Warnings *warnings, Model *model, Error *error);

#endif
