/* The summary in words and tables, on stdout. */
#ifndef FMSOLVE_CLI_ACCOUNT_H
#define FMSOLVE_CLI_ACCOUNT_H

#include <fmsolve/fmsolve.h>

/* `directory` is where the files went, if the summary lists any. */
void account_of_solve(const fmsolve_value *summary, const char *directory);
void account_of_check(const fmsolve_value *summary);

/* A row for each of a study's levels: errors and rates, or without them the flows. */
void account_of_study(const fmsolve_value *levels);

#define FOR_ITEMS(item, value)                                                                     \
    for (const fmsolve_value *(item) = fmsolve_first(value); (item); (item) = fmsolve_next(item))

#endif
