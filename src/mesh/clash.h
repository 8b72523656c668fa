/* Blocks that do not fit together: those that overlap, and those that leave thin gaps. */
#ifndef FMSOLVE_MESH_CLASH_H
#define FMSOLVE_MESH_CLASH_H

#include "mesh/contact.h"
#include "mesh/surface.h"

/* Refuses blocks a < b if both are box grids and they overlap. */
Status clash_check_grids(const Contacts *contacts, const Surface *surfaces, int a, int b,
                         Error *error);

/* The same for a contact with a mesh in it, once its misses are known. Two polygons that stand for
 * one curve cut into each other a little; that is left to the warning. */
Status clash_check_meshes(const Contacts *contacts, const Surface *surfaces, const Contact *contact,
                          Error *error);

/* Warns of the misses between faces that are left as walls. */
void clash_warn_of_misses(const Contacts *contacts, Warnings *warnings);

#endif
