/* Scales, and the round numbers that label them. */
#ifndef FMSOLVE_RESULT_REPORT_AXIS_H
#define FMSOLVE_RESULT_REPORT_AXIS_H

#include <math.h>

typedef enum {
    AXIS_LINEAR,
    AXIS_COUNT,    /* linear, with ticks at whole numbers only */
    AXIS_LOG,      /* low and high are decimal logarithms */
    AXIS_HALVINGS, /* linear, and the value −n is labelled 1/2ⁿ */
} AxisKind;

typedef struct {
    AxisKind kind;
    double low, high;
    const char *title; /* markup */
} Axis;

/* Where a value lies, from 0 at the low end to 1 at the high one. */
static inline double axis_fraction(const Axis *axis, double value)
{
    if (!(axis->high > axis->low))
        return 0.5;
    return ((axis->kind == AXIS_LOG ? log10(value) : value) - axis->low) / (axis->high - axis->low);
}

/* An axis for values from `least` to `most`, with a margin; also if they are equal. */
Axis axis_around(AxisKind kind, double least, double most, const char *title);

enum { MAX_TICKS = 16, LABEL_SIZE = 160 };

/* Labels are SVG text. */
typedef struct {
    int count;
    double fraction[MAX_TICKS];
    char label[MAX_TICKS][LABEL_SIZE];
    char note[LABEL_SIZE]; /* what turns a label into the value, like "×10³ + 7000000"; or empty */
} Ticks;

/* Ticks that cut the axis into at most about `parts` parts. */
void axis_ticks(const Axis *axis, int parts, Ticks *ticks);

/* The least of 1, 2 and 5 times a power of ten that is not below `least`. */
double axis_round_step(double least);

#endif
