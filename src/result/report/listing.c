#include "result/report/listing.h"

#include "result/report/markup.h"

#include <string.h>

enum { MOST_ROWS = 60 };

Listing listing_begin(Buffer *page, const char *label, const char *headings)
{
    buffer_format(page,
                  "<div class=\"listing\" role=\"region\" tabindex=\"0\" aria-label=\"%s\">"
                  "<table><tr>",
                  label);
    while (*headings) {
        const int length = (int)strcspn(headings, "|");
        buffer_format(page, "<th scope=\"col\">%.*s</th>", length, headings);
        headings += length + (headings[length] == '|');
    }
    return (Listing){page, 0};
}

static void add_name(Buffer *page, const char *scope, const char *name, const char *kind)
{
    buffer_format(page, "<th scope=\"%s\"><bdi>", scope);
    markup_text(page, name, LONGEST_NAME);
    buffer_add(page, "</bdi>");
    if (kind) {
        buffer_add(page, " <small>");
        markup_text(page, kind, LONGEST_NAME);
        buffer_add(page, "</small>");
    }
    buffer_add(page, "</th>");
}

void listing_heading(Listing *listing, const char *name, const char *kind)
{
    add_name(listing->page, "col", name, kind);
}

bool listing_row(Listing *listing, const char *name, const char *kind)
{
    if (++listing->rows > MOST_ROWS)
        return false;
    buffer_add(listing->page, "</tr>\n<tr>");
    add_name(listing->page, "row", name, kind);
    return true;
}

void listing_total(Listing *listing, const char *name)
{
    buffer_add(listing->page, "</tr>\n<tr class=\"total\">");
    add_name(listing->page, "row", name, NULL);
}

void listing_cell(Listing *listing, const char *markup)
{
    buffer_format(listing->page, "<td>%s</td>", markup);
}

void listing_count(Listing *listing, double count)
{
    buffer_add(listing->page, "<td>");
    markup_count(listing->page, count);
    buffer_add(listing->page, "</td>");
}

void listing_end(Listing *listing)
{
    buffer_add(listing->page, "</tr></table></div>\n");
    if (listing->rows > MOST_ROWS)
        buffer_format(listing->page, "<p class=\"note\">%d more rows are in summary.json.</p>\n",
                      listing->rows - MOST_ROWS);
}
