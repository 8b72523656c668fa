/* The names that formulas know. */
#ifndef FMSOLVE_FIELD_FORMULA_NAMES_H
#define FMSOLVE_FIELD_FORMULA_NAMES_H

#include "field/formula_dag.h"

typedef enum {
    NAME_UNKNOWN,
    NAME_WORD, /* not, and, or */
    NAME_COORDINATE,
    NAME_FUNCTION,
    NAME_NUMBER,
    NAME_UNIT,
    NAME_CONSTANT
} NameKind;

typedef struct {
    const char *text;
    NameKind kind;
    Operation op; /* of a coordinate or a function */
    double value; /* of a number or a unit */
    int constant; /* index of a constant */
} Name;

/* The length of the identifier that the text starts with, or 0. */
int formula_name_length(const char *text);

Name formula_name_find(const char *text, int length, const Constant *constants, int constant_count);

/* What to tell someone who wrote this unknown name; NULL if the pool fails. */
const char *formula_name_advice(Pool *pool, const char *name, const Constant *constants,
                                int constant_count);

#endif
