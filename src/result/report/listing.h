/* Tables of a name and some numbers to a row. */
#ifndef FMSOLVE_RESULT_REPORT_LISTING_H
#define FMSOLVE_RESULT_REPORT_LISTING_H

#include "result/buffer.h"

/* Start with `Listing listing = listing_begin(…)`, and add any further headings before the first
 * row. */
typedef struct {
    Buffer *page;
    int rows;
} Listing;

/* `headings` is markup, with a | between columns. */
Listing listing_begin(Buffer *page, const char *label, const char *headings);
void listing_heading(Listing *listing, const char *name, const char *kind);

/* Starts a row, with its kind in small print. If the table is full, it returns false, and the row
 * is only counted. */
bool listing_row(Listing *listing, const char *name, const char *kind);

/* Starts a row that sums up the others, and is never left out. */
void listing_total(Listing *listing, const char *name);

void listing_cell(Listing *listing, const char *markup);
void listing_count(Listing *listing, double count);
void listing_end(Listing *listing);

#endif
