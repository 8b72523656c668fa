#include "solver/sides.h"

#include "base/dense.h"

#include <string.h>

/* One side's array on its way to another rank. */
typedef struct Parcel {
    int rank;
    int64_t from, to, length; /* `to` counts from the start of that rank's message */
} Parcel;

typedef struct {
    Parcel *parcels;
    int64_t parcel_count, capacity;
    int64_t *sent, *received; /* [ranks] lengths */
} Routes;

static int side_owner(const Space *space, int group, int side)
{
    return space->model->owner[space->groups[group].subdomain[side]];
}

static int64_t side_length(const Space *space, const int64_t *length, int group)
{
    return length ? length[group] : space->groups[group].size;
}

static bool first_on_its_rank(const Space *space, int group, int side)
{
    for (int other = 0; other < side; other++)
        if (side_owner(space, group, other) == side_owner(space, group, side))
            return false;
    return true;
}

/* A message lists its sides by group and then by side, which both of its ends can work out. The
 * start of another rank's side is left as an offset in that rank's message. */
static void route_group(Pool *pool, const Space *space, int g, int64_t length, int64_t *start,
                        Routes *routes)
{
    const int count = space->groups[g].side_count;
    for (int side = 0; side < count; side++) {
        if (!space_owns(space, g, side)) {
            start[side] = routes->received[side_owner(space, g, side)];
            routes->received[side_owner(space, g, side)] += length;
            continue;
        }
        for (int other = 0; other < count; other++) {
            if (space_owns(space, g, other) || !first_on_its_rank(space, g, other))
                continue;
            const int rank = side_owner(space, g, other);
            routes->parcels = pool_reserve(pool, routes->parcels, &routes->capacity,
                                           routes->parcel_count + 1, sizeof(Parcel));
            if (!routes->parcels)
                return;
            routes->parcels[routes->parcel_count++] =
                (Parcel){rank, start[side], routes->sent[rank], length};
            routes->sent[rank] += length;
        }
    }
}

/* Places the messages behind the `own` values of this rank's sides: what is received and
 * then what is sent, rank by rank. Turns the lengths in `routes` into offsets. */
static Status place_messages(Pool *pool, int64_t own, Routes *routes, Sides *sides, Error *error)
{
    const int ranks = comm_size(sides->space->model->comm);
    int64_t total = own;
    for (int rank = 0; rank < ranks; rank++)
        total += routes->received[rank] + routes->sent[rank];
    sides->values = NEW(pool, double, total);
    sides->messages = NEW(pool, Message, ranks);
    TRY(pool_status(pool, error));
    for (int rank = 0; rank < ranks; rank++) {
        const int64_t received = routes->received[rank], sent = routes->sent[rank];
        if (received + sent > 0)
            sides->messages[sides->message_count++] = (Message){
                rank, sides->values + own + received, sides->values + own, sent, received};
        routes->received[rank] = own;
        routes->sent[rank] = own + received;
        own += received + sent;
    }
    return STATUS_OK;
}

Status sides_create(Pool *pool, const Space *space, const int64_t *length, Sides *sides,
                    Error *error)
{
    const Model *model = space->model;
    int64_t *start = NEW(pool, int64_t, space->first_side[model->skeleton.group_count]);
    Routes routes = {.sent = NEW(pool, int64_t, comm_size(model->comm)),
                     .received = NEW(pool, int64_t, comm_size(model->comm))};
    TRY(pool_status(pool, error));
    *sides = (Sides){.space = space, .start = start};

    int64_t own = 0;
    for (int i = 0; i < model->owned_count; i++) {
        const Coupling *coupling = model->owned[i].coupling;
        for (int l = 0; l < coupling->link_count; l++) {
            start[space->first_side[coupling->links[l].group] + coupling->links[l].side] = own;
            own += side_length(space, length, coupling->links[l].group);
        }
    }
    for (int i = 0; i < space->held_count; i++) {
        const int g = space->held[i];
        route_group(pool, space, g, side_length(space, length, g), start + space->first_side[g],
                    &routes);
    }
    TRY(place_messages(pool, own, &routes, sides, error));

    for (int i = 0; i < space->held_count; i++) {
        const int g = space->held[i];
        for (int side = 0; side < space->groups[g].side_count; side++)
            if (!space_owns(space, g, side))
                start[space->first_side[g] + side] += routes.received[side_owner(space, g, side)];
    }
    for (int64_t i = 0; i < routes.parcel_count; i++)
        routes.parcels[i].to += routes.sent[routes.parcels[i].rank];
    sides->parcels = routes.parcels;
    sides->parcel_count = routes.parcel_count;
    return STATUS_OK;
}

double *sides_of(const Sides *sides, const Subdomain *subdomain)
{
    const Coupling *coupling = subdomain->coupling;
    if (coupling->link_count == 0)
        return sides->values;
    return sides_at(sides, coupling->links[0].group, coupling->links[0].side);
}

void sides_exchange(const Sides *sides)
{
    for (int64_t i = 0; i < sides->parcel_count; i++) {
        const Parcel *parcel = &sides->parcels[i];
        memcpy(sides->values + parcel->to, sides->values + parcel->from,
               (size_t)parcel->length * sizeof(double));
    }
    comm_exchange(sides->space->model->comm, sides->messages, sides->message_count);
}

typedef struct {
    const Sides *sides;
    double *sum;
} Summation;

static void sum_group(void *context, int g)
{
    const Summation *summation = context;
    const Group *group = &summation->sides->space->groups[g];
    double *sum = summation->sum + group->first;
    memcpy(sum, sides_at(summation->sides, g, 0), (size_t)group->size * sizeof *sum);
    for (int side = 1; side < group->side_count; side++)
        vector_add(group->size, 1, sides_at(summation->sides, g, side), sum);
}

void sides_sum(const Sides *sides, double *sum)
{
    sides_exchange(sides);
    space_each(sides->space, sum_group, &(Summation){sides, sum});
}
