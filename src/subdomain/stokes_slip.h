/* The Beavers-Joseph-Saffman condition τ·σν = −β τ·u. */
#ifndef FMSOLVE_SUBDOMAIN_STOKES_SLIP_H
#define FMSOLVE_SUBDOMAIN_STOKES_SLIP_H

#include "subdomain/medium.h"

/* A point of a cell's side, moved just inside: a formula may jump on the side itself. */
Point point_just_inside(const Cell *cell, Point point);

/* β as a tensor that acts on the tangents alone, beside rock of permeability `k`. In 3D it is
 * αμ/√(τ·Kτ) along each principal direction τ of K within the interface. */
Tensor slip_friction(const Case *problem, int dimension, const Tensor *k, Point normal);

#endif
