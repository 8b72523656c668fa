/* The coefficients and the matrix of the two-point scheme. */
#include "subdomain/tpfa.h"

#include "base/dissection.h"

#include <limits.h>

enum {
    STRETCH = 128,
    LEAST_DISSECTED = 5000 /* smaller pieces do better to share an analysis */
};

double tpfa_volume(const Tpfa *grid, int slot)
{
    int at[3];
    tpfa_split_slot(grid, slot, at);
    return tpfa_width(grid, 0, at[0]) * tpfa_width(grid, 1, at[1]) * tpfa_width(grid, 2, at[2]);
}

TpfaFace tpfa_surface_face(const Tpfa *grid, int slot, int side)
{
    int at[3];
    tpfa_split_slot(grid, slot, at);
    const int axis = side / 2, upper = side % 2;
    const int face = tpfa_face(grid, axis, at[0], at[1], at[2]) + upper * grid->stride[axis];
    return (TpfaFace){slot, 2 * face + upper};
}

static double half_resistance(const Tpfa *grid, int slot, int axis)
{
    int at[3];
    tpfa_split_slot(grid, slot, at);
    return grid->viscosity * tpfa_width(grid, axis, at[axis]) /
           (2 * grid->permeability[axis][slot] * tpfa_area(grid, axis, at));
}

/* Between `count` cells of the row (j, k), from i on, and their upper neighbours along an axis. */
static void conductances(const Tpfa *grid, int axis, const int at[3], int count,
                         double *restrict values)
{
    const double *x = grid->nodes[0] + at[0];
    const double *below =
        grid->permeability[axis] + at[0] + at[1] * grid->stride[1] + at[2] * grid->stride[2];
    const double *above = below + grid->stride[axis];
    const double dy = tpfa_width(grid, 1, at[1]), dz = tpfa_width(grid, 2, at[2]);
    if (axis == 0) {
        const double scale = 2 * dy * dz / grid->viscosity;
        for (int i = 0; i < count; i++)
            values[i] = scale / ((x[i + 1] - x[i]) / below[i] + (x[i + 2] - x[i + 1]) / above[i]);
        return;
    }
    const double scale = 2 * (axis == 1 ? dz : dy) / grid->viscosity;
    const double near = axis == 1 ? dy : dz, far = tpfa_width(grid, axis, at[axis] + 1);
    for (int i = 0; i < count; i++)
        values[i] = scale * (x[i + 1] - x[i]) / (near / below[i] + far / above[i]);
}

static void sweep_row(const Tpfa *grid, int axis, int j, int k, TpfaVisitor *visit, void *context)
{
    const int length = grid->size[0] - (axis == 0);
    double conductance[STRETCH];
    for (int i = 0; i < length; i += STRETCH) {
        const int count = length - i < STRETCH ? length - i : STRETCH;
        conductances(grid, axis, (int[]){i, j, k}, count, conductance);
        visit(context, axis, i + j * grid->stride[1] + k * grid->stride[2],
              tpfa_face(grid, axis, i, j, k) + grid->stride[axis], count, conductance);
    }
}

void tpfa_sweep(const Tpfa *grid, TpfaVisitor *visit, void *context)
{
    for (int axis = 0; axis < grid->dimension; axis++)
        for (int k = 0; k < grid->size[2] - (axis == 2); k++)
            for (int j = 0; j < grid->size[1] - (axis == 1); j++)
                sweep_row(grid, axis, j, k, visit, context);
}

static Status describe_grid(const Subdomain *subdomain, Tpfa *grid, Error *error)
{
    const Piece *piece = subdomain->piece;
    const Medium *medium = subdomain->medium;
    grid->dimension = medium->dimension;
    grid->viscosity = medium->viscosity;
    int64_t faces = 0;
    for (int axis = 0; axis < 3; axis++) {
        grid->size[axis] = piece->size[axis];
        grid->stride[axis] = axis == 0 ? 1 : grid->stride[axis - 1] * piece->size[axis - 1];
        grid->nodes[axis] = subdomain->mesh->nodes[axis] + piece->first[axis];
        if (axis < grid->dimension) {
            const int64_t component = medium->components == 1 ? 0 : axis;
            grid->permeability[axis] = subdomain->permeability + component * piece->slot_count;
            faces += (int64_t)piece->slot_count + piece->slot_count / piece->size[axis];
        }
        if (faces > INT_MAX / 2)
            return FAIL_INPUT(error, medium->block->where,
                              "a subdomain of %d cells is too large; split the block further",
                              piece->slot_count);
        grid->flow_start[axis + 1] = (int)faces;
    }
    return STATUS_OK;
}

static Status prepare_ports(Subdomain *subdomain, Tpfa *grid, Error *error)
{
    const Coupling *coupling = subdomain->coupling;
    TpfaFace *ports = NEW(subdomain->pool, TpfaFace, coupling->port_count);
    double *resistance = NEW(subdomain->pool, double, coupling->port_count);
    TRY(pool_status(subdomain->pool, error));
    for (int k = 0; k < coupling->facet_count; k++) {
        const Facet facet = coupling->facets[k];
        const int slot = layout_slot(subdomain->layout, subdomain->index, facet.cell);
        ports[k] = tpfa_surface_face(grid, slot, facet.side);
        resistance[k] = half_resistance(grid, slot, facet.side / 2);
    }
    for (int k = 0; k < coupling->perforation_count; k++) {
        const int port = coupling->facet_count + k;
        ports[port].slot =
            layout_slot(subdomain->layout, subdomain->index, coupling->perforations[k].cell);
        resistance[port] = subdomain->well_resistance[k];
    }
    grid->ports = ports;
    subdomain->port_resistance = resistance;
    return STATUS_OK;
}

static Status prepare_outer(const Subdomain *subdomain, const Tpfa *grid, const BoundaryFace *face,
                            TpfaOuter *outer, Error *error)
{
    const Facet facet = face->outer.facet;
    const int slot = layout_slot(subdomain->layout, subdomain->index, facet.cell);
    outer->at = tpfa_surface_face(grid, slot, facet.side);
    if (face->condition == CONDITION_WALL)
        return STATUS_OK;

    SCRATCH(scratch);
    FaceData data;
    TRY(subdomain_sample_face(&scratch, subdomain, face, &data, error));
    const bool leaks = face->condition == CONDITION_LEAKAGE;
    double total = 0, integral = 0;
    for (int i = 0; i < data.count; i++) {
        const double weight = data.weight[i] * (leaks ? data.coefficient[i] : 1);
        total += weight;
        integral += weight * data.value[i];
    }
    if (face->condition == CONDITION_FLUX) {
        outer->prescribed = integral;
    } else if (total > 0) {
        const double resistance = half_resistance(grid, slot, facet.side / 2);
        outer->conductance = 1 / (resistance + (leaks ? 1 / total : 0));
        outer->potential = integral / total;
    }
    return STATUS_OK;
}

static Status prepare_supply(Subdomain *subdomain, Tpfa *grid, Error *error)
{
    TRY(subdomain_integrate_source(subdomain, &grid->source, error));
    for (int i = 0; i < subdomain->boundary.count; i++) {
        TRY(prepare_outer(subdomain, grid, &subdomain->boundary.faces[i], &grid->outer[i], error));
        subdomain->supply -= grid->outer[i].prescribed;
        subdomain->supply_gross += fabs(grid->outer[i].prescribed);
    }
    return STATUS_OK;
}

static double piece_volume(const Subdomain *subdomain, const Tpfa *grid)
{
    if (subdomain->piece->cell_count == subdomain->slot_count) {
        double volume = 1;
        for (int axis = 0; axis < 3; axis++)
            volume *= grid->nodes[axis][grid->size[axis]] - grid->nodes[axis][0];
        return volume;
    }
    double volume = 0;
    for (int slot = 0; slot < subdomain->slot_count; slot++)
        if (layout_cell(subdomain->layout, subdomain->index, slot) >= 0)
            volume += tpfa_volume(grid, slot);
    return volume;
}

static void widen_range(void *context, int axis, int slot, int face, int count,
                        const double *conductance)
{
    (void)axis, (void)slot, (void)face;
    double *range = context, least = range[0], most = range[1];
    for (int i = 0; i < count; i++) {
        least = conductance[i] < least ? conductance[i] : least;
        most = conductance[i] > most ? conductance[i] : most;
    }
    range[0] = least;
    range[1] = most;
}

Status tpfa_prepare(Subdomain *subdomain, Error *error)
{
    Pool *pool = subdomain->pool;
    Tpfa *grid = NEW(pool, Tpfa, 1);
    TRY(pool_status(pool, error));
    TRY(describe_grid(subdomain, grid, error));
    grid->outer = NEW(pool, TpfaOuter, subdomain->boundary.count);
    grid->potential = NEW(pool, double, subdomain->slot_count);
    grid->flow = NEW(pool, double, grid->flow_start[3]);
    grid->perforation_flow = NEW(pool, double, subdomain->coupling->perforation_count);
    TRY(pool_status(pool, error));
    TRY(prepare_ports(subdomain, grid, error));
    TRY(prepare_supply(subdomain, grid, error));

    double range[2] = {INFINITY, 0};
    tpfa_sweep(grid, widen_range, range);
    subdomain->contrast = range[1] > 0 ? range[1] / range[0] : 1;
    subdomain->volume = piece_volume(subdomain, grid);
    subdomain->unknowns = subdomain->slot_count;
    subdomain->state = grid;
    return STATUS_OK;
}

typedef struct {
    const Tpfa *grid;
    double *diagonal, *upward[3]; /* [slot_count] each */
} Stencil;

static void add_to_stencil(void *context, int axis, int slot, int face, int count,
                           const double *conductance)
{
    (void)face;
    const Stencil *stencil = context;
    for (int i = 0; i < count; i++) {
        stencil->upward[axis][slot + i] = conductance[i];
        stencil->diagonal[slot + i] += conductance[i];
    }
    for (int i = 0; i < count; i++)
        stencil->diagonal[slot + stencil->grid->stride[axis] + i] += conductance[i];
}

/* Writes the lower triangle, and grounds the best connected cell. */
static void fill_matrix(const Stencil *stencil, LocalSystem *system)
{
    Sparse *a = &system->a;
    int next = 0;
    for (int slot = 0; slot < a->columns; slot++) {
        const double diagonal = stencil->diagonal[slot];
        if (diagonal > system->ground_value) {
            system->ground = slot;
            system->ground_value = diagonal;
        }
        a->start[slot] = next;
        a->row[next] = slot;
        a->value[next++] = diagonal > 0 || a->columns == 1 ? diagonal : 1; /* 1 in an empty slot */
        for (int axis = 0; axis < stencil->grid->dimension; axis++) {
            if (stencil->upward[axis][slot] > 0) {
                a->row[next] = slot + stencil->grid->stride[axis];
                a->value[next++] = -stencil->upward[axis][slot];
            }
        }
    }
    a->start[a->columns] = next;
}

static Status assemble_ports(const Subdomain *subdomain, Pool *pool, LocalSystem *system,
                             Error *error)
{
    const Tpfa *grid = subdomain->state;
    const int count = subdomain->coupling->port_count;
    TRY(sparse_create(pool, subdomain->slot_count, count, count, &system->p, error));
    TRY(sparse_create(pool, count, count, count, &system->r, error));
    for (int k = 0; k < count; k++) {
        system->p.start[k + 1] = system->r.start[k + 1] = k + 1;
        system->p.row[k] = grid->ports[k].slot;
        system->p.value[k] = 1;
        system->r.row[k] = k;
        system->r.value[k] = subdomain->port_resistance[k];
    }
    if (system->ground_value == 0) /* a single cell */
        system->ground_value = count > 0 ? 1 / subdomain->port_resistance[0] : 1;
    return STATUS_OK;
}

Status tpfa_assemble(const Subdomain *subdomain, Pool *pool, LocalSystem *system, Error *error)
{
    SCRATCH(scratch);
    const Tpfa *grid = subdomain->state;
    const int count = subdomain->slot_count;
    Stencil stencil = {.grid = grid, .diagonal = NEW(&scratch, double, count)};
    for (int axis = 0; axis < grid->dimension; axis++)
        stencil.upward[axis] = NEW(&scratch, double, count);
    TRY(pool_status(&scratch, error));
    tpfa_sweep(grid, add_to_stencil, &stencil);
    for (int i = 0; i < subdomain->boundary.count; i++)
        stencil.diagonal[grid->outer[i].at.slot] += grid->outer[i].conductance;

    *system = (LocalSystem){0};
    TRY(sparse_create(pool, count, count, (int64_t)(grid->dimension + 1) * count, &system->a,
                      error));
    fill_matrix(&stencil, system);
    if (count >= LEAST_DISSECTED && subdomain->piece->cell_count > 0.9 * count) {
        int *order = NEW(pool, int, count);
        TRY(pool_status(pool, error));
        TRY(dissection_order(grid->size, order, error));
        system->order = order;
    }
    return assemble_ports(subdomain, pool, system, error);
}
