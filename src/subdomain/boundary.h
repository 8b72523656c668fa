/* The outer faces of a subdomain: the patch that each belongs to, and its data there. */
#ifndef FMSOLVE_SUBDOMAIN_BOUNDARY_H
#define FMSOLVE_SUBDOMAIN_BOUNDARY_H

#include "subdomain/medium.h"

/* Faces beside inactive cells are walls, unless a patch's `where` alone selects them or they take
 * the exact solution. A face that interfaces cover in part carries its patch's flux on the rest,
 * and is a wall under any other Darcy condition. So is one whose leakage coefficient is 0. */
typedef struct {
    OuterFace outer;
    const Patch *patch;
    ConditionKind condition; /* as it applies to this face */
} BoundaryFace;

typedef struct {
    int count;
    const BoundaryFace *faces; /* all but the walls that no patch names in Darcy blocks */
    bool anchored;             /* some face fixes the level of the pressure */
    double level;              /* then the potential p − ρg·x at the first such face */
} Boundary;

/* Matches a piece's outer faces with patches, and sets selected[patch->index] for those that take
 * a face. Refuses a condition that the block's physics does not have. */
Status boundary_create(Pool *pool, const Medium *medium, const Layout *layout, int piece,
                       uint8_t *selected, Boundary *boundary, Error *error);

/* Refuses the first patch that has selected no face, given the bitwise or of the flags of all
 * subdomains. `default` may be left with none. */
Status boundary_check_selected(const Domain *domain, const uint8_t *selected, Error *error);

/* A quadrature rule over a face's outer part, with the data at its points. Covered parts are
 * subtracted, so weights may be negative. */
typedef struct {
    int count;
    Point *reference, *point; /* [count]; `reference` is in the cell */
    double *weight;
    /* The flux; or the potential p − ρg·x − level of a pressure or a leakage, which is exactly 0
     * where it is within rounding of that. */
    double *value;
    double *coefficient; /* of a leakage */
    Point *vector;       /* the velocity; or the traction σν + (ρg·x + level) ν */
} FaceData;

/* All arrays are there under any condition, with zeros where it has no such data. The word `exact`
 * stands for the value with which the exact solution meets the condition.
 * `order` counts Gauss points per axis; 1 samples a whole face at its centre. */
Status boundary_sample(Pool *pool, const Medium *medium, const Cell *cell, const BoundaryFace *face,
                       int order, double level, FaceData *data, Error *error);

/* The same at three points per axis. For a scheme that is constant on faces, a potential is
 * replaced by its mean, so that nothing at all flows where all the means agree. */
Status boundary_sample_trace(Pool *pool, const Medium *medium, const Cell *cell,
                             const BoundaryFace *face, double level, FaceData *data, Error *error);

/* The prescribed velocity at given points of a face: 0 unless its condition is a velocity. */
Status boundary_velocity(const Medium *medium, const Cell *cell, const BoundaryFace *face,
                         int count, const Point *points, Point *values, Error *error);

/* A bound on the quadrature error in the net flow that a boundary prescribes. */
Status boundary_uncertainty(const Medium *medium, const Layout *layout, int piece,
                            const Boundary *boundary, double *uncertainty, Error *error);

#endif
