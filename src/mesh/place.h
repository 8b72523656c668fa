/* A point as messages show it. */
#ifndef FMSOLVE_MESH_PLACE_H
#define FMSOLVE_MESH_PLACE_H

#include "base/point.h"

typedef struct {
    char text[72];
} Place;

/* "(x, y)" or "(x, y, z)" */
Place place_of(Point point, int dimension);

#endif
