#include "subdomain/medium_sampler.h"

#include "mesh/bounds.h"
#include "mesh/place.h"

#include <float.h>

/* By more than the rounding of a box that was typed with six digits. */
static bool reaches_outside(Bounds block, Bounds array, int dimension)
{
    for (int a = 0; a < dimension; a++) {
        const double slack =
            1e-5 * (block.upper.x[a] - block.lower.x[a]) + 4 * DBL_EPSILON * bounds_reach(block, a);
        if (block.lower.x[a] < array.lower.x[a] - slack ||
            block.upper.x[a] > array.upper.x[a] + slack)
            return true;
    }
    return false;
}

Status sampler_load(const SamplerLoader *loader, const Field *field, RasterRole role, int axis,
                    const char *name, Sampler *sampler, Error *error)
{
    *sampler = (Sampler){.name = name, .where = field->where, .formula = field->formula};
    if (!field->file)
        return STATUS_OK;
    const Domain *domain = loader->domain;
    const Block *block = &domain->problem->blocks[loader->block];
    const Bounds bounds = domain->meshes[loader->block].bounds;
    RasterContext context = {.role = role,
                             .axis = axis,
                             .dimension = domain->dimension,
                             .box = field->in_block ? bounds : domain->bounds,
                             .masked = field_given(&block->active)};
    for (int a = 0; block->axes > 0 && a < 3; a++) {
        context.cells[a] = block->cells[a];
        context.nodes[a] = block->nodes[a];
    }
    ArrayTerm term = {0};
    TRY(raster_load(loader->cache, field->file, &context, loader->warnings, &term.raster, error));
    if (reaches_outside(bounds, raster_bounds(term.raster), domain->dimension))
        warn(loader->warnings, field->where,
             "block '%s' reaches outside the box that %s covers; its cells there take the nearest "
             "values",
             block->name, field->file->path);
    sampler->term_count = 1;
    sampler->terms = pool_copy(loader->pool, &term, 1, sizeof term);
    return pool_status(loader->pool, error);
}

Status sampler_load_vector(const SamplerLoader *loader, const FieldVector *vector, const char *name,
                           Sampler samplers[3], Error *error)
{
    for (int a = 0; a < vector->count; a++)
        TRY(sampler_load(loader, &vector->item[a], RASTER_PLAIN, a, name, &samplers[a], error));
    return STATUS_OK;
}

static bool is_constant(const Sampler *sampler, double *value)
{
    *value = 0;
    return sampler->term_count == 0 &&
           (!sampler->formula || formula_is_constant(sampler->formula, value));
}

bool sampler_is_zero(const Sampler *sampler)
{
    double value;
    return is_constant(sampler, &value) && value == 0;
}

bool sampler_is_positive(const Sampler *sampler)
{
    double value;
    if (is_constant(sampler, &value))
        return value > 0 && isfinite(value);
    return !sampler->formula && sampler->term_count == 1 && !sampler->terms->factor &&
           raster_minimum(sampler->terms->raster) > 0;
}

static double term_over_cell(const ArrayTerm *term, const Cell *cell)
{
    Point corners[MAX_SIMPLEX_CORNERS];
    const int count = cell_simplices(cell, corners);
    return raster_mean(term->raster, term->component, count, corners);
}

static void add_term(const ArrayTerm *term, const Cell *cell, int count, const Point *points,
                     double *values)
{
    const double mean = cell ? term_over_cell(term, cell) : 0;
    double factors[SAMPLE_BATCH];
    for (int first = 0; first < count; first += SAMPLE_BATCH) {
        const int size = batch_size(first, count);
        if (term->factor)
            formula_evaluate(term->factor, size, points + first, factors);
        for (int i = 0; i < size; i++) {
            const double value =
                cell ? mean : raster_at(term->raster, term->component, points[first + i]);
            values[first + i] += term->factor ? value * factors[i] : value;
        }
    }
}

void sampler_evaluate(const Sampler *sampler, const Cell *cell, int count, const Point *points,
                      double *values)
{
    double value;
    if (is_constant(sampler, &value) || !sampler->formula) {
        for (int i = 0; i < count; i++)
            values[i] = value;
    } else {
        formula_evaluate(sampler->formula, count, points, values);
    }
    for (int t = 0; t < sampler->term_count; t++)
        add_term(&sampler->terms[t], cell, count, points, values);
}

Status sampler_refuse(const Sampler *sampler, int dimension, Point point, double value,
                      const char *advice, Error *error)
{
    for (int t = 0; t < sampler->term_count; t++) {
        const ArrayTerm *term = &sampler->terms[t];
        if (isnan(raster_at(term->raster, term->component, point)))
            return raster_refuse_gap(term->raster, term->component, point, error);
    }
    const Place place = place_of(point, dimension);
    if (isnan(value))
        return FAIL_INPUT(error, sampler->where, "%s is undefined (nan) at %s; %s", sampler->name,
                          place.text, advice);
    return FAIL_INPUT(error, sampler->where, "%s is %g at %s; %s", sampler->name, value, place.text,
                      advice);
}

Status sampler_sample(const Sampler *sampler, int dimension, const Cell *cell, int count,
                      const Point *points, double *values, Error *error)
{
    sampler_evaluate(sampler, cell, count, points, values);
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return sampler_refuse(sampler, dimension, points[i], values[i],
                                  "it must be a finite number", error);
    return STATUS_OK;
}

Status sampler_sample_vector(const Sampler samplers[3], int dimension, const Cell *cell, int count,
                             const Point *points, Point *values, Error *error)
{
    double component[SAMPLE_BATCH];
    for (int first = 0; first < count; first += SAMPLE_BATCH) {
        const int size = batch_size(first, count);
        for (int i = 0; i < size; i++)
            values[first + i] = (Point){{0}};
        for (int a = 0; a < dimension; a++) {
            TRY(sampler_sample(&samplers[a], dimension, cell, size, points + first, component,
                               error));
            for (int i = 0; i < size; i++)
                values[first + i].x[a] = component[i];
        }
    }
    return STATUS_OK;
}

int64_t slot_cell(const Mesh *mesh, const Piece *piece, int slot)
{
    if (!mesh_is_box(mesh))
        return piece->cells[slot];
    const int row = slot / piece->size[0];
    const int at[3] = {piece->first[0] + slot % piece->size[0],
                       piece->first[1] + row % piece->size[1],
                       piece->first[2] + row / piece->size[1]};
    return mesh_index(mesh, at);
}

void slot_centres(const Mesh *mesh, const Piece *piece, int first, int count, Point *centres)
{
    if (!mesh_is_box(mesh)) {
        for (int i = 0; i < count; i++) {
            Cell cell;
            mesh_cell(mesh, piece->cells[first + i], &cell);
            centres[i] = cell_centre(&cell);
        }
        return;
    }
    int at[3];
    mesh_position(mesh, slot_cell(mesh, piece, first), at);
    for (int i = 0; i < count; i++, slot_advance(piece, at)) {
        for (int a = 0; a < 3; a++) {
            const double *line = mesh->nodes[a] + at[a];
            centres[i].x[a] = a < mesh->dimension ? line[0] + 0.5 * (line[1] - line[0]) : 0;
        }
    }
}

Status term_over_slots(const ArrayTerm *term, const Mesh *mesh, const Piece *piece, double *values,
                       Error *error)
{
    if (mesh_is_box(mesh)) {
        const double *const nodes[3] = {mesh->nodes[0] + piece->first[0],
                                        mesh->nodes[1] + piece->first[1],
                                        mesh->nodes[2] + piece->first[2]};
        return raster_sample_grid(term->raster, term->component, nodes, piece->size, values, error);
    }
    for (int slot = 0; slot < piece->slot_count; slot++) {
        Cell cell;
        mesh_cell(mesh, piece->cells[slot], &cell);
        values[slot] = term_over_cell(term, &cell);
    }
    return STATUS_OK;
}

Status sampler_over_slots(const Sampler *sampler, const Mesh *mesh, const Piece *piece,
                          double *values, Error *error)
{
    if (sampler->term_count > 0)
        return term_over_slots(sampler->terms, mesh, piece, values, error);
    double value;
    if (is_constant(sampler, &value)) {
        for (int slot = 0; slot < piece->slot_count; slot++)
            values[slot] = value;
        return STATUS_OK;
    }
    Point centres[SAMPLE_BATCH];
    for (int first = 0; first < piece->slot_count; first += SAMPLE_BATCH) {
        const int size = batch_size(first, piece->slot_count);
        slot_centres(mesh, piece, first, size, centres);
        formula_evaluate(sampler->formula, size, centres, values + first);
    }
    return STATUS_OK;
}
