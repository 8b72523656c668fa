/* Sorting bits of surface into the planes that they lie in, and giving each plane its axes. */
#ifndef FMSOLVE_MESH_PLANE_H
#define FMSOLVE_MESH_PLANE_H

#include "mesh/layout.h"

/* A flat bit of surface whose place is known only to within a tolerance. */
typedef struct {
    int item; /* the caller's */
    Point centre, normal;
    double area, tolerance;
    double tilt;      /* the uncertainty in each component of the normal */
    bool opens_plane; /* set by plane_sort */
    double low, high; /* used by plane_sort */
} Shard;

/* Brings the shards of each plane together, and marks the first of each. */
void plane_sort(Shard *shards, int count);

/* Makes an interface flat, in the plane that fits some shards best. */
void plane_fit(const Shard *shards, int count, int dimension, Interface *interface);

/* Makes an interface flat, in a given plane. */
void plane_set(Point origin, Point normal, int dimension, Interface *interface);

/* Turns the tangents of a slanted interface in 3D along the edges of the points' outline, if that
 * is a rectangle or close to one: a mortar's cells follow the tangents. */
void plane_align(const Point *points, int count, Interface *interface);

#endif
