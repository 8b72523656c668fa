/* Integrates a source over the cells of a piece. */
#include "subdomain/medium_fields.h"
#include "subdomain/medium_rim.h"

enum { RIM = 0 }; /* stands for rim_quadrature */

typedef struct {
    const Mesh *mesh;
    const Piece *piece;
    double margin;
    int order; /* Gauss points per axis, or RIM */
} Integrator;

static void cell_rule(const Integrator *integrator, const Cell *cell, Quadrature *rule)
{
    const ShapeInfo *info = shape_info(cell->shape);
    if (integrator->order == RIM)
        rim_quadrature(info->dimension, info->simplex, cell->corner, integrator->margin, rule);
    else
        cell_quadrature(cell, integrator->order, rule);
}

static double weighted_sum(const Quadrature *rule, const double *values)
{
    double sum = 0;
    for (int q = 0; q < rule->count; q++)
        sum += rule->weight[q] * values[q];
    return sum;
}

static void integrate_on_mesh(const Integrator *integrator, const Formula *formula, double *values)
{
    double constant;
    const bool is_constant = formula_is_constant(formula, &constant);
    for (int slot = 0; slot < integrator->piece->slot_count; slot++) {
        Cell cell;
        mesh_cell(integrator->mesh, integrator->piece->cells[slot], &cell);
        if (is_constant) {
            values[slot] = constant * cell_volume(&cell);
            continue;
        }
        Quadrature rule;
        double samples[MAX_QUADRATURE];
        cell_rule(integrator, &cell, &rule);
        formula_evaluate(formula, rule.count, rule.point, samples);
        values[slot] = weighted_sum(&rule, samples);
    }
}

/* The rule on the unit square or cube, which every cell of a box grid scales. */
static void unit_rule(const Integrator *integrator, Quadrature *rule)
{
    Cell unit = {.shape = mesh_shape(integrator->mesh, 0), .aligned = true};
    for (int c = 0; c < MAX_CORNERS; c++)
        unit.corner[c] = shape_info(unit.shape)->corner[c];
    const Integrator without_margin = {.order = integrator->order};
    cell_rule(&without_margin, &unit, rule);
}

static void place_points(const Integrator *integrator, const Quadrature *unit, const int at[3],
                         Point *points)
{
    Point lower = {{0}}, size = {{0}};
    for (int a = 0; a < integrator->mesh->dimension; a++) {
        const double *line = integrator->mesh->nodes[a] + at[a], width = line[1] - line[0];
        const double margin = integrator->order == RIM ? fmin(integrator->margin, 0.01 * width) : 0;
        lower.x[a] = line[0] + margin;
        size.x[a] = width - 2 * margin;
    }
    for (int q = 0; q < unit->count; q++)
        for (int a = 0; a < 3; a++)
            points[q].x[a] = lower.x[a] + size.x[a] * unit->point[q].x[a];
}

static void average_on_grid(const Integrator *integrator, const Formula *formula, double *values)
{
    const Piece *piece = integrator->piece;
    Quadrature unit;
    unit_rule(integrator, &unit);
    const int cells_per_batch = SAMPLE_BATCH / unit.count;
    const ptrdiff_t stride = unit.count;
    int at[3] = {piece->first[0], piece->first[1], piece->first[2]};
    for (int first = 0; first < piece->slot_count; first += cells_per_batch) {
        const int left = piece->slot_count - first;
        const int size = left < cells_per_batch ? left : cells_per_batch;
        Point points[SAMPLE_BATCH];
        double samples[SAMPLE_BATCH];
        for (int i = 0; i < size; i++, slot_advance(piece, at))
            place_points(integrator, &unit, at, points + i * stride);
        formula_evaluate(formula, size * stride, points, samples);
        for (int i = 0; i < size; i++)
            values[first + i] = weighted_sum(&unit, samples + i * stride);
    }
}

static void integrate_on_grid(const Integrator *integrator, const Formula *formula, double *values)
{
    double constant;
    const bool is_constant = formula_is_constant(formula, &constant);
    if (!is_constant)
        average_on_grid(integrator, formula, values);
    const Piece *piece = integrator->piece;
    const double *x = integrator->mesh->nodes[0] + piece->first[0];
    const double *y = integrator->mesh->nodes[1] + piece->first[1];
    const double *z = integrator->mesh->nodes[2] + piece->first[2];
    for (int k = 0; k < piece->size[2]; k++) {
        for (int j = 0; j < piece->size[1]; j++, values += piece->size[0]) {
            const double area = (y[j + 1] - y[j]) * (z[k + 1] - z[k]);
            for (int i = 0; i < piece->size[0]; i++)
                values[i] = (is_constant ? constant : values[i]) * (x[i + 1] - x[i]) * area;
        }
    }
}

static void integrate_formula(const Integrator *integrator, const Formula *formula, double *values)
{
    if (mesh_is_box(integrator->mesh))
        integrate_on_grid(integrator, formula, values);
    else
        integrate_on_mesh(integrator, formula, values);
}

/* Unchecked, and over empty slots too. */
static Status integrate(const Integrator *integrator, const Sampler *source, double *values,
                        Error *error)
{
    const int count = integrator->piece->slot_count;
    if (source->formula) {
        integrate_formula(integrator, source->formula, values);
    } else {
        for (int slot = 0; slot < count; slot++)
            values[slot] = 0;
    }
    if (source->term_count == 0)
        return STATUS_OK;
    SCRATCH(scratch);
    double *means = NEW(&scratch, double, count), *integrals = NEW(&scratch, double, count);
    const Formula *one = formula_number(&scratch, 1);
    TRY(pool_status(&scratch, error));
    for (int t = 0; t < source->term_count; t++) {
        const ArrayTerm *term = &source->terms[t];
        TRY(term_over_slots(term, integrator->mesh, integrator->piece, means, error));
        integrate_formula(integrator, term->factor ? term->factor : one, integrals);
        for (int slot = 0; slot < count; slot++)
            values[slot] += means[slot] * integrals[slot];
    }
    return STATUS_OK;
}

/* Finds the point that made a cell's integral infinite or undefined. */
static Status refuse_cell(const Medium *medium, const Mesh *mesh, int64_t index, double integral,
                          Error *error)
{
    Cell cell;
    Quadrature rule;
    double samples[MAX_QUADRATURE];
    mesh_cell(mesh, index, &cell);
    cell_quadrature(&cell, DATA_ORDER, &rule);
    TRY(medium_source(medium, &cell, rule.count, rule.point, samples, error));
    return sampler_refuse(&medium->fields->source, medium->dimension, cell_centre(&cell), integral,
                          "its integral over a cell must be a finite number", error);
}

/* Adds the uncertainty that the rule of `order` shows in `values`. */
static Status add_uncertainty(const Medium *medium, const Layout *layout, int piece, int order,
                              const double *values, double *uncertainty, Error *error)
{
    const Piece *cells = &layout->pieces[piece];
    const Integrator integrator = {&layout->domain->meshes[cells->block], cells,
                                   medium->fields->margin, order};
    SCRATCH(scratch);
    double *other = NEW(&scratch, double, cells->slot_count);
    TRY(pool_status(&scratch, error));
    TRY(integrate(&integrator, &medium->fields->source, other, error));
    const bool has_gaps = cells->cell_count < cells->slot_count;
    for (int slot = 0; slot < cells->slot_count; slot++)
        if (!has_gaps || layout_cell(layout, piece, slot) >= 0)
            *uncertainty += rim_uncertainty(values[slot], other[slot]);
    return STATUS_OK;
}

static Status estimate_error(const Medium *medium, const Layout *layout, int piece,
                             const double *values, double *uncertainty, Error *error)
{
    TRY(add_uncertainty(medium, layout, piece, RIM, values, uncertainty, error));
    double gross = 0;
    for (int slot = 0; slot < layout->pieces[piece].slot_count; slot++)
        gross += fabs(values[slot]);
    /* Across a jump, chance makes two rules agree to a few digits, and never to this many. */
    if (*uncertainty <= 1e-10 * gross)
        return STATUS_OK;
    TRY(add_uncertainty(medium, layout, piece, MAX_GAUSS, values, uncertainty, error));
    /* A small source is mostly edge, but what was seen of it cannot all be error: one without a
     * sink must still show as an imbalance. */
    if (gross > 0)
        *uncertainty = fmin(*uncertainty, 0.9 * gross);
    return STATUS_OK;
}

Status medium_piece_source(const Medium *medium, const Layout *layout, int piece, double *values,
                           double *uncertainty, Error *error)
{
    const Piece *cells = &layout->pieces[piece];
    const Integrator integrator = {
        .mesh = &layout->domain->meshes[cells->block], .piece = cells, .order = DATA_ORDER};
    if (uncertainty)
        *uncertainty = 0;
    TRY(integrate(&integrator, &medium->fields->source, values, error));
    if (!medium->has_source)
        return STATUS_OK;
    const bool has_gaps = cells->cell_count < cells->slot_count;
    for (int slot = 0; slot < cells->slot_count; slot++) {
        if (has_gaps && layout_cell(layout, piece, slot) < 0)
            values[slot] = 0;
        else if (!isfinite(values[slot]))
            return refuse_cell(medium, integrator.mesh, layout_cell(layout, piece, slot),
                               values[slot], error);
    }
    return uncertainty ? estimate_error(medium, layout, piece, values, uncertainty, error)
                       : STATUS_OK;
}
