/* Orderings, symbolic analysis and definite factors, by CHOLMOD. Its 64-bit interface serves all
 * sizes: the factor that is kept has indices of its own. */
#include "base/factor_method.h"
#include "base/graph.h"

#include <cholmod.h>
#include <omp.h>
#include <string.h>

enum {
    /* Operations per entry of L above which supernodes, with their padding, beat single columns. */
    SUPERNODAL_FROM = 60,
    /* Operations per entry of A above which nested dissection repays the time that METIS takes. */
    DISSECT_FROM = 10000
};

/* CHOLMOD's settings and workspace for one call, and a matrix in its form. */
typedef struct {
    cholmod_common common;
    cholmod_sparse matrix;
    cholmod_factor *factor;
    Pool pool;
} Session;

static void start_quietly(cholmod_common *common)
{
    cholmod_l_start(common);
    common->print = 0;
    common->nmethods = 1; /* or it would call METIS, out of turn */
    common->grow2 = 0;
    common->quick_return_if_not_posdef = true;
}

static void session_end(Session *session)
{
    cholmod_l_free_factor(&session->factor, &session->common);
    cholmod_l_finish(&session->common);
    pool_free(&session->pool);
}

#define SESSION(name) __attribute__((cleanup(session_end))) Session name = {.factor = NULL}

static Status session_start(Session *session, const Sparse *lower, Error *error)
{
    start_quietly(&session->common);
    const int n = lower->columns, base = lower->start[0], entries = sparse_entries(lower);
    session->matrix = (cholmod_sparse){
        .nrow = (size_t)n,
        .ncol = (size_t)n,
        .nzmax = (size_t)entries,
        .p = widen_indices(&session->pool, lower->start, (int64_t)n + 1, base),
        .i = widen_indices(&session->pool, lower->row + base, entries, 0),
        .x = lower->value + base,
        .stype = -1,
        .itype = CHOLMOD_LONG,
        .xtype = CHOLMOD_REAL,
        .dtype = CHOLMOD_DOUBLE,
        .sorted = true,
        .packed = true,
    };
    return pool_status(&session->pool, error);
}

static Status session_status(const Session *session, Error *error)
{
    const int status = session->common.status;
    if (status == CHOLMOD_OUT_OF_MEMORY || status == CHOLMOD_TOO_LARGE)
        return FAIL(error, "out of memory while factoring a matrix of order %zu",
                    session->matrix.nrow);
    if (status < CHOLMOD_OK || !session->factor)
        return FAIL(error, "CHOLMOD failed with status %d", status);
    return STATUS_OK;
}

/* Finds the supernodes in the given order, or in that of minimum degree, followed by a postorder.
 * Unless `padded`, they hold no zeros beyond the pattern of L. */
static Status find_supernodes(Session *session, const int *order, bool padded, Error *error)
{
    cholmod_common *common = &session->common;
    int64_t *given =
        order ? widen_indices(&session->pool, order, (int64_t)session->matrix.nrow, 0) : NULL;
    TRY(pool_status(&session->pool, error));
    common->method[0].ordering = order ? CHOLMOD_GIVEN : CHOLMOD_AMD;
    common->supernodal = CHOLMOD_SUPERNODAL;
    static const size_t widths[] = {4, 16, 48};
    static const double zeros[] = {0.5, 0.1, 0.05};
    for (int i = 0; i < 3; i++) {
        common->nrelax[i] = padded ? widths[i] : 0;
        common->zrelax[i] = padded ? zeros[i] : 0;
    }
    cholmod_l_free_factor(&session->factor, common);
    session->factor = cholmod_l_analyze_p(&session->matrix, (void *)given, NULL, 0, common);
    return session_status(session, error);
}

static void read_order(const cholmod_factor *factor, int *order)
{
    const int64_t *wide = factor->Perm;
    for (size_t i = 0; i < factor->n; i++)
        order[i] = (int)wide[i];
}

/* Minimum degree, unless that leaves much work and nested dissection leaves less. The session is
 * left with the supernodes of the order chosen. */
static Status choose_order(Session *session, const Sparse *lower, int *order, Error *error)
{
    TRY(find_supernodes(session, NULL, false, error));
    read_order(session->factor, order);
    const double operations = session->common.fl;
    if (operations <= (double)DISSECT_FROM * sparse_entries(lower))
        return STATUS_OK;
    SCRATCH(scratch);
    int *dissected = NEW(&scratch, int, lower->columns);
    Sparse whole;
    TRY(sparse_mirror(&scratch, lower, &whole, error));
    TRY(graph_dissect(&whole, dissected, error));
    TRY(find_supernodes(session, dissected, false, error));
    if (session->common.fl >= operations)
        return find_supernodes(session, order, false, error);
    read_order(session->factor, order);
    return STATUS_OK;
}

/* Cuts each supernode into panels, which share its list of rows. */
static Status read_shape(Pool *pool, const cholmod_factor *factor, TriangleShape *shape,
                         Error *error)
{
    const int64_t *first = factor->super, *start = factor->pi, *wide = factor->s;
    int64_t panel_count = 0;
    for (size_t s = 0; s < factor->nsuper; s++)
        panel_count += (first[s + 1] - first[s] + PANEL_WIDTH - 1) / PANEL_WIDTH;
    int *order = NEW(pool, int, factor->n);
    int *rows = NEW(pool, int, start[factor->nsuper] - (int64_t)factor->nsuper);
    Panel *panel = NEW(pool, Panel, panel_count);
    TRY(pool_status(pool, error));
    read_order(factor, order);
    *shape = (TriangleShape){(int)factor->n, (int)panel_count, 0, order, panel};
    for (size_t s = 0; s < factor->nsuper; s++) {
        const int width = (int)(first[s + 1] - first[s]),
                  count = (int)(start[s + 1] - start[s]) - 1;
        for (int k = 0; k < count; k++)
            rows[k] = (int)wide[start[s] + 1 + k];
        for (int c = 0; c < width; c += PANEL_WIDTH, panel++) {
            *panel = (Panel){(int)first[s] + c, width - c < PANEL_WIDTH ? width - c : PANEL_WIDTH,
                             count - c, rows + c, shape->entries};
            shape->entries = panel_column(panel, panel->width - 1) + panel->count;
        }
        rows += count;
    }
    return STATUS_OK;
}

Status cholesky_order(const Sparse *lower, int *order, Error *error)
{
    SESSION(session);
    TRY(session_start(&session, lower, error));
    return choose_order(&session, lower, order, error);
}

Status cholesky_shape(Pool *pool, const Sparse *lower, const int *order, TriangleShape *shape,
                      Error *error)
{
    SESSION(session);
    TRY(session_start(&session, lower, error));
    TRY(find_supernodes(&session, order, false, error));
    return read_shape(pool, session.factor, shape, error);
}

static void free_symbolic(void *object)
{
    cholmod_factor *factor = object;
    cholmod_common common;
    start_quietly(&common);
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
}

static Status analyse(Pool *lasting, Pool *pool, const FactorInput *input, Analysis *analysis,
                      Error *error)
{
    SESSION(session);
    TRY(session_start(&session, input->lower, error));
    int *order = NEW(&session.pool, int, input->lower->columns);
    TRY(pool_status(&session.pool, error));
    TRY(input->order ? find_supernodes(&session, input->order, false, error)
                     : choose_order(&session, input->lower, order, error));
    const bool supernodal = session.common.fl > SUPERNODAL_FROM * session.common.lnz;
    if (supernodal)
        TRY(find_supernodes(&session, input->order ? input->order : order, true, error));
    TRY(read_shape(lasting, session.factor, &analysis->shape, error));
    if (!supernodal)
        cholmod_l_change_factor(CHOLMOD_PATTERN, false, false, true, true, session.factor,
                                &session.common);
    TRY(session_status(&session, error));
    analysis->symbolic = session.factor;
    session.factor = NULL;
    pool_adopt(pool, analysis->symbolic, free_symbolic);
    return pool_status(pool, error);
}

/* CHOLMOD's L D Lᵀ has the pivot at the head of each column, and accepts a negative one. */
static Status factor_columns(Pool *pool, Session *session, const Analysis *analysis, Factor *factor,
                             Error *error)
{
    session->factor = cholmod_l_copy_factor(analysis->symbolic, &session->common);
    TRY(session_status(session, error));
    cholmod_l_factorize(&session->matrix, session->factor, &session->common);
    TRY(session_status(session, error));
    if (session->common.status == CHOLMOD_NOT_POSDEF)
        return STATUS_OK;
    double *value = NEW(pool, double, analysis->shape.entries), *next = value;
    TRY(pool_status(pool, error));
    const int64_t *start = session->factor->p, *count = session->factor->nz;
    for (int j = 0; j < analysis->shape.size; j++) {
        const double *column = (const double *)session->factor->x + start[j];
        if (!(column[0] > 0))
            return STATUS_OK;
        factor->inverse_pivot[j] = 1 / column[0];
        memcpy(next, column + 1, (size_t)(count[j] - 1) * sizeof *next);
        next += count[j] - 1;
    }
    factor->lower.value = value;
    return STATUS_OK;
}

/* From the rectangles of L Lᵀ to the columns below the diagonal of L D Lᵀ, in place. */
static void pack_supernodes(const cholmod_factor *numeric, double *inverse_pivot)
{
    const int64_t *first = numeric->super, *start = numeric->pi, *offset = numeric->px;
    double *value = numeric->x, *next = value;
    for (size_t s = 0; s < numeric->nsuper; s++) {
        const int64_t height = start[s + 1] - start[s];
        for (int64_t c = 0; c < first[s + 1] - first[s]; c++) {
            const double *column = value + offset[s] + c * height, inverse = 1 / column[c];
            inverse_pivot[first[s] + c] = inverse * inverse;
            for (int64_t k = c + 1; k < height; k++)
                *next++ = column[k] * inverse;
        }
    }
}

/* A supernodal factorisation writes nothing but values, so it can borrow the shared analysis, and
 * work in the memory that will be kept. */
static Status factor_supernodes(Pool *pool, Session *session, const Analysis *analysis,
                                Factor *factor, Error *error)
{
    cholmod_factor numeric = *(const cholmod_factor *)analysis->symbolic;
    numeric.xtype = CHOLMOD_REAL;
    numeric.x = NEW(pool, double, numeric.xsize);
    if (!numeric.x)
        return FAIL(error, "out of memory for a factor of %.3g GB", 8e-9 * (double)numeric.xsize);

    /* CHOLMOD asks for four threads in its inner loops, whatever else is running. */
    const int levels = omp_get_max_active_levels();
    omp_set_max_active_levels(0);
    cholmod_l_factorize(&session->matrix, &numeric, &session->common);
    omp_set_max_active_levels(levels);
    if (session->common.status < CHOLMOD_OK)
        return session_status(session, error);
    if (session->common.status == CHOLMOD_NOT_POSDEF)
        return STATUS_OK;
    pack_supernodes(&numeric, factor->inverse_pivot);
    int64_t capacity = 0; /* so that the array is cut to size */
    factor->lower.value =
        pool_reserve(pool, numeric.x, &capacity, analysis->shape.entries, sizeof(double));
    return pool_status(pool, error);
}

static Status factor_definite(Pool *pool, const FactorInput *input, const Analysis *analysis,
                              Factor *factor, Error *error)
{
    SESSION(session);
    TRY(session_start(&session, input->lower, error));
    const cholmod_factor *symbolic = analysis->symbolic;
    TRY(symbolic->is_super ? factor_supernodes(pool, &session, analysis, factor, error)
                           : factor_columns(pool, &session, analysis, factor, error));
    factor->lower.shape = analysis->shape;
    factor->upper = factor->lower;
    return STATUS_OK;
}

const FactorMethod factor_cholmod = {analyse, factor_definite, 1};
