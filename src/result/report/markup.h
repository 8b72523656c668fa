/* Texts and numbers for the page. The page is HTML that is also well-formed XML. */
#ifndef FMSOLVE_RESULT_REPORT_MARKUP_H
#define FMSOLVE_RESULT_REPORT_MARKUP_H

#include "base/number.h"
#include "result/buffer.h"

/* Adds any text so that it stays plain, in an element or in an attribute. Past `most` characters it
 * is cut short with an ellipsis. */
void markup_text(Buffer *page, const char *text, int most);

enum { LONGEST_NAME = 80, LONGEST_TEXT = 1024 };

/* A number rounded to 1 … 15 significant digits, the same under every locale; a dash if it is not
 * finite. The macros' texts last until the end of the enclosing block. */
const char *markup_round(double value, int digits, char text[NUMBER_SIZE]);
#define ROUNDED(value, digits) markup_round(value, digits, (char[NUMBER_SIZE]){0})

/* With exactly two decimals. */
const char *markup_hundredths(double value, char text[NUMBER_SIZE]);
#define HUNDREDTHS(value) markup_hundredths(value, (char[NUMBER_SIZE]){0})

/* In the form 1.20e-03. */
const char *markup_scientific(double value, char text[NUMBER_SIZE]);
#define SCIENTIFIC(value) markup_scientific(value, (char[NUMBER_SIZE]){0})

/* A count, with its digits in groups of three. */
void markup_count(Buffer *page, double count);

/* The digits that tell `value` to a part in ten thousand of `span`. */
int markup_digits(double value, double span);

#endif
