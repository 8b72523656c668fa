/* The mixed finite elements, on reference cells and on real ones.
 *
 * The unknowns of a velocity are first its flows, side by side: the outflow for a trace of degree
 * 0, and for degree 1 its moments against the shape functions of the side's corners. Then come
 * moments over the interior. The first pressure function is 1. */
#ifndef FMSOLVE_SUBDOMAIN_ELEMENT_H
#define FMSOLVE_SUBDOMAIN_ELEMENT_H

#include "mortar/skeleton.h"

enum { MAX_FLOWS = 24, MAX_VELOCITIES = 36, MAX_PRESSURES = 8, MAX_ELEMENT_POINTS = 27 };

typedef struct {
    Shape shape;
    int per_side, flow_count, velocity_count, pressure_count;

    /* A quadrature rule that is exact for the mass matrix, and the basis at its points. */
    int point_count;
    const Point *points;
    const double *weights;
    const Point *values;      /* [point_count × velocity_count], velocities fastest */
    const double *divergence; /* [pressure_count × velocity_count] ∫ w ∇·v, likewise */

    const struct ElementSpaces *spaces;
} Element;

Status element_create(Pool *pool, SchemeKind scheme, Shape shape, Element *element, Error *error);

/* The functions that a side's flows are moments against, at a reference point of that side. */
void element_traces(const Element *element, int side, Point reference, double *values);

/* The pressure functions at a reference point. */
void element_pressures(const Element *element, Point reference, double *values);

/* The velocity with the given unknowns, on the reference cell. */
void element_reference_velocity(const Element *element, const double *unknowns, int count,
                                const Point *reference, Point *velocity);

/* The basis on a cell at the element's points, laid out as Element.values, and weights that sum to
 * the cell's volume. */
void element_map(const Element *element, const Cell *cell, Point *values, double *weights);

/* The velocity with the given unknowns, at reference points of a cell. */
void element_velocity(const Element *element, const Cell *cell, const double *unknowns, int count,
                      const Point *reference, Point *velocity);

#endif
