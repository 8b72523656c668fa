/* A side of a cell as a segment or polygon in space, and how two such faces meet. */
#ifndef FMSOLVE_MESH_FACE_H
#define FMSOLVE_MESH_FACE_H

#include "mesh/mesh.h"

typedef struct {
    int count;
    Point corner[2 * MAX_SIDE_CORNERS]; /* in turn */
} Polygon;

typedef struct {
    Facet facet;
    int count;
    Point corner[MAX_SIDE_CORNERS]; /* in turn; in 3D anticlockwise as seen from outside */
    Point centre, normal;
    double area;
    double rim;      /* its perimeter; 2 for a segment */
    double radius;   /* from the centre to the farthest corner */
    double width;    /* across its narrowest direction */
    double depth;    /* of the cell behind it */
    double warp;     /* the farthest that a corner lies from its plane */
    double rounding; /* of its coordinates */
} Face;

void face_create(const Mesh *mesh, Facet facet, Face *face);

/* The least length that matters near a face. */
static inline double face_size(const Face *face)
{
    return face->width < face->depth ? face->width : face->depth;
}

/* The distance below which points of two faces count as one. `thinnest` is the least depth of a
 * boundary cell in the domain: no tolerance may bridge such a cell. */
double face_tolerance(const Face *f, const Face *g, double thinnest);

typedef enum {
    MEETING_NONE,    /* they do not face each other, or share only a sliver */
    MEETING_APART,   /* they face each other across a gap, or have passed through each other */
    MEETING_PARTLY,  /* they lie in one plane, and share a part */
    MEETING_MATCHING /* they coincide */
} MeetingKind;

typedef struct {
    Polygon common; /* what they share, or for faces apart what faces the other */
    double area;
    double least_gap, most_gap; /* over that part; negative where they have passed through */
    bool parallel;
} Meeting;

/* Whether two outward normals point roughly at each other. */
static inline bool face_opposes(Point normal, Point other)
{
    return point_dot(normal, other) < -0.8;
}

/* `meeting` is set unless the result is MEETING_NONE. */
MeetingKind face_meet(const Face *f, const Face *g, double thinnest, Meeting *meeting);

/* How a face meets one that coincides with it. */
void face_meet_wholly(const Face *face, Meeting *meeting);

/* 1 if a segment passes through a face outwards, −1 if inwards, and otherwise 0. One through the
 * common edge of two faces passes through just one of them. */
int face_crossing(const Face *face, Point from, Point to);

#endif
