/* The sections that set out the summary: the budget, wells and probes, and the sizes. */
#include "result/report/listing.h"
#include "result/report/markup.h"
#include "result/report/report.h"

#include <string.h>

enum { FLOW_DIGITS = 7, PRESSURE_DIGITS = 10 };

static void add_flow(Listing *listing, const char *name, const char *kind, double inflow,
                     double totals[2])
{
    const bool out = !(inflow > 0);
    totals[out] += fabs(inflow);
    if (!listing_row(listing, name, kind))
        return;
    for (int column = 0; column < 2; column++)
        listing_cell(listing, column == out ? ROUNDED(fabs(inflow), FLOW_DIGITS) : "");
}

void report_budget(Buffer *page, const Report *report)
{
    const Value *summary = report->summary;
    double totals[2] = {0, 0};
    buffer_add(page, "<section id=\"budget\"><h2>Budget</h2>\n");
    Listing listing = listing_begin(page, "Flows into and out of the domain", "Through|In|Out");
    for (const Value *patch = report_first(summary, "outflow"); patch; patch = patch->next)
        add_flow(&listing, patch->key, "patch", -patch->number, totals);
    for (const Value *well = report_first(summary, "wells"); well; well = well->next)
        add_flow(&listing, well->key, "well", value_number(well, "rate"), totals);
    for (const Value *block = report_first(summary, "blocks"); block; block = block->next)
        if (value_number(block, "source") != 0)
            add_flow(&listing, block->key, "source", value_number(block, "source"), totals);
    listing_total(&listing, "Total");
    for (int column = 0; column < 2; column++)
        listing_cell(&listing, ROUNDED(totals[column], FLOW_DIGITS));
    listing_end(&listing);
    buffer_format(page, "<p class=\"note\">Net flows%s. In less out: %s.</p></section>\n",
                  report->model->domain.dimension == 2 ? ", per unit thickness" : "",
                  ROUNDED(totals[0] - totals[1], 2));
}

static void add_wells(Buffer *page, const Value *first)
{
    buffer_add(page, "<section id=\"wells\"><h2>Wells</h2>\n");
    Listing listing =
        listing_begin(page, "Pressures and rates of the wells", "Well|Pressure|Injection");
    for (const Value *well = first; well; well = well->next)
        if (listing_row(&listing, well->key, NULL)) {
            listing_cell(&listing, ROUNDED(value_number(well, "pressure"), PRESSURE_DIGITS));
            listing_cell(&listing, ROUNDED(value_number(well, "rate"), FLOW_DIGITS));
        }
    listing_end(&listing);
    buffer_add(page, "</section>\n");
}

static void add_probes(Buffer *page, const Value *first, int dimension)
{
    buffer_add(page, "<section id=\"probes\"><h2>Probes</h2>\n");
    Listing listing = listing_begin(page, "The solution at the probes", "Probe|Pressure");
    for (int a = 0; a < dimension; a++)
        listing_heading(&listing, "Velocity", view_axis_name(a));
    for (const Value *probe = first; probe; probe = probe->next)
        if (listing_row(&listing, probe->key, NULL)) {
            listing_cell(&listing, ROUNDED(value_number(probe, "pressure"), PRESSURE_DIGITS));
            for (const Value *part = report_first(probe, "velocity"); part; part = part->next)
                listing_cell(&listing, ROUNDED(part->number, 4));
        }
    listing_end(&listing);
    buffer_add(page, "</section>\n");
}

static void add_errors(Buffer *page, const Value *first)
{
    buffer_add(page, "<section id=\"errors\"><h2>Errors</h2>\n");
    Listing listing = listing_begin(page, "Differences from the exact solution", "Quantity|Norm");
    for (const Value *error = first; error; error = error->next)
        if (listing_row(&listing, error->key, NULL))
            listing_cell(&listing, SCIENTIFIC(error->number));
    listing_end(&listing);
    buffer_add(page, "</section>\n");
}

void report_readings(Buffer *page, const Report *report)
{
    const Value *wells = report_first(report->summary, "wells");
    const Value *probes = report_first(report->summary, "probes");
    const Value *errors = report_first(report->summary, "errors");
    if (wells)
        add_wells(page, wells);
    if (probes)
        add_probes(page, probes, report->model->domain.dimension);
    if (errors && !report_first(report->summary, "levels"))
        add_errors(page, errors);
}

static void add_mortars(Buffer *page, const Value *first)
{
    buffer_add(page, "<section id=\"mortars\"><h2>Mortars</h2>\n");
    Listing listing = listing_begin(page, "The mortars", "Between|Space|Cells|Unknowns|Condition");
    for (const Value *mortar = first; mortar; mortar = mortar->next) {
        const char *a = value_find(mortar, "between.0")->text;
        const char *b = value_find(mortar, "between.1")->text;
        const bool inner = strcmp(a, b) == 0;
        const char *name = inner ? a : pool_format(page->pool, "%s, %s", a, b);
        if (!name || !listing_row(&listing, name, inner ? "inside" : NULL))
            continue;
        buffer_format(page, "<td>%s <small>%s</small></td>", value_find(mortar, "space")->text,
                      value_find(mortar, "projection")->text);
        listing_count(&listing, value_number(mortar, "cells"));
        listing_count(&listing, value_number(mortar, "unknowns"));
        listing_cell(&listing, HUNDREDTHS(value_number(mortar, "condition")));
    }
    listing_end(&listing);
    buffer_add(page, "</section>\n");
}

void report_sizes(Buffer *page, const Report *report)
{
    buffer_add(page, "<section id=\"blocks\"><h2>Blocks</h2>\n");
    Listing listing = listing_begin(page, "The blocks", "Block|Scheme|Active cells");
    for (const Value *block = report_first(report->summary, "blocks"); block; block = block->next)
        if (listing_row(&listing, block->key, NULL)) {
            listing_cell(&listing, value_find(block, "scheme")->text);
            listing_count(&listing, value_number(block, "cells"));
        }
    listing_end(&listing);
    buffer_add(page, "</section>\n");
    const Value *mortars = report_first(report->summary, "mortars");
    if (mortars)
        add_mortars(page, mortars);
}
