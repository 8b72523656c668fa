/* Lines in a plot, as the data of an SVG path. */
#ifndef FMSOLVE_RESULT_REPORT_PATH_H
#define FMSOLVE_RESULT_REPORT_PATH_H

#include "result/buffer.h"

/* A place in a plot: (0, 0) is its lower left corner, and (1, 1) its upper right one. */
typedef struct {
    double x[2];
} Spot;

enum { PATH_UNITS = 8000 }; /* across a plot, each way */

/* Start with `Path path = {.text.pool = pool}`. */
typedef struct {
    Buffer text;
    int x, y; /* of the pen */
} Path;

void path_move(Path *path, Spot to);
void path_line(Path *path, Spot to);
void path_segment(Path *path, Spot from, Spot to);

/* A line of no length, which a round cap shows as a disc of the same size on any screen. */
void path_dot(Path *path, Spot at);

/* Adds a path element with these attributes, unless the path is empty. */
void path_add(Buffer *page, const Path *path, const char *attributes);

#endif
