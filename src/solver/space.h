/* Mortar vectors on this rank.
 *
 * A rank holds the values of every group that one of its subdomains touches. Where several ranks
 * hold a group, they compute the same values from the same data, and only one counts it in sums. */
#ifndef FMSOLVE_SOLVER_SPACE_H
#define FMSOLVE_SOLVER_SPACE_H

#include "subdomain/model.h"

typedef struct {
    const Model *model;
    const Group *groups; /* all of the skeleton's */
    int64_t size;        /* of a vector */
    int held_count;
    const int *held;       /* the groups that this rank holds */
    const int *first_side; /* [group_count + 1] numbers the sides of all groups in a row */
    double *partial;       /* [group_count] workspace */
} Space;

Status space_create(Pool *pool, const Model *model, Space *space, Error *error);

bool space_owns(const Space *space, int group, int side);

/* Whether this rank counts a group: it does if it owns side 0. */
bool space_counts(const Space *space, int group);

/* Whether a held group has a side on another rank. */
bool space_shares(const Space *space, int group);

/* Calls task for each held group, from threads. */
void space_each(const Space *space, void (*task)(void *context, int group), void *context);

/* Collective. */
double space_dot(const Space *space, const double *x, const double *y);

/* y = a x + b y */
void space_combine(const Space *space, double a, const double *x, double b, double *y);

/* Copies a subdomain's unknowns out of a mortar vector. */
void space_gather(const Space *space, const Subdomain *subdomain, const double *x, double *local);

#endif
