/* The cells of the automatic mortar: unions of the faces of one side, the anchor.
 *
 * Sizes count faces of whichever side is coarser at each place. Where one face covers faces of the
 * other side exactly, it is a cell by itself, with its own trace space. Elsewhere a cell is `width`
 * faces across, and its polynomials are one degree above the trace. */
#ifndef FMSOLVE_MORTAR_AGGLOMERATE_H
#define FMSOLVE_MORTAR_AGGLOMERATE_H

#include "mortar/mortar_space.h"

typedef struct {
    int anchor;
    bool tensor;     /* the cells are products of intervals, as far as holes allow */
    bool nested;     /* every cell has a trace space */
    int *sets;       /* disjoint sets of the anchor's faces, as in base/graph.h */
    unsigned *terms; /* for each of those faces; a cell has the terms of all its faces */
} Agglomerates;

/* Cuts each axis by itself if both sides are grids along the tangents. If they are not, it leaves
 * `tensor` false and nothing else set. */
Status agglomerate_by_lines(Pool *pool, const Overlay *overlay, int width, Agglomerates *cells,
                            Error *error);

/* Gathers the faces around vertices. The cells may still be too small. */
Status agglomerate_by_vertices(Pool *pool, const Overlay *overlay, int anchor, Agglomerates *cells,
                               Error *error);

/* Joins to a neighbour each cell that holds fewer than `least_size` faces, or whose constant the
 * other side would smear over other cells. */
Status agglomerate_merge(const Overlay *overlay, double least_size, Agglomerates *cells,
                         Error *error);

/* Numbers the cells in the order of their first faces, in cell_of[overlap_count], and gives how
 * many there are. `number` is a workspace with a place for each face of the anchor. */
int agglomerate_number(const Overlay *overlay, const Agglomerates *cells, int *number,
                       int *cell_of);

#endif
