/* The solution on a plane through the domain, sampled at the centre of each pixel. */
#ifndef FMSOLVE_RESULT_REPORT_SLICE_H
#define FMSOLVE_RESULT_REPORT_SLICE_H

#include "result/report/view.h"
#include "subdomain/model.h"

typedef enum { SHOWN_PRESSURE, SHOWN_SPEED, SHOWN_PERMEABILITY, SHOWN_COUNT } Shown;

typedef struct {
    double value[SHOWN_COUNT]; /* the permeability is the mean of its diagonal; NaN for Stokes */
    double velocity[2];        /* along the view's axes */
} Sample;

/* Every rank holds all of it. */
typedef struct {
    View view;
    double position; /* of the plane; the view's is a hair above, to keep clear of faces */
    int *piece;      /* [pixels] −1 where no active cell is */
    Sample *samples; /* [pixels] zeros there */
} Slice;

/* Collective. Takes the middle plane across an axis, or another if that one meets no active cell.
 * In 2D `across` is 2. */
Status slice_create(Pool *pool, const Model *model, int across, int pixels, Slice *slice,
                    Error *error);

/* The edges of the polygon in which a view cuts a cell, and the side that each lies on. */
typedef struct {
    int count;
    Stroke edge[MAX_SIDES];
    int side[MAX_SIDES];
} CellCut;

void slice_cut_cell(const View *view, const Mesh *mesh, int64_t index, CellCut *cut);

/* Whether the view's plane passes through a box. */
bool slice_meets(const View *view, int dimension, Bounds bounds);

#endif
