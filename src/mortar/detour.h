/* Detours: flows that enter a straddling face from one interface and leave it through another.
 *
 * They cancel at the face's ports, so its subdomain would pass them without resistance. One face of
 * a tight caprock would then lead water around a sealing fault. So each part p of such a face adds
 * the energy r A ‖uₚ − u‖², where r is the face's resistance, A the area of all its parts, uₚ the
 * flux on the part, and u the face's own. For constant fluxes that gives each part the resistance
 * that it would have as a face. A flux that the face can represent has no detours. */
#ifndef FMSOLVE_MORTAR_DETOUR_H
#define FMSOLVE_MORTAR_DETOUR_H

#include "mortar/coupling.h"

/* One interface's part of a face. */
typedef struct {
    int first_port, port_count; /* the face's */
    int from, to;               /* the coupling's unknowns that belong to the interface */
    const double *gram;         /* of the face's shape functions over the part */
} FacePart;

/* Sets the detours of a coupling that is otherwise complete. `parts` is reordered. */
Status detours_create(Pool *pool, FacePart *parts, int count, Coupling *coupling, Error *error);

#endif
