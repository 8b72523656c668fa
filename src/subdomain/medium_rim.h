/* A second quadrature rule, whose difference from Gauss's estimates the error of the latter.
 *
 * Two Gauss rules would both miss a jump that runs close to a cell's rim. This one is Lobatto's,
 * which has points on the rim. They are moved inwards by a margin, so that a jump along a grid
 * line, which does no harm, is not seen. */
#ifndef FMSOLVE_SUBDOMAIN_MEDIUM_RIM_H
#define FMSOLVE_SUBDOMAIN_MEDIUM_RIM_H

#include "mesh/cell.h"

/* Gauss points per axis for sources and boundary data. */
enum { DATA_ORDER = 3 };

/* A rule exact to degree 5 on a simplex, or on a cube with its corners in binary order, of 1 to 3
 * dimensions anywhere in space. `reference` is not set. */
void rim_quadrature(int dimension, bool simplex, const Point *corners, double margin,
                    Quadrature *rule);

/* What another rule's integral says of the error of Gauss's. On an oblique jump any two rules may
 * agree by chance, in cell after cell, so add this up for the rim's rule and one more. */
double rim_uncertainty(double gauss, double other);

#endif
