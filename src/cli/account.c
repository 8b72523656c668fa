#include "cli/account.h"

#include "cli/console.h"

#include <math.h>
#include <string.h>

/* Lists that grow with the number of blocks stop after MOST_LINES. */
enum { LABEL_WIDTH = 24, MOST_LINES = 12 };

static void print_count(const fmsolve_value *summary, const char *path, const char *noun,
                        const char *after)
{
    const double count = fmsolve_number(summary, path);
    printf("%.0f %s%s%s", count, noun, count == 1 ? "" : "s", after);
}

/* Starts a row with "  KIND NAME", padded. */
static void print_label(const char *kind, const char *name)
{
    const int used = printf("  %s%s", kind, *kind && *name ? " " : "");
    print_plain(stdout, name, LABEL_WIDTH - used);
}

static int count_items(const fmsolve_value *value)
{
    int count = 0;
    FOR_ITEMS(item, value)
        count++;
    return count;
}

static void print_sizes(const fmsolve_value *summary)
{
    const char *title = fmsolve_text(summary, "title");
    if (*title) {
        print_plain(stdout, title, 0);
        printf("\n\n");
    }
    printf("%.0fD, ", fmsolve_number(summary, "dimension"));
    print_count(summary, "cells", "cell", " in ");
    print_count(summary, "subdomains", "subdomain", ", ");
    print_count(summary, "interfaces", "interface", " with ");
    print_count(summary, "mortar_unknowns", "mortar unknown", "");
    if (fmsolve_number(summary, "interfaces") > 0)
        printf(", mortar condition %.2f", fmsolve_number(summary, "mortar_condition"));
    printf("\n");
}

static void print_iteration(const fmsolve_value *summary)
{
    printf("%s ",
           fmsolve_number(summary, "converged") != 0 ? "Converged in" : "NOT CONVERGED after");
    print_count(summary, "iterations", "iteration", "");
    printf(" (preconditioner %s): residual %.1e, mass imbalance %.1e\n",
           fmsolve_text(summary, "preconditioner"), fmsolve_number(summary, "residual"),
           fmsolve_number(summary, "mass_imbalance"));
}

/* Prints a flow into the domain under "in" or "out", and adds it to that total. */
static void print_flow(const char *kind, const char *name, double inflow, double totals[2])
{
    const bool out = !(inflow > 0);
    totals[out] += fabs(inflow);
    print_label(kind, name);
    printf(" %*.8g\n", out ? 31 : 15, fabs(inflow));
}

static void print_budget(const fmsolve_value *summary)
{
    double totals[2] = {0, 0};
    printf("\n%-*s %15s %15s\n", LABEL_WIDTH, "Budget", "in", "out");
    FOR_ITEMS(patch, fmsolve_find(summary, "outflow"))
        print_flow("patch", fmsolve_key(patch), -fmsolve_number(patch, ""), totals);
    FOR_ITEMS(well, fmsolve_find(summary, "wells"))
        print_flow("well", fmsolve_key(well), fmsolve_number(well, "rate"), totals);
    FOR_ITEMS(block, fmsolve_find(summary, "blocks"))
        if (fmsolve_number(block, "source") != 0)
            print_flow("source in", fmsolve_key(block), fmsolve_number(block, "source"), totals);
    print_label("total", "");
    printf(" %15.8g %15.8g\n", totals[0], totals[1]);
    print_label("sum, in - out", "");
    printf(" %15.2g\n", totals[0] - totals[1]);
}

static void print_points(const fmsolve_value *summary)
{
    const fmsolve_value *wells = fmsolve_find(summary, "wells");
    const fmsolve_value *probes = fmsolve_find(summary, "probes");
    if (fmsolve_first(wells))
        printf("\n%-*s %15s %15s\n", LABEL_WIDTH, "Wells", "pressure", "rate");
    FOR_ITEMS(well, wells) {
        print_label("", fmsolve_key(well));
        printf(" %15.8g %15.8g\n", fmsolve_number(well, "pressure"), fmsolve_number(well, "rate"));
    }
    if (fmsolve_first(probes))
        printf("\n%-*s %15s %15s\n", LABEL_WIDTH, "Probes", "pressure", "velocity");
    FOR_ITEMS(probe, probes) {
        print_label("", fmsolve_key(probe));
        printf(" %15.8g", fmsolve_number(probe, "pressure"));
        FOR_ITEMS(component, fmsolve_find(probe, "velocity"))
            printf(" %15.8g", fmsolve_number(component, "") + 0.0);
        printf("\n");
    }
}

static void print_pair(const char *first, const char *between, const char *second, int width)
{
    printf("  ");
    print_plain(stdout, first, 0);
    printf("%s", between);
    print_plain(stdout, second, width - 2 - plain_width(first) - plain_width(between));
}

/* Each pair of blocks shows once, in the direction of its flow. */
static void print_exchange(const fmsolve_value *summary)
{
    int lines = 0;
    FOR_ITEMS(from, fmsolve_find(summary, "exchange"))
        FOR_ITEMS(to, from) {
            const double flow = fmsolve_number(to, "");
            if (!(flow > 0) || ++lines > MOST_LINES)
                continue;
            if (lines == 1)
                printf("\n%-*s %15s\n", LABEL_WIDTH, "Between blocks", "net flow");
            print_pair(fmsolve_key(from), " -> ", fmsolve_key(to), LABEL_WIDTH);
            printf(" %15.8g\n", flow);
        }
    if (lines > MOST_LINES)
        printf("  and %d more, which --json lists\n", lines - MOST_LINES);
}

static void print_errors(const fmsolve_value *errors)
{
    if (errors)
        printf("\nErrors\n");
    FOR_ITEMS(error, errors) {
        print_label("", fmsolve_key(error));
        printf(" %15.4e\n", fmsolve_number(error, ""));
    }
}

static void print_costs(const fmsolve_value *summary)
{
    static const char *const parts[] = {"total", "read", "setup", "solve", "write"};
    const fmsolve_value *levels = fmsolve_find(summary, "levels");
    double seconds[sizeof parts / sizeof *parts] = {0};
    for (const fmsolve_value *level = levels ? fmsolve_first(levels) : summary; level;
         level = fmsolve_next(level))
        for (size_t p = 0; p < sizeof parts / sizeof *parts; p++)
            seconds[p] += fmsolve_number(fmsolve_find(level, "seconds"), parts[p]);
    printf("\n%.2f s (read %.2f, setup %.2f, solve %.2f, write %.2f) and %.0f MB on ", seconds[0],
           seconds[1], seconds[2], seconds[3], seconds[4],
           fmsolve_number(summary, "peak_memory_mb"));
    if (fmsolve_number(summary, "ranks") > 1)
        printf("each of %.0f ranks with ", fmsolve_number(summary, "ranks"));
    print_count(summary, "threads", "thread", "\n");
}

static void print_files(const fmsolve_value *files, const char *directory)
{
    const int count = count_items(files);
    if (count == 0)
        return;
    printf("Results in ");
    print_plain(stdout, directory, 0);
    if (count > MOST_LINES / 2) {
        printf(": %d files\n", count);
        return;
    }
    FOR_ITEMS(file, files) {
        printf("%s ", file == fmsolve_first(files) ? ":" : ",");
        print_plain(stdout, fmsolve_text(file, ""), 0);
    }
    printf("\n");
}

void account_of_solve(const fmsolve_value *summary, const char *directory)
{
    print_sizes(summary);
    print_iteration(summary);
    print_budget(summary);
    print_points(summary);
    print_exchange(summary);
    if (fmsolve_find(summary, "levels"))
        account_of_study(fmsolve_find(summary, "levels"));
    else
        print_errors(fmsolve_find(summary, "errors"));
    print_costs(summary);
    print_files(fmsolve_find(summary, "files"), directory);
}

static void print_mortar(const fmsolve_value *mortar)
{
    const char *first = fmsolve_text(mortar, "between.0");
    const char *second = fmsolve_text(mortar, "between.1");
    if (strcmp(first, second) == 0)
        print_label("inside", first);
    else
        print_pair(first, " | ", second, LABEL_WIDTH);
    printf(" %7.0f  %-6s %-10s %9.0f %9.0f %9.3f\n", fmsolve_number(mortar, "interfaces"),
           fmsolve_text(mortar, "space"), fmsolve_text(mortar, "projection"),
           fmsolve_number(mortar, "cells"), fmsolve_number(mortar, "unknowns"),
           fmsolve_number(mortar, "condition"));
}

void account_of_check(const fmsolve_value *summary)
{
    print_sizes(summary);
    if (fmsolve_number(summary, "refine") > 0)
        printf("These are the sizes at refinement %.0f\n", fmsolve_number(summary, "refine"));
    printf("\n%-*s %12s  %s\n", LABEL_WIDTH, "Blocks", "cells", "scheme");
    FOR_ITEMS(block, fmsolve_find(summary, "blocks")) {
        print_label("", fmsolve_key(block));
        printf(" %12.0f  %s\n", fmsolve_number(block, "cells"), fmsolve_text(block, "scheme"));
    }
    const fmsolve_value *mortars = fmsolve_find(summary, "mortars");
    if (fmsolve_first(mortars))
        printf("\n%-*s %7s  %-6s %-10s %9s %9s %9s\n", LABEL_WIDTH, "Interfaces", "count", "mortar",
               "projection", "cells", "unknowns", "condition");
    FOR_ITEMS(mortar, mortars)
        print_mortar(mortar);
    printf("\nThe case is valid. Its memory estimate is %.0f MB%s.\n",
           ceil(fmsolve_number(summary, "memory_estimate_mb")),
           fmsolve_number(summary, "ranks") > 1 ? " per rank" : "");
}
