/* A segment, triangle or quadrilateral in space that carries a quadratic velocity. */
#ifndef FMSOLVE_MORTAR_SHEET_H
#define FMSOLVE_MORTAR_SHEET_H

#include "mesh/mesh.h"
#include "mortar/polygon.h"
#include "mortar/quadratic.h"

enum { MAX_SHEET_NODES = 9 };

typedef struct {
    int corner_count;
    Point corner[MAX_SIDE_CORNERS]; /* in ShapeInfo.side_corner's order */
    int64_t vertex[MAX_SIDE_CORNERS];
    Point normal; /* the mean one, out of its cell */
    double area;
} Sheet;

void sheet_create(const Mesh *mesh, Facet facet, Sheet *sheet);

static inline Lattice sheet_lattice(const Sheet *sheet)
{
    return (Lattice){sheet->corner_count == 2 ? 1 : 2, sheet->corner_count == 3};
}

static inline int sheet_node_count(const Sheet *sheet)
{
    return quadratic_count(sheet_lattice(sheet));
}

static inline Key sheet_key(const Sheet *sheet, int scope, int node)
{
    return quadratic_key(sheet_lattice(sheet), scope, sheet->vertex, node);
}

Point sheet_point(const Sheet *sheet, Point reference);
Point sheet_node(const Sheet *sheet, int node);
Point sheet_centre(const Sheet *sheet);

/* The corners in turn. */
void sheet_outline(const Sheet *sheet, Point corners[MAX_SIDE_CORNERS]);

/* The gradients of the reference coordinates, along the sheet. A segment's second is zero. */
void sheet_duals(const Sheet *sheet, Point reference, Point duals[2]);

/* The reference coordinates of the nearest point of the sheet, or of its continuation. */
Point sheet_reference(const Sheet *sheet, Point point);

/* The (multi)linear functions of the corners, and the quadratic ones of the nodes, at a point. */
void sheet_linear(const Sheet *sheet, Point point, double values[MAX_SIDE_CORNERS]);
void sheet_quadratic(const Sheet *sheet, Point point, double values[MAX_SHEET_NODES]);

/* A box around all points that sheet_locate accepts. `rounding` is that of coordinates. */
Bounds sheet_bounds(const Sheet *sheet, double rounding);

/* Whether a point lies on the sheet, as closely as faces must to touch. If so, `values` are the
 * quadratic functions there: exactly 0 for nodes off an edge that it lies on, and exactly 1 for a
 * node that it lies at. */
bool sheet_locate(const Sheet *sheet, Point point, double rounding, double values[MAX_SHEET_NODES]);

/* A rule with `order` Gauss points per axis. Unless NULL, `areas` gets each weight times the
 * normal at its point. */
void sheet_rule(const Sheet *sheet, int order, PlaneRule *rule, Point *areas);

/* The same for a segment, or a convex polygon with its corners in turn. */
void outline_rule(int count, const Point *corners, int order, PlaneRule *rule);

/* ∫ φ ν for each node's function φ. */
void sheet_outflows(const Sheet *sheet, Point outflows[MAX_SHEET_NODES]);

#endif
