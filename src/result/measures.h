/* The numbers that a user takes from a solution. Every rank gets all of them. */
#ifndef FMSOLVE_RESULT_MEASURES_H
#define FMSOLVE_RESULT_MEASURES_H

#include "result/contacts.h"
#include "result/norms.h"
#include "solver/solver.h"

typedef struct {
    double rate, pressure;
} WellReading;

typedef struct {
    double pressure;
    Point velocity;
} ProbeReading;

typedef struct {
    double *outflow;      /* [patch_name_count] */
    double *source;       /* [block_count] the integral of f */
    WellReading *wells;   /* [well_count] */
    ProbeReading *probes; /* [probe_count] */
    Contacts contacts;
    ErrorNorms errors; /* if case_has_exact_solution */
} Measures;

/* Collective. Without a solution it finds the contacts, and leaves every reading 0. */
Status measures_create(Pool *pool, const Model *model, const Solution *solution, Measures *measures,
                       Error *error);

#endif
