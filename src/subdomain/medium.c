#include "mesh/bounds.h"
#include "subdomain/medium_fields.h"

#include <float.h>

static Status load_fields(const SamplerLoader *loader, const bool *physical, Medium *medium,
                          MediumFields *fields, Error *error)
{
    const Block *block = medium->block;
    const Bounds bounds = loader->domain->meshes[loader->block].bounds;
    for (int a = 0; a < medium->dimension; a++) {
        fields->margin = fmax(fields->margin, 64 * DBL_EPSILON * bounds_reach(bounds, a));
        fields->hydrostatic += fabs(medium->weight.x[a]) * bounds_reach(loader->domain->bounds, a);
    }
    TRY(patches_load(loader, physical, fields, error));
    TRY(sampler_load(loader, &block->active, RASTER_ACTIVE, 0, "'active'", &fields->active, error));
    TRY(sampler_load(loader, &block->source, RASTER_PLAIN, 0, "the source", &fields->source,
                     error));
    if (block->physics == PHYSICS_DARCY)
        TRY(medium_load_permeability(loader, medium, fields, error));
    else
        TRY(sampler_load_vector(loader, &block->force, "the force", fields->force, error));
    if (block->exact_pressure)
        TRY(medium_derive(loader->pool, medium, bounds, fields, error));

    medium->has_source = !sampler_is_zero(&fields->source);
    for (int a = 0; a < medium->dimension; a++)
        medium->has_force |= !sampler_is_zero(&fields->force[a]);
    return STATUS_OK;
}

Status media_create(Pool *pool, Pool *files, const Domain *domain, Warnings *warnings,
                    Medium **media, Error *error)
{
    const Case *problem = domain->problem;
    *media = NEW(pool, Medium, problem->block_count);
    MediumFields *fields = NEW(pool, MediumFields, problem->block_count);
    TRY(pool_status(pool, error));
    SCRATCH(scratch);
    const bool *physical;
    TRY(patches_find_physical(&scratch, domain, &physical, error));
    SamplerLoader loader = {.pool = pool, .domain = domain, .warnings = warnings};
    TRY(raster_cache_create(files, &loader.cache, error));
    for (int b = 0; b < problem->block_count; b++) {
        (*media)[b] = (Medium){.block = &problem->blocks[b],
                               .dimension = domain->dimension,
                               .viscosity = problem->viscosity,
                               .weight = point_scale(problem->density, problem->gravity.value),
                               .fields = &fields[b]};
        loader.block = b;
        TRY(load_fields(&loader, physical, &(*media)[b], &fields[b], error));
    }
    return STATUS_OK;
}

Status medium_source(const Medium *medium, const Cell *cell, int count, const Point *points,
                     double *values, Error *error)
{
    return sampler_sample(&medium->fields->source, medium->dimension, cell, count, points, values,
                          error);
}

Status medium_force(const Medium *medium, const Cell *cell, int count, const Point *points,
                    Point *values, Error *error)
{
    return sampler_sample_vector(medium->fields->force, medium->dimension, cell, count, points,
                                 values, error);
}
