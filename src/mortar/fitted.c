#include "mortar/fitted.h"

#include "mortar/agglomerate.h"
#include "mortar/algebra.h"

/* A function of one cell whose own squared condition is less than this gets no unknown. */
static const double LEAST_SEEN = 0.11, LEAST_SEEN_IF_STRICT = 0.41;

/* Integrals of 1, d and d dᵀ over a cell, with d measured from one of its corners. */
typedef struct {
    Point origin;
    double area, first[2], second[2][2];
} Inertia;

static void add_inertia(const Overlap *overlap, Inertia *inertia)
{
    if (inertia->area == 0)
        inertia->origin = overlap->corner[0];
    PlaneRule rule;
    polygon_rule(overlap->corner_count, overlap->corner, (PlaneOrder){{2, 2}, 2}, &rule);
    for (int q = 0; q < rule.count; q++) {
        const Point d = point_sub(rule.point[q], inertia->origin);
        inertia->area += rule.weight[q];
        for (int a = 0; a < 2; a++) {
            inertia->first[a] += rule.weight[q] * d.x[a];
            for (int b = 0; b < 2; b++)
                inertia->second[a][b] += rule.weight[q] * d.x[a] * d.x[b];
        }
    }
}

/* Coordinates with mean 0 and variance 1 over the cell; with `sheared`, uncorrelated too. */
static void set_frame(const Inertia *inertia, bool sheared, MortarCell *cell)
{
    const Point mean = {{inertia->first[0] / inertia->area, inertia->first[1] / inertia->area}};
    double spread[2][2];
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++)
            spread[a][b] = inertia->second[a][b] / inertia->area - mean.x[a] * mean.x[b];
    cell->centre = point_add(inertia->origin, 1, mean);
    cell->shear = sheared && spread[0][0] > 0 ? spread[0][1] / spread[0][0] : 0;
    spread[1][1] -= cell->shear * spread[0][1];
    for (int a = 0; a < 2; a++)
        cell->scale[a] = spread[a][a] > 0 ? 1 / sqrt(spread[a][a]) : 0;
}

static Status lay_cells(Pool *pool, const Overlay *overlay, const Agglomerates *agglomerates,
                        MortarSpace *space, Error *error)
{
    SCRATCH(scratch);
    const OverlaySide *side = &overlay->side[agglomerates->anchor];
    int *number = NEW(&scratch, int, side->count);
    int *cell_of = NEW(pool, int, overlay->overlap_count);
    TRY(pool_status(&scratch, error));
    TRY(pool_status(pool, error));
    const int count = agglomerate_number(overlay, agglomerates, number, cell_of);
    MortarCell *cells = NEW(pool, MortarCell, count);
    Inertia *inertia = NEW(&scratch, Inertia, count);
    TRY(pool_status(&scratch, error));
    TRY(pool_status(pool, error));
    for (int k = 0; k < overlay->overlap_count; k++) {
        cells[cell_of[k]].terms |= agglomerates->terms[side->face_of[k]];
        add_inertia(&overlay->overlaps[k], &inertia[cell_of[k]]);
    }
    for (int c = 0; c < count; c++)
        if (inertia[c].area > 0)
            set_frame(&inertia[c], !agglomerates->tensor, &cells[c]);
    *space = (MortarSpace){.cell_count = count, .cells = cells, .cell_of = cell_of};
    return STATUS_OK;
}

/* Lists a cell's constant, and those of its functions of mean zero that the projections keep well:
 * eigenvectors of `energy`, the sum of their Gram matrices in an orthonormal basis. */
static Status keep_seen(const Sparse *energy, double least, int first, int count, Triplets *kept,
                        int *unknowns, Error *error)
{
    triplets_add(kept, first, (*unknowns)++, 1);
    if (count == 1)
        return STATUS_OK;
    double entries[MAX_TERMS * MAX_TERMS], values[MAX_TERMS];
    const Dense vectors = dense_view(entries, count - 1, count - 1);
    algebra_extract(energy, first + 1, vectors);
    TRY(dense_eigen(vectors, true, values, error));
    const bool all = values[0] >= 2 * least;
    for (int j = 0; j < count - 1; j++) {
        if (values[j] < 2 * least)
            continue;
        for (int i = 0; i < count - 1; i++)
            if (!all || i == j)
                triplets_add(kept, first + 1 + i, *unknowns, all ? 1 : AT(vectors, i, j));
        ++*unknowns;
    }
    return STATUS_OK;
}

/* A function without an unknown still tests the continuity of the flux, so that dropping it does
 * not spoil uniform flow. */
static Status choose_basis(Pool *pool, const Overlay *overlay, Correction correction, double least,
                           MortarSpace *space, Error *error)
{
    SCRATCH(scratch);
    MortarSpace full = *space;
    Sparse gram[2], energy, selection;
    TRY(projection_orthonormal(&scratch, space, &full.basis, error));
    TRY(projection_grams(&scratch, overlay, &full, correction, gram, error));
    TRY(algebra_sum(&scratch, &gram[0], 1, &gram[1], &energy, error));
    Triplets kept = {.pool = &scratch};
    int unknowns = 0;
    for (int c = 0; c < space->cell_count; c++)
        if (mortar_cell_area(space, c) > 0)
            TRY(keep_seen(&energy, least, space->first[c], space->first[c + 1] - space->first[c],
                          &kept, &unknowns, error));
    TRY(sparse_assemble(&scratch, energy.rows, unknowns, &kept, &selection, error));
    TRY(sparse_product(pool, &full.basis, &selection, &space->basis, error));
    return mortar_normalise(space, error);
}

Status fitted_space(Pool *pool, const Overlay *overlay, FitPlan plan, Correction correction,
                    MortarSpace *space, Fit *fit, Error *error)
{
    SCRATCH(scratch);
    Agglomerates cells;
    TRY(agglomerate_by_lines(&scratch, overlay, plan.width, &cells, error));
    if (!cells.tensor) {
        const int anchor = (overlay->side[1].count < overlay->side[0].count) != plan.swap;
        TRY(agglomerate_by_vertices(&scratch, overlay, anchor, &cells, error));
    }
    const double least_size = cells.tensor ? 0 : 0.7 * pow(plan.width, overlay->axes);
    TRY(agglomerate_merge(overlay, least_size, &cells, error));
    TRY(lay_cells(pool, overlay, &cells, space, error));
    TRY(mortar_integrate(pool, overlay, space, error));

    const bool in_both =
        space->degree <= overlay->side[0].degree && space->degree <= overlay->side[1].degree;
    *fit = (Fit){cells.tensor, cells.nested && in_both, true};
    Sparse tests;
    if (!cells.tensor && correction == CORRECT_LOCAL)
        TRY(projection_local_tests(&scratch, overlay, space, &tests, &fit->complete, error));
    const double least = plan.strict ? LEAST_SEEN_IF_STRICT : LEAST_SEEN;
    return choose_basis(pool, overlay, correction, least, space, error);
}
