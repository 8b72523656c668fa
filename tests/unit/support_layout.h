/* Layouts made from case texts, and the properties that every layout has. */
#ifndef FMSOLVE_TESTS_SUPPORT_LAYOUT_H
#define FMSOLVE_TESTS_SUPPORT_LAYOUT_H

#include "mesh/layout.h"
#include "support_msh.h"

/* Starts as `TILING(name);`, and is released with its files when its scope ends. */
typedef struct {
    Pool pool;
    Warnings warnings;
    Domain domain;
    Layout layout;
} Tiling;

void tiling_free(Tiling *tiling);
#define TILING(name) __attribute__((cleanup(tiling_free))) Tiling name = {0}

/* A lattice, bent by `bend` if that is given, then turned, scaled and moved in that order. */
typedef struct {
    MshSample sample;
    Point (*bend)(Point);
    double turn;  /* about z, and in 3D then about x and y as well */
    double scale; /* 0 means 1 */
    Point shift;
} Unit;

Point unit_place(const Unit *unit, Point point);

/* Writes units, which share no nodes, as groups "g0", "g1", … of one file, and gives its path. */
const char *tiling_file(Tiling *tiling, int digits, int count, const Unit *units);

Status tiling_domain(Tiling *tiling, int refine, Error *error, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Sets the open byte of each cell of a block from its centre. */
void tiling_mark(Tiling *tiling, int block, unsigned (*open)(Point));

Status tiling_layout(Tiling *tiling, Error *error);

bool tiling_warns(const Tiling *tiling, const char *text);

/* Areas, summed over a layout. */
typedef struct {
    double contact; /* of interfaces between blocks */
    double outer;   /* against the outside */
    double inner;   /* of the faces marked so, less their interfaces */
    int nonmatching;
} Totals;

/* Asserts what layout.h promises: slots, connected pieces, frames, and that interfaces and outer
 * faces tile the surface of each piece to within `tolerance` of each face's area. */
Totals tiling_check(const Tiling *tiling, double tolerance);

#endif
