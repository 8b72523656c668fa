/* Finding what the cells of an unstructured mesh share, in linear time. */
#ifndef FMSOLVE_MESH_TOPOLOGY_H
#define FMSOLVE_MESH_TOPOLOGY_H

#include "mesh/mesh.h"

#include <limits.h>

/* The corners, edges and faces of this many cells can still be counted in an int. */
enum { MAX_MESH_CELLS = INT_MAX / 32 };

/* A list of keys, each of `width` numbers from −1 to range − 1. */
typedef struct {
    int count, width, range;
    int *items; /* [count × width] */
} Keys;

/* Room for `capacity` keys. Check the pool before use. */
Keys keys_new(Pool *pool, int64_t capacity, int width, int range);

/* Appends the key that stands for a set of `count` ≤ width vertices, whatever their order. */
void keys_add_set(Keys *keys, int count, const int *vertices);

/* (*first)[i] is the first key that equals key i. */
Status keys_match(Pool *pool, const Keys *keys, int **first, Error *error);

/* The vertices of a side, in ShapeInfo.side_corner's order. Returns how many. */
int topology_side_vertices(const Mesh *mesh, Facet facet, int vertices[MAX_SIDE_CORNERS]);

typedef enum {
    FLAW_NONE,
    FLAW_BRANCH, /* three cells share a side */
    FLAW_FOLD,   /* two cells lie on the same side of the side that they share */
    FLAW_MISFIT  /* a triangular side lies against a quadrilateral one */
} FlawKind;

typedef struct {
    FlawKind kind;
    int cell[3];
} Flaw;

/* Fills in Mesh.neighbours, with −1 on the boundary, unless it finds a flaw. */
Status topology_connect(const Mesh *mesh, int *neighbours, Flaw *flaw, Error *error);

#endif
