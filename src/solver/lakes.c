#include "solver/lakes.h"

#include "base/graph.h"

enum { WATER, BED, ANCHORS, COLUMNS };

static bool is_fluid(const Model *model, int piece)
{
    return model->problem->blocks[model->layout.pieces[piece].block].physics == PHYSICS_STOKES;
}

/* A Stokes group's first side in free fluid; and whether another lies in rock. */
static int fluid_side(const Model *model, const Group *group, bool *on_bed)
{
    int first = 0;
    *on_bed = false;
    for (int s = group->side_count - 1; s >= 0; s--)
        if (is_fluid(model, group->subdomain[s]))
            first = s;
        else
            *on_bed = true;
    return first;
}

static void join_fluid(const Model *model, int *sets)
{
    for (int i = 0; i < model->layout.interface_count; i++) {
        const int *piece = model->layout.interfaces[i].piece;
        if (is_fluid(model, piece[0]) && is_fluid(model, piece[1]))
            sets_join(sets, piece[0], piece[1]);
    }
}

/* Adds a group's conductance between fluid and rock, or within the fluid, to its lake's sums. */
static void add_group(const Scales *scales, int g, const double *conductance, int *sets,
                      double *sums)
{
    const Model *model = scales->space->model;
    const Group *group = &scales->space->groups[g];
    bool on_bed;
    const int64_t lake = sets_find(sets, group->subdomain[fluid_side(model, group, &on_bed)]);
    for (int s = 0; s < group->side_count; s++) {
        const double *b = sides_at(&scales->outflow, g, s);
        const bool fluid = is_fluid(model, group->subdomain[s]);
        for (int k = 0; k < group->size && fluid != on_bed; k++)
            sums[lake * COLUMNS + (on_bed ? BED : WATER)] +=
                b[k] * conductance[group->first + k] * b[k];
    }
}

Status lakes_temper(const Scales *scales, double *conductance, Error *error)
{
    const double contrast = 1e11;
    const Space *space = scales->space;
    const Model *model = space->model;
    if (!model->restraints)
        return STATUS_OK;
    SCRATCH(scratch);
    const int pieces = model->layout.piece_count;
    int *sets = sets_create(&scratch, pieces);
    double *sums = NEW(&scratch, double, (int64_t)pieces *COLUMNS);
    TRY(comm_agree(model->comm, pool_status(&scratch, error), error));
    join_fluid(model, sets);
    for (int i = 0; i < space->held_count; i++)
        if (space->groups[space->held[i]].kind == GROUP_STOKES &&
            space_counts(space, space->held[i]))
            add_group(scales, space->held[i], conductance, sets, sums);
    comm_sum(model->comm, sums, (int64_t)pieces * COLUMNS);
    for (int p = 0; p < pieces; p++)
        sums[(int64_t)sets_find(sets, p) * COLUMNS + ANCHORS] += !model->standing[p].floating;

    for (int i = 0; i < space->held_count; i++) {
        const Group *group = &space->groups[space->held[i]];
        if (group->kind != GROUP_STOKES)
            continue;
        bool on_bed;
        const int64_t lake = sets_find(sets, group->subdomain[fluid_side(model, group, &on_bed)]);
        const double *sum = sums + lake * COLUMNS;
        if (sum[ANCHORS] > 0 || sum[WATER] <= contrast * sum[BED] || sum[BED] == 0)
            continue;
        /* A power of two does not depend on the order of the sums. */
        const double most = exp2(round(log2(contrast * sum[BED] / sum[WATER])));
        for (int k = 0; k < group->size && !on_bed; k++)
            conductance[group->first + k] *= most;
    }
    return STATUS_OK;
}
