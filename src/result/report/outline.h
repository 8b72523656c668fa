/* The lines of the grids on a slice. */
#ifndef FMSOLVE_RESULT_REPORT_OUTLINE_H
#define FMSOLVE_RESULT_REPORT_OUTLINE_H

#include "result/report/slice.h"

/* Lines that would be too dense to tell apart are left out, and their path is empty. */
typedef struct {
    Path blocks, subdomains, cells;
} Outline;

Outline outline_create(Pool *pool, const Model *model, const Slice *slice);

#endif
