#include "subdomain/well.h"

#include <float.h>

typedef struct {
    const Well *well;
    double hydrostatic; /* ρg·x at the datum */
    double potential;   /* that the control prescribes, from the region's level */
    double rate, largest_flow;
} Bore;

/* The default datum is the centre of the highest open cell, where ρg·x is least. */
static double hydrostatic_at_datum(const Coupling *coupling, const Well *well, Point weight)
{
    if (well->has_datum) {
        Point datum = coupling->perforations[0].centre;
        datum.x[2] = well->datum;
        return point_dot(weight, datum);
    }
    double least = INFINITY;
    for (int k = 0; k < coupling->perforation_count; k++)
        least = fmin(least, point_dot(weight, coupling->perforations[k].centre));
    return least;
}

Status well_attach(Subdomain *subdomain, const Well *well, Point weight, Error *error)
{
    Bore *bore = NEW(subdomain->pool, Bore, 1);
    TRY(pool_status(subdomain->pool, error));
    bore->well = well;
    bore->hydrostatic = hydrostatic_at_datum(subdomain->coupling, well, weight);
    subdomain->scheme = &scheme_well;
    subdomain->state = bore;
    subdomain->boundary.anchored = !well->by_rate;
    subdomain->boundary.level = well->by_rate ? 0 : well->target - bore->hydrostatic;
    return STATUS_OK;
}

void well_result(const Subdomain *well, double *rate, double *pressure)
{
    const Bore *bore = well->state;
    *rate = bore->well->by_rate ? bore->well->target : bore->rate;
    *pressure = bore->well->by_rate ? well->constant + (well->level + bore->hydrostatic)
                                    : bore->well->target;
}

/* The principal permeabilities in the horizontal plane, and the cell's widths along them. A cell
 * that is no box aligned with them counts as a square of its mean horizontal section. */
static void horizontal_section(const Cell *cell, const Tensor *k, double principal[2],
                               double width[2])
{
    const Bounds bounds = cell_bounds(cell);
    const Point extent = point_sub(bounds.upper, bounds.lower);
    const double height = shape_info(cell->shape)->dimension == 3 ? extent.x[2] : 1;
    const double area = cell_volume(cell) / height;
    if (k->a[0][1] == 0 && area > (1 - 1e-6) * extent.x[0] * extent.x[1]) {
        for (int axis = 0; axis < 2; axis++) {
            principal[axis] = k->a[axis][axis];
            width[axis] = extent.x[axis];
        }
        return;
    }
    const double mean = (k->a[0][0] + k->a[1][1]) / 2;
    principal[0] = mean + hypot(k->a[0][0] - mean, k->a[0][1]);
    principal[1] = (k->a[0][0] * k->a[1][1] - k->a[0][1] * k->a[0][1]) / principal[0];
    width[0] = width[1] = sqrt(area);
}

/* WI = 2π √(kx ky) length / (μ (ln(r₀/radius) + skin)) */
static Status find_resistance(const Subdomain *subdomain, const Perforation *perforation,
                              const Well *well, double *resistance, Error *error)
{
    Cell cell;
    mesh_cell(subdomain->mesh, perforation->cell, &cell);
    const int slot = layout_slot(subdomain->layout, subdomain->index, perforation->cell);
    const Tensor tensor = subdomain_permeability(subdomain, slot);
    double k[2], width[2];
    horizontal_section(&cell, &tensor, k, width);

    const double stretch = sqrt(sqrt(k[1] / k[0]));
    const double equivalent =
        0.28 * hypot(stretch * width[0], width[1] / stretch) / (stretch + 1 / stretch);
    const double drop = log(equivalent / well->radius) + well->skin;
    if (!(drop > 0))
        return FAIL_INPUT(error, well->where,
                          "well '%s' is too wide for its cell: ln(r0/radius) + skin is %.3g and "
                          "must be positive, where the cell's equivalent radius r0 is %.4g; use "
                          "coarser cells, a smaller radius or a larger skin",
                          well->name, drop, equivalent);
    *resistance = subdomain->medium->viscosity * drop /
                  (2 * M_PI * sqrt(k[0]) * sqrt(k[1]) * perforation->length);
    return STATUS_OK;
}

Status well_find_resistances(Subdomain *subdomain, const Well *wells, Error *error)
{
    const Coupling *coupling = subdomain->coupling;
    double *resistance = NEW(subdomain->pool, double, coupling->perforation_count);
    TRY(pool_status(subdomain->pool, error));
    for (int k = 0; k < coupling->perforation_count; k++) {
        const Perforation *perforation = &coupling->perforations[k];
        TRY(find_resistance(subdomain, perforation, &wells[perforation->well], &resistance[k],
                            error));
    }
    subdomain->well_resistance = resistance;
    return STATUS_OK;
}

static Status prepare(Subdomain *subdomain, Error *error)
{
    Bore *bore = subdomain->state;
    subdomain->contrast = 1;
    subdomain->port_resistance = NEW(subdomain->pool, double, subdomain->coupling->port_count);
    if (bore->well->by_rate) {
        subdomain->supply = bore->well->target;
        subdomain->supply_gross = fabs(bore->well->target);
    } else {
        const double rounding =
            16 * DBL_EPSILON * (fabs(bore->well->target) + fabs(bore->hydrostatic));
        const double potential = subdomain->boundary.level - subdomain->level;
        bore->potential = fabs(potential) > rounding ? potential : 0;
    }
    return pool_status(subdomain->pool, error);
}

/* The bore has no resistance and no unknown: S = 0. */
static Status assemble(const Subdomain *subdomain, Pool *pool, LocalSystem *system, Error *error)
{
    const int ports = subdomain->coupling->port_count;
    *system = (LocalSystem){0};
    TRY(sparse_create(pool, 0, 0, 0, &system->a, error));
    TRY(sparse_create(pool, 0, ports, 0, &system->p, error));
    return sparse_create(pool, ports, ports, 0, &system->r, error);
}

static void start(Subdomain *subdomain, const double *q)
{
    Bore *bore = subdomain->state;
    bore->rate = bore->largest_flow = 0;
    for (int k = 0; k < subdomain->coupling->port_count; k++) {
        bore->rate += q[k];
        bore->largest_flow = fmax(bore->largest_flow, fabs(q[k]));
    }
}

static void trace(const Subdomain *subdomain, double *t)
{
    const Bore *bore = subdomain->state;
    for (int k = 0; k < subdomain->coupling->port_count; k++)
        t[k] = bore->potential;
}

static Balance balance(const Subdomain *subdomain)
{
    const Bore *bore = subdomain->state;
    return (Balance){.residual = bore->well->by_rate ? fabs(bore->rate - bore->well->target) : 0,
                     .flow = bore->largest_flow};
}

/* With no unknowns and no cells, the other functions are never called. */
const Scheme scheme_well = {
    .name = "well",
    .prepare = prepare,
    .assemble = assemble,
    .start = start,
    .trace = trace,
    .balance = balance,
};
