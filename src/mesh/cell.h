/* Reference shapes, the geometry of one cell, and quadrature on it.
 *
 * Reference cells lie in the unit cube. A simplex has corner 0 at the origin and corner a + 1 on
 * axis a; its side k faces corner k. Corner c of a quadrilateral or hexahedron has coordinate a
 * equal to bit a of c; its side 2a lies at 0 on axis a, and side 2a + 1 at 1. */
#ifndef FMSOLVE_MESH_CELL_H
#define FMSOLVE_MESH_CELL_H

#include "base/point.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    SHAPE_TRIANGLE,
    SHAPE_QUADRILATERAL,
    SHAPE_TETRAHEDRON,
    SHAPE_HEXAHEDRON,
    SHAPE_COUNT
} Shape;

enum { MAX_CORNERS = 8, MAX_SIDES = 6, MAX_SIDE_CORNERS = 4 };

typedef struct {
    int dimension;
    bool simplex;
    int corner_count, side_count, side_corner_count;
    Point corner[MAX_CORNERS];
    int side_corner[MAX_SIDES][MAX_SIDE_CORNERS]; /* ascending */
} ShapeInfo;

const ShapeInfo *shape_info(Shape shape);

/* The (multi)linear functions that are 1 at one corner each. `gradients` may be NULL. */
void shape_functions(Shape shape, Point reference, double *values, Point *gradients);

/* A cell, positively oriented. */
typedef struct {
    Shape shape;
    bool aligned;                /* a box whose reference axes are x, y and z */
    int64_t vertex[MAX_CORNERS]; /* numbers within its block's mesh */
    Point corner[MAX_CORNERS];
} Cell;

Point cell_point(const Cell *cell, Point reference);

/* Gives J[i][j] = ∂xᵢ/∂ξⱼ (in 2D with J[2][2] = 1) and its inverse, either of which may be NULL,
 * and returns the determinant. */
double cell_jacobian(const Cell *cell, Point reference, Tensor *jacobian, Tensor *inverse);

/* The inverse of cell_point, also for points somewhat outside. */
Point cell_reference(const Cell *cell, Point point);

double cell_volume(const Cell *cell);
Point cell_centre(const Cell *cell); /* the mean of the corners */
Bounds cell_bounds(const Cell *cell);

/* Cuts the cell into simplices of dimension + 1 corners each, and returns how many. */
enum { MAX_SIMPLEX_CORNERS = 24 };
int cell_simplices(const Cell *cell, Point corners[MAX_SIMPLEX_CORNERS]);

typedef struct {
    Point centre; /* the mean of the corners */
    Point normal; /* outward, of unit length; the mean one if the side is warped */
    double area;  /* |∫ ν|, so that area × normal is exact on a warped side too */
} SideGeometry;

SideGeometry cell_side(const Cell *cell, int side);

enum { MAX_GAUSS = 5, MAX_QUADRATURE = MAX_GAUSS * MAX_GAUSS * MAX_GAUSS };

typedef struct {
    int count;
    Point reference[MAX_QUADRATURE]; /* in the reference cell */
    Point point[MAX_QUADRATURE];
    double weight[MAX_QUADRATURE]; /* they sum to the volume, or the area */
} Quadrature;

/* Rules with `order` ≤ MAX_GAUSS points per axis, exact to degree 2 order − 1 on every shape. */
void cell_quadrature(const Cell *cell, int order, Quadrature *rule);
void side_quadrature(const Cell *cell, int side, int order, Quadrature *rule);

/* The same on a segment (2 corners) or a triangle (3) in space; `reference` is not set. */
void simplex_quadrature(int corner_count, const Point *corners, int order, Quadrature *rule);

#endif
