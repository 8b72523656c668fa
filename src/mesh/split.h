/* Cutting blocks into parts, whatever cells are active. */
#ifndef FMSOLVE_MESH_SPLIT_H
#define FMSOLVE_MESH_SPLIT_H

#include "mesh/contact.h"

typedef struct {
    int count;
    int along[3];       /* box grid: the parts along each axis; they are numbered x fastest */
    const int *cuts[3]; /* box grid: [along + 1] lines, from 0 to the size */
    const int *of_cell; /* mesh: [cell_count], or NULL for a single part */
} Parts;

/* Fills in parts[block_count], which start as zeros. */
Status split_blocks(Pool *pool, const Contacts *contacts, Warnings *warnings, Parts *parts,
                    Error *error);

/* What `split: auto` aims at. */
typedef struct {
    double edge[3]; /* the cells along each axis of a part; on a mesh only their product counts */
    double whole;   /* a block of up to this many times that product is left whole */
} SplitSize;

SplitSize split_size(const Block *block, const Mesh *mesh);

/* The numbers of parts along each axis of a box grid that suit a size best. */
void split_choose_counts(const Mesh *grid, SplitSize size, int along[3]);

/* Moves the cuts of a box grid to lines that suit its neighbours, as far as those are split. */
Status split_fit_cuts(Pool *pool, const Contacts *contacts, int block, Parts *parts, Error *error);

/* Cuts a mesh into parts->count parts, which are connected if the mesh is. */
Status split_mesh(Pool *pool, const Mesh *mesh, Parts *parts, Error *error);

#endif
