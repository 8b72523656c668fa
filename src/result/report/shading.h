/* The colour scale of a quantity, common to all slices. */
#ifndef FMSOLVE_RESULT_REPORT_SHADING_H
#define FMSOLVE_RESULT_REPORT_SHADING_H

#include "result/report/slice.h"

typedef struct {
    Shown shown;
    double least, most; /* of the samples; +∞ and −∞ if there is none */
    Axis scale;         /* a single value if they differ by no more than noise */
} Shading;

Shading shading_choose(const Slice *slices, int count, Shown shown);

/* The shade of each pixel. NULL if the pool fails. */
uint8_t *shading_apply(Pool *pool, const Shading *shading, const Slice *slice);

#endif
