/* The inside of a raster, shared by the code that loads it and the code that samples it. */
#ifndef FMSOLVE_FIELD_RASTER_GRID_H
#define FMSOLVE_FIELD_RASTER_GRID_H

#include "field/raster.h"

struct Raster {
    int dimension, components;
    int first_component; /* of those in the source */
    bool geometric;
    int cells[3];           /* 1 beyond the dimension */
    const double *lines[3]; /* [cells + 1] up to the dimension */
    const double *values;   /* by component, x fastest; NaN in a gap */
    const struct RasterSource *source;
};

/* The index, within a component, of the array cell that holds the point. */
int64_t raster_cell_at(const Raster *raster, Point point);

#endif
