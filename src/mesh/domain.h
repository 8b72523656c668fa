/* The blocks of a case as meshes, at one level of refinement. Every rank holds all of it. */
#ifndef FMSOLVE_MESH_DOMAIN_H
#define FMSOLVE_MESH_DOMAIN_H

#include "case/case.h"
#include "mesh/mesh.h"

enum { OPEN_ALL = 7 };

typedef struct {
    const Case *problem;
    int dimension;
    int refine;
    Bounds bounds;
    Mesh *meshes; /* [block_count] */

    /* Per block, NULL if all is open, else a byte per cell: bit a says that the cell conducts along
     * axis a, and 0 that it is inactive. Only cells of box grids are partly open. */
    uint8_t **open;
} Domain;

/* Reads the meshes and makes the grids, unrefined and all open. Checks the case's dimension. */
Status domain_create(Pool *pool, const Case *problem, Warnings *warnings, Domain *domain,
                     Error *error);

/* The cells that a block will have after `times` halvings, found without making them. */
double domain_refined_cells(const Domain *domain, int block, int times);

/* Halves every cell `times` times. Refuses sizes past the limits before it takes memory. */
Status domain_refine(Pool *pool, Domain *domain, int times, Error *error);

static inline unsigned domain_open(const Domain *domain, int block, int64_t cell)
{
    return domain->open[block] ? domain->open[block][cell] : OPEN_ALL;
}

/* Whether a cell lets flow through one of its sides. */
static inline bool domain_conducts(const Domain *domain, int block, Facet facet)
{
    const unsigned open = domain_open(domain, block, facet.cell);
    return mesh_is_box(&domain->meshes[block]) ? open >> facet.side / 2 & 1 : open != 0;
}

/* Whether a face lies on one side (2 axis, plus 1 for the upper end) of a bounding box. */
bool domain_face_on_side(const Cell *cell, int face, Bounds bounds, int side);

#endif
