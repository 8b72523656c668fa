/* Recognises terms that cancel, as in the divergence of a solenoidal field. */
#include "field/formula_dag.h"

#include <float.h>

enum { TRIALS = 4 };

/* A value, and a first-order bound on its rounding error in units of ε. */
typedef struct {
    double value, error;
} Rounded;

/* The fractional parts of the multiples of the golden ratio: well spread, and never simple. */
static double spread(int k)
{
    return fmod(0.6180339887498949 * (k + 1), 1);
}

/* The error that an arithmetic operation inherits; −1 for any other operation. */
static double inherited_error(const Node *node, Rounded a, Rounded b)
{
    switch (node->op) {
    case OP_NUMBER:
        return 0;
    case OP_SHIFT:
        return a.error + fabs(node->value);
    case OP_SCALE:
        return a.error * fabs(node->value);
    case OP_ADD:
    case OP_SUBTRACT:
        return a.error + b.error;
    case OP_MULTIPLY:
    case OP_CHAIN:
        return a.error * fabs(b.value) + b.error * fabs(a.value);
    case OP_DIVIDE:
        return (a.error + b.error * fabs(a.value / b.value)) / fabs(b.value);
    default:
        return -1;
    }
}

/* Whether the result is within its rounding error of 0. Without a point, coordinates and functions
 * count as independent variables, and take arbitrary values that depend on the trial. */
static bool cancels(const Formula *formula, const Point *point, int trial, Rounded *results)
{
    for (int n = 0; n < formula->count; n++) {
        const Node *node = &formula->nodes[n];
        const Rounded a = results[node->operand[0]], b = results[node->operand[1]];
        const double inherited = inherited_error(node, a, b);
        const double operands[3] = {a.value, b.value, results[node->operand[2]].value};
        double value;
        if (inherited < 0 && !point)
            value = exp(spread(trial * formula->count + n));
        else if (point && node->op >= OP_X && node->op <= OP_Z)
            value = point->x[node->op - OP_X];
        else
            value = node_value(node, operands);
        results[n] = (Rounded){value, fabs(value) + fmax(inherited, 0)};
    }
    const Rounded last = results[formula->count - 1];
    return isfinite(last.error) && fabs(last.value) <= 2 * DBL_EPSILON * last.error;
}

/* Samples in the box alone would miss a narrow bump, and arbitrary values alone a term whose small
 * coefficient is made up for by large coordinates. */
bool formula_vanishes(const Formula *formula, Bounds box)
{
    SCRATCH(scratch);
    Rounded *results = NEW(&scratch, Rounded, formula->count);
    for (int trial = 0; results && trial < TRIALS; trial++) {
        Point point = box.lower;
        for (int a = 0; a < 3; a++)
            point.x[a] += spread(3 * trial + a) * (box.upper.x[a] - box.lower.x[a]);
        if (!cancels(formula, NULL, trial, results) || !cancels(formula, &point, trial, results))
            return false;
    }
    return results != NULL;
}
