/* Sorted sets of facets, and the ports that a facet has. */
#ifndef FMSOLVE_MORTAR_FACETS_H
#define FMSOLVE_MORTAR_FACETS_H

#include "mortar/skeleton.h"

/* Sorts the facets and removes repeats. Gives how many are left. */
int facets_sort(Facet *facets, int count);

/* The place of a facet in a sorted set that holds it. */
int facets_find(const Facet *facets, int count, Facet facet);

/* The faces of one piece. */
typedef struct {
    const Mesh *mesh;
    int degree;
} Trace;

static inline Trace trace_of(const Layout *layout, int piece)
{
    const int block = layout->pieces[piece].block;
    const Domain *domain = layout->domain;
    return (Trace){&domain->meshes[block], trace_degree(domain->problem->blocks[block].scheme)};
}

static inline int trace_ports(Trace trace, Facet facet)
{
    return trace.degree ? shape_info(mesh_shape(trace.mesh, facet.cell))->side_corner_count : 1;
}

#endif
