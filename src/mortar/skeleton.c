/* Each source of groups, the Darcy mortars, the wells and then the bridges, appends its own, with
 * their sizes and a Share for each side. The Stokes mortar's groups come last, with one Share for
 * each piece. What follows that knows groups and shares only. */
#include "mortar/skeleton.h"

#include "base/parallel.h"
#include "mortar/glue.h"
#include "mortar/pairs.h"
#include "mortar/twins.h"
#include "mortar/web.h"

typedef struct {
    const SkeletonInput *input;
    Skeleton *skeleton;
    Group *groups;
    Coupling *couplings;
    Glue *glues;
    struct SkeletonSpaces *spaces;

    /* What is needed only until the couplings stand. */
    int *interface;           /* [group_count] that of each Darcy mortar */
    bool *needed;             /* [interface_count] whether this rank builds its mortar */
    Share **shares;           /* [group_count][side_count] */
    Share (*bridge_sides)[2]; /* [bridge_count] */
    Share *web_shares;        /* [subdomain_count], if there is a web */
    Facet **room;             /* [subdomain_count] */
    Pool *transient;          /* one for each thread */
    Pool *lasting;            /* likewise, but part of the skeleton's pool */
    Diagonals diagonals;
} Builder;

static bool owns(const Builder *builder, int subdomain)
{
    return builder->input->owner[subdomain] == comm_rank(builder->input->comm);
}

static bool owns_a_side(const Builder *builder, const Group *group)
{
    for (int s = 0; s < group->side_count; s++)
        if (owns(builder, group->subdomain[s]))
            return true;
    return false;
}

static bool is_darcy(const Layout *layout, int piece)
{
    return layout->domain->problem->blocks[layout->pieces[piece].block].physics == PHYSICS_DARCY;
}

static Group *add_group(Builder *builder, const int *sides, Share *shares)
{
    const int index = builder->skeleton->group_count++;
    builder->shares[index] = shares;
    builder->groups[index] = (Group){.side_count = 2, .subdomain = sides};
    return &builder->groups[index];
}

static Status list_interfaces(Pool *scratch, Builder *builder, Error *error)
{
    const Layout *layout = builder->input->layout;
    Share *shares = NEW(scratch, Share, 2 * (int64_t)layout->interface_count);
    TRY(pool_status(scratch, error));
    for (int i = 0; i < layout->interface_count; i++, shares += 2) {
        const int *piece = layout->interfaces[i].piece;
        const bool alone =
            is_darcy(layout, piece[0]) && is_darcy(layout, piece[1]) && !builder->glues[i].bridge;
        builder->glues[i].group = alone ? builder->skeleton->group_count : -1;
        if (alone) {
            builder->interface[builder->skeleton->group_count] = i;
            add_group(builder, piece, shares);
        }
    }
    return STATUS_OK;
}

static Status build_interface(void *context, int64_t index, Error *error)
{
    Builder *builder = context;
    Glue *glue = &builder->glues[index];
    if (!builder->needed[index])
        return STATUS_OK;
    return glue_create(&builder->transient[parallel_thread()], builder->input->layout, (int)index,
                       glue, builder->shares[glue->group], error);
}

/* Completes an interface's group from its own mortar, or from that of its twin. */
static void take_mortar(Builder *builder, int index, int original)
{
    const Glue *glue = &builder->glues[original];
    Group *group = &builder->groups[index];
    Share *shares = builder->shares[index];
    if (glue->group != index) {
        Glue *own = &builder->glues[builder->interface[index]];
        *own = *glue;
        own->group = index;
        for (int s = 0; s < 2; s++) {
            shares[s] = builder->shares[glue->group][s];
            shares[s].facets = NULL;
        }
    }
    group->size = glue->facts.unknowns;
    group->kind =
        glue->paired && shares[0].q.rows == shares[1].q.rows ? GROUP_EXACT : GROUP_PROJECTED;
    builder->skeleton->unknowns += owns(builder, group->subdomain[0]) ? group->size : 0;
}

/* The first source of groups. Twins copy the same interface on every rank, whoever owns that, so
 * that they agree to the last bit. */
static Status add_darcy_mortars(Pool *scratch, Builder *builder, Error *error)
{
    const Layout *layout = builder->input->layout;
    int *original = NEW(scratch, int, layout->interface_count);
    builder->needed = NEW(scratch, bool, layout->interface_count);
    TRY(list_interfaces(scratch, builder, error));
    TRY(twins_find(layout, original, error));
    for (int g = 0; g < builder->skeleton->group_count; g++)
        builder->needed[original[builder->interface[g]]] |=
            owns_a_side(builder, &builder->groups[g]);
    TRY(parallel_for(layout->interface_count, build_interface, builder, error));
    for (int g = 0; g < builder->skeleton->group_count; g++)
        if (owns_a_side(builder, &builder->groups[g]))
            take_mortar(builder, g, original[builder->interface[g]]);
    return STATUS_OK;
}

/* The end of the run of perforations in one piece that starts at `first`. */
static int end_of_run(const WellPath *path, int first)
{
    int end = first + 1;
    while (end < path->count && path->items[end].piece == path->items[first].piece)
        end++;
    return end;
}

static Status add_well(Pool *pool, Pool *scratch, Builder *builder, int well, Error *error)
{
    const WellPath *path = &builder->input->wells[well];
    for (int first = 0; first < path->count; first = end_of_run(path, first)) {
        const int count = end_of_run(path, first) - first;
        const Share share = {.perforations = path->items + first,
                             .q = {.rows = count, .columns = count}};
        const int ends[] = {path->items[first].piece, builder->input->layout->piece_count + well};
        const int *sides = pool_copy(pool, ends, 2, sizeof *ends);
        Share *shares = pool_copy(scratch, (Share[]){share, share}, 2, sizeof share);
        TRY(pool_status(pool, error));
        TRY(pool_status(scratch, error));
        Group *group = add_group(builder, sides, shares);
        group->kind = GROUP_EXACT;
        group->size = owns_a_side(builder, group) ? count : 0;
    }
    return STATUS_OK;
}

static Status build_bridge(void *context, int64_t index, Error *error)
{
    Builder *builder = context;
    const Layout *layout = builder->input->layout;
    Bridge *bridge = &builder->spaces->bridges[index];
    for (int i = 0; i < bridge->interface_count; i++)
        builder->glues[bridge->interfaces[i]].bridge = bridge;
    TRY(glue_create(&builder->transient[parallel_thread()], layout, bridge->interfaces[0],
                    &builder->glues[bridge->interfaces[0]], builder->bridge_sides[index], error));
    return bridge_group(&builder->lasting[parallel_thread()], layout, builder->bridge_sides[index],
                        bridge, error);
}

/* Every rank builds every bridge, since its groups follow from its mortar. */
static Status build_bridges(Pool *pool, Pool *scratch, Builder *builder, Error *error)
{
    struct SkeletonSpaces *spaces = builder->spaces;
    TRY(bridges_find(pool, builder->input->layout, &spaces->bridges, &spaces->bridge_count, error));
    builder->bridge_sides =
        pool_alloc(scratch, spaces->bridge_count, sizeof *builder->bridge_sides);
    TRY(pool_status(scratch, error));
    return parallel_for(spaces->bridge_count, build_bridge, builder, error);
}

/* Appends a group whose size is known on every rank. */
static void add_known_group(Builder *builder, const Group *known)
{
    Group *group = &builder->groups[builder->skeleton->group_count++];
    *group = *known;
    group->size = owns_a_side(builder, group) ? group->size : 0;
    builder->skeleton->unknowns += owns(builder, group->subdomain[0]) ? group->size : 0;
}

static Status add_bridges(Pool *scratch, Builder *builder, Error *error)
{
    const Layout *layout = builder->input->layout;
    const Bridge **served = NEW(scratch, const Bridge *, layout->piece_count);
    TRY(pool_status(scratch, error));
    for (int i = 0; i < builder->spaces->bridge_count; i++) {
        const Bridge *bridge = &builder->spaces->bridges[i];
        for (const Group *group = bridge->groups; group < bridge->groups + bridge->group_count;
             group++) {
            Share *shares = NEW(scratch, Share, group->side_count);
            TRY(pool_status(scratch, error));
            builder->shares[builder->skeleton->group_count] = shares;
            add_known_group(builder, group);
            for (int side = 0; side < group->side_count; side++) {
                const int piece = group->subdomain[side];
                if (owns(builder, piece) && served[piece] != bridge)
                    TRY(bridge_share(scratch, layout, bridge, builder->bridge_sides[i], piece,
                                     &shares[side], error));
                served[piece] = bridge;
            }
        }
    }
    return STATUS_OK;
}

/* The bridges' groups come just before the web's. Those that this rank does not hold get places
 * behind the mortar vector. */
static void place_bridges(Builder *builder)
{
    Skeleton *skeleton = builder->skeleton;
    const Group *linked = builder->groups + builder->spaces->first_web_group;
    skeleton->full_size = skeleton->size;
    for (int i = builder->spaces->bridge_count - 1; i >= 0; i--) {
        const Bridge *bridge = &builder->spaces->bridges[i];
        for (int g = bridge->group_count - 1; g >= 0; g--) {
            linked--;
            bridge->groups[g].first = linked->size > 0 ? linked->first : skeleton->full_size;
            skeleton->full_size += linked->size > 0 ? 0 : bridge->groups[g].size;
        }
    }
}

static void add_web(Builder *builder)
{
    Skeleton *skeleton = builder->skeleton;
    int count = 0;
    const Group *groups = builder->spaces->web ? web_groups(builder->spaces->web, &count) : NULL;
    builder->spaces->first_web_group = skeleton->group_count;
    for (int g = 0; g < count; g++)
        add_known_group(builder, &groups[g]);
}

/* A Stokes piece has no other share, so this completes its coupling. */
static Status share_web(void *context, int64_t index, Error *error)
{
    Builder *builder = context;
    const int piece = (int)index;
    if (!owns(builder, piece))
        return STATUS_OK;
    const bool darcy = is_darcy(builder->input->layout, piece);
    Pool *pool = &(darcy ? builder->transient : builder->lasting)[parallel_thread()];
    Coupling *coupling = &builder->couplings[piece];
    Share share;
    TRY(web_share(pool, builder->spaces->web, piece, coupling, builder->spaces->first_web_group,
                  &share, error));
    if (darcy) {
        builder->web_shares[piece] = share;
        return STATUS_OK;
    }
    coupling->facet_count = share.facet_count;
    coupling->facets = share.facets;
    coupling->port_count = share.q.rows;
    coupling->q = share.q;
    coupling->lift = share.lift;
    return STATUS_OK;
}

static bool has_own_share(const Builder *builder, const Coupling *coupling, int link)
{
    return link < coupling->link_count &&
           coupling->links[link].group < builder->spaces->first_web_group;
}

/* Lays the groups out in the mortar vector, and in those of the owned subdomains. */
static Status link_groups(Pool *pool, Builder *builder, Error *error)
{
    Skeleton *skeleton = builder->skeleton;
    SCRATCH(scratch);
    int64_t *next = NEW(&scratch, int64_t, skeleton->subdomain_count + 1);
    TRY(pool_status(&scratch, error));
    for (int g = 0; g < skeleton->group_count; g++)
        for (int s = 0; s < builder->groups[g].side_count; s++)
            next[builder->groups[g].subdomain[s] + 1] +=
                owns(builder, builder->groups[g].subdomain[s]);
    for (int i = 0; i < skeleton->subdomain_count; i++)
        next[i + 1] += next[i];
    Link *links = NEW(pool, Link, next[skeleton->subdomain_count]);
    TRY(pool_status(pool, error));

    for (int g = 0; g < skeleton->group_count; g++) {
        Group *group = &builder->groups[g];
        group->first = skeleton->size;
        skeleton->size += group->size;
        for (int s = 0; s < group->side_count; s++) {
            const int subdomain = group->subdomain[s];
            Coupling *coupling = &builder->couplings[subdomain];
            if (!owns(builder, subdomain))
                continue;
            coupling->links = links + next[subdomain];
            links[next[subdomain] + coupling->link_count++] = (Link){g, s, coupling->size};
            coupling->size += group->size;
        }
    }
    return STATUS_OK;
}

/* All facets lie in one array, which is much the cheapest way to get that much memory. */
static Status make_room(Pool *pool, Builder *builder, Error *error)
{
    int64_t facets = 0;
    int most = 0;
    for (int i = 0; i < builder->skeleton->subdomain_count; i++) {
        Coupling *coupling = &builder->couplings[i];
        coupling->facet_count += builder->web_shares ? builder->web_shares[i].facet_count : 0;
        for (int l = 0; has_own_share(builder, coupling, l); l++)
            coupling->facet_count +=
                builder->shares[coupling->links[l].group][coupling->links[l].side].facet_count;
        facets += coupling->facet_count;
        most = coupling->size > most ? coupling->size : most;
    }
    Facet *room = NEW(pool, Facet, facets);
    TRY(diagonals_create(pool, most, &builder->diagonals, error));
    for (int i = 0; i < builder->skeleton->subdomain_count; i++) {
        builder->room[i] = room;
        room += builder->couplings[i].facet_count;
    }
    return STATUS_OK;
}

static Status build_coupling(void *context, int64_t index, Error *error)
{
    Builder *builder = context;
    const Layout *layout = builder->input->layout;
    if (!owns(builder, (int)index) ||
        (index < layout->piece_count && !is_darcy(layout, (int)index)))
        return STATUS_OK;
    SCRATCH(scratch);
    Coupling *coupling = &builder->couplings[index];
    Share *shares = NEW(&scratch, Share, coupling->link_count + 1);
    TRY(pool_status(&scratch, error));
    int l = 0;
    for (; has_own_share(builder, coupling, l); l++) {
        const Link *link = &coupling->links[l];
        shares[l] = builder->shares[link->group][link->side];
        if (shares[l].facet_count > 0 && !shares[l].facets)
            TRY(pairs_facets(&scratch, layout, builder->interface[link->group], link->side,
                             &shares[l].facets, error));
    }
    if (builder->web_shares && builder->web_shares[index].facet_count > 0)
        shares[l++] = builder->web_shares[index];
    const Trace trace = index < layout->piece_count ? trace_of(layout, (int)index) : (Trace){0};
    return coupling_assemble(&builder->lasting[parallel_thread()], trace, shares, l,
                             &builder->diagonals, builder->room[index], coupling, error);
}

static Status start(Pool *pool, Pool *scratch, Builder *builder, Error *error)
{
    const Layout *layout = builder->input->layout;
    Skeleton *skeleton = builder->skeleton;
    const int wells = layout->domain->problem->well_count;
    builder->spaces->glues = builder->glues = NEW(pool, Glue, layout->interface_count);
    builder->lasting = pool_children(pool, parallel_threads());
    builder->transient = pool_children(scratch, parallel_threads());
    TRY(pools_status(pool, scratch, error));
    TRY(build_bridges(pool, scratch, builder, error));

    int64_t groups = layout->interface_count;
    for (int i = 0; i < builder->spaces->bridge_count; i++)
        groups += builder->spaces->bridges[i].group_count;
    for (int w = 0; w < wells; w++)
        for (int k = 0; k < builder->input->wells[w].count; groups++)
            k = end_of_run(&builder->input->wells[w], k);
    int web_count = 0;
    if (builder->spaces->web)
        web_groups(builder->spaces->web, &web_count);
    *skeleton = (Skeleton){.layout = layout, .subdomain_count = layout->piece_count + wells};
    skeleton->groups = builder->groups = NEW(pool, Group, groups + web_count);
    skeleton->couplings = builder->couplings = NEW(pool, Coupling, skeleton->subdomain_count);
    skeleton->spaces = builder->spaces;
    if (builder->spaces->web)
        builder->web_shares = NEW(scratch, Share, skeleton->subdomain_count);
    builder->interface = NEW(scratch, int, groups);
    builder->shares = NEW(scratch, Share *, groups);
    builder->room = NEW(scratch, Facet *, skeleton->subdomain_count);
    TRY(pool_status(pool, error));
    return pool_status(scratch, error);
}

/* This rank's part of the work, which needs no communication. */
static Status build(Pool *pool, const SkeletonInput *input, Warnings *warnings, Skeleton *skeleton,
                    Error *error)
{
    SCRATCH(scratch);
    const Layout *layout = input->layout;
    Builder builder = {
        .input = input, .skeleton = skeleton, .spaces = NEW(pool, struct SkeletonSpaces, 1)};
    TRY(pool_status(pool, error));
    if (input->restraints)
        TRY(web_create(pool, layout, input->restraints, warnings, &builder.spaces->web, error));
    TRY(start(pool, &scratch, &builder, error));

    TRY(add_darcy_mortars(&scratch, &builder, error));
    for (int w = 0; w < layout->domain->problem->well_count; w++)
        TRY(add_well(pool, &scratch, &builder, w, error));
    TRY(add_bridges(&scratch, &builder, error));
    add_web(&builder);

    TRY(link_groups(pool, &builder, error));
    place_bridges(&builder);
    if (builder.spaces->web)
        TRY(parallel_for(layout->piece_count, share_web, &builder, error));
    TRY(make_room(pool, &builder, error));
    return parallel_for(skeleton->subdomain_count, build_coupling, &builder, error);
}

Status skeleton_create(Pool *pool, const SkeletonInput *input, Warnings *warnings,
                       Skeleton *skeleton, Error *error)
{
    TRY(comm_agree(input->comm, build(pool, input, warnings, skeleton, error), error));
    double unknowns = (double)skeleton->unknowns;
    comm_sum(input->comm, &unknowns, 1);
    skeleton->unknowns = (int64_t)unknowns;
    skeleton->condition =
        glue_review(input->layout, skeleton->spaces->glues, input->comm, warnings);
    if (skeleton->spaces->web)
        skeleton->condition = fmin(skeleton->condition, web_condition(skeleton->spaces->web));
    return STATUS_OK;
}
