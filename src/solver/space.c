#include "solver/space.h"

#include "base/dense.h"
#include "base/parallel.h"

#include <string.h>

Status space_create(Pool *pool, const Model *model, Space *space, Error *error)
{
    const Skeleton *skeleton = &model->skeleton;
    int *held = NEW(pool, int, skeleton->group_count);
    int *first_side = NEW(pool, int, skeleton->group_count + 1);
    *space = (Space){.model = model,
                     .groups = skeleton->groups,
                     .size = skeleton->size,
                     .held = held,
                     .first_side = first_side,
                     .partial = NEW(pool, double, skeleton->group_count)};
    TRY(pool_status(pool, error));
    for (int g = 0; g < skeleton->group_count; g++) {
        first_side[g + 1] = first_side[g] + skeleton->groups[g].side_count;
        if (skeleton->groups[g].size > 0)
            held[space->held_count++] = g;
    }
    return STATUS_OK;
}

bool space_owns(const Space *space, int group, int side)
{
    return space->model->place[space->groups[group].subdomain[side]] >= 0;
}

bool space_counts(const Space *space, int group)
{
    return space_owns(space, group, 0);
}

bool space_shares(const Space *space, int group)
{
    for (int side = 0; side < space->groups[group].side_count; side++)
        if (!space_owns(space, group, side))
            return true;
    return false;
}

enum { GROUPS_PER_TASK = 128 };

typedef struct {
    const Space *space;
    void (*task)(void *context, int group);
    void *context;
} GroupLoop;

static void run_groups(void *context, int64_t index)
{
    const GroupLoop *loop = context;
    const int64_t first = index * GROUPS_PER_TASK;
    for (int64_t i = first; i < first + GROUPS_PER_TASK && i < loop->space->held_count; i++)
        loop->task(loop->context, loop->space->held[i]);
}

void space_each(const Space *space, void (*task)(void *context, int group), void *context)
{
    parallel_each((space->held_count + GROUPS_PER_TASK - 1) / GROUPS_PER_TASK, run_groups,
                  &(GroupLoop){space, task, context});
}

typedef struct {
    const Space *space;
    const double *x, *y;
} Product;

static void multiply_group(void *context, int g)
{
    const Product *product = context;
    const Group *group = &product->space->groups[g];
    product->space->partial[g] =
        space_counts(product->space, g)
            ? vector_dot(group->size, product->x + group->first, product->y + group->first)
            : 0;
}

double space_dot(const Space *space, const double *x, const double *y)
{
    space_each(space, multiply_group, &(Product){space, x, y});
    double sum = 0;
    for (int i = 0; i < space->held_count; i++)
        sum += space->partial[space->held[i]];
    comm_sum(space->model->comm, &sum, 1);
    return sum;
}

typedef struct {
    const Space *space;
    double a, b;
    const double *x;
    double *y;
} Combination;

static void combine_group(void *context, int g)
{
    const Combination c = *(const Combination *)context;
    const Group *group = &c.space->groups[g];
    for (int64_t i = group->first; i < group->first + group->size; i++)
        c.y[i] = c.a * c.x[i] + c.b * c.y[i];
}

void space_combine(const Space *space, double a, const double *x, double b, double *y)
{
    space_each(space, combine_group, &(Combination){space, a, b, x, y});
}

void space_gather(const Space *space, const Subdomain *subdomain, const double *x, double *local)
{
    for (int l = 0; l < subdomain->coupling->link_count; l++) {
        const Link *link = &subdomain->coupling->links[l];
        const Group *group = &space->groups[link->group];
        memcpy(local + link->offset, x + group->first, (size_t)group->size * sizeof *x);
    }
}
