/* The Taylor-Hood element on one cell: quadratic velocity and (multi)linear pressure.
 *
 * A cell with all its corners on its subdomain's boundary may leave a pressure that no free
 * velocity feels. Such a cell is enriched: its velocity gains the bubbles that feel every pressure
 * gradient in it. They count as further nodes, after the quadratic ones. */
#ifndef FMSOLVE_SUBDOMAIN_TAYLOR_ELEMENT_H
#define FMSOLVE_SUBDOMAIN_TAYLOR_ELEMENT_H

#include "base/dense.h"
#include "mesh/cell.h"
#include "mortar/quadratic.h"

enum {
    MAX_TAYLOR_NODES = MAX_LATTICE_NODES + MAX_CORNERS - 1,
    MAX_TAYLOR_SIZE = 3 * MAX_TAYLOR_NODES + MAX_CORNERS,
    MAX_TAYLOR_POINTS = 64
};

static inline Lattice lattice_of(Shape shape)
{
    return (Lattice){shape_info(shape)->dimension, shape_info(shape)->simplex};
}

int taylor_node_count(Shape shape, bool enriched);

/* The velocity's functions, and their gradients in the reference cell. */
void taylor_functions(Shape shape, bool enriched, Point reference, double *values,
                      Point *gradients);

/* Carries gradients from the reference cell to a cell, and gives the Jacobian's determinant. */
double taylor_map_gradients(const Cell *cell, Point reference, int count, const Point *from,
                            Point *to);

/* A rule on a cell, with all functions at its points. The element's unknowns are the components at
 * each node, and then the pressure at each corner. It starts with node_count 0. */
typedef struct {
    int node_count, corner_count, dimension, size, point_count;
    bool enriched;
    Cell cell; /* one that is congruent */
    Point reference[MAX_TAYLOR_POINTS];
    double unit_weight[MAX_TAYLOR_POINTS], weight[MAX_TAYLOR_POINTS];
    double velocity[MAX_TAYLOR_POINTS][MAX_TAYLOR_NODES], pressure[MAX_TAYLOR_POINTS][MAX_CORNERS];
    Point slope[MAX_TAYLOR_POINTS][MAX_TAYLOR_NODES]; /* in the reference cell */
    Point gradient[MAX_TAYLOR_POINTS][MAX_TAYLOR_NODES];

    /* The mean of each node's function over each side, and ∫ ν over that. */
    double side_mean[MAX_SIDES][MAX_LATTICE_NODES];
    Point side_area[MAX_SIDES];
} TaylorElement;

/* Fits the element to a cell. False if it already fits, as it does all through a uniform grid. */
bool taylor_element_fit(TaylorElement *element, const Cell *cell, bool enriched);

/* [K Bᵀ; B 0], where K is ∫ 2μ ε(u):ε(v) and B is −∫ w ∇·u. `work` has room for twice
 * MAX_TAYLOR_POINTS × MAX_TAYLOR_SIZE values. */
void taylor_element_matrix(const TaylorElement *element, double viscosity, double *work,
                           Dense matrix);

/* y is that matrix times x. Gives ∫ 2μ ε(u):ε(u). */
double taylor_element_apply(const TaylorElement *element, double viscosity, const double *x,
                            double *y);

#endif
