/* The fluxes of a solved mortar, tile by tile. */
#include "mortar/glue.h"

#include "mesh/bounds.h"
#include "mortar/pairs.h"

typedef struct {
    const Overlay *overlay;
    const MortarSpace *space;
    PlaneOrder order;
    double *terms;     /* the mortar's flux, as a sum of terms */
    double *shapes[2]; /* each side's flux along the normal, as a sum of shape functions */
    double *shifts;    /* [cell_count] of the mean flux */
    TileVisitor *visit;
    void *context;
} Tour;

/* The local correction changes the net flow of faces that lie within one cell. Spreads that over
 * the cell, so that the tiles' mean flux integrates to what the sides exchange. */
static Status follow_correction(const Sparse *ports, Tour *tour, Error *error)
{
    SCRATCH(scratch);
    const MortarSpace *space = tour->space;
    const OverlaySide *side = &tour->overlay->side[0];
    double *change = NEW(&scratch, double, ports->rows);
    TRY(pool_status(&scratch, error));
    sparse_apply(ports, 1, (double[]){1}, change);
    sparse_apply(&space->moments[0], -1, tour->terms, change);
    for (int k = 0; k < tour->overlay->overlap_count; k++) {
        const int face = side->face_of[k], cell = space->cell_of[k];
        for (int port = side->port[face]; port < side->port[face + 1]; port++) {
            tour->shifts[cell] += change[port] / mortar_cell_area(space, cell);
            change[port] = 0;
        }
    }
    return STATUS_OK;
}

static Status find_fluxes(Pool *pool, Correction correction, const double *unknowns, Tour *tour,
                          Error *error)
{
    const Sparse *basis = &tour->space->basis;
    Sparse column, ports[2];
    TRY(sparse_create(pool, basis->columns, 1, basis->columns, &column, error));
    for (int j = 0; j < basis->columns; j++) {
        column.row[j] = j;
        column.value[j] = unknowns[j];
    }
    column.start[1] = basis->columns;
    TRY(projection_ports(pool, tour->overlay, tour->space, correction, &column, ports, error));
    for (int s = 0; s < 2; s++) {
        const Sparse *modes = &tour->overlay->side[s].modes;
        double *moments = NEW(pool, double, modes->rows), *amounts = NEW(pool, double, modes->rows);
        tour->shapes[s] = NEW(pool, double, modes->rows);
        TRY(pool_status(pool, error));
        sparse_apply(&ports[s], s ? -1 : 1, (double[]){1}, moments);
        sparse_apply(modes, 1, moments, amounts);
        sparse_apply_transposed(modes, 1, amounts, tour->shapes[s]);
    }
    tour->terms = NEW(pool, double, basis->rows);
    tour->shifts = NEW(pool, double, tour->space->cell_count);
    TRY(pool_status(pool, error));
    sparse_apply(basis, 1, unknowns, tour->terms);
    return correction == CORRECT_LOCAL ? follow_correction(&ports[0], tour, error) : STATUS_OK;
}

static double combine(int count, const double *values, const double *amounts)
{
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += values[k] * amounts[k];
    return sum;
}

/* The corners in space. Gives their number. */
static int outline(const Overlay *overlay, const PlanePolygon *polygon, Point *corners)
{
    if (overlay->axes == 1) {
        const Bounds bounds = bounds_around(polygon->count, polygon->corner);
        corners[0] = overlay_point(overlay, bounds.lower);
        corners[1] = overlay_point(overlay, bounds.upper);
        return 2;
    }
    for (int k = 0; k < polygon->count; k++)
        corners[k] = overlay_point(overlay, polygon->corner[k]);
    return polygon->count;
}

static Status visit_fragment(void *context, const Fragment *fragment, Error *error)
{
    const Tour *tour = context;
    const Overlay *overlay = tour->overlay;
    const Overlap *overlap = &overlay->overlaps[fragment->overlap];
    PlaneRule rule;
    Point corners[MAX_POLYGON_CORNERS];
    double flux[MAX_PLANE_POINTS], projected[2][MAX_PLANE_POINTS], flow = 0;
    polygon_rule(fragment->polygon.count, fragment->polygon.corner, tour->order, &rule);
    for (int q = 0; q < rule.count; q++) {
        double values[MAX_TERMS];
        int count = mortar_terms(&tour->space->cells[fragment->cell], rule.point[q], values);
        flux[q] = combine(count, values, tour->terms + tour->space->first[fragment->cell]);
        for (int s = 0; s < 2; s++) {
            const OverlaySide *side = &overlay->side[s];
            const int face = side->face_of[fragment->overlap];
            count = overlay_shapes(side, face, rule.point[q], values);
            projected[s][q] = combine(count, values, tour->shapes[s] + side->port[face]);
        }
        flow += rule.weight[q] * flux[q];
        rule.point[q] = overlay_point(overlay, rule.point[q]);
    }
    const double area = polygon_area(fragment->polygon.count, fragment->polygon.corner);
    const Tile tile = {.facet = {overlap->facet[0], overlap->facet[1]},
                       .mortar_cell = fragment->cell,
                       .corner_count = outline(overlay, &fragment->polygon, corners),
                       .corners = corners,
                       .normal = overlay->interface->normal,
                       .area = area,
                       .mean_flux = flow / area + tour->shifts[fragment->cell],
                       .point_count = rule.count,
                       .points = rule.point,
                       .weights = rule.weight,
                       .flux = flux,
                       .projected = {projected[0], projected[1]}};
    return tour->visit(tour->context, &tile, error);
}

Status glue_visit(const Layout *layout, int interface, const Glue *glue, const double *unknowns,
                  TileVisitor *visit, void *context, Error *error)
{
    if (glue->paired)
        return pairs_visit(layout, interface, unknowns, visit, context, error);
    SCRATCH(scratch);
    Overlay overlay;
    Mortar mortar;
    TRY(glue_overlay(&scratch, layout, interface, glue, &overlay, error));
    TRY(choose_rebuild(&scratch, &overlay, glue->recipe, &mortar, error));
    const int degree = mortar.space.degree == 2 ? 3 : 2; /* one more than the flux has, at least */
    Tour tour = {.overlay = &overlay,
                 .space = &mortar.space,
                 .order = overlay_order(&overlay, degree, 2 * degree - 2),
                 .visit = visit,
                 .context = context};
    TRY(find_fluxes(&scratch, glue->recipe.correction, unknowns, &tour, error));
    return mortar_each_fragment(&overlay, &mortar.space, visit_fragment, &tour, error);
}
