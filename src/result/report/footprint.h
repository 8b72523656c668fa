/* Where the interfaces lie, and their mortar grids on a slice. */
#ifndef FMSOLVE_RESULT_REPORT_FOOTPRINT_H
#define FMSOLVE_RESULT_REPORT_FOOTPRINT_H

#include "result/report/view.h"
#include "result/results.h"

/* All zeros for an interface that has not been measured, or has no tiles. */
typedef struct {
    double area;
    Bounds bounds;
    Point normal; /* of its largest tile, out of side 0 */
    double largest_tile;
} Footprint;

/* Collective. Measures the interfaces that are `wanted`, for every rank. Both arrays have an item
 * for each interface. */
Status footprints_measure(const Results *results, const bool *wanted, Footprint *footprints,
                          Error *error);

/* Whether an interface joins two blocks, rather than two subdomains of one. */
bool footprint_joins_blocks(const Model *model, int interface);

/* Collective. The footprints of the interfaces whose mortars the maps show: those between blocks,
 * and the coarse ones of the multiscale method if they are few. */
Status footprints_create(Pool *pool, const Results *results, Footprint **footprints, Error *error);

typedef struct {
    Path cells, vertices;
} MortarGrid;

/* Collective. The grid of the measured interfaces where a view cuts them, on rank 0. */
Status footprints_cut(Pool *pool, const Results *results, const Footprint *footprints,
                      const View *view, MortarGrid *grid, Error *error);

#endif
