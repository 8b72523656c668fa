/* An array from a file, laid over a region of space and sampled onto cells. */
#ifndef FMSOLVE_FIELD_RASTER_H
#define FMSOLVE_FIELD_RASTER_H

#include "base/point.h"
#include "base/warnings.h"

/* A case's `{file: …}`. */
typedef struct {
    const char *path; /* as it can be opened */
    int cell_axes;    /* how many numbers `cells` has; 0 if it is not given */
    int64_t cells[3];
    int box_axes; /* likewise for `box` */
    Bounds box;
    int layer; /* from 1; 0 if not given */
    int keyword_count;
    const char *keywords[3];
    double unit;
    bool flip[3];
    Location where;
} FieldFile;

/* Decides the default keyword, the values allowed, and the kind of mean. */
typedef enum {
    RASTER_PERMEABILITY, /* one array, or one per axis; not negative; geometric mean */
    RASTER_DIAGONAL,     /* one array, the permeability along `axis`; otherwise the same */
    RASTER_ACTIVE,       /* one array, ACTNUM by default */
    RASTER_PLAIN         /* one array; arithmetic mean */
} RasterRole;

/* What the case says around the file, for the keys that it leaves out. */
typedef struct {
    RasterRole role;
    int axis;
    int dimension;
    Bounds box;
    int64_t cells[3];       /* the block's unrefined grid; zeros for a mesh */
    const double *nodes[3]; /* [cells + 1] its lines, for a `nodes` block; else NULL */
    bool masked;            /* the block has `active`, so the array may have gaps */
} RasterContext;

typedef struct Raster Raster;

/* Arrays already read, so that blocks and axes that ask for the same one share it. */
typedef struct RasterCache RasterCache;
Status raster_cache_create(Pool *pool, RasterCache **cache, Error *error);

/* The raster lives in the cache's pool. A value that the role does not allow is refused, unless the
 * context is `masked`: then it becomes a gap. Means leave gaps out, and are NaN where there is
 * nothing else. */
Status raster_load(RasterCache *cache, const FieldFile *file, const RasterContext *context,
                   Warnings *warnings, const Raster **raster, Error *error);

/* For a cell that is in use but was sampled as NaN: the input error that says which value of the
 * file lies at `point`, and on which line. */
Status raster_refuse_gap(const Raster *raster, int component, Point point, Error *error);

/* 1, or the dimension if it has an array per axis. */
int raster_components(const Raster *raster);
Bounds raster_bounds(const Raster *raster);

/* The least value of any component; NaN if there is a gap. */
double raster_minimum(const Raster *raster);

/* The value at a point. Points outside take the nearest array cell's. */
double raster_at(const Raster *raster, int component, Point point);

/* The mean over each cell of the grid with lines nodes[axis][0 … size[axis]], x fastest. */
Status raster_sample_grid(const Raster *raster, int component, const double *const nodes[3],
                          const int size[3], double *values, Error *error);

/* The mean over a union of triangles or tetrahedra, each given by dimension + 1 corners in turn. */
double raster_mean(const Raster *raster, int component, int simplex_count, const Point *corners);

#endif
