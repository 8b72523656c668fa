/* The blocks that joints are made from would together take more memory than all else. So whichever
 * thread delivers a group's last side makes its joint at once, and frees them. Only groups that
 * span ranks wait for an exchange. */
#include "solver/joints.h"

#include "base/parallel.h"

#include <stdatomic.h>

typedef struct {
    Locals *locals;
    const Scales *scales;
    JointPlan *plans;      /* by group */
    atomic_int *delivered; /* by group: how many sides have their blocks */
    Joint *joints;
    Pool *joint_pools;  /* by group */
    Pool *side_pools;   /* by Space.first_side */
    LinkBlocks *blocks; /* likewise */
    Sides shared;       /* the blocks of groups that span ranks */
} Workshop;

/* Whether a subdomain is so uniform and so compact that net outflows are constraints enough. */
static bool is_plain(const Model *model, int subdomain)
{
    if (subdomain >= model->layout.piece_count)
        return false;
    const Piece *piece = &model->layout.pieces[subdomain];
    int least = piece->size[0], most = piece->size[0];
    for (int axis = 1; axis < model->domain.dimension; axis++) {
        least = piece->size[axis] < least ? piece->size[axis] : least;
        most = piece->size[axis] > most ? piece->size[axis] : most;
    }
    /* Along an axis with one cell, `contrast` has seen no conductance. */
    return least > 1 && !piece->cells && piece->cell_count == piece->slot_count &&
           most <= 3 * least && model->standing[subdomain].contrast <= 4;
}

static JointPlan plan_joint(const Model *model, const Group *group, PreconditionerKind kind)
{
    const double threshold = 4;
    const int largest_dense = 4000;  /* beyond it, dense algebra costs more than it can save */
    if (group->kind == GROUP_STOKES) /* two levels must still hold the rigid motions */
        return (JointPlan){true, kind == PRECONDITIONER_TWO_LEVEL ? 50 : threshold};

    const bool exact = group->kind == GROUP_EXACT;
    const bool plain = is_plain(model, group->subdomain[0]) && is_plain(model, group->subdomain[1]);
    if (group->size > largest_dense)
        return (JointPlan){.deluxe = !exact};
    if (kind == PRECONDITIONER_TWO_LEVEL)
        return (JointPlan){.deluxe = !exact || !plain};
    if (kind == PRECONDITIONER_AUTO && exact && plain)
        return (JointPlan){0};
    return (JointPlan){!exact, threshold};
}

static int64_t blocks_length(const Workshop *shop, int group)
{
    const JointPlan plan = shop->plans[group];
    const int64_t size = shop->locals->space->groups[group].size;
    return size * size * (plan.threshold > 0 ? 2 : plan.deluxe);
}

static LinkBlocks view_blocks(const Workshop *shop, int group, double *values)
{
    const int size = shop->locals->space->groups[group].size;
    LinkBlocks blocks = {0};
    if (blocks_length(shop, group) > 0)
        blocks.s = dense_view(values, size, size);
    if (shop->plans[group].threshold > 0)
        blocks.h = dense_view(values + (int64_t)size * size, size, size);
    return blocks;
}

static Status make_joint(Workshop *shop, int group, Error *error)
{
    const int *first_side = shop->locals->space->first_side;
    const Status status =
        joint_create(&shop->joint_pools[group], shop->scales, group, shop->plans[group],
                     shop->blocks + first_side[group], &shop->joints[group], error);
    for (int side = first_side[group]; side < first_side[group + 1]; side++)
        pool_free(&shop->side_pools[side]);
    return status;
}

static Status provide_blocks(Workshop *shop, const Coupling *coupling, LinkBlocks *blocks,
                             Error *error)
{
    const Space *space = shop->locals->space;
    for (int l = 0; l < coupling->link_count; l++) {
        const int group = coupling->links[l].group;
        const int side = space->first_side[group] + coupling->links[l].side;
        if (!space_shares(space, group)) {
            double *values = NEW(&shop->side_pools[side], double, blocks_length(shop, group));
            TRY(pool_status(&shop->side_pools[side], error));
            shop->blocks[side] = view_blocks(shop, group, values);
        }
        blocks[l] = shop->blocks[side];
    }
    return STATUS_OK;
}

static Status work_on_batch(void *context, int64_t index, Error *error)
{
    SCRATCH(scratch);
    Workshop *shop = context;
    Batch *batch = &shop->locals->batches[index];
    BatchRequest request = {shop->scales, shop->locals->analyses, .dirichlet = true};
    for (int m = 0; m < batch->count; m++) {
        const Coupling *coupling = batch->member[m]->coupling;
        LinkBlocks *blocks = NEW(&scratch, LinkBlocks, coupling->link_count);
        TRY(pool_status(&scratch, error));
        TRY(provide_blocks(shop, coupling, blocks, error));
        request.blocks[m] = blocks;
    }
    TRY(batch->kind->factor(batch, &request, error));

    for (int m = 0; m < batch->count; m++) {
        const Coupling *coupling = batch->member[m]->coupling;
        for (int l = 0; l < coupling->link_count; l++) {
            const int group = coupling->links[l].group;
            const int delivered = atomic_fetch_add(&shop->delivered[group], 1) + 1;
            if (delivered == shop->locals->space->groups[group].side_count)
                TRY(make_joint(shop, group, error));
        }
    }
    return STATUS_OK;
}

static Status work_on_shared(void *context, int64_t index, Error *error)
{
    Workshop *shop = context;
    const int group = shop->locals->space->held[index];
    return space_shares(shop->locals->space, group) ? make_joint(shop, group, error) : STATUS_OK;
}

static Status open_workshop(Pool *pool, Pool *scratch, PreconditionerKind kind, Workshop *shop,
                            Error *error)
{
    const Space *space = shop->locals->space;
    const int groups = space->model->skeleton.group_count;
    shop->joints = NEW(pool, Joint, groups);
    shop->joint_pools = pool_children(pool, groups);
    TRY(pool_status(pool, error));
    shop->plans = NEW(scratch, JointPlan, groups);
    shop->delivered = NEW(scratch, atomic_int, groups);
    shop->side_pools = pool_children(scratch, space->first_side[groups]);
    shop->blocks = NEW(scratch, LinkBlocks, space->first_side[groups]);
    int64_t *length = NEW(scratch, int64_t, groups);
    TRY(pool_status(scratch, error));

    for (int i = 0; i < space->held_count; i++) {
        const int g = space->held[i];
        shop->plans[g] = plan_joint(space->model, &space->groups[g], kind);
        length[g] = space_shares(space, g) ? blocks_length(shop, g) : 0;
    }
    TRY(sides_create(scratch, space, length, &shop->shared, error));
    for (int i = 0; i < space->held_count; i++) {
        const int g = space->held[i];
        for (int side = 0; length[g] > 0 && side < space->groups[g].side_count; side++)
            shop->blocks[space->first_side[g] + side] =
                view_blocks(shop, g, sides_at(&shop->shared, g, side));
    }
    return STATUS_OK;
}

Status joints_create(Pool *pool, Locals *locals, const Scales *scales, PreconditionerKind kind,
                     Joint **joints, bool *adaptive, Error *error)
{
    SCRATCH(scratch);
    const Space *space = locals->space;
    const Comm *comm = space->model->comm;
    Workshop shop = {.locals = locals, .scales = scales};
    TRY(comm_agree(comm, open_workshop(pool, &scratch, kind, &shop, error), error));
    TRY(comm_agree(comm, parallel_for(locals->count, work_on_batch, &shop, error), error));
    sides_exchange(&shop.shared);
    TRY(comm_agree(comm, parallel_for(space->held_count, work_on_shared, &shop, error), error));

    uint8_t searched = 0;
    for (int i = 0; i < space->held_count; i++)
        searched |= shop.plans[space->held[i]].threshold > 0;
    comm_or(comm, &searched, 1);
    *adaptive = searched;
    *joints = shop.joints;
    return STATUS_OK;
}
