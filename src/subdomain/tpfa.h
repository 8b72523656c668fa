/* The state of the two-point scheme, shared by the file that sets it up and the one that uses it.
 *
 * The flow through a face is (p − p′)/(r + r′), where r = μ (h/2)/(K area) is the resistance of
 * half a cell. That is RT0 with a lumped mass matrix. Empty slots and closed axes have K = 0, and
 * so an infinite resistance. */
#ifndef FMSOLVE_SUBDOMAIN_TPFA_H
#define FMSOLVE_SUBDOMAIN_TPFA_H

#include "subdomain/subdomain.h"

/* A face on the surface of the piece: its cell, and its place in Tpfa.flow. */
typedef struct {
    int slot;
    int face; /* 2 × index, plus 1 if the flow that is stored there leaves the cell */
} TpfaFace;

/* The outer part of a face passes the flow prescribed + conductance (p − potential). */
typedef struct {
    TpfaFace at;
    double prescribed, conductance, potential;
    double flow;
} TpfaOuter;

typedef struct {
    int dimension;
    int size[3], stride[3]; /* of the slots */
    const double *nodes[3];
    const double *permeability[3];
    double viscosity;

    const double *source;  /* [slot_count] integrals, or NULL */
    const TpfaFace *ports; /* [port_count]; a perforation has only its slot */
    TpfaOuter *outer;      /* [boundary.count] */

    double *potential; /* [slot_count] */
    /* Along each axis in turn, the flows in its direction on a grid with one more line of faces
     * than of cells, x fastest. */
    double *flow;
    int flow_start[4];
    double *perforation_flow;
} Tpfa;

/* The lower face of a cell across an axis; its upper face lies Tpfa.stride[axis] further. */
static inline int tpfa_face(const Tpfa *grid, int axis, int i, int j, int k)
{
    const int nx = grid->size[0] + (axis == 0), ny = grid->size[1] + (axis == 1);
    return grid->flow_start[axis] + i + nx * (j + ny * k);
}

static inline double tpfa_width(const Tpfa *grid, int axis, int index)
{
    return grid->nodes[axis][index + 1] - grid->nodes[axis][index];
}

static inline double tpfa_area(const Tpfa *grid, int axis, const int at[3])
{
    const int b = (axis + 1) % 3, c = (axis + 2) % 3;
    return tpfa_width(grid, b, at[b]) * tpfa_width(grid, c, at[c]);
}

static inline void tpfa_split_slot(const Tpfa *grid, int slot, int at[3])
{
    const int row = slot / grid->size[0];
    at[0] = slot - row * grid->size[0];
    at[1] = row % grid->size[1];
    at[2] = row / grid->size[1];
}

/* Calls visit for stretches of faces between two slots. The first face of a stretch lies above
 * `slot`, and has the index `face` in Tpfa.flow. */
typedef void TpfaVisitor(void *context, int axis, int slot, int face, int count,
                         const double *conductance);
void tpfa_sweep(const Tpfa *grid, TpfaVisitor *visit, void *context);

TpfaFace tpfa_surface_face(const Tpfa *grid, int slot, int side);
double tpfa_volume(const Tpfa *grid, int slot);

Status tpfa_prepare(Subdomain *subdomain, Error *error);
Status tpfa_assemble(const Subdomain *subdomain, Pool *pool, LocalSystem *system, Error *error);

#endif
