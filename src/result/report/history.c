/* The residuals of the interface iteration. */
#include "result/report/markup.h"
#include "result/report/plot.h"
#include "result/report/report.h"

enum { MOST_POINTS = 2000, MOST_DOTS = 60 };

static void add_chart(Buffer *page, const Solution *solution, double tolerance)
{
    const int last = solution->iterations, stride = 1 + last / MOST_POINTS;
    double least = tolerance > 0 ? tolerance : 1, most = least;
    for (int k = 0; k <= last; k++)
        if (solution->history[k] > 0) {
            least = fmin(least, solution->history[k]);
            most = fmax(most, solution->history[k]);
        }
    const Plot plot = {{{AXIS_COUNT, 0, last, "iteration"},
                        axis_around(AXIS_LOG, least, most, "relative residual")},
                       .description = "The residual at each iteration, on a log scale"};
    Path curve = {.text.pool = page->pool}, dots = curve, goal = curve;
    for (int k = last % stride; k <= last; k += stride) {
        const Spot spot = plot_spot(&plot, k, fmax(solution->history[k], least));
        (k < stride ? path_move : path_line)(&curve, spot);
        if (last <= MOST_DOTS)
            path_dot(&dots, spot);
    }
    if (tolerance > 0)
        path_segment(&goal, plot_spot(&plot, 0, tolerance), plot_spot(&plot, last, tolerance));
    buffer_add(page, "<figure>");
    plot_begin(page, &plot);
    plot_begin_paths(page);
    path_add(page, &goal, "class=\"curve exact\"");
    path_add(page, &curve, "class=\"curve s0\"");
    path_add(page, &dots, "class=\"dots s0\"");
    plot_end_paths(page);
    plot_end(page);
    buffer_add(page, "<ul class=\"key\"><li class=\"s0\">residual</li>"
                     "<li class=\"exact\">tolerance</li></ul></figure>\n");
}

void report_history(Buffer *page, const Report *report)
{
    const Solution *solution = report->solution;
    if (solution->iterations == 0)
        return;
    buffer_add(page, "<section id=\"iteration\"><h2>Interface iteration</h2>\n");
    add_chart(page, solution, report->model->problem->solver.tolerance);
    buffer_format(page,
                  "<p class=\"note\">Preconditioner: %s. Condition estimate: %s. Last residual: "
                  "%s.</p></section>\n",
                  value_find(report->summary, "preconditioner")->text,
                  ROUNDED(solution->condition_estimate, 3), SCIENTIFIC(solution->residual));
}
