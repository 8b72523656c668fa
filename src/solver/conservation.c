#include "solver/conservation.h"

#include "base/parallel.h"
#include "solver/lakes.h"

/* The geometric mean of the resistances, which gives an unweighted problem its units. */
static double typical_resistance(const Scales *scales)
{
    const Space *space = scales->space;
    double sum[2] = {0, 0};
    for (int i = 0; i < space->held_count; i++) {
        const Group *group = &space->groups[space->held[i]];
        for (int k = 0; k < group->size && space_counts(space, space->held[i]); k++) {
            sum[0] += log2(scales->total[group->first + k]);
            sum[1] += 1;
        }
    }
    comm_sum(space->model->comm, sum, 2);
    return sum[1] > 0 ? exp2(round(sum[0] / sum[1])) : 1;
}

static void add_group(const Conservation *conservation, int g, Triplets *entries)
{
    const Group *group = &conservation->scales->space->groups[g];
    const double *conductance = conservation->conductance + group->first;
    for (int s = 0; s < group->side_count; s++) {
        for (int t = 0; t <= s; t++) {
            const int row = conservation->unknown[group->subdomain[s]];
            const int column = conservation->unknown[group->subdomain[t]];
            if (row < 0 || column < 0)
                continue;
            const double *a = sides_at(&conservation->scales->outflow, g, s);
            const double *b = sides_at(&conservation->scales->outflow, g, t);
            double sum = 0;
            for (int k = 0; k < group->size; k++)
                sum += a[k] * conductance[k] * b[k];
            triplets_add(entries, row, column, sum);
        }
    }
}

Status conservation_create(Pool *pool, const Scales *scales, bool weighted,
                           Conservation *conservation, Error *error)
{
    SCRATCH(scratch);
    const Space *space = scales->space;
    const Model *model = space->model;
    int *unknown = NEW(pool, int, model->subdomain_count);
    double *conductance = NEW(pool, double, space->size);
    TRY(comm_agree(model->comm, pool_status(pool, error), error));
    *conservation =
        (Conservation){.scales = scales, .unknown = unknown, .conductance = conductance};

    int size = 0;
    for (int s = 0; s < model->subdomain_count; s++)
        unknown[s] = model->standing[s].floating ? size++ : -1;
    const double typical = weighted ? 0 : typical_resistance(scales);
    for (int64_t k = 0; k < space->size; k++)
        conductance[k] = 1 / (weighted ? scales->total[k] : typical);
    TRY(lakes_temper(scales, conductance, error));

    Triplets entries = {.pool = &scratch};
    for (int i = 0; i < space->held_count; i++)
        if (space_counts(space, space->held[i]))
            add_group(conservation, space->held[i], &entries);
    return coarse_create(pool, model->comm, size, &entries, "the coarse matrix of S_H",
                         &conservation->coarse, error);
}

/* x += C Bᵀ (B C Bᵀ)⁻¹ (f̄ − B x) for a flux, and x −= Bᵀ (B C Bᵀ)⁻¹ B C x for a jump. */
typedef struct {
    Conservation *conservation;
    double *x;
    bool is_flux, supplied;
} Projection;

static void restrict_subdomain(void *context, int64_t index)
{
    const Projection *projection = context;
    const Conservation *conservation = projection->conservation;
    const Space *space = conservation->scales->space;
    const Subdomain *subdomain = &space->model->owned[index];
    if (conservation->unknown[subdomain->index] < 0)
        return;
    double defect = projection->supplied ? subdomain_net_supply(subdomain, NULL) +
                                               subdomain->source_shift * subdomain->volume
                                         : 0;
    for (int l = 0; l < subdomain->coupling->link_count; l++) {
        const Link *link = &subdomain->coupling->links[l];
        const Group *group = &space->groups[link->group];
        const double *b = sides_at(&conservation->scales->outflow, link->group, link->side);
        const double *x = projection->x + group->first;
        const double *conductance = conservation->conductance + group->first;
        for (int k = 0; k < group->size; k++)
            defect -= projection->is_flux ? b[k] * x[k] : b[k] * conductance[k] * x[k];
    }
    conservation->coarse.vector[conservation->unknown[subdomain->index]] = defect;
}

/* The sides' terms are summed before C scales them, since they nearly cancel in good conductors. */
static void prolong_group(void *context, int g)
{
    enum { STRETCH = 64 };
    const Projection *projection = context;
    const Conservation *conservation = projection->conservation;
    const Group *group = &conservation->scales->space->groups[g];
    for (int first = 0; first < group->size; first += STRETCH) {
        const int count = group->size - first < STRETCH ? group->size - first : STRETCH;
        double change[STRETCH] = {0};
        for (int side = 0; side < group->side_count; side++) {
            const int unknown = conservation->unknown[group->subdomain[side]];
            if (unknown >= 0)
                vector_add(count, conservation->coarse.vector[unknown],
                           sides_at(&conservation->scales->outflow, g, side) + first, change);
        }
        double *x = projection->x + group->first + first;
        const double *conductance = conservation->conductance + group->first + first;
        for (int k = 0; k < count; k++)
            x[k] += projection->is_flux ? conductance[k] * change[k] : change[k];
    }
}

static void project(Projection projection)
{
    Conservation *conservation = projection.conservation;
    const Space *space = conservation->scales->space;
    if (conservation->coarse.size == 0)
        return;
    coarse_clear(&conservation->coarse);
    parallel_each(space->model->owned_count, restrict_subdomain, &projection);
    coarse_solve(&conservation->coarse);
    space_each(space, prolong_group, &projection);
}

void conservation_supply(Conservation *conservation, double *flux)
{
    project((Projection){conservation, flux, .is_flux = true, .supplied = true});
}

void conservation_project(Conservation *conservation, double *flux)
{
    project((Projection){conservation, flux, .is_flux = true});
}

void conservation_level(Conservation *conservation, double *jump, bool keep)
{
    project((Projection){conservation, jump, .is_flux = false});
    const Model *model = conservation->scales->space->model;
    for (int i = 0; keep && i < model->owned_count; i++) {
        const int unknown = conservation->unknown[model->owned[i].index];
        if (unknown >= 0)
            model->owned[i].constant += conservation->coarse.vector[unknown];
    }
}
