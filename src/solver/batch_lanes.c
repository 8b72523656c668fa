/* The algebra is batch_general's matrix-free one, where P selects a cell on the surface of the box
 * for each mortar unknown, with a sign, and R is diagonal. */
#include "solver/batch_lanes.h"

#include "base/dissection.h"
#include "base/lanes.h"
#include "subdomain/tpfa.h"

#include <string.h>

_Static_assert((int)LANES <= (int)MAX_MEMBERS, "a batch fills the lanes");

typedef struct {
    LanesPlan plan;
    int (*entry)[4]; /* by slot: in L, its diagonal and its upper neighbour along each axis */
    int most_rows, most_panels; /* of a face */
} Stencil;

typedef struct {
    int size;
    uint16_t *position; /* of its cell, in the order of elimination */
    int8_t *sign;
    double *resistance, *conductance; /* R and R̃⁻¹ */
} Member;

typedef struct {
    const Stencil *stencil;
    LanesFactor neumann, dirichlet; /* a whole factor, and the tail of one */
    Member member[LANES];
} State;

static int port_of(const Coupling *coupling, int unknown)
{
    return coupling->q.row[coupling->q.start[unknown]];
}

static int side_of(const Coupling *coupling, int unknown)
{
    return coupling->facets[port_of(coupling, unknown)].side;
}

bool batch_lanes_accepts(const Space *space, const Subdomain *subdomain)
{
    const Coupling *coupling = subdomain->coupling;
    if (subdomain->scheme != &scheme_tpfa || subdomain->slot_count > LANES_MOST_UNKNOWNS ||
        2 * subdomain->piece->cell_count < subdomain->slot_count ||
        coupling->perforation_count > 0 || coupling->link_count == 0)
        return false;
    for (int l = 0; l < coupling->link_count; l++) {
        const Link *link = &coupling->links[l];
        const Group *group = &space->groups[link->group];
        if (group->kind != GROUP_EXACT)
            return false;
        for (int j = link->offset; j < link->offset + group->size; j++)
            if (side_of(coupling, j) != side_of(coupling, link->offset))
                return false;
    }
    return true;
}

static Status plan_stencil(Pool *pool, const int size[3], int dimension, Stencil *stencil,
                           Error *error)
{
    SCRATCH(scratch);
    const int count = size[0] * size[1] * size[2];
    const int stride[3] = {1, size[0], size[0] * size[1]};
    int *order = NEW(&scratch, int, count), *cells = NEW(&scratch, int, 2 * dimension * count);
    stencil->entry = pool_alloc(pool, count, sizeof *stencil->entry);
    TRY(pools_status(pool, &scratch, error));

    Triplets pattern = {.pool = &scratch};
    LanesSet faces[LANES_MOST_FACES] = {{0}};
    for (int side = 0; side < 2 * dimension; side++) {
        const int axis = side / 2, end = side % 2 ? size[axis] - 1 : 0;
        int *face = cells + (ptrdiff_t)side * count;
        faces[side].unknowns = face;
        for (int slot = 0; slot < count; slot++) {
            if (slot / stride[axis] % size[axis] == end)
                face[faces[side].count++] = slot;
            else if (side % 2)
                triplets_add(&pattern, slot + stride[axis], slot, 0);
        }
    }
    Sparse lower;
    TRY(sparse_assemble(&scratch, count, count, &pattern, &lower, error));
    TRY(dissection_order(size, order, error));
    TRY(lanes_plan(pool, &lower, order, faces, 2 * dimension, &stencil->plan, error));

    for (int slot = 0; slot < count; slot++) {
        stencil->entry[slot][0] = lanes_entry(&stencil->plan, slot, slot);
        for (int axis = 0; axis < 3; axis++)
            if (slot / stride[axis] % size[axis] < size[axis] - 1)
                stencil->entry[slot][axis + 1] =
                    lanes_entry(&stencil->plan, slot, slot + stride[axis]);
    }
    for (int side = 0; side < 2 * dimension; side++) {
        const LanesFace *face = &stencil->plan.faces[side];
        if (face->row_count > stencil->most_rows)
            stencil->most_rows = face->row_count;
        if (face->panel_count > stencil->most_panels)
            stencil->most_panels = face->panel_count;
    }
    return STATUS_OK;
}

/* The factors of a shape share one allocation, which is large enough for huge pages. The
 * preconditioner can always do with compact factors, and S can if the tolerance is loose. */
Status batch_lanes_prepare(Pool *pool, Batch *const *batches, int count, Error *error)
{
    const Subdomain *first = batches[0]->member[0];
    Stencil *stencil = NEW(pool, Stencil, 1);
    State *states = NEW(pool, State, count);
    TRY(pool_status(pool, error));
    TRY(plan_stencil(pool, first->piece->size, first->medium->dimension, stencil, error));
    const LanesPlan *plan = &stencil->plan;
    const bool loose = first->layout->domain->problem->solver.tolerance >= LANES_COMPACT_TOLERANCE;
    const int64_t whole = lanes_room(plan, 0, loose), tail = lanes_room(plan, plan->tail, true);
    Lanes *room = lanes_new(pool, count * (whole + tail));
    TRY(pool_status(pool, error));
    for (int i = 0; i < count; i++) {
        states[i] = (State){.stencil = stencil,
                            .neumann = {0, loose, room + i * whole},
                            .dirichlet = {plan->tail, true, room + count * whole + i * tail}};
        batches[i]->state = &states[i];
        batches[i]->dirichlet_cost = plan->start[plan->size] - plan->start[plan->tail];
    }
    return STATUS_OK;
}

/* A leak to the ground in one lane. */
typedef struct {
    int entry;
    double conductance;
} Ground;

typedef struct {
    const Stencil *stencil;
    Lanes *network;
    int lane;
    Ground ground; /* at the best conductor so far */
} Loading;

static void load_conductances(void *context, int axis, int slot, int face, int count,
                              const double *conductance)
{
    (void)face;
    Loading *loading = context;
    int(*entry)[4] = loading->stencil->entry + slot;
    Lanes *l = loading->network;
    const int lane = loading->lane;
    for (int i = 0; i < count; i++) {
        l[entry[i][axis + 1]][lane] = -conductance[i];
        if (conductance[i] > loading->ground.conductance)
            loading->ground = (Ground){entry[i][0], conductance[i]};
    }
}

/* Loads a member's network, and gives the ground that it needs for Neumann solves alone. */
static Ground load_network(const Stencil *stencil, const Subdomain *subdomain,
                           const Standing *standing, Lanes *network, int lane)
{
    const Tpfa *grid = subdomain->state;
    int(*entry)[4] = stencil->entry;
    Loading loading = {stencil, network, lane, {0}};
    tpfa_sweep(grid, load_conductances, &loading);
    if (loading.ground.conductance == 0) /* a single cell */
        loading.ground = (Ground){entry[0][0], 1 / subdomain->port_resistance[0]};
    for (int i = 0; i < subdomain->boundary.count; i++)
        network[entry[grid->outer[i].at.slot][0]][lane] += grid->outer[i].conductance;
    if (subdomain->piece->cell_count < subdomain->slot_count)
        for (int slot = 0; slot < subdomain->slot_count; slot++)
            if (layout_cell(subdomain->layout, subdomain->index, slot) < 0)
                network[entry[slot][0]][lane] = 1;
    if (standing->floating)
        return loading.ground;
    if (!standing->anchored)
        network[loading.ground.entry][lane] += loading.ground.conductance;
    return (Ground){0};
}

static Status load_ports(Pool *pool, const LanesPlan *plan, const Scales *scales,
                         const Subdomain *subdomain, Member *member, Error *error)
{
    const Tpfa *grid = subdomain->state;
    const Coupling *coupling = subdomain->coupling;
    member->size = coupling->size;
    member->position = NEW(pool, uint16_t, coupling->size);
    member->sign = NEW(pool, int8_t, coupling->size);
    member->resistance = NEW(pool, double, coupling->size);
    member->conductance = NEW(pool, double, coupling->size);
    TRY(pool_status(pool, error));
    space_gather(scales->space, subdomain, scales->total, member->conductance);
    for (int j = 0; j < coupling->size; j++) {
        const int port = port_of(coupling, j);
        member->position[j] = plan->position[grid->ports[port].slot];
        member->sign[j] = coupling->q.value[coupling->q.start[j]] > 0 ? 1 : -1;
        member->resistance[j] = subdomain->port_resistance[port];
        member->conductance[j] = 1 / (member->resistance[j] + SKIN * member->conductance[j]);
    }
    return STATUS_OK;
}

/* One face's block of an inverse, in all lanes. */
typedef struct {
    bool dirichlet;
    int side;
    const LanesFace *face;
    const Lanes *inverse;
} FaceBlock;

/* S̃ = R̃ + PᵀA⁻¹P, or H = R̃⁻¹ − R̃⁻¹ PᵀA⁻¹P R̃⁻¹. The signs in P are equal within a link. */
static void take_block(const State *state, FaceBlock from, int lane, const Link *link, Dense to)
{
    const Member *member = &state->member[lane];
    const ptrdiff_t order = (ptrdiff_t)LANES_PANEL * from.face->panel_count;
    const double *conductance = member->conductance + link->offset;
    int rank[LANES_MOST_UNKNOWNS];
    for (int i = 0; i < to.rows; i++)
        rank[i] = from.face->rank[member->position[link->offset + i]];
    for (int j = 0; j < to.rows; j++) {
        const Lanes *source = from.inverse + rank[j] * order;
        double *restrict column = &AT(to, 0, j);
        for (int i = 0; i < to.rows; i++)
            column[i] = source[rank[i]][lane];
        for (int i = 0; from.dirichlet && i < to.rows; i++)
            column[i] *= -conductance[i] * conductance[j];
        AT(to, j, j) += from.dirichlet ? conductance[j] : 1 / conductance[j];
    }
}

/* Works out the block if any link on that face wants it, and hands it to them. */
static void deliver_face(const Batch *batch, const BatchRequest *request, FaceBlock from,
                         const Lanes *factor, Lanes *work, Lanes *inverse)
{
    const State *state = batch->state;
    const LanesPlan *plan = &state->stencil->plan;
    from.inverse = inverse;
    bool ready = false;
    for (int lane = 0; lane < batch->count; lane++) {
        const Coupling *coupling = batch->member[lane]->coupling;
        for (int l = 0; l < coupling->link_count; l++) {
            const LinkBlocks *wanted = &request->blocks[lane][l];
            const Dense to = from.dirichlet ? wanted->h : wanted->s;
            if (!to.value || side_of(coupling, coupling->links[l].offset) != from.side)
                continue;
            if (!ready)
                lanes_face_block(plan, from.face, factor, work, inverse);
            ready = true;
            take_block(state, from, lane, &coupling->links[l], to);
        }
    }
}

typedef struct {
    Lanes *work, *inverse;
} Workspace;

/* Factors a network, keeps the result, and hands out its blocks. */
static void finish_factor(const Batch *batch, const BatchRequest *request, bool dirichlet,
                          const Workspace *work, Lanes *l)
{
    const State *state = batch->state;
    const LanesPlan *plan = &state->stencil->plan;
    lanes_factor(plan, l);
    lanes_keep(plan, l, dirichlet ? state->dirichlet : state->neumann);
    for (int side = 0; side < plan->face_count && request->dirichlet; side++)
        deliver_face(batch, request, (FaceBlock){dirichlet, side, &plan->faces[side], NULL}, l,
                     work->work, work->inverse);
}

static Status factor(Batch *batch, const BatchRequest *request, Error *error)
{
    SCRATCH(scratch);
    State *state = batch->state;
    const Stencil *stencil = state->stencil;
    const LanesPlan *plan = &stencil->plan;
    const int64_t entries = plan->start[plan->size],
                  order = (int64_t)LANES_PANEL * stencil->most_panels;
    Lanes *network = lanes_new(&scratch, entries), *held = lanes_new(&scratch, entries);
    const Workspace work = {lanes_new(&scratch, (int64_t)LANES_PANEL * stencil->most_rows),
                            lanes_new(&scratch, order * order)};
    TRY(pool_status(&scratch, error));
    Ground ground[LANES] = {{0}};
    for (int lane = 0; lane < batch->count; lane++) {
        const Subdomain *member = batch->member[lane];
        const Standing *standing = &request->scales->space->model->standing[member->index];
        ground[lane] = load_network(stencil, member, standing, network, lane);
        TRY(load_ports(batch->pool, plan, request->scales, member, &state->member[lane], error));
    }
    for (int lane = batch->count; lane < LANES; lane++)
        for (int j = 0; j < plan->size; j++)
            network[plan->start[j]][lane] = 1;

    if (request->dirichlet) {
        memcpy(held, network, (size_t)entries * sizeof *held);
        for (int lane = 0; lane < batch->count; lane++)
            for (int j = 0; j < state->member[lane].size; j++)
                held[plan->start[state->member[lane].position[j]]][lane] +=
                    state->member[lane].conductance[j];
        finish_factor(batch, request, true, &work, held);
    }
    for (int lane = 0; lane < batch->count; lane++)
        network[ground[lane].entry][lane] += ground[lane].conductance;
    finish_factor(batch, request, false, &work, network);
    return STATUS_OK;
}

static void solve(const Batch *batch, double *const x[])
{
    const State *state = batch->state;
    const LanesPlan *plan = &state->stencil->plan;
    Lanes y[LANES_MOST_UNKNOWNS];
    memset(y, 0, (size_t)plan->size * sizeof *y);
    for (int lane = 0; lane < batch->count; lane++)
        for (int i = 0; x[lane] && i < plan->size; i++)
            y[plan->position[i]][lane] = x[lane][i];
    lanes_solve(plan, state->neumann, 0, y);
    for (int lane = 0; lane < batch->count; lane++)
        for (int i = 0; x[lane] && i < plan->size; i++)
            x[lane][i] = y[plan->position[i]][lane];
}

/* y = A⁻¹ P x, on the tail. */
static void solve_surface(const Batch *batch, LanesFactor kept, double *const x[], Lanes *y)
{
    const State *state = batch->state;
    const LanesPlan *plan = &state->stencil->plan;
    memset(y + plan->tail, 0, (size_t)(plan->size - plan->tail) * sizeof *y);
    for (int lane = 0; lane < batch->count; lane++) {
        const Member member = state->member[lane];
        const double *flux = x[lane];
        for (int j = 0; flux && j < member.size; j++)
            y[member.position[j]][lane] += member.sign[j] * flux[j];
    }
    lanes_solve(plan, kept, plan->tail, y);
}

static void neumann(const Batch *batch, double *const x[])
{
    const State *state = batch->state;
    Lanes y[LANES_MOST_UNKNOWNS];
    solve_surface(batch, state->neumann, x, y);
    for (int lane = 0; lane < batch->count; lane++) {
        const Member member = state->member[lane];
        double *flux = x[lane];
        for (int j = 0; flux && j < member.size; j++)
            flux[j] = member.resistance[j] * flux[j] + member.sign[j] * y[member.position[j]][lane];
    }
}

static void dirichlet(const Batch *batch, double *const x[])
{
    const State *state = batch->state;
    Lanes y[LANES_MOST_UNKNOWNS];
    for (int lane = 0; lane < batch->count; lane++)
        for (int j = 0; x[lane] && j < state->member[lane].size; j++)
            x[lane][j] *= state->member[lane].conductance[j];
    solve_surface(batch, state->dirichlet, x, y);
    for (int lane = 0; lane < batch->count; lane++) {
        const Member member = state->member[lane];
        double *flux = x[lane];
        for (int j = 0; flux && j < member.size; j++)
            flux[j] -= member.conductance[j] * member.sign[j] * y[member.position[j]][lane];
    }
}

const BatchKind batch_lanes = {factor, solve, neumann, dirichlet};
