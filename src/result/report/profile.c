/* Choosing the interfaces whose flux is shown, and joining them into lines or surfaces. */
#include "result/report/profile.h"

#include "mesh/bounds.h"
#include "result/contacts.h"

enum { SAMPLES_ON_LINE = 900, PIXELS_ON_SURFACE = 60000, MOST_SURFACES = 3 };

#define SAME_DIRECTION 1e-5 /* the sine of an angle that is just a mesh file's rounding */

typedef struct {
    const Model *model;
    Footprint *footprints;
    int count;
    bool *taken, *members; /* [count] by any profile so far, and by the current one */
    bool inner;            /* no interface joins two blocks */
} Choice;

static int leading_axis(Point normal)
{
    int axis = 0;
    for (int a = 1; a < 3; a++)
        axis = fabs(normal.x[a]) > fabs(normal.x[axis]) + SAME_DIRECTION ? a : axis;
    return axis;
}

static bool are_parallel(const Interface *a, const Interface *b)
{
    return a->flat && b->flat && point_norm(point_cross(a->normal, b->normal)) < SAME_DIRECTION;
}

static bool are_coplanar(const Choice *choice, int first, int second)
{
    const Model *model = choice->model;
    const Interface *a = &model->layout.interfaces[first], *b = &model->layout.interfaces[second];
    const Point apart = point_sub(b->origin, a->origin);
    const double rounding = mesh_rounding(&model->domain.meshes[interface_block(model, first, 0)]);
    const bool aligned = fabs(a->normal.x[leading_axis(a->normal)]) == 1;
    return are_parallel(a, b) &&
           fabs(point_dot(apart, a->normal)) <=
               8 * rounding + (aligned ? 0 : SAME_DIRECTION * point_norm(apart));
}

static bool join_same_blocks(const Model *model, int a, int b)
{
    return interface_block(model, a, 0) == interface_block(model, b, 0) &&
           interface_block(model, a, 1) == interface_block(model, b, 1);
}

/* How much an interface deserves to be shown; −∞ if not at all. Between blocks it goes by size,
 * and among equals by nearness to the middle. */
static double merit(const Choice *choice, int index)
{
    const Interface *interface = &choice->model->layout.interfaces[index];
    const double area = choice->footprints[index].area;
    if (choice->taken[index])
        return -INFINITY;
    if (!choice->inner && !(area > 0 && footprint_joins_blocks(choice->model, index)))
        return -INFINITY;
    const Bounds bounds = choice->model->domain.bounds;
    const Point size = point_sub(bounds.upper, bounds.lower);
    const Point from_middle = point_sub(interface->origin, point_add(bounds.lower, 0.5, size));
    const double remoteness =
        interface->flat ? fabs(point_dot(from_middle, interface->normal)) / point_norm(size) : 1;
    return choice->inner ? -remoteness : area * (1 - 1e-3 * remoteness);
}

static int next_seed(const Choice *choice)
{
    int seed = -1;
    double best = -INFINITY;
    for (int i = 0; i < choice->count; i++) {
        const double own = merit(choice, i);
        if (own > best) {
            best = own;
            seed = i;
        }
    }
    return seed;
}

/* A curved fault is many small flat interfaces, of which a plane holds just a few. */
static bool is_straight(const Choice *choice, int seed)
{
    double on_plane = 0, all = 0;
    for (int i = 0; i < choice->count; i++)
        if (join_same_blocks(choice->model, seed, i)) {
            all += choice->footprints[i].area;
            on_plane += are_coplanar(choice, seed, i) ? choice->footprints[i].area : 0;
        }
    return choice->model->layout.interfaces[seed].flat && (choice->inner || on_plane > 0.15 * all);
}

static bool belongs(const Choice *choice, bool straight, int seed, int index)
{
    if (index == seed || merit(choice, index) == -INFINITY)
        return index == seed;
    if (straight)
        return are_coplanar(choice, seed, index);
    /* Of a curved one, take the part that faces the same way. */
    const Point own = choice->footprints[index].normal, first = choice->footprints[seed].normal;
    const int axis = leading_axis(first);
    return !choice->inner && join_same_blocks(choice->model, seed, index) &&
           own.x[axis] * copysign(1, first.x[axis]) > 0.3;
}

static void gather_members(Choice *choice, int seed, Profile *profile)
{
    const Interface *interfaces = choice->model->layout.interfaces;
    *profile = (Profile){.straight = is_straight(choice, seed)};
    for (int side = 0; side < 2; side++)
        profile->block[side] = interface_block(choice->model, seed, side);
    for (int i = 0; i < choice->count; i++) {
        choice->members[i] = belongs(choice, profile->straight, seed, i);
        /* One cut across each axis stands for all that are parallel to it. */
        choice->taken[i] |= choice->members[i] ||
                            (choice->inner && are_parallel(&interfaces[seed], &interfaces[i]));
    }
}

static void aim_view(const Choice *choice, int seed, Profile *profile)
{
    Bounds bounds = choice->footprints[seed].bounds;
    for (int i = 0; i < choice->count; i++)
        if (choice->members[i] && choice->footprints[i].area > 0) {
            bounds = bounds_join(bounds, choice->footprints[i].bounds);
            profile->interface_count++;
        }
    const Point normal = choice->footprints[seed].normal;
    const int across = leading_axis(normal);
    profile->normal = point_scale(profile->straight ? copysign(1, normal.x[across]) : 1, normal);
    profile->aligned = profile->straight && fabs(normal.x[across]) > 1 - 1e-10;
    profile->view = view_create(bounds, across, PIXELS_ON_SURFACE);
    if (choice->model->domain.dimension == 2) {
        profile->view.size[0] = SAMPLES_ON_LINE;
        profile->view.size[1] = 1;
    }
}

Status profiles_create(Pool *pool, const Results *results, Footprint *footprints,
                       Profiles *profiles, Error *error)
{
    const Model *model = results->model;
    const int count = model->layout.interface_count;
    Choice choice = {model, footprints, count, NEW(pool, bool, count), NEW(pool, bool, count),
                     false};
    TRY(comm_agree(model->comm, pool_status(pool, error), error));
    choice.inner = next_seed(&choice) < 0;
    *profiles = (Profiles){0};
    const int most = model->domain.dimension == 2 ? MAX_PROFILES : MOST_SURFACES;
    for (int round = 0; round < (choice.inner ? model->domain.dimension : most); round++) {
        const int seed = next_seed(&choice);
        if (seed < 0)
            break;
        Profile *profile = &profiles->items[profiles->count];
        gather_members(&choice, seed, profile);
        if (choice.inner)
            TRY(footprints_measure(results, choice.members, footprints, error));
        if (!(footprints[seed].area > 0))
            continue;
        aim_view(&choice, seed, profile);
        TRY(profile_sample(pool, results, choice.members, profile, error));
        profiles->interfaces_shown += profile->interface_count;
        profiles->count++;
    }
    return STATUS_OK;
}
