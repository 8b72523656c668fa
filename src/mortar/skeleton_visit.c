/* Reading the mortars of a finished skeleton. */
#include "mortar/glue.h"
#include "mortar/web.h"

#include <string.h>

MortarFacts skeleton_facts(const Skeleton *skeleton, int interface)
{
    const Glue *glue = &skeleton->spaces->glues[interface];
    if (!glue->bridge)
        return glue->group < 0 ? web_facts(skeleton->spaces->web, interface) : glue->facts;
    MortarFacts facts = skeleton->spaces->glues[glue->bridge->interfaces[0]].facts;
    if (glue->bridge->interfaces[0] != interface)
        facts.cells = facts.unknowns = 0;
    return facts;
}

Status skeleton_complete(const Skeleton *skeleton, const int *owner, const Comm *comm,
                         double *mortar, Error *error)
{
    for (int i = 0; i < skeleton->spaces->bridge_count && comm_size(comm) > 1; i++) {
        SCRATCH(scratch);
        const Bridge *bridge = &skeleton->spaces->bridges[i];
        double *values = NEW(&scratch, double, bridge->size), *next = values;
        TRY(comm_agree(comm, pool_status(&scratch, error), error));
        const Group *end = bridge->groups + bridge->group_count;
        for (const Group *group = bridge->groups; group < end; next += group++->size)
            if (owner[group->subdomain[0]] == comm_rank(comm))
                memcpy(next, mortar + group->first, (size_t)group->size * sizeof *next);
        comm_sum(comm, values, bridge->size);
        next = values;
        for (const Group *group = bridge->groups; group < end; next += group++->size)
            memcpy(mortar + group->first, next, (size_t)group->size * sizeof *next);
    }
    return STATUS_OK;
}

Status skeleton_visit(const Skeleton *skeleton, int interface, const double *mortar,
                      TileVisitor *visit, void *context, Error *error)
{
    const Glue *glue = &skeleton->spaces->glues[interface];
    if (glue->group >= 0)
        return glue_visit(skeleton->layout, interface, glue,
                          mortar + skeleton->groups[glue->group].first, visit, context, error);
    if (!glue->bridge)
        return web_visit(skeleton->spaces->web, interface,
                         skeleton->groups + skeleton->spaces->first_web_group, mortar, visit,
                         context, error);
    if (glue->bridge->interfaces[0] != interface)
        return STATUS_OK;
    SCRATCH(scratch);
    double *unknowns = NEW(&scratch, double, glue->bridge->size);
    TRY(pool_status(&scratch, error));
    bridge_gather(glue->bridge, mortar, unknowns);
    return glue_visit(skeleton->layout, interface, glue, unknowns, visit, context, error);
}
