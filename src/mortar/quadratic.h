/* Quadratic Lagrange functions on a simplex or a cube of any dimension, and names for their nodes
 * that all cells and faces of a mesh agree on. Corners are numbered as in mesh/cell.h. */
#ifndef FMSOLVE_MORTAR_QUADRATIC_H
#define FMSOLVE_MORTAR_QUADRATIC_H

#include "base/point.h"
#include "mortar/key_table.h"

typedef struct {
    int dimension;
    bool simplex; /* a segment is a cube */
} Lattice;

enum { MAX_LATTICE_NODES = 27 };

int quadratic_count(Lattice lattice);

/* Each node lies midway between two corners, which are the same if it is a corner itself. */
void quadratic_ends(Lattice lattice, int node, int ends[2]);

Point quadratic_node(Lattice lattice, int node);

/* A node's name, given the vertex at each corner. Nodes of different scopes are never the same. */
Key quadratic_key(Lattice lattice, int scope, const int64_t *vertex, int node);

/* `gradients` may be NULL. */
void quadratic_functions(Lattice lattice, Point reference, double *values, Point *gradients);

#endif
