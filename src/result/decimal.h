/* The fast path for printing numbers, of which a table has millions. */
#ifndef FMSOLVE_RESULT_DECIMAL_H
#define FMSOLVE_RESULT_DECIMAL_H

#include "base/number.h"

/* Gives just what number_format does, and leaves the rare hard cases to it. */
char *decimal_format(double value, char text[NUMBER_SIZE]);

#endif
