#include "mortar/mortar_space.h"

#include "mesh/bounds.h"
#include "mortar/algebra.h"

const int TERM_POWER[MAX_TERMS][2] = {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 0},
                                      {0, 2}, {2, 1}, {1, 2}, {2, 2}};

unsigned terms_up_to(int along_first, int along_second, int total)
{
    unsigned terms = 0;
    for (int t = 0; t < MAX_TERMS; t++) {
        const int i = TERM_POWER[t][0], j = TERM_POWER[t][1];
        terms |= (unsigned)(i <= along_first && j <= along_second && i + j <= total) << t;
    }
    return terms;
}

int mortar_terms(const MortarCell *cell, Point point, double *values)
{
    const Point d = point_sub(point, cell->centre);
    const double xi = cell->scale[0] * d.x[0];
    const double eta = cell->scale[1] * (d.x[1] - cell->shear * d.x[0]);
    const double power[2][3] = {{1, xi, xi * xi}, {1, eta, eta * eta}};
    int count = 0;
    for (int t = 0; cell->terms >> t; t++)
        if (cell->terms >> t & 1)
            values[count++] = power[0][TERM_POWER[t][0]] * power[1][TERM_POWER[t][1]];
    return count;
}

static int clamp(double value, int least, int most)
{
    return value <= least ? least : value >= most ? most : (int)value;
}

/* Cuts a fragment along the grid lines across `axis` and the axes before it. */
static Status cut(const Overlay *overlay, const MortarSpace *space, int axis, Fragment *fragment,
                  FragmentVisitor *visit, void *context, Error *error)
{
    if (!(polygon_area(fragment->polygon.count, fragment->polygon.corner) > 0))
        return STATUS_OK;
    if (axis < 0)
        return visit(context, fragment, error);
    const int cells = space->grid[axis], outer = fragment->cell;
    const double start = overlay->extent.lower.x[axis];
    const double width = (overlay->extent.upper.x[axis] - start) / cells;
    const Bounds bounds = bounds_around(fragment->polygon.count, fragment->polygon.corner);
    const double from = (bounds.lower.x[axis] + overlay->tolerance - start) / width;
    const double to = (bounds.upper.x[axis] - overlay->tolerance - start) / width;
    const int first = clamp(from, 0, cells - 1), last = clamp(to, first, cells - 1);
    for (int i = first; i < last; i++) {
        Fragment slice = {fragment->overlap, outer * cells + i, fragment->polygon};
        polygon_clip(&slice.polygon, axis, start + (i + 1) * width, -1);
        polygon_clip(&fragment->polygon, axis, start + (i + 1) * width, 1);
        TRY(cut(overlay, space, axis - 1, &slice, visit, context, error));
    }
    fragment->cell = outer * cells + last;
    return cut(overlay, space, axis - 1, fragment, visit, context, error);
}

Status mortar_each_fragment(const Overlay *overlay, const MortarSpace *space,
                            FragmentVisitor *visit, void *context, Error *error)
{
    Fragment fragment = {0};
    for (int k = 0; k < overlay->overlap_count; k++) {
        const Overlap *overlap = &overlay->overlaps[k];
        fragment.overlap = k;
        fragment.cell = space->cell_of ? space->cell_of[k] : 0;
        fragment.polygon.count = overlap->corner_count;
        for (int c = 0; c < overlap->corner_count; c++)
            fragment.polygon.corner[c] = overlap->corner[c];
        const int axis = space->cell_of ? -1 : overlay->axes - 1;
        TRY(cut(overlay, space, axis, &fragment, visit, context, error));
    }
    return STATUS_OK;
}

typedef struct {
    const Overlay *overlay;
    MortarSpace *space;
    PlaneOrder order;
    Triplets moments[2];
} Integrals;

static Status integrate_fragment(void *context, const Fragment *fragment, Error *error)
{
    Integrals *sums = context;
    const OverlaySide *side = sums->overlay->side;
    const int face[] = {side[0].face_of[fragment->overlap], side[1].face_of[fragment->overlap]};
    const int first = sums->space->first[fragment->cell];
    const Dense mass = algebra_block(&sums->space->mass, first);
    double moment[2][MAX_SIDE_CORNERS][MAX_TERMS] = {{{0}}};

    PlaneRule rule;
    polygon_rule(fragment->polygon.count, fragment->polygon.corner, sums->order, &rule);
    for (int q = 0; q < rule.count; q++) {
        double term[MAX_TERMS], shape[MAX_SIDE_CORNERS];
        const int terms = mortar_terms(&sums->space->cells[fragment->cell], rule.point[q], term);
        for (int j = 0; j < terms; j++)
            for (int i = 0; i < terms; i++)
                AT(mass, i, j) += rule.weight[q] * (term[i] * term[j]);
        for (int s = 0; s < 2; s++) {
            const int ports = overlay_shapes(&side[s], face[s], rule.point[q], shape);
            for (int k = 0; k < ports; k++)
                for (int j = 0; j < terms; j++)
                    moment[s][k][j] += rule.weight[q] * shape[k] * term[j];
        }
    }
    for (int s = 0; s < 2; s++)
        for (int port = side[s].port[face[s]], k = 0; port < side[s].port[face[s] + 1]; port++, k++)
            for (int j = 0; j < mass.rows; j++)
                triplets_add(&sums->moments[s], port, first + j, moment[s][k][j]);
    return pool_status(sums->moments[0].pool, error);
}

static PlaneOrder find_order(const Overlay *overlay, MortarSpace *space)
{
    unsigned terms = 0;
    for (int c = 0; c < space->cell_count; c++)
        terms |= space->cells[c].terms;
    int degree = 0, total = 0;
    while (terms & ~terms_up_to(degree, degree, 2 * degree))
        degree++;
    while (terms & ~terms_up_to(degree, degree, total))
        total++;
    space->degree = degree;
    return overlay_order(overlay, degree, total);
}

Status mortar_integrate(Pool *pool, const Overlay *overlay, MortarSpace *space, Error *error)
{
    int *first = NEW(pool, int, space->cell_count + 1);
    TRY(pool_status(pool, error));
    for (int c = 0; c < space->cell_count; c++)
        first[c + 1] = first[c] + __builtin_popcount(space->cells[c].terms);
    space->first = first;
    TRY(algebra_blocks(pool, space->cell_count, first, &space->mass, error));

    SCRATCH(scratch);
    Integrals sums = {
        overlay, space, find_order(overlay, space), {{.pool = &scratch}, {.pool = &scratch}}};
    TRY(mortar_each_fragment(overlay, space, integrate_fragment, &sums, error));
    for (int s = 0; s < 2; s++)
        TRY(sparse_assemble(pool, overlay->side[s].modes.columns, space->mass.columns,
                            &sums.moments[s], &space->moments[s], error));
    return STATUS_OK;
}

/* ∫ |μ| is at most ‖μ‖ √(area of its support), and for these polynomials not much less. */
Status mortar_normalise(MortarSpace *space, Error *error)
{
    SCRATCH(scratch);
    const Sparse *mass = &space->mass, *basis = &space->basis;
    Sparse gram;
    TRY(algebra_congruence(&scratch, mass, basis, &gram, error));
    for (int j = 0; j < basis->columns; j++) {
        double support = 0, square;
        algebra_extract(&gram, j, dense_view(&square, 1, 1));
        for (int k = basis->start[j], counted = -1; k < basis->start[j + 1]; k++) {
            const int constant = mass->row[mass->start[basis->row[k]]];
            support += constant != counted ? mass->value[mass->start[constant]] : 0;
            counted = constant;
        }
        const double scale = square > 0 ? 1 / (sqrt(square) * sqrt(support)) : 0;
        for (int k = basis->start[j]; k < basis->start[j + 1]; k++)
            basis->value[k] *= scale;
    }
    return STATUS_OK;
}
