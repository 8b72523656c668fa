/* Telling from a mesh's coordinates how precisely its file held them. */
#ifndef FMSOLVE_MESH_DIGITS_H
#define FMSOLVE_MESH_DIGITS_H

#include "mesh/mesh.h"

/* The value for Mesh.noise of an unstructured mesh as it was read. */
double digits_noise(const Mesh *mesh);

#endif
