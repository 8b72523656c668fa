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
    Lanes *neumann;   /* a whole factor */
    Lanes *dirichlet; /* the tail of one */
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

static int whole_entries(const LanesPlan *plan)
{
    return plan->start[plan->size];
}

static int tail_entries(const LanesPlan *plan)
{
    return whole_entries(plan) - plan->start[plan->tail];
}

/* The factors of a shape share two allocations, which are large enough for huge pages. */
Status batch_lanes_prepare(Pool *pool, Batch *const *batches, int count, Error *error)
{
    const Subdomain *first = batches[0]->member[0];
    Stencil *stencil = NEW(pool, Stencil, 1);
    State *states = NEW(pool, State, count);
    TRY(pool_status(pool, error));
    TRY(plan_stencil(pool, first->piece->size, first->medium->dimension, stencil, error));
    const int64_t whole = whole_entries(&stencil->plan), tail = tail_entries(&stencil->plan);
    Lanes *neumann = lanes_new(pool, count * whole), *dirichlet = lanes_new(pool, count * tail);
    TRY(pool_status(pool, error));
    for (int i = 0; i < count; i++) {
        states[i] = (State){
            .stencil = stencil, .neumann = neumann + i * whole, .dirichlet = dirichlet + i * tail};
        batches[i]->state = &states[i];
        batches[i]->dirichlet_cost = tail;
    }
    return STATUS_OK;
}

/* A leak to the ground in one lane. */
typedef struct {
    int entry;
    double conductance;
} Ground;

typedef struct {
    const State *state;
    int lane;
    Ground ground; /* at the best conductor so far */
} Loading;

static void load_conductances(void *context, int axis, int slot, int face, int count,
                              const double *conductance)
{
    (void)face;
    Loading *loading = context;
    int(*entry)[4] = loading->state->stencil->entry + slot;
    Lanes *l = loading->state->neumann;
    const int lane = loading->lane;
    for (int i = 0; i < count; i++) {
        l[entry[i][axis + 1]][lane] = -conductance[i];
        if (conductance[i] > loading->ground.conductance)
            loading->ground = (Ground){entry[i][0], conductance[i]};
    }
}

/* Loads a member's network, and gives the ground that it needs for Neumann solves alone. */
static Ground load_network(const State *state, const Subdomain *subdomain, const Standing *standing,
                           int lane)
{
    const Tpfa *grid = subdomain->state;
    int(*entry)[4] = state->stencil->entry;
    Loading loading = {state, lane, {0}};
    tpfa_sweep(grid, load_conductances, &loading);
    if (loading.ground.conductance == 0) /* a single cell */
        loading.ground = (Ground){entry[0][0], 1 / subdomain->port_resistance[0]};
    for (int i = 0; i < subdomain->boundary.count; i++)
        state->neumann[entry[grid->outer[i].at.slot][0]][lane] += grid->outer[i].conductance;
    if (subdomain->piece->cell_count < subdomain->slot_count)
        for (int slot = 0; slot < subdomain->slot_count; slot++)
            if (layout_cell(subdomain->layout, subdomain->index, slot) < 0)
                state->neumann[entry[slot][0]][lane] = 1;
    if (standing->floating)
        return loading.ground;
    if (!standing->anchored)
        state->neumann[loading.ground.entry][lane] += loading.ground.conductance;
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

static Status factor_dirichlet(const Batch *batch, Error *error)
{
    SCRATCH(scratch);
    const State *state = batch->state;
    const LanesPlan *plan = &state->stencil->plan;
    Lanes *l = lanes_new(&scratch, whole_entries(plan));
    TRY(pool_status(&scratch, error));
    memcpy(l, state->neumann, (size_t)whole_entries(plan) * sizeof *l);
    for (int lane = 0; lane < batch->count; lane++) {
        const Member *member = &state->member[lane];
        for (int j = 0; j < member->size; j++)
            l[plan->start[member->position[j]]][lane] += member->conductance[j];
    }
    lanes_factor(plan, l);
    memcpy(state->dirichlet, l + plan->start[plan->tail], (size_t)tail_entries(plan) * sizeof *l);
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
                         Lanes *work, Lanes *inverse)
{
    const State *state = batch->state;
    const LanesPlan *plan = &state->stencil->plan;
    const Lanes *tail =
        from.dirichlet ? state->dirichlet : state->neumann + plan->start[plan->tail];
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
                lanes_face_block(plan, from.face, tail, work, inverse);
            ready = true;
            take_block(state, from, lane, &coupling->links[l], to);
        }
    }
}

static Status deliver_blocks(const Batch *batch, const BatchRequest *request, Error *error)
{
    SCRATCH(scratch);
    const Stencil *stencil = ((const State *)batch->state)->stencil;
    const int64_t order = (int64_t)LANES_PANEL * stencil->most_panels;
    Lanes *work = lanes_new(&scratch, (int64_t)LANES_PANEL * stencil->most_rows);
    Lanes *inverse = lanes_new(&scratch, order * order);
    TRY(pool_status(&scratch, error));
    for (int dirichlet = 0; dirichlet < 2; dirichlet++)
        for (int side = 0; side < stencil->plan.face_count; side++)
            deliver_face(batch, request,
                         (FaceBlock){dirichlet, side, &stencil->plan.faces[side], NULL}, work,
                         inverse);
    return STATUS_OK;
}

static Status factor(Batch *batch, const BatchRequest *request, Error *error)
{
    State *state = batch->state;
    const LanesPlan *plan = &state->stencil->plan;
    Ground ground[LANES] = {{0}};
    for (int lane = 0; lane < batch->count; lane++) {
        const Subdomain *member = batch->member[lane];
        const Standing *standing = &request->scales->space->model->standing[member->index];
        ground[lane] = load_network(state, member, standing, lane);
        TRY(load_ports(batch->pool, plan, request->scales, member, &state->member[lane], error));
    }
    for (int lane = batch->count; lane < LANES; lane++)
        for (int j = 0; j < plan->size; j++)
            state->neumann[plan->start[j]][lane] = 1;
    if (request->dirichlet)
        TRY(factor_dirichlet(batch, error));
    for (int lane = 0; lane < batch->count; lane++)
        state->neumann[ground[lane].entry][lane] += ground[lane].conductance;
    lanes_factor(plan, state->neumann);
    return request->dirichlet ? deliver_blocks(batch, request, error) : STATUS_OK;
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
    lanes_solve(plan, 0, state->neumann, y);
    for (int lane = 0; lane < batch->count; lane++)
        for (int i = 0; x[lane] && i < plan->size; i++)
            x[lane][i] = y[plan->position[i]][lane];
}

/* y = A⁻¹ P x, on the tail. */
static void solve_surface(const Batch *batch, const Lanes *tail, double *const x[], Lanes *y)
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
    lanes_solve(plan, plan->tail, tail, y);
}

static void neumann(const Batch *batch, double *const x[])
{
    const State *state = batch->state;
    const LanesPlan *plan = &state->stencil->plan;
    Lanes y[LANES_MOST_UNKNOWNS];
    solve_surface(batch, state->neumann + plan->start[plan->tail], x, y);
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
