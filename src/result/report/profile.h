/* The mortar flux over a line or a surface that is made of interfaces, sampled by pixel. */
#ifndef FMSOLVE_RESULT_REPORT_PROFILE_H
#define FMSOLVE_RESULT_REPORT_PROFILE_H

#include "result/report/footprint.h"

typedef struct {
    double cell;        /* a positive number for each mortar cell; 0 where there is none */
    double flux, exact; /* in 3D, means over a tile; `exact` is NaN where it is not known */
} FluxSample;

typedef struct {
    View view;     /* it looks along the normal's largest component; in 2D it is one row */
    bool straight; /* on one plane, which may pass several pairs of blocks */
    bool aligned;  /* and that plane lies across an axis */
    Point normal;  /* if straight, the flux counts along this; else from block[0] to block[1] */
    int block[2];  /* at its largest interface */
    int interface_count;
    FluxSample *samples; /* [pixels] */
} Profile;

enum { MAX_PROFILES = 6 };

typedef struct {
    int count;
    int interfaces_shown;
    Profile items[MAX_PROFILES];
} Profiles;

/* Collective. Takes the largest surfaces between blocks; if there are none, cuts near the middle of
 * the domain. */
Status profiles_create(Pool *pool, const Results *results, Footprint *footprints,
                       Profiles *profiles, Error *error);

/* Collective. Fills in the samples from the interfaces that are `members`. */
Status profile_sample(Pool *pool, const Results *results, const bool *members, Profile *profile,
                      Error *error);

#endif
