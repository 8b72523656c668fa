/* The boundary faces of a block, searchable by place. This is all that the search for contacts
 * knows of a block. A box grid stores nothing: its faces follow from its lines. */
#ifndef FMSOLVE_MESH_SURFACE_H
#define FMSOLVE_MESH_SURFACE_H

#include "mesh/face.h"
#include "mesh/range.h"
#include "mesh/tree.h"

typedef struct {
    const Mesh *mesh;
    double coarsening;  /* the size of an unrefined cell over that of a present one */
    double least_reach; /* see surface_reach */
    double thinnest;    /* the least depth of a face */
    Bounds zone;        /* holds the zones of all faces */
    const Face *faces;  /* of a mesh */
    Tree tree;          /* of their zones */
} Surface;

Status surface_create(Pool *pool, const Mesh *mesh, int refine, Surface *surface, Error *error);

/* How far another boundary may cut into the cell behind a face, as a second polygon for the same
 * curve would. It is a fraction of the unrefined cell, since refining does not close such gaps. */
double surface_slack(const Surface *surface, const Face *face);

/* The distance within which another boundary counts as nearly touching a face. */
double surface_reach(const Surface *surface, const Face *face);

/* A box around the face, swept along its normal by its reach both ways. */
Bounds surface_zone(const Surface *surface, const Face *face);

typedef struct {
    const Surface *surface;
    const Point *opposing;
    TreeSearch tree;
    int side; /* the rest is for box grids */
    Walk walk;
    Face face;
} SurfaceSearch;

/* Starts a search for the faces whose zones meet a region, and, unless `opposing` is NULL, that
 * oppose that normal. On a box grid they come side by side, x fastest. */
void surface_search(const Surface *surface, Bounds region, const Point *opposing,
                    SurfaceSearch *search);

/* The next face, valid until the next call; or NULL. */
const Face *surface_next(SurfaceSearch *search);

#endif
