/* report.html: what the ranks gather for it, and the sections that rank 0 makes of that.
 *
 * A section adds itself to the page, or nothing if it has nothing to show. It takes memory from the
 * page's pool, which is checked once at the end. */
#ifndef FMSOLVE_RESULT_REPORT_REPORT_H
#define FMSOLVE_RESULT_REPORT_REPORT_H

#include "result/report/profile.h"
#include "result/report/slice.h"

typedef struct {
    const Model *model;
    const Solution *solution;
    const Value *summary;
    int slice_count;
    Slice slices[3];
    MortarGrid mortars[3]; /* on each slice */
    Profiles profiles;
} Report;

typedef void Section(Buffer *page, const Report *report);
Section report_maps, report_fluxes, report_study, report_history, report_budget, report_readings,
    report_sizes;

void report_style(Buffer *page);

/* The first item of the list or object at a path, or NULL. */
static inline const Value *report_first(const Value *value, const char *path)
{
    const Value *found = value_find(value, path);
    return found ? found->first : NULL;
}

#endif
