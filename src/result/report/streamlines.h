/* Streamlines of a 2D flow, with about the same flow between any two neighbours. */
#ifndef FMSOLVE_RESULT_REPORT_STREAMLINES_H
#define FMSOLVE_RESULT_REPORT_STREAMLINES_H

#include "result/report/slice.h"

typedef struct {
    Path lines, arrows;
    double flow; /* between neighbours; 0 if nothing flows */
} Streamlines;

Streamlines streamlines_create(Pool *pool, const Slice *slice);

#endif
