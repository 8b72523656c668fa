/* For the tests of the case reader. Texts stand for the file "dir/c.yaml". */
#ifndef FMSOLVE_TESTS_SUPPORT_READER_H
#define FMSOLVE_TESTS_SUPPORT_READER_H

#include "case/case.h"
#include "support.h"

/* A first line for cases whose blocks do not matter, and a block's geometry. */
#define UNIT_BOX "box: [[0, 0], [1, 1]], cells: [2, 2]"
#define ONE_BLOCK "blocks: [{name: a, " UNIT_BOX "}]\n"

/* A case that must be good, with settings after it. It lives in the pool of its warnings. */
#define READ_GOOD(warnings, ...) read_good(warnings, (const char *const[]){__VA_ARGS__, NULL})
const Case *read_good(Warnings *warnings, const char *const *text_and_settings);

/* The reader, or the check of the first block's dimension, refuses with `message`. */
#define READ_BAD(message, ...) read_bad(message, (const char *const[]){__VA_ARGS__, NULL})
void read_bad(const char *message, const char *const *text_and_settings);

/* A field's formula at (2, 3, 5). */
double field_sample(Field field);

#endif
