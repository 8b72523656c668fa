/* What a layout keeps to answer its queries, and the stages that build it. */
#ifndef FMSOLVE_MESH_LAYOUT_INDEX_H
#define FMSOLVE_MESH_LAYOUT_INDEX_H

#include "mesh/layout.h"
#include "mesh/list.h"
#include "mesh/range.h"
#include "mesh/split.h"

typedef struct {
    int first_piece, piece_count;
    const int *piece; /* [cell_count], or NULL for a box grid that is all open */
    const int *slot;  /* [cell_count] for a mesh */
    /* Without `piece`: the sum over the axes of step[axis][position] counts from first_piece. */
    const int *step[3];
} BlockIndex;

/* An outer face, with the faces of other blocks that OuterFace.covered is made from. */
typedef struct {
    Facet facet;
    bool inner;
    int first_partner, partner_count;
} Exposure;

typedef struct {
    int block;
    Facet facet;
} Partner;

typedef struct {
    bool plain;           /* it is a whole part of a box grid, and all open */
    unsigned outer_sides; /* of a plain piece: those whose faces are all outer, and not listed */
    int first_exposure, exposure_count;
    Bounds bounds; /* of a piece of a mesh */
} PieceIndex;

/* Two faces with a common part that flow can pass. */
typedef struct {
    int piece[2]; /* ascending */
    Facet facet[2];
    double area; /* of that part, if they do not match */
    bool matching;
    bool whole_side; /* it stands for the whole side between two plain pieces of one block */
} Seam;

typedef struct {
    int first_pair, pair_count;
    bool whole_side;
} InterfaceIndex;

typedef struct LayoutIndex {
    double thinnest; /* for face_meet */
    BlockIndex *blocks;
    PieceIndex *pieces;
    const InterfaceIndex *interfaces;
    const Facet *pairs; /* [2 × pair + side] */
    const Exposure *exposures;
    const Partner *partners;
} LayoutIndex;

static inline Range piece_range(const Piece *piece)
{
    return (Range){{piece->first[0], piece->first[1], piece->first[2]},
                   {piece->size[0], piece->size[1], piece->size[2]}};
}

static inline const Mesh *piece_mesh(const Layout *layout, int piece)
{
    return &layout->domain->meshes[layout->pieces[piece].block];
}

/* A layout in the making, through which the stages may write. */
typedef struct {
    Pool *pool;
    Layout *layout;
    LayoutIndex *index;
    Piece *pieces;
} Draft;

/* Finds the pieces of every part. */
Status pieces_find(Draft *draft, const Parts *parts, Error *error);

/* Sorts the faces around each piece into seams, listed by piece[0], and outer faces. */
Status seams_find(Draft *draft, const Contacts *contacts, List *seams, Error *error);

/* Gathers the seams into interfaces. */
Status interfaces_group(Draft *draft, List *seams, Error *error);

#endif
