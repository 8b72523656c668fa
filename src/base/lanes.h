/* Sparse Cholesky factors of several small networks of conductances with one pattern, side by side
 * in the lanes of vector registers. They share every index, so the arithmetic runs at the speed of
 * dense code.
 *
 * Some unknowns form `faces`. Right-hand sides and results that are confined to the faces need only
 * the last columns of L, its tail: those that the faces reach in the elimination tree. */
#ifndef FMSOLVE_BASE_LANES_H
#define FMSOLVE_BASE_LANES_H

#include "base/sparse.h"

enum {
    LANES = 4,
    LANES_MOST_UNKNOWNS = 4096, /* a vector of them may live on the stack */
    LANES_MOST_FACES = 6,
    LANES_PANEL = 8 /* right-hand sides that are solved at once */
};

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double))));

/* An entry of L, and a number that goes with it. */
typedef struct {
    int entry, source;
} LanesTerm;

/* The forward solve for one panel of a face's unit vectors, on the rows that they reach. */
typedef struct {
    int row_count;
    int first_row;          /* its place in the face's workspace, in rows */
    const uint16_t *rows;   /* ascending */
    const int *term_start;  /* [row_count + 1] */
    const LanesTerm *terms; /* `source` counts in `rows` */
    int unit_count;
    int unit[LANES_PANEL]; /* where in `rows` each right-hand side is 1 */
} LanesPanel;

typedef struct {
    int count;
    const uint16_t *rank; /* by position: its place in the face, if it is in it */
    int panel_count, row_count;
    const LanesPanel *panels;
    /* For each pair of panels a ≥ b in turn, the rows that they share, by their places in each. */
    const int *shared_start;
    const uint16_t (*shared)[2];
} LanesFace;

/* Rows and columns of L are numbered in the order of elimination. A column begins with its
 * diagonal, which a factor holds inverted. */
typedef struct {
    int size, tail;           /* the tail is columns `tail` and up */
    const uint16_t *position; /* by unknown */
    const int *start;         /* [size + 1] */
    const uint16_t *row;
    const int *left_start; /* [size + 1] the same entries by rows, without the diagonal */
    const LanesTerm *left; /* `source` is the entry's column */
    int face_count;
    LanesFace faces[LANES_MOST_FACES];
} LanesPlan;

typedef struct {
    int count;
    const int *unknowns;
} LanesSet;

/* Analyses the pattern of a lower triangle, given an order that keeps subtrees together. */
Status lanes_plan(Pool *pool, const Sparse *lower, const int *order, const LanesSet *faces,
                  int face_count, LanesPlan *plan, Error *error);

/* Where L holds the entry between two unknowns, which the pattern must have. */
int lanes_entry(const LanesPlan *plan, int a, int b);

/* Aligned and zeroed. Check the pool. */
Lanes *lanes_new(Pool *pool, int64_t count);

/* Overwrites matrices, laid out as L, by their factors. Off the diagonal they hold minus the
 * conductances, and on it only each node's leak to the ground, which every node must reach. Then no
 * step subtracts, and L is accurate at any contrast (the idea of Grassmann, Taksar and Heyman). */
void lanes_factor(const LanesPlan *plan, Lanes *l);

/* Columns `first` and up of a factor, as they are kept: all of them, or the tail.
 *
 * A compact factor has its entries in single precision, and for each column a scale that makes
 * their sum exact again. Rounding then changes the conductances by 1e-7 but opens no leak, so the
 * error in energy stays near 1e-7 at any contrast. */
typedef struct {
    int first;
    bool compact;
    Lanes *room; /* [lanes_room] */
} LanesFactor;

/* The least tolerance that an iteration can reach on compact factors alone. */
static const double LANES_COMPACT_TOLERANCE = 1e-7;

int64_t lanes_room(const LanesPlan *plan, int first, bool compact);

/* Keeps the result of lanes_factor. */
void lanes_keep(const LanesPlan *plan, const Lanes *l, LanesFactor kept);

/* x = A⁻¹ x, in the order of elimination, on the columns from `first` on: 0 or the tail. */
void lanes_solve(const LanesPlan *plan, LanesFactor kept, int first, Lanes *x);

/* The block of A⁻¹ on a face, from the result of lanes_factor: block[a × order + b] for ranks a and
 * b, where order = LANES_PANEL panel_count. `work` has room for LANES_PANEL row_count items. */
void lanes_face_block(const LanesPlan *plan, const LanesFace *face, const Lanes *l, Lanes *work,
                      Lanes *block);

#endif
