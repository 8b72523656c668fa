/* A study: its table, and a log-log plot with slopes. Without an exact solution the plot shows how
 * much each reading changes from level to level, which falls at the same rate as its error. */
#include "result/report/listing.h"
#include "result/report/markup.h"
#include "result/report/plot.h"
#include "result/report/report.h"

enum { MOST_SERIES = 8, MOST_LEVELS = 32 };

typedef struct {
    const char *name, *kind;
    double value[MOST_LEVELS];
    double error[MOST_LEVELS]; /* what is plotted, where it is positive */
} Series;

typedef struct {
    bool exact;
    int level_count, count;
    const Value *levels[MOST_LEVELS];
    Series series[MOST_SERIES];
} Study;

/* Adds a series for each item of a group in the summary, but for those that are always 0. */
static void collect(Study *study, const char *group, const char *member, const char *kind)
{
    const Value *items[MOST_LEVELS] = {0};
    for (int n = 0; n < study->level_count; n++)
        items[n] = report_first(study->levels[n], group);
    while (items[0] && study->count < MOST_SERIES) {
        Series *series = &study->series[study->count];
        *series = (Series){.name = items[0]->key, .kind = kind};
        double size = 0;
        for (int n = 0; n < study->level_count; n++) {
            series->value[n] = series->error[n] = value_number(items[n], member);
            size = fmax(size, fabs(series->value[n]));
            items[n] = items[n] ? items[n]->next : NULL;
        }
        for (int n = 0; n < study->level_count && !study->exact; n++) {
            const double change = n > 0 ? fabs(series->value[n] - series->value[n - 1]) / size : 0;
            series->error[n] = change > 1e-13 ? change : 0; /* less is rounding */
        }
        study->count += size > 0;
    }
}

static double slope(const Series *series, int level)
{
    return level > 0 ? log2(series->error[level - 1] / series->error[level]) : NAN;
}

static void add_table(Buffer *page, const Study *study)
{
    Listing listing = listing_begin(page, "The levels of the study", "Level|Cells|Iterations");
    for (int k = 0; k < study->count; k++) {
        listing_heading(&listing, study->series[k].name, study->series[k].kind);
        listing_heading(&listing, "rate", NULL);
    }
    for (int n = 0; n < study->level_count; n++) {
        const Value *level = study->levels[n];
        listing_row(&listing, ROUNDED(n, 2),
                    value_number(level, "converged") ? NULL : "not converged");
        listing_count(&listing, value_number(level, "cells"));
        listing_count(&listing, value_number(level, "iterations"));
        for (const Series *series = study->series; series < study->series + study->count;
             series++) {
            listing_cell(&listing, study->exact ? SCIENTIFIC(series->value[n])
                                                : ROUNDED(series->value[n], 9));
            buffer_format(page, "<td class=\"rate\">%s</td>", HUNDREDTHS(slope(series, n)));
        }
    }
    listing_end(&listing);
}

static void add_series(Buffer *page, const Plot *plot, const Study *study, int index)
{
    const double *error = study->series[index].error;
    Path curve = {.text.pool = page->pool}, dots = curve;
    for (int n = 0; n < study->level_count; n++)
        if (error[n] > 0) {
            const Spot spot = plot_spot(plot, -n, error[n]);
            (n > 0 && error[n - 1] > 0 ? path_line : path_move)(&curve, spot);
            path_dot(&dots, spot);
        }
    buffer_format(page, "<g class=\"s%d\">", index);
    path_add(page, &curve, "class=\"curve\"");
    path_add(page, &dots, "class=\"dots\"");
    buffer_add(page, "</g>");
}

static void add_key(Buffer *page, const Study *study)
{
    buffer_add(page, "<ul class=\"key\">");
    for (int k = 0; k < study->count; k++) {
        const Series *series = &study->series[k];
        buffer_format(page, "<li class=\"s%d\"><bdi>", k);
        markup_text(page, series->name, LONGEST_NAME);
        buffer_format(page, "</bdi> %s <small>slope %s</small></li>",
                      series->kind ? series->kind : "",
                      HUNDREDTHS(slope(series, study->level_count - 1)));
    }
    buffer_add(page, "</ul>");
}

static void add_plot(Buffer *page, const Study *study)
{
    double least = INFINITY, most = 0;
    for (int k = 0; k < study->count; k++)
        for (int n = 0; n < study->level_count; n++)
            if (study->series[k].error[n] > 0) {
                least = fmin(least, study->series[k].error[n]);
                most = fmax(most, study->series[k].error[n]);
            }
    if (most == 0 || study->level_count < 2)
        return;
    const Plot plot = {
        {axis_around(AXIS_HALVINGS, 1 - study->level_count, 0, "cell size, relative to level 0"),
         axis_around(AXIS_LOG, least, most,
                     study->exact ? "error" : "relative change from the level before")},
        .description = "Convergence against cell size, on log scales; the table has the numbers"};
    buffer_add(page, "<figure class=\"study\">");
    plot_begin(page, &plot);
    plot_begin_paths(page);
    for (int k = 0; k < study->count; k++)
        add_series(page, &plot, study, k);
    plot_end_paths(page);
    plot_end(page);
    add_key(page, study);
    buffer_add(page, "</figure>\n");
}

void report_study(Buffer *page, const Report *report)
{
    Study study = {.exact = report_first(report->summary, "errors") != NULL};
    for (const Value *level = report_first(report->summary, "levels");
         level && study.level_count < MOST_LEVELS; level = level->next)
        study.levels[study.level_count++] = level;
    if (study.level_count == 0)
        return;
    if (study.exact) {
        collect(&study, "errors", "", NULL);
    } else {
        collect(&study, "outflow", "", "outflow");
        collect(&study, "probes", "pressure", "pressure");
        collect(&study, "wells", "rate", "injection");
        collect(&study, "wells", "pressure", "pressure");
    }
    buffer_add(page, "<section id=\"study\"><h2>Convergence study</h2>\n");
    add_table(page, &study);
    add_plot(page, &study);
    buffer_format(page,
                  "<p class=\"note\">%sSlopes are those of the last step. The rest of this page "
                  "shows the last level.</p></section>\n",
                  study.exact ? ""
                              : "Without an exact solution, rates are those of the change from "
                                "level to level. ");
}
