/* Gives the names of patches their meaning, and loads their values. */
#include "base/suggest.h"
#include "subdomain/medium_fields.h"

#include <string.h>

static int find_name(const char *const *names, int count, const char *name)
{
    for (int i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

Status patches_find_physical(Pool *pool, const Domain *domain, const bool **physical, Error *error)
{
    const Case *problem = domain->problem;
    bool *found = NEW(pool, bool, problem->patch_count);
    TRY(pool_status(pool, error));
    for (int p = 0; p < problem->patch_count; p++) {
        const Patch *patch = &problem->patches[p];
        for (int b = 0; !patch->in_block && !found[p] && b < problem->block_count; b++) {
            const Mesh *mesh = &domain->meshes[b];
            found[p] = find_name(mesh->names, mesh->name_count, patch->name) >= 0;
        }
    }
    *physical = found;
    return STATUS_OK;
}

/* A message lists no more names than these, though any may be suggested. */
enum { LISTED_NAMES = 24, MAX_KNOWN_NAMES = 1024 };

/* The names that a patch could have had without `where`. */
static int known_names(const SamplerLoader *loader, const Patch *patch, const char **names)
{
    static const char *const sides[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    const Domain *domain = loader->domain;
    int count = 0;
    for (; count < 2 * domain->dimension; count++)
        names[count] = sides[count];
    names[count++] = "default";
    for (int b = 0; b < domain->problem->block_count; b++) {
        const Mesh *mesh = &domain->meshes[b];
        if (patch->in_block && b != loader->block)
            continue;
        for (int n = 0; n < mesh->name_count && count < MAX_KNOWN_NAMES; n++)
            if (find_name(names, count, mesh->names[n]) < 0)
                names[count++] = mesh->names[n];
    }
    return count;
}

static Status refuse_name(const SamplerLoader *loader, const Patch *patch, Error *error)
{
    SCRATCH(scratch);
    const char *names[MAX_KNOWN_NAMES], *list = "";
    const int count = known_names(loader, patch, names);
    for (int i = 0; list && i < count && i < LISTED_NAMES; i++)
        list = pool_format(&scratch, "%s%s%s", list, i > 0 ? ", " : "", names[i]);
    const char *nearest = suggest(patch->name, names, count);
    const char *hint = nearest ? pool_format(&scratch, " (did you mean '%s'?)", nearest) : "";
    TRY(pool_status(&scratch, error));
    return FAIL_INPUT(error, patch->where,
                      "the patch '%s' is neither a side nor a physical name of a mesh's "
                      "boundary%s; select its faces with 'where', or use one of: %s%s",
                      patch->name, hint, list, count > LISTED_NAMES ? ", ..." : "");
}

static Status load_values(const SamplerLoader *loader, const Patch *patch, PatchFields *fields,
                          Error *error)
{
    static const char *const names[] = {[CONDITION_WALL] = "the wall",
                                        [CONDITION_PRESSURE] = "the boundary pressure",
                                        [CONDITION_FLUX] = "the boundary flux",
                                        [CONDITION_LEAKAGE] = "the leakage pressure",
                                        [CONDITION_VELOCITY] = "the boundary velocity",
                                        [CONDITION_TRACTION] = "the boundary traction"};
    const char *name = names[patch->condition];
    TRY(sampler_load(loader, &patch->value, RASTER_PLAIN, 0, name, &fields->value, error));
    TRY(sampler_load(loader, &patch->coefficient, RASTER_PLAIN, 0, "the leakage coefficient",
                     &fields->coefficient, error));
    return sampler_load_vector(loader, &patch->vector, name, fields->vector, error);
}

static bool reads_a_file(const Patch *patch)
{
    const Field *items = patch->vector.item;
    return patch->value.file || patch->coefficient.file || items[0].file || items[1].file ||
           items[2].file;
}

/* Thousands of box blocks may have the same long list of patches. */
static bool same_as_previous(const Block *block)
{
    if (block->patches != block[-1].patches || block->mesh || block[-1].mesh)
        return false;
    for (int p = 0; p < block->patch_count; p++)
        if (reads_a_file(&block->patches[p]))
            return false;
    return true;
}

Status patches_load(const SamplerLoader *loader, const bool *physical, MediumFields *fields,
                    Error *error)
{
    const Block *block = &loader->domain->problem->blocks[loader->block];
    if (loader->block > 0 && same_as_previous(block)) {
        fields->patches = fields[-1].patches;
        return STATUS_OK;
    }
    const Mesh *mesh = &loader->domain->meshes[loader->block];
    PatchFields *patches = NEW(loader->pool, PatchFields, block->patch_count);
    TRY(pool_status(loader->pool, error));
    for (int p = 0; p < block->patch_count; p++) {
        const Patch *patch = &block->patches[p];
        if (patch->kind == PATCH_NAMED) {
            patches[p].name = find_name(mesh->names, mesh->name_count, patch->name);
            patches[p].by_name = patches[p].name >= 0 || physical[patch->index];
            if (!patches[p].by_name && !patch->selects)
                return refuse_name(loader, patch, error);
        }
        TRY(load_values(loader, patch, &patches[p], error));
    }
    fields->patches = patches;
    return STATUS_OK;
}
