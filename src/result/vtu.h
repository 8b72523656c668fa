/* VTK's XML format for unstructured grids, with raw appended data. The sizes are known first, so
 * threads can fill batches of the grid and write each straight to its place in the file. */
#ifndef FMSOLVE_RESULT_VTU_H
#define FMSOLVE_RESULT_VTU_H

#include "base/point.h"
#include "result/staging.h"

typedef enum {
    VTK_LINE = 3,
    VTK_TRIANGLE = 5,
    VTK_POLYGON = 7,
    VTK_QUAD = 9,
    VTK_TETRA = 10,
    VTK_HEXAHEDRON = 12
} VtkType;

enum { VTU_MAX_FIELDS = 5, VTU_BATCH_CELLS = 1 << 14 /* a good size for a batch */ };

typedef struct {
    int64_t points, cells, corners;
} VtuCounts;

/* Values on cells: doubles, or with `integer` int32_t. */
typedef struct {
    const char *name;
    int components;
    bool integer;
} VtuField;

/* Some points and some cells. A corner is a point's number in the whole of this rank's grid. */
typedef struct {
    VtuCounts before; /* what earlier batches hold */
    VtuCounts count;  /* what this one holds so far */
    Point *points;
    int64_t *corners, *ends;
    uint8_t *types;
    void *fields[VTU_MAX_FIELDS];
} VtuBatch;

/* This rank's part of a grid. `fill` must add just what `sizes` announces. */
typedef struct {
    const char *stem;                /* of the file's name */
    VtuField fields[VTU_MAX_FIELDS]; /* up to the first without a name */
    int64_t batch_count;
    const VtuCounts *sizes; /* [batch_count] */
    Status (*fill)(const void *context, int64_t index, VtuBatch *batch, Error *error);
    const void *context;
} VtuGrid;

/* Appends a cell, and returns the room for its corners. Its values go at count.cells − 1. */
static inline int64_t *vtu_add_cell(VtuBatch *batch, VtkType type, int corner_count)
{
    int64_t *corners = batch->corners + batch->count.corners;
    batch->count.corners += corner_count;
    batch->types[batch->count.cells] = (uint8_t)type;
    batch->ends[batch->count.cells++] = batch->before.corners + batch->count.corners;
    return corners;
}

/* Collective. Writes STEM.vtu; or, with several ranks, STEM.RANK.vtu on each and STEM.pvtu. */
Status vtu_write(Staging *staging, const VtuGrid *grid, Error *error);

#endif
