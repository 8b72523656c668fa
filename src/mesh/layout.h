/* The domain cut into pieces, and the interfaces where pieces touch. Every rank holds all of it;
 * the faces of an interface are listed on demand. All queries are safe from threads. */
#ifndef FMSOLVE_MESH_LAYOUT_H
#define FMSOLVE_MESH_LAYOUT_H

#include "mesh/domain.h"

/* A connected set of active cells within one part of a split block: the cells of one subdomain.
 * Its cells sit in numbered slots. On a box grid the slots are the cells of the piece's bounding
 * box, x fastest, and some may be empty. */
typedef struct {
    int block;
    int slot_count, cell_count;
    int first[3], size[3]; /* box grid: the bounding box, in cells */
    const int *cells;      /* mesh: [slot_count], ascending */
    int interface_count;
    const int *interfaces; /* ascending */
} Piece;

/* Where two pieces touch. If their faces coincide one to one it may have any shape. Otherwise it
 * is flat, and two pieces may share several. No flow passes a face that either side closes, and
 * such a face belongs to no interface. */
typedef struct {
    int piece[2]; /* ascending */
    bool matching;
    bool flat;
    /* If flat: the normal points out of piece[0]. On a plane across a coordinate axis the tangents
     * are the other axes in order. In 2D only tangent[0] is set. */
    Point origin, normal, tangent[2];
} Interface;

/* The common part of two faces: a segment, or a convex polygon with its corners in turn. */
enum { MAX_OVERLAP_CORNERS = 8 };
typedef struct {
    Facet facet[2];
    int corner_count;
    Point corner[MAX_OVERLAP_CORNERS];
    double area;
} Overlap;

/* A face of a piece that interfaces leave uncovered, in whole or in part. The face less its
 * `covered` parts, which do not overlap, is where a boundary condition applies:
 * - If any of the face borders the outside, it is just that part. `covered` then lists all that
 *   lies against other blocks, be their cells active or not.
 * - Otherwise the face is `inner`, and it is the part against cells that are inactive or closed.
 *   `covered` then lists the parts that are in interfaces.
 * In each of them facet[0] is this face. */
typedef struct {
    Facet facet;
    bool inner;
    int covered_count;
    const Overlap *const *covered;
} OuterFace;

typedef struct {
    const Domain *domain;
    int part_count; /* parts of split blocks that hold an active cell */
    int piece_count, interface_count;
    const Piece *pieces;         /* by block, then by part; those of a box grid x fastest */
    const Interface *interfaces; /* by piece[0], then by piece[1] */
    const struct LayoutIndex *index;
} Layout;

/* Splits the blocks and finds the interfaces. Refuses blocks that overlap and a domain with no
 * active cell, and warns of boundaries that nearly touch. */
Status layout_create(Pool *pool, const Domain *domain, Warnings *warnings, Layout *layout,
                     Error *error);

/* The block's cell in a slot, or −1 if the slot is empty. */
int64_t layout_cell(const Layout *layout, int piece, int slot);

/* The piece that holds a cell, or −1 if it is inactive; and its slot in that piece. */
int layout_piece(const Layout *layout, int block, int64_t cell);
int layout_slot(const Layout *layout, int piece, int64_t cell);

/* The pairs of faces of a matching interface: facets[2 k + side]. On box grids they run x
 * fastest. */
Status layout_face_pairs(Pool *pool, const Layout *layout, int interface, Facet **facets,
                         int *pair_count, Error *error);

/* The common refinement of the two sides' faces, for any interface. */
Status layout_overlaps(Pool *pool, const Layout *layout, int interface, Overlap **overlaps,
                       int *count, Error *error);

/* A piece's outer faces, without those that the cell itself closes. */
Status layout_outer_faces(Pool *pool, const Layout *layout, int piece, OuterFace **faces,
                          int *count, Error *error);

#endif
