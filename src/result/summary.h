/* The summary of a solve, a study or a check, as a tree. docs/results.md lists its keys. */
#ifndef FMSOLVE_RESULT_SUMMARY_H
#define FMSOLVE_RESULT_SUMMARY_H

#include "result/measures.h"
#include "result/value.h"

typedef struct {
    double read, setup, solve, coarse, total; /* seconds */
    double peak_memory;                       /* bytes */
} Costs;

/* What one level's summary tells. */
typedef struct {
    const Model *model;
    const Solution *solution; /* NULL for a check */
    const Measures *measures;
    const Warnings *warnings;
    Costs costs;
} Level;

/* These give NULL, or an unfinished tree, if the pool fails. Keys refer to the case's names. */

/* The summary of one level. */
Value *summary_of_level(Pool *pool, const Level *level);

/* Adds `rates` to a level of a study. The first has no `coarser` level, and its rates are null. */
void summary_add_rates(Value *summary, const Value *coarser);

/* The summary of a whole run: that of its last level, `levels` unless that is NULL, and the empty
 * lists `files` and `unmet`. */
Value *summary_of_run(Pool *pool, const Value *last, const Value *levels);

/* Records what writing the results took, and the peak memory in bytes since the start. */
void summary_add_writing(Value *summary, double seconds, double peak_memory);

#endif
