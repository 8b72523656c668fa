/* A flat interface in the coordinates of its own plane: the faces of both sides, their overlaps,
 * and the two trace spaces.
 *
 * The coordinates run along the tangents from the interface's origin. The line between two 2D
 * blocks is given unit thickness, so that all that follows deals in polygons only. */
#ifndef FMSOLVE_MORTAR_OVERLAY_H
#define FMSOLVE_MORTAR_OVERLAY_H

#include "mortar/facets.h"
#include "mortar/polygon.h"

typedef struct {
    int corner_count;
    Point corner[MAX_SIDE_CORNERS]; /* in ShapeInfo.side_corner's order */
    int64_t vertex[MAX_SIDE_CORNERS];
    Bounds bounds;
    double area;
    double part; /* of the area, within this interface */
} PlaneFace;

typedef struct {
    int degree;
    int count;
    const Facet *facets; /* sorted */
    const PlaneFace *faces;
    const int *port;    /* [count + 1] the first of each face */
    const int *face_of; /* [overlap_count] */

    /* Block-diagonal. It takes the ports of a flux to the coefficients of its L² projection in a
     * basis that is orthonormal on the faces' parts. A sliver has zero rows for the slopes that it
     * is too thin to show. */
    Sparse modes;
    const double *grams; /* laid out as modes.value: of each face's shape functions on its part */
} OverlaySide;

typedef struct {
    const Interface *interface;
    int axes; /* the number of tangents */
    int overlap_count;
    const Overlap *overlaps; /* with their corners in the plane */
    OverlaySide side[2];
    bool twisted; /* a face of degree 1 is a quadrilateral but no parallelogram */
    Bounds extent;
    double area;
    double tolerance; /* coordinates this close are the same */
} Overlay;

/* Of one interface, or of several in one plane between the same two blocks. */
Status overlay_create(Pool *pool, const Layout *layout, const int *interfaces, int count,
                      Overlay *overlay, Error *error);

/* Where a point of the plane lies in space. */
Point overlay_point(const Overlay *overlay, Point in_plane);

/* The functions whose moments are a face's ports. Gives their number. */
int overlay_shapes(const OverlaySide *side, int face, Point point, double *values);

/* A rule for the products of traces and mortar functions, given the degree of those along one
 * axis and in all. */
PlaneOrder overlay_order(const Overlay *overlay, int degree, int total_degree);

static inline const PlaneFace *overlay_face(const Overlay *overlay, int side, int overlap)
{
    return &overlay->side[side].faces[overlay->side[side].face_of[overlap]];
}

#endif
