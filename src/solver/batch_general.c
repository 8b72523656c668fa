/* The local operators of any one subdomain.
 *
 * With the projection Q folded into P and R, S = R ± Pᵀ A⁻¹ P. Where it pays, and wherever R is not
 * diagonal, S is formed (the multiscale flux basis) and H is its dense inverse. Otherwise both stay
 * matrix-free: with R̃ = R + skin, Woodbury's identity gives
 *
 *     H = R̃⁻¹ − R̃⁻¹ Pᵀ (A + P R̃⁻¹ Pᵀ)⁻¹ P R̃⁻¹,
 *
 * which is a Dirichlet solve behind the resistances R̃. */
#include "solver/batch.h"
#include "solver/definite.h"

#include <string.h>

typedef struct {
    int size;    /* mortar unknowns */
    double sign; /* the ± */
    Factor *neumann, *dirichlet;
    Sparse p, r;
    Dense s, h;            /* if formed */
    double *conductance;   /* R̃⁻¹ */
    double *inner, *outer; /* workspace: [unknowns], [size] */
} General;

static Status fold_projection(Pool *pool, const Sparse *q, const LocalSystem *system,
                              General *local, Error *error)
{
    SCRATCH(scratch);
    Sparse transposed, half;
    TRY(sparse_product(pool, &system->p, q, &local->p, error));
    TRY(sparse_product(&scratch, &system->r, q, &half, error));
    TRY(sparse_transpose(&scratch, q, &transposed, error));
    return sparse_product(pool, &transposed, &half, &local->r, error);
}

/* R += Zᵀ diag(resistance) Z, for the detours Z. */
static Status resist_detours(Pool *pool, const Subdomain *subdomain, Sparse *r, Error *error)
{
    SCRATCH(scratch);
    Sparse rows;
    TRY(sparse_transpose(&scratch, &subdomain->coupling->detours, &rows, error));
    Triplets entries = {.pool = &scratch};
    for (int j = 0; j < r->columns; j++)
        for (int k = r->start[j]; k < r->start[j + 1]; k++)
            triplets_add(&entries, r->row[k], j, r->value[k]);
    for (int d = 0; d < rows.columns; d++) {
        const double resistance = subdomain_detour_resistance(subdomain, d);
        for (int j = rows.start[d]; j < rows.start[d + 1]; j++)
            for (int i = rows.start[d]; i < rows.start[d + 1]; i++)
                triplets_add(&entries, rows.row[i], rows.row[j],
                             resistance * (rows.value[i] * rows.value[j]));
    }
    return sparse_assemble(pool, r->rows, r->columns, &entries, r, error);
}

static bool can_stay_matrix_free(const Space *space, const Coupling *coupling, const General *local)
{
    for (int l = 0; l < coupling->link_count; l++)
        if (space->groups[coupling->links[l].group].kind != GROUP_EXACT)
            return false;
    for (int j = 0; j < local->size; j++)
        for (int k = local->r.start[j]; k < local->r.start[j + 1]; k++)
            if (local->r.row[k] != j && local->r.value[k] != 0)
                return false;
    return local->neumann && local->sign > 0;
}

static Status form_s(Pool *pool, General *local, Error *error)
{
    local->s = dense_new(pool, local->size, local->size);
    TRY(pool_status(pool, error));
    for (int j = 0; j < local->size; j++)
        for (int k = local->r.start[j]; k < local->r.start[j + 1]; k++)
            AT(local->s, local->r.row[k], j) = local->r.value[k];
    if (local->neumann)
        TRY(factor_congruence(local->neumann, &local->p, local->sign, local->s, error));
    dense_symmetrise(local->s);
    return STATUS_OK;
}

/* H −= H b (bᵀ H b)⁻¹ bᵀ H */
static void forbid_outflow(Dense h, const double *b, double *work)
{
    dense_apply(1, h, PLAIN, b, 0, work);
    const Dense column = dense_view(work, h.rows, 1);
    dense_multiply(-1 / vector_dot(h.rows, b, work), column, PLAIN, column, TRANSPOSED, 1, h);
}

static Dense diagonal_block(const Space *space, const Link *link, Dense matrix)
{
    const int size = space->groups[link->group].size;
    return dense_block(matrix, link->offset, link->offset, size, size);
}

static Status form_h(const Batch *batch, const BatchRequest *request, bool keep_s, Error *error)
{
    General *local = batch->state;
    const Subdomain *subdomain = batch->member[0];
    const Coupling *coupling = subdomain->coupling;
    const Space *space = request->scales->space;
    local->h = keep_s ? dense_clone(batch->pool, local->s) : local->s;
    local->s = keep_s ? local->s : (Dense){0};
    TRY(pool_status(batch->pool, error));
    for (int l = 0; l < coupling->link_count; l++) {
        const Dense block = diagonal_block(space, &coupling->links[l], local->h);
        scales_add_skin(request->scales, coupling->links[l].group, block);
        if (request->blocks[0][l].s.value)
            dense_copy(block, request->blocks[0][l].s);
    }
    TRY(definite_dense(local->h, "a subdomain's flux-to-pressure matrix", error));
    dense_cholesky_invert(local->h);
    if (space->model->standing[subdomain->index].floating)
        forbid_outflow(local->h, sides_of(&request->scales->outflow, subdomain), local->outer);
    for (int l = 0; l < coupling->link_count; l++)
        if (request->blocks[0][l].h.value)
            dense_copy(diagonal_block(space, &coupling->links[l], local->h),
                       request->blocks[0][l].h);
    return STATUS_OK;
}

/* Factors A + P R̃⁻¹ Pᵀ. */
static Status factor_dirichlet(const Batch *batch, const BatchRequest *request, const Sparse *a,
                               FactorOptions options, Error *error)
{
    SCRATCH(scratch);
    General *local = batch->state;
    const Sparse *p = &local->p;
    double *conductance = local->conductance = NEW(batch->pool, double, local->size);
    TRY(pool_status(batch->pool, error));
    space_gather(request->scales->space, batch->member[0], request->scales->total, conductance);

    Triplets entries = {.pool = &scratch};
    for (int j = 0; j < a->columns; j++)
        for (int k = a->start[j]; k < a->start[j + 1]; k++)
            triplets_add(&entries, a->row[k], j, a->value[k]);
    for (int j = 0; j < local->size; j++) {
        double resistance = SKIN * conductance[j];
        for (int k = local->r.start[j]; k < local->r.start[j + 1]; k++)
            resistance += local->r.value[k];
        conductance[j] = 1 / resistance;
        for (int k = p->start[j]; k < p->start[j + 1]; k++)
            for (int i = k; i < p->start[j + 1]; i++)
                triplets_add(&entries, p->row[i], p->row[k],
                             p->value[i] * conductance[j] * p->value[k]);
    }
    Sparse matrix;
    TRY(sparse_assemble(&scratch, a->rows, a->columns, &entries, &matrix, error));
    return definite_sparse(batch->pool, &matrix, options, "a subdomain's Dirichlet matrix",
                           &local->dirichlet, error);
}

static Status matrix_free_blocks(const General *local, const Link *link, LinkBlocks blocks,
                                 Error *error)
{
    const double *conductance = local->conductance + link->offset;
    if (blocks.s.value) {
        const Sparse p = sparse_columns(&local->p, link->offset, blocks.s.columns);
        TRY(factor_congruence(local->neumann, &p, 1, blocks.s, error));
        for (int j = 0; j < p.columns; j++)
            AT(blocks.s, j, j) += 1 / conductance[j];
    }
    if (blocks.h.value) {
        const Sparse p = sparse_columns(&local->p, link->offset, blocks.h.columns);
        TRY(factor_congruence(local->dirichlet, &p, -1, blocks.h, error));
        for (int j = 0; j < p.columns; j++) {
            for (int i = 0; i < p.columns; i++)
                AT(blocks.h, i, j) *= conductance[i] * conductance[j];
            AT(blocks.h, j, j) += conductance[j];
        }
    }
    return STATUS_OK;
}

/* A floating subdomain is grounded for its Neumann solves, where no flow takes that way. The first
 * subdomain of a sealed region stays grounded throughout, and so anchors the region. */
static Status factor_neumann(const Batch *batch, const Standing *standing, LocalSystem *system,
                             FactorOptions options, Error *error)
{
    General *local = batch->state;
    if (system->a.columns == 0)
        return STATUS_OK;
    double *diagonal = &system->a.value[system->a.start[system->ground]];
    const double ungrounded = *diagonal;
    if (!standing->anchored)
        *diagonal += system->ground_value;
    TRY(definite_sparse(batch->pool, &system->a, options, "a subdomain's Neumann matrix",
                        &local->neumann, error));
    if (standing->floating)
        *diagonal = ungrounded;
    return STATUS_OK;
}

static Status factor(Batch *batch, const BatchRequest *request, Error *error)
{
    SCRATCH(scratch);
    const Subdomain *subdomain = batch->member[0];
    const Coupling *coupling = subdomain->coupling;
    const Space *space = request->scales->space;
    General *local = batch->state = NEW(batch->pool, General, 1);
    TRY(pool_status(batch->pool, error));
    LocalSystem system;
    TRY(subdomain->scheme->assemble(subdomain, &scratch, &system, error));
    const FactorOptions options = {system.indefinite, system.order, request->analyses};
    TRY(factor_neumann(batch, &space->model->standing[subdomain->index], &system, options, error));

    local->size = coupling->size;
    local->sign = system.indefinite ? -1 : 1;
    local->inner = NEW(batch->pool, double, subdomain->unknowns);
    local->outer = NEW(batch->pool, double, local->size);
    if (local->size == 0)
        return pool_status(batch->pool, error);
    TRY(fold_projection(batch->pool, &coupling->q, &system, local, error));
    if (coupling->detours.rows > 0)
        TRY(resist_detours(batch->pool, subdomain, &local->r, error));

    const bool pays =
        !local->neumann || (int64_t)local->size * local->size <= factor_entries(local->neumann);
    if (!request->dirichlet)
        return pays ? form_s(batch->pool, local, error) : STATUS_OK;
    if (pays || !can_stay_matrix_free(space, coupling, local)) {
        batch->dirichlet_cost = (int64_t)local->size * local->size;
        TRY(form_s(batch->pool, local, error));
        /* In 3D, the S of a Stokes subdomain would be half of all its memory. */
        return form_h(batch, request, pays || !system.indefinite, error);
    }
    TRY(factor_dirichlet(batch, request, &system.a, options, error));
    batch->dirichlet_cost = factor_entries(local->dirichlet);
    for (int l = 0; l < coupling->link_count; l++)
        TRY(matrix_free_blocks(local, &coupling->links[l], request->blocks[0][l], error));
    return STATUS_OK;
}

static void solve(const Batch *batch, double *const x[])
{
    const General *local = batch->state;
    if (x[0])
        factor_solve(local->neumann, x[0]);
}

/* outer = scale Pᵀ A⁻¹ P x */
static void solve_behind_ports(const General *local, Factor *a, double scale, const double *x)
{
    memset(local->inner, 0, (size_t)local->p.rows * sizeof *x);
    memset(local->outer, 0, (size_t)local->size * sizeof *x);
    sparse_apply(&local->p, 1, x, local->inner);
    factor_solve(a, local->inner);
    sparse_apply_transposed(&local->p, scale, local->inner, local->outer);
}

static void neumann(const Batch *batch, double *const x[])
{
    const General *local = batch->state;
    if (!x[0] || local->size == 0)
        return;
    if (local->s.value) {
        dense_apply(1, local->s, PLAIN, x[0], 0, local->outer);
    } else {
        solve_behind_ports(local, local->neumann, local->sign, x[0]);
        sparse_apply(&local->r, 1, x[0], local->outer);
    }
    memcpy(x[0], local->outer, (size_t)local->size * sizeof(double));
}

static void dirichlet(const Batch *batch, double *const x[])
{
    const General *local = batch->state;
    if (!x[0] || local->size == 0)
        return;
    if (local->h.value) {
        dense_apply(1, local->h, PLAIN, x[0], 0, local->outer);
        memcpy(x[0], local->outer, (size_t)local->size * sizeof(double));
        return;
    }
    for (int j = 0; j < local->size; j++)
        x[0][j] *= local->conductance[j];
    solve_behind_ports(local, local->dirichlet, 1, x[0]);
    for (int j = 0; j < local->size; j++)
        x[0][j] -= local->conductance[j] * local->outer[j];
}

const BatchKind batch_general = {factor, solve, neumann, dirichlet};
