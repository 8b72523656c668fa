/* The table of a study, laid out like those of the paper: each error with its rate beside it. */
#include "cli/account.h"
#include "cli/console.h"

#include <math.h>

enum { ERRORS_PER_TABLE = 4, FLOWS_PER_TABLE = 5, ERROR_WIDTH = 9, FLOW_WIDTH = 15 };

/* The first columns of a level's row; or, for NULL, their headings. */
static void start_row(const fmsolve_value *level, int index)
{
    if (level)
        printf("%5d %10.0f %5.0f%c", index, fmsolve_number(level, "cells"),
               fmsolve_number(level, "iterations"),
               fmsolve_number(level, "converged") != 0 ? ' ' : '!');
    else
        printf("\n%5s %10s %5s ", "level", "cells", "iter.");
}

static int column_width(const char *heading, int least)
{
    return plain_width(heading) > least ? plain_width(heading) : least;
}

static void print_heading(const char *heading, int least)
{
    printf("  %*s", column_width(heading, least) - plain_width(heading), "");
    print_plain(stdout, heading, 0);
}

static void print_error(const fmsolve_value *level, const char *key)
{
    const double rate = fmsolve_number(fmsolve_find(level, "rates"), key);
    printf("  %*.2e", column_width(key, ERROR_WIDTH),
           fmsolve_number(fmsolve_find(level, "errors"), key));
    if (isnan(rate))
        printf(" %5s", "-");
    else
        printf(" %5.2f", rate);
}

/* A table of `count` items of each level's `group`, from `first` on. Returns the item after them.
 */
static const fmsolve_value *print_table(const fmsolve_value *levels, const char *group,
                                        const char *member, const fmsolve_value *first, bool errors)
{
    const fmsolve_value *end = first;
    start_row(NULL, 0);
    for (int c = 0; end && c < (errors ? ERRORS_PER_TABLE : FLOWS_PER_TABLE); c++) {
        print_heading(fmsolve_key(end), errors ? ERROR_WIDTH : FLOW_WIDTH);
        printf("%s", errors ? "  rate" : "");
        end = fmsolve_next(end);
    }
    printf("\n");
    int index = 0;
    FOR_ITEMS(level, levels) {
        start_row(level, index++);
        for (const fmsolve_value *column = first; column != end; column = fmsolve_next(column)) {
            const char *key = fmsolve_key(column);
            if (errors)
                print_error(level, key);
            else
                printf("  %*.8g", column_width(key, FLOW_WIDTH),
                       fmsolve_number(fmsolve_find(fmsolve_find(level, group), key), member) + 0.0);
        }
        printf("\n");
    }
    return end;
}

static void print_group(const fmsolve_value *levels, const char *title, const char *group,
                        const char *member, bool errors)
{
    const fmsolve_value *column = fmsolve_first(fmsolve_find(fmsolve_first(levels), group));
    if (column)
        printf("\n%s", title);
    while (column)
        column = print_table(levels, group, member, column, errors);
}

void account_of_study(const fmsolve_value *levels)
{
    if (fmsolve_find(levels, "0.errors")) {
        print_group(levels, "Errors and rates", "errors", "", true);
        return;
    }
    print_group(levels, "Outflow by patch", "outflow", "", false);
    print_group(levels, "Well rates", "wells", "rate", false);
    print_group(levels, "Well pressures", "wells", "pressure", false);
    print_group(levels, "Probe pressures", "probes", "pressure", false);
}
