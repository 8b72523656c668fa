/* Numbers to and from text, the same under every locale. */
#ifndef FMSOLVE_BASE_NUMBER_H
#define FMSOLVE_BASE_NUMBER_H

/* Reads the decimal number that starts at `text`, looking no further than `end`: an optional sign,
 * digits with an optional point (`.5` and `5.` too), and an optional exponent marked E or D in
 * either case. Returns the end of the number, or NULL if there is none. Blanks are not skipped, and
 * `nan` and `inf` are not numbers. The value is correctly rounded: one too large is infinite. */
const char *number_parse(const char *text, const char *end, double *value);

enum { NUMBER_SIZE = 32 };

/* Writes the shortest rounding of `value` that reads back as the same double, and returns `text`:
 * 42, 0.001, 1.5e-07, 1e+20. That is valid JSON, except for nan, inf and -inf. */
char *number_format(double value, char text[NUMBER_SIZE]);

/* The same as an argument for a message. The text lasts until the end of the enclosing block. */
#define NUMBER_TEXT(value) number_format(value, (char[NUMBER_SIZE]){0})

/* The slow way to the same text, to which number_format leaves its rare hard cases. */
char *number_format_by_trial(double value, char text[NUMBER_SIZE]);

#endif
