/* What a case file may hold at most. docs/case.md lists these. */
#ifndef FMSOLVE_CASE_CAPS_H
#define FMSOLVE_CASE_CAPS_H

enum {
    CASE_FORMAT = 1,
    CASE_MAX_MIB = 32,         /* of the file, and of its values with all aliases written out */
    CASE_MAX_VALUES = 1500000, /* likewise */
    CASE_MAX_DEPTH = 32,
    CASE_MAX_NAME = 200, /* bytes; a block's name must fit into a file name */
    CASE_MAX_BLOCKS = 100000,
    CASE_MAX_CONSTANTS = 5000,
    CASE_MAX_OPERATIONS = 3000000, /* in all formulas, with their constants written out */
    CASE_MAX_PATCHES = 500000,     /* summed over the blocks that have patches of their own */
    CASE_MAX_AXIS_CELLS = 10000000,
    CASE_MAX_ITERATIONS = 1000000000,
    CASE_MAX_LEVELS = 20
};

#define CASE_MAX_CELLS 1e11 /* of one grid or array */

#endif
