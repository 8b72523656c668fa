#include "mortar/projection.h"

#include "mortar/algebra.h"

/* What is dropped, relative to a column's largest entry: of the global χ, and of the ports. */
static const double NEGLIGIBLE_CORRECTION = 1e-12, NEGLIGIBLE_PORT = 1e-14;

/* The share of a function's squared norm that a cell's own faces must show, if they are to correct
 * it. Where other faces reach into the cell, a small share would magnify their flux. Where none
 * does, the correction is an orthogonal projection and magnifies nothing. */
static const double LEAST_SHOWN = 0.02, LEAST_SHOWN_IF_CLOSED = 1e-8;

static Status gram_of(Pool *pool, const OverlaySide *side, const Sparse *ports, Sparse *gram,
                      Error *error)
{
    SCRATCH(scratch);
    Sparse modes;
    TRY(sparse_product(&scratch, &side->modes, ports, &modes, error));
    return algebra_inner(pool, &modes, &modes, gram, error);
}

/* result = G₀ + sign G₁, for functions with these moments. */
static Status combine_grams(Pool *pool, const Overlay *overlay, const Sparse moments[2],
                            double sign, Sparse *result, Error *error)
{
    SCRATCH(scratch);
    Sparse gram[2];
    for (int s = 0; s < 2; s++)
        TRY(gram_of(&scratch, &overlay->side[s], &moments[s], &gram[s], error));
    return algebra_sum(pool, &gram[0], sign, &gram[1], result, error);
}

/* One side's moments without the faces that lie in several cells. Those cells are marked `open`. */
static Status inner_moments(Pool *pool, const Overlay *overlay, const MortarSpace *space, int s,
                            bool *open, Sparse *inner, Error *error)
{
    SCRATCH(scratch);
    const OverlaySide *side = &overlay->side[s];
    const Sparse *all = &space->moments[s];
    int *some_cell = NEW(&scratch, int, side->count);
    bool *crosses = NEW(&scratch, bool, all->rows);
    TRY(pool_status(&scratch, error));
    for (int k = 0; k < overlay->overlap_count; k++)
        some_cell[side->face_of[k]] = space->cell_of[k];
    for (int k = 0; k < overlay->overlap_count; k++) {
        const int face = side->face_of[k];
        if (some_cell[face] == space->cell_of[k])
            continue;
        if (open)
            open[some_cell[face]] = open[space->cell_of[k]] = true;
        for (int port = side->port[face]; port < side->port[face + 1]; port++)
            crosses[port] = true;
    }
    TRY(sparse_create(pool, all->rows, all->columns, sparse_entries(all), inner, error));
    for (int j = 0, entries = 0; j < all->columns; j++) {
        for (int k = all->start[j]; k < all->start[j + 1]; k++)
            if (!crosses[all->row[k]]) {
                inner->row[entries] = all->row[k];
                inner->value[entries++] = all->value[k];
            }
        inner->start[j + 1] = entries;
    }
    return STATUS_OK;
}

Status projection_orthonormal(Pool *pool, const MortarSpace *space, Sparse *basis, Error *error)
{
    TRY(algebra_blocks(pool, space->cell_count, space->first, basis, error));
    for (int c = 0; c < space->cell_count; c++) {
        const Dense vectors = algebra_block(basis, space->first[c]);
        for (int k = 0; k < vectors.rows; k++)
            AT(vectors, k, k) = 1;
        algebra_orthonormalise(algebra_block(&space->mass, space->first[c]),
                               1e-10 * mortar_cell_area(space, c), vectors);
    }
    return STATUS_OK;
}

Status projection_local_tests(Pool *pool, const Overlay *overlay, const MortarSpace *space,
                              Sparse *tests, bool *complete, Error *error)
{
    SCRATCH(scratch);
    bool *open = NEW(&scratch, bool, space->cell_count);
    TRY(pool_status(&scratch, error));
    Sparse inner[2], shown;
    for (int s = 0; s < 2; s++)
        TRY(inner_moments(&scratch, overlay, space, s, open, &inner[s], error));
    TRY(combine_grams(&scratch, overlay, inner, 1, &shown, error));
    TRY(projection_orthonormal(pool, space, tests, error));
    *complete = true;
    for (int c = 0; c < space->cell_count; c++) {
        double values[MAX_TERMS * MAX_TERMS];
        const Dense vectors = algebra_block(tests, space->first[c]);
        const Dense gram = dense_view(values, vectors.rows, vectors.rows);
        algebra_extract(&shown, space->first[c], gram);
        const unsigned kept =
            algebra_orthonormalise(gram, open[c] ? LEAST_SHOWN : LEAST_SHOWN_IF_CLOSED, vectors);
        const unsigned linear =
            (1U << __builtin_popcount(space->cells[c].terms & LINEAR_TERMS)) - 1;
        *complete &= (kept & linear) == linear;
    }
    return STATUS_OK;
}

/* B̃ χ for each side, given the terms of the fluxes. */
static Status correct_locally(Pool *pool, const Overlay *overlay, const MortarSpace *space,
                              const Sparse *terms, Sparse change[2], Error *error)
{
    SCRATCH(scratch);
    Sparse tests, difference, defect, weights, chi, inner;
    bool complete;
    TRY(projection_local_tests(&scratch, overlay, space, &tests, &complete, error));
    TRY(combine_grams(&scratch, overlay, space->moments, -1, &difference, error));
    TRY(sparse_product(&scratch, &difference, terms, &defect, error));
    TRY(algebra_inner(&scratch, &tests, &defect, &weights, error));
    TRY(sparse_product(&scratch, &tests, &weights, &chi, error));
    for (int s = 0; s < 2; s++) {
        TRY(inner_moments(&scratch, overlay, space, s, NULL, &inner, error));
        TRY(sparse_product(pool, &inner, &chi, &change[s], error));
    }
    return STATUS_OK;
}

static double largest_in(const Sparse *a, int column)
{
    double largest = 0;
    for (int k = a->start[column]; k < a->start[column + 1]; k++)
        largest = fmax(largest, fabs(a->value[k]));
    return largest;
}

/* χ = A⁻¹ defect without its negligible entries. */
static Status solve_columns(Pool *pool, Factor *a, const Sparse *defect, const Sparse *fluxes,
                            Sparse *chi, Error *error)
{
    SCRATCH(scratch);
    double *x = NEW(&scratch, double, defect->rows);
    TRY(pool_status(&scratch, error));
    Triplets list = {.pool = &scratch};
    for (int j = 0; j < defect->columns; j++) {
        /* A floor keeps the decaying tails out of the subnormal numbers, which are slow. */
        const double bed = 1e-100 * largest_in(defect, j);
        for (int i = 0; i < defect->rows; i++)
            x[i] = bed;
        for (int k = defect->start[j]; k < defect->start[j + 1]; k++)
            x[defect->row[k]] = defect->value[k];
        factor_solve(a, x);
        const double least = NEGLIGIBLE_CORRECTION * (fluxes ? largest_in(fluxes, j) : 1);
        for (int i = 0; i < defect->rows; i++)
            if (fabs(x[i]) > least)
                triplets_add(&list, i, j, x[i]);
    }
    return sparse_assemble(pool, defect->rows, defect->columns, &list, chi, error);
}

static Status correct_globally(Pool *pool, const Overlay *overlay, const MortarSpace *space,
                               const Sparse *fluxes, Sparse change[2], Error *error)
{
    SCRATCH(scratch);
    Sparse moments[2], sum, difference, defect, chi;
    for (int s = 0; s < 2; s++)
        TRY(sparse_product(&scratch, &space->moments[s], &space->basis, &moments[s], error));
    TRY(combine_grams(&scratch, overlay, moments, 1, &sum, error));
    TRY(combine_grams(&scratch, overlay, moments, -1, &difference, error));
    defect = difference;
    if (fluxes)
        TRY(sparse_product(&scratch, &difference, fluxes, &defect, error));
    Factor *factor;
    TRY(algebra_factor(&scratch, &sum, &factor, error));
    if (!factor)
        return FAIL(error, "the sharp projection of a mortar broke down");
    TRY(solve_columns(&scratch, factor, &defect, fluxes, &chi, error));
    for (int s = 0; s < 2; s++)
        TRY(sparse_product(pool, &moments[s], &chi, &change[s], error));
    return STATUS_OK;
}

/* Drops negligible entries in place, and takes what is then left of a column's net outflow out of
 * its largest entry. */
static void tidy(Sparse ports[2])
{
    int next[2] = {0, 0}, kept[2] = {0, 0};
    for (int j = 0; j < ports[0].columns; j++) {
        double largest = 0, *peak = NULL;
        long double net = 0;
        for (int s = 0; s < 2; s++)
            for (int k = next[s]; k < ports[s].start[j + 1]; k++)
                largest = fabs(ports[s].value[k]) > largest ? fabs(ports[s].value[k]) : largest;
        for (int s = 0; s < 2; s++) {
            Sparse *q = &ports[s];
            for (; next[s] < q->start[j + 1]; next[s]++) {
                const double value = q->value[next[s]];
                if (fabs(value) <= NEGLIGIBLE_PORT * largest)
                    continue;
                net += value;
                peak = fabs(value) == largest ? &q->value[kept[s]] : peak;
                q->row[kept[s]] = q->row[next[s]];
                q->value[kept[s]++] = value;
            }
            q->start[j + 1] = kept[s];
        }
        if (peak)
            *peak -= (double)net;
    }
}

Status projection_ports(Pool *pool, const Overlay *overlay, const MortarSpace *space,
                        Correction correction, const Sparse *fluxes, Sparse ports[2], Error *error)
{
    SCRATCH(scratch);
    Sparse terms = space->basis, change[2];
    if (fluxes)
        TRY(sparse_product(&scratch, &space->basis, fluxes, &terms, error));
    if (correction == CORRECT_LOCAL)
        TRY(correct_locally(&scratch, overlay, space, &terms, change, error));
    if (correction == CORRECT_GLOBAL)
        TRY(correct_globally(&scratch, overlay, space, fluxes, change, error));
    for (int s = 0; s < 2; s++) {
        Sparse *q = &ports[s];
        TRY(sparse_product(correction == CORRECT_NONE ? pool : &scratch, &space->moments[s], &terms,
                           q, error));
        for (int k = 0; s == 1 && k < sparse_entries(q); k++)
            q->value[k] = -q->value[k];
        if (correction != CORRECT_NONE)
            TRY(algebra_sum(pool, q, -1, &change[s], q, error));
    }
    tidy(ports);
    return STATUS_OK;
}

Status projection_grams(Pool *pool, const Overlay *overlay, const MortarSpace *space,
                        Correction correction, Sparse gram[2], Error *error)
{
    SCRATCH(scratch);
    Sparse ports[2];
    TRY(projection_ports(&scratch, overlay, space, correction, NULL, ports, error));
    for (int s = 0; s < 2; s++)
        TRY(gram_of(pool, &overlay->side[s], &ports[s], &gram[s], error));
    return STATUS_OK;
}
