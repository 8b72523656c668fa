/* Formulas in x, y and z, with units and exact derivatives. A formula is immutable, and threads
 * may share it. */
#ifndef FMSOLVE_FIELD_FORMULA_H
#define FMSOLVE_FIELD_FORMULA_H

#include "base/point.h"
#include "base/warnings.h"

typedef struct Formula Formula;

enum {
    FORMULA_MAX_LENGTH = 100000,   /* characters */
    FORMULA_MAX_DEPTH = 200,       /* brackets, signs and exponents within each other */
    FORMULA_MAX_OPERATIONS = 10000 /* different ones, with those of the constants that it uses */
};

/* A name that formulas may use. It hides a unit of the same name. */
typedef struct {
    const char *name;
    const Formula *formula;
} Constant;

/* `where` is the place of the text's first character. A value that is not finite, as that of 1/0,
 * is left for the caller to refuse, who knows what it is for. `warnings` may be NULL. */
Status formula_parse(Pool *pool, const char *text, const Constant *constants, int constant_count,
                     Location where, Warnings *warnings, const Formula **formula, Error *error);

/* Whether a constant may have this name: an identifier that is no coordinate, function or word. */
bool formula_name_is_free(const char *name);

/* Formulas made from others. They give NULL if the pool fails, if an operand is NULL, or if the
 * result would be many times larger than a parsed formula may be. */
const Formula *formula_number(Pool *pool, double value);
const Formula *formula_sum(Pool *pool, const Formula *a, const Formula *b);
const Formula *formula_product(Pool *pool, const Formula *a, const Formula *b);
const Formula *formula_derivative(Pool *pool, const Formula *formula, int axis);

/* True if it depends on no coordinate; then *value, unless NULL, is its value. */
bool formula_is_constant(const Formula *formula, double *value);
bool formula_uses(const Formula *formula, int axis);

/* Its different operations, those of its constants included: a measure of its memory. */
int formula_size(const Formula *formula);

/* True if its terms cancel, to rounding, throughout a box. Only arithmetic is understood: the zero
 * in sin(x)^2 + cos(x)^2 - 1 is not found. */
bool formula_vanishes(const Formula *formula, Bounds box);

/* values[i] = formula(points[i]). Fastest on dozens of points at a time. */
void formula_evaluate(const Formula *formula, int64_t count, const Point *points, double *values);

#endif
