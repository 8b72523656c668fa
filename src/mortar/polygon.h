/* Convex polygons in the plane of an interface. The third coordinate is 0. */
#ifndef FMSOLVE_MORTAR_POLYGON_H
#define FMSOLVE_MORTAR_POLYGON_H

#include "mesh/layout.h"

/* An overlap cut by the four sides of a mortar cell. */
enum { MAX_POLYGON_CORNERS = MAX_OVERLAP_CORNERS + 4 };

typedef struct {
    int count;
    Point corner[MAX_POLYGON_CORNERS]; /* in turn, either way round */
} PlanePolygon;

double polygon_area(int count, const Point *corners);

/* Keeps the part where sign (x[axis] − at) ≥ 0. */
void polygon_clip(PlanePolygon *polygon, int axis, double at, double sign);

enum { MAX_PLANE_POINTS = (MAX_POLYGON_CORNERS - 2) * MAX_GAUSS * MAX_GAUSS };

typedef struct {
    int count;
    Point point[MAX_PLANE_POINTS];
    double weight[MAX_PLANE_POINTS];
} PlaneRule;

/* Gauss points along each axis of an aligned rectangle, and of the triangles of any other shape. */
typedef struct {
    int rectangle[2], triangle;
} PlaneOrder;

void polygon_rule(int count, const Point *corners, PlaneOrder order, PlaneRule *rule);

#endif
