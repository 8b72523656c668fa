/* The result files of a run. */
#ifndef FMSOLVE_RESULT_RESULTS_H
#define FMSOLVE_RESULT_RESULTS_H

#include "result/staging.h"
#include "result/value.h"
#include "solver/solver.h"

/* The last level of a run, and the summary of all of it. */
typedef struct {
    const Model *model;
    const Solution *solution;
    Value *summary;
} Results;

/* Collective. Writes summary.json and the case's formats in place of an earlier run's files, and
 * brings the summary up to date. */
Status results_write(const Results *results, const char *directory, const atomic_bool *interrupted,
                     Error *error);

/* Collective. Tries to write a file to the directory, and leaves no trace. */
Status results_try_directory(const char *directory, const Comm *comm, Error *error);

/* A format is a few collective functions of this type, listed in WRITERS in results.c. */
typedef Status Writer(Staging *staging, const Results *results, Error *error);
Writer vtk_write_solution, vtk_write_mortar, npy_write, csv_write_cells, csv_write_mortar,
    csv_write_residuals, csv_write_study, html_write;

#endif
