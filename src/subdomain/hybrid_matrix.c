/* The local system of the mixed schemes. A multiplier that a pressure fixes keeps a row of the
 * identity. */
#include "subdomain/hybrid.h"

static void add_cell(const Hybrid *hybrid, const HybridCell *cell, Triplets *list, double *diagonal)
{
    double own[MAX_FLOWS];
    hybrid_diagonal(cell, own);
    const double *conductance = cell->conductance;
    for (int i = 0; i < cell->element->flow_count; i++) {
        const int k = cell->place[i] / 2;
        diagonal[k] += own[i];
        for (int j = 0; j < i; j++, conductance++) {
            const int l = cell->place[j] / 2;
            if (hybrid->kinds[k] != FACE_FIXED && hybrid->kinds[l] != FACE_FIXED)
                triplets_add(list, k > l ? k : l, k > l ? l : k, -*conductance);
        }
    }
}

static Status assemble_multipliers(const Subdomain *subdomain, Pool *pool, LocalSystem *system,
                                   Error *error)
{
    SCRATCH(scratch);
    const Hybrid *hybrid = subdomain->state;
    const int count = subdomain->unknowns;
    Triplets list = {.pool = &scratch};
    double *diagonal = NEW(&scratch, double, count);
    TRY(pool_status(&scratch, error));
    for (int slot = 0; slot < subdomain->slot_count; slot++) {
        if (!hybrid_has_cell(hybrid, slot))
            continue;
        const HybridCell cell = hybrid_cell(hybrid, slot);
        add_cell(hybrid, &cell, &list, diagonal);
    }
    for (int i = 0; i < subdomain->boundary.count; i++) {
        const HybridOuter *outer = &hybrid->outer[i];
        for (int k = 0; outer->gram && k < outer->count; k++)
            for (int l = 0; l <= k; l++)
                triplets_add(&list, outer->first + k, outer->first + l,
                             outer->gram[k * outer->count + l]);
    }
    for (int k = 0; k < count; k++) {
        triplets_add(&list, k, k, hybrid->kinds[k] == FACE_FIXED ? 1 : diagonal[k]);
        if (diagonal[k] > system->ground_value) {
            system->ground = k;
            system->ground_value = diagonal[k];
        }
    }
    return sparse_assemble(pool, count, count, &list, &system->a, error);
}

/* A perforation draws on the cell's faces by g, and meets the cell's resistance r, which it shares
 * with the other wells in that cell. */
static Status add_perforations(const Subdomain *subdomain, Triplets *p, Triplets *r, Error *error)
{
    SCRATCH(scratch);
    const Hybrid *hybrid = subdomain->state;
    const int count = subdomain->coupling->port_count;
    int *latest = NEW(&scratch, int, subdomain->slot_count); /* a port of the cell, plus 1 */
    int *earlier = NEW(&scratch, int, count);
    TRY(pool_status(&scratch, error));
    for (int port = hybrid->facet_ports; port < count; port++) {
        const int slot = hybrid->ports[port];
        const HybridCell cell = hybrid_cell(hybrid, slot);
        for (int i = 0; i < cell.element->flow_count; i++)
            if (hybrid->kinds[cell.place[i] / 2] != FACE_FIXED)
                triplets_add(p, cell.place[i] / 2, port, cell.share[i]);
        triplets_add(r, port, port, subdomain->port_resistance[port]);
        earlier[port] = latest[slot] - 1;
        latest[slot] = port + 1;
        for (int other = earlier[port]; other >= 0; other = earlier[other]) {
            triplets_add(r, port, other, *cell.resistance);
            triplets_add(r, other, port, *cell.resistance);
        }
    }
    return STATUS_OK;
}

/* A part of a box grid: the slots from `lower` up to `upper` along each axis. */
typedef struct {
    int lower[3], upper[3];
} Brick;

/* Appends the multipliers that a brick's cells share across one of their sides; with `side` −1,
 * those that they do not share at all. */
static int *list_faces(const Subdomain *subdomain, Brick brick, int side, int *next)
{
    const Hybrid *hybrid = subdomain->state;
    const int *size = subdomain->piece->size;
    for (int k = brick.lower[2]; k < brick.upper[2]; k++)
        for (int j = brick.lower[1]; j < brick.upper[1]; j++)
            for (int i = brick.lower[0]; i < brick.upper[0]; i++) {
                const int slot = i + size[0] * (j + size[1] * k);
                if (!hybrid_has_cell(hybrid, slot))
                    continue;
                const HybridCell cell = hybrid_cell(hybrid, slot);
                for (int f = 0; f < cell.element->flow_count; f++) {
                    const bool shared = hybrid->kinds[cell.place[f] / 2] == FACE_INNER;
                    if (side == (shared ? f / cell.element->per_side : -1))
                        *next++ = cell.place[f] / 2;
                }
            }
    return next;
}

/* Nested dissection. One layer of faces separates the halves of a brick. */
static int *dissect(const Subdomain *subdomain, Brick brick, int *next)
{
    int axis = 0;
    for (int a = 1; a < 3; a++)
        if (brick.upper[a] - brick.lower[a] > brick.upper[axis] - brick.lower[axis])
            axis = a;
    if (brick.upper[axis] - brick.lower[axis] == 1)
        return list_faces(subdomain, brick, -1, next);
    Brick below = brick, above = brick;
    below.upper[axis] = above.lower[axis] = (brick.lower[axis] + brick.upper[axis]) / 2;
    next = dissect(subdomain, above, dissect(subdomain, below, next));
    above.upper[axis] = above.lower[axis] + 1;
    return list_faces(subdomain, above, 2 * axis, next);
}

static Status order_multipliers(const Subdomain *subdomain, Pool *pool, LocalSystem *system,
                                Error *error)
{
    const int *size = subdomain->piece->size;
    int *order = NEW(pool, int, subdomain->unknowns);
    TRY(pool_status(pool, error));
    (void)dissect(subdomain, (Brick){{0}, {size[0], size[1], size[2]}}, order);
    system->order = order;
    return STATUS_OK;
}

Status hybrid_assemble(const Subdomain *subdomain, Pool *pool, LocalSystem *system, Error *error)
{
    SCRATCH(scratch);
    const Hybrid *hybrid = subdomain->state;
    const int count = subdomain->coupling->port_count;
    *system = (LocalSystem){0};
    TRY(assemble_multipliers(subdomain, pool, system, error));
    if (mesh_is_box(subdomain->mesh))
        TRY(order_multipliers(subdomain, pool, system, error));
    Triplets p = {.pool = &scratch}, r = {.pool = &scratch};
    for (int port = 0; port < hybrid->facet_ports; port++)
        triplets_add(&p, hybrid->ports[port], port, 1);
    if (count > hybrid->facet_ports)
        TRY(add_perforations(subdomain, &p, &r, error));
    TRY(sparse_assemble(pool, subdomain->unknowns, count, &p, &system->p, error));
    return sparse_assemble(pool, count, count, &r, &system->r, error);
}
