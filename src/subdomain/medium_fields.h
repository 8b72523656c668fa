/* The inside of a Medium, for the medium_*.c and boundary*.c files. */
#ifndef FMSOLVE_SUBDOMAIN_MEDIUM_FIELDS_H
#define FMSOLVE_SUBDOMAIN_MEDIUM_FIELDS_H

#include "subdomain/medium.h"
#include "subdomain/medium_sampler.h"

/* One of a block's patches. */
typedef struct {
    bool by_name; /* it goes by a Gmsh physical name */
    int name;     /* then the index of that name in the block's mesh, or −1 */
    Sampler value, coefficient, vector[3];
} PatchFields;

typedef struct MediumFields {
    Sampler active;          /* zeroed if the block gives none */
    Sampler permeability[9]; /* [Medium.components] */
    Sampler source, force[3];
    Sampler pressure, velocity[3], gradient[3][3]; /* of the exact solution */
    const PatchFields *patches;                    /* [Block.patch_count] */

    double margin;      /* a length well above the rounding of the block's coordinates */
    double hydrostatic; /* a bound on |ρg·x| over the domain */
} MediumFields;

/* Sets Medium.components and MediumFields.permeability. */
Status medium_load_permeability(const SamplerLoader *loader, Medium *medium, MediumFields *fields,
                                Error *error);

/* The sampler of Kᵢⱼ, or NULL if that entry is 0 by the tensor's kind. */
const Sampler *medium_permeability_entry(const Medium *medium, int i, int j);

/* Whether a cell's permeability might be 0 along some axis, as far as is known without sampling. */
bool medium_may_close(const Medium *medium);

/* Checks the permeability of one slot, given values[component × slot_count + slot], and finds the
 * axes along which it conducts, as in Domain.open. */
Status medium_check_slot(const Medium *medium, const Mesh *mesh, const Piece *piece, int slot,
                         double *values, unsigned *open, Error *error);

/* Sets the exact solution's samplers, and the source and the force where the block gives none. */
Status medium_derive(Pool *pool, const Medium *medium, Bounds bounds, MediumFields *fields,
                     Error *error);

/* Sets *physical to a flag for each of the case's top-level patches: whether some mesh has its
 * name. */
Status patches_find_physical(Pool *pool, const Domain *domain, const bool **physical, Error *error);

/* Sets MediumFields.patches. Refuses a patch that has neither a known name nor `where`.
 * `fields` follows those of the blocks before it in one array. */
Status patches_load(const SamplerLoader *loader, const bool *physical, MediumFields *fields,
                    Error *error);

#endif
