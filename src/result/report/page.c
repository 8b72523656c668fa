/* report.html. All ranks sample the solution, and rank 0 makes the page. It holds no times or
 * counts of threads, so that a case always gives the same page. */
#include "result/report/markup.h"
#include "result/report/report.h"

#include <string.h>

/* Three maps of pure noise at this size take 2.6 MB. */
enum { PIXELS = 640000, MOST_MESSAGES = 40, LONGEST_TITLE = 300 };

static Status gather(Pool *pool, const Results *results, Report *report, Error *error)
{
    const Model *model = results->model;
    *report = (Report){.model = model,
                       .solution = results->solution,
                       .summary = results->summary,
                       .slice_count = model->domain.dimension == 2 ? 1 : 3};
    Footprint *footprints;
    TRY(footprints_create(pool, results, &footprints, error));
    for (int s = 0; s < report->slice_count; s++) {
        Slice *slice = &report->slices[s];
        TRY(slice_create(pool, model, 2 - s, PIXELS / report->slice_count, slice, error));
        TRY(footprints_cut(pool, results, footprints, &slice->view, &report->mortars[s], error));
    }
    return profiles_create(pool, results, footprints, &report->profiles, error);
}

static const char *file_name(const Case *problem)
{
    const char *slash = strrchr(problem->path, '/');
    return slash ? slash + 1 : problem->path;
}

static void add_title(Buffer *page, const Case *problem)
{
    markup_text(page, *problem->title ? problem->title : file_name(problem), LONGEST_TITLE);
}

static void add_head(Buffer *page, const Case *problem)
{
    buffer_add(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n"
                     "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                     "img-src data:; style-src 'unsafe-inline'\"/>\n<title>");
    add_title(page, problem);
    buffer_add(page, "</title>\n<style>\n");
    report_style(page);
    buffer_add(page, "</style>\n</head>\n");
}

static void add_header(Buffer *page, const Report *report)
{
    static const char *const counts[][2] = {{"cells", "Cells"},
                                            {"subdomains", "Subdomains"},
                                            {"interfaces", "Interfaces"},
                                            {"mortar_unknowns", "Mortar unknowns"},
                                            {"iterations", "Iterations"}};
    const Model *model = report->model;
    buffer_add(page, "<header><p class=\"origin\">fmsolve " FMSOLVE_VERSION " · <bdi>");
    markup_text(page, file_name(model->problem), LONGEST_NAME);
    buffer_format(page, "</bdi> · %dD", model->domain.dimension);
    if (model->domain.refine > 0)
        buffer_format(page, " · refinement %d", model->domain.refine);
    buffer_add(page, "</p>\n<h1>");
    add_title(page, model->problem);
    buffer_add(page, "</h1>\n<dl>");
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        buffer_format(page, "<div><dt>%s</dt><dd>", counts[i][1]);
        markup_count(page, value_number(report->summary, counts[i][0]));
        buffer_add(page, "</dd></div>");
    }
    buffer_format(page, "<div><dt>Mass imbalance</dt><dd>%s</dd></div></dl></header>\n",
                  ROUNDED(report->solution->mass_imbalance, 1));
}

static void add_failure(Buffer *page, const Report *report)
{
    const Solution *solution = report->solution;
    if (solution->converged)
        return;
    buffer_format(page,
                  "<section id=\"failure\" class=\"notice grave\"><h2>The iteration did not "
                  "converge</h2><p>It stopped at iteration %d with a residual of %s, short of the "
                  "tolerance of %s. The flow below conserves mass, but it is not the solution.</p>"
                  "</section>\n",
                  solution->iterations, ROUNDED(solution->residual, 2),
                  ROUNDED(report->model->problem->solver.tolerance, 3));
}

static void add_messages(Buffer *page, const Report *report, const char *key, const char *title)
{
    const Value *message = report_first(report->summary, key);
    if (!message)
        return;
    buffer_format(page, "<section id=\"%s\" class=\"notice\"><h2>%s</h2><ul>\n", key, title);
    for (int shown = 0; message && shown < MOST_MESSAGES; message = message->next, shown++) {
        buffer_add(page, "<li>");
        markup_text(page, message->text, LONGEST_TEXT);
        buffer_add(page, "</li>\n");
    }
    buffer_format(page, "%s</ul></section>\n", message ? "<li>More are in summary.json.</li>" : "");
}

static void add_page(Buffer *page, const Report *report)
{
    add_head(page, report->model->problem);
    buffer_add(page, "<body>\n");
    add_header(page, report);
    buffer_add(page, "<main>\n");
    add_failure(page, report);
    add_messages(page, report, "unmet", "Expectations not met");
    add_messages(page, report, "warnings", "Warnings");
    report_study(page, report);
    report_maps(page, report);
    report_fluxes(page, report);
    buffer_add(page, "<div class=\"columns\">\n");
    report_history(page, report);
    report_budget(page, report);
    report_readings(page, report);
    report_sizes(page, report);
    buffer_add(page, "</div>\n</main>\n<footer>Numbers are in the units of the case. summary.json "
                     "has them in full, with times and memory.</footer>\n</body>\n</html>\n");
}

Status html_write(Staging *staging, const Results *results, Error *error)
{
    SCRATCH(scratch);
    Report report;
    TRY(gather(&scratch, results, &report, error));
    Buffer page = {.pool = &scratch};
    if (comm_rank(staging->comm) == 0)
        add_page(&page, &report);
    return staging_write_file(staging, "report.html", &page, error);
}
