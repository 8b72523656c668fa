/* The case's `expect` entries, held against a summary. */
#ifndef FMSOLVE_RESULT_EXPECT_H
#define FMSOLVE_RESULT_EXPECT_H

#include "case/case.h"
#include "result/value.h"

/* Refuses the first entry whose path leads to no number of the summary. */
Status expect_check_paths(const Case *problem, const Value *summary, Error *error);

/* Makes the summary's list `unmet` hold a line for each entry that misses. */
Status expect_judge(const Case *problem, Value *summary, Error *error);

#endif
