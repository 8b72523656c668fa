#include "mortar/pairs.h"

#include "base/dense.h"

enum { MAX_SIDE_POINTS = MAX_GAUSS * MAX_GAUSS };

typedef struct {
    Cell cell;
    int side;
    int count;
    const int *corner; /* [count] among the cell's */
} Side;

static void take_side(Trace trace, Facet facet, Side *side)
{
    mesh_cell(trace.mesh, facet.cell, &side->cell);
    const ShapeInfo *info = shape_info(side->cell.shape);
    side->side = facet.side;
    side->count = info->side_corner_count;
    side->corner = info->side_corner[facet.side];
}

/* A rule on a side, with its corners' shape functions at the points. */
static void sample(const Side *side, int order, Quadrature *rule,
                   double shape[MAX_SIDE_POINTS][MAX_SIDE_CORNERS])
{
    side_quadrature(&side->cell, side->side, order, rule);
    for (int q = 0; q < rule->count; q++) {
        double values[MAX_CORNERS];
        shape_functions(side->cell.shape, rule->reference[q], values, NULL);
        for (int k = 0; k < side->count; k++)
            shape[q][k] = values[side->corner[k]];
    }
}

static int nearest_corner(const Side *side, Point point)
{
    int nearest = 0;
    double least = INFINITY;
    for (int k = 0; k < side->count; k++) {
        const double distance = point_norm(point_sub(side->cell.corner[side->corner[k]], point));
        nearest = distance < least ? k : nearest;
        least = fmin(least, distance);
    }
    return nearest;
}

/* Side 1 of two traces of degree 1: each unknown flows into the port at the same corner. */
static void match_corners(const Trace trace[2], const Facet *pairs, int count, Sparse *q)
{
    int first = 0;
    for (const Facet *pair = pairs; pair < pairs + 2 * (int64_t)count; pair += 2) {
        Side from, to;
        take_side(trace[0], pair[0], &from);
        take_side(trace[1], pair[1], &to);
        for (int k = 0; k < from.count; k++) {
            q->row[first + k] = first + nearest_corner(&to, from.cell.corner[from.corner[k]]);
            q->value[first + k] = -1;
            q->start[first + k + 1] = first + k + 1;
        }
        first += from.count;
    }
}

/* A trace of degree 1 against one of degree 0: the moments of a constant flux on each face. */
static void spread_constants(Trace trace, const Facet *pairs, int s, Sparse *q)
{
    for (int j = 0; j < q->columns; j++) {
        Side side;
        Quadrature rule;
        double shape[MAX_SIDE_POINTS][MAX_SIDE_CORNERS], area = 0;
        take_side(trace, pairs[2 * (int64_t)j + s], &side);
        sample(&side, 3, &rule, shape);
        for (int p = 0; p < rule.count; p++)
            area += rule.weight[p];
        for (int k = 0, port = q->start[j]; k < side.count; k++, port++) {
            q->row[port] = port;
            for (int p = 0; p < rule.count; p++)
                q->value[port] += (s ? -1 : 1) * shape[p][k] * rule.weight[p] / area;
        }
        q->start[j + 1] = q->start[j] + side.count;
    }
}

Status pairs_shares(Pool *pool, const Layout *layout, int interface, Share shares[2], Error *error)
{
    SCRATCH(scratch);
    Facet *pairs;
    int count, ports[2];
    TRY(layout_face_pairs(&scratch, layout, interface, &pairs, &count, error));
    Trace trace[2];
    for (int s = 0; s < 2; s++) {
        trace[s] = trace_of(layout, layout->interfaces[interface].piece[s]);
        ports[s] = trace[s].degree ? 0 : count;
        for (int64_t k = 0; trace[s].degree && k < count; k++)
            ports[s] += trace_ports(trace[s], pairs[2 * k + s]);
    }
    const int unknowns = ports[0] < ports[1] ? ports[0] : ports[1];
    for (int s = 0; s < 2; s++) {
        shares[s] = (Share){.facet_count = count, .q = {.rows = ports[s], .columns = unknowns}};
        const bool higher = trace[s].degree > trace[1 - s].degree;
        if (!higher && !(s == 1 && trace[s].degree))
            continue;
        TRY(sparse_create(pool, ports[s], unknowns, ports[s], &shares[s].q, error));
        if (higher)
            spread_constants(trace[s], pairs, s, &shares[s].q);
        else
            match_corners(trace, pairs, count, &shares[s].q);
    }
    return STATUS_OK;
}

Status pairs_facets(Pool *pool, const Layout *layout, int interface, int side, const Facet **facets,
                    Error *error)
{
    Facet *pairs;
    int count;
    TRY(layout_face_pairs(pool, layout, interface, &pairs, &count, error));
    for (int64_t k = 0; k < count; k++)
        pairs[k] = pairs[2 * k + side];
    *facets = pairs;
    return STATUS_OK;
}

/* A rule on a side, and at its points the flux of degree 1 that has the given moments. */
static void sample_linear(const Side *side, const double *moments, Quadrature *rule, double *flux)
{
    double shape[MAX_SIDE_POINTS][MAX_SIDE_CORNERS], at_corner[MAX_SIDE_CORNERS];
    double entries[MAX_SIDE_CORNERS * MAX_SIDE_CORNERS] = {0};
    const Dense gram = dense_view(entries, side->count, side->count);
    sample(side, 4, rule, shape);
    for (int j = 0; j < side->count; j++) {
        at_corner[j] = moments[j];
        for (int i = 0; i < side->count; i++)
            for (int q = 0; q < rule->count; q++)
                AT(gram, i, j) += rule->weight[q] * shape[q][i] * shape[q][j];
    }
    if (dense_cholesky(gram))
        dense_cholesky_solve(gram, dense_view(at_corner, side->count, 1));
    for (int q = 0; q < rule->count; q++)
        flux[q] = vector_dot(side->count, shape[q], at_corner);
}

/* Fills in a tile but for its facets and number, and gives how many unknowns it took. */
static int make_tile(const Side *side, bool linear, const double *unknowns, Point *corners,
                     Quadrature *rule, double *flux, Tile *tile)
{
    for (int k = 0; k < side->count; k++)
        corners[side->count == 4 && k >= 2 ? 5 - k : k] = side->cell.corner[side->corner[k]];
    const int taken = linear ? side->count : 1;
    if (linear)
        sample_linear(side, unknowns, rule, flux);
    else
        side_quadrature(&side->cell, side->side, 3, rule);
    double area = 0, mean = 0;
    for (int q = 0; q < rule->count; q++)
        area += rule->weight[q];
    for (int k = 0; k < taken; k++)
        mean += unknowns[k] / area;
    for (int q = 0; q < rule->count && !linear; q++)
        flux[q] = mean;
    *tile = (Tile){.corner_count = side->count,
                   .corners = corners,
                   .normal = cell_side(&side->cell, side->side).normal,
                   .area = area,
                   .mean_flux = mean,
                   .point_count = rule->count,
                   .points = rule->point,
                   .weights = rule->weight,
                   .flux = flux,
                   .projected = {flux, flux}};
    return taken;
}

Status pairs_visit(const Layout *layout, int interface, const double *unknowns, TileVisitor *visit,
                   void *context, Error *error)
{
    SCRATCH(scratch);
    Facet *pairs;
    int count;
    TRY(layout_face_pairs(&scratch, layout, interface, &pairs, &count, error));
    const int *piece = layout->interfaces[interface].piece;
    const Trace trace = trace_of(layout, piece[0]);
    const bool linear = trace.degree && trace_of(layout, piece[1]).degree;
    for (int k = 0; k < count; k++, pairs += 2) {
        Side side;
        Point corners[MAX_SIDE_CORNERS];
        Quadrature rule;
        double flux[MAX_SIDE_POINTS];
        Tile tile;
        take_side(trace, pairs[0], &side);
        unknowns += make_tile(&side, linear, unknowns, corners, &rule, flux, &tile);
        tile.facet[0] = pairs[0];
        tile.facet[1] = pairs[1];
        tile.mortar_cell = k;
        TRY(visit(context, &tile, error));
    }
    return STATUS_OK;
}
