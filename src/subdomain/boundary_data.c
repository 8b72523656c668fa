/* The values that a patch prescribes on a face. */
#include "mesh/place.h"
#include "mortar/skeleton.h"
#include "subdomain/boundary_face.h"
#include "subdomain/medium_rim.h"

#include <float.h>

enum { MAX_FACE_POINTS = MAX_GAUSS * MAX_GAUSS };

/* The points of one rule on a face, and the data there as FaceData describes them. */
typedef struct {
    const Medium *medium;
    const Cell *cell;
    const BoundaryFace *face;
    double level;
    int count;
    const Point *point;
    Point normal[MAX_FACE_POINTS];
    double *value, *coefficient;
    Point *vector;
} Samples;

static const PatchFields *fields_of(const Medium *medium, const BoundaryFace *face)
{
    return &medium->fields->patches[face->patch - medium->block->patches];
}

/* Only a side of a general hexahedron can be warped. */
static void find_normals(Samples *samples)
{
    const Cell *cell = samples->cell;
    const int side = samples->face->outer.facet.side;
    const Point mean = cell_side(cell, side).normal;
    for (int q = 0; q < samples->count; q++) {
        samples->normal[q] = mean;
        if (cell->shape != SHAPE_HEXAHEDRON || cell->aligned)
            continue;
        Tensor inverse;
        cell_jacobian(cell, cell_reference(cell, samples->point[q]), NULL, &inverse);
        const double *row = inverse.a[side / 2];
        const Point across = {{row[0], row[1], row[2]}};
        samples->normal[q] = point_scale((side % 2 ? 1 : -1) / point_norm(across), across);
    }
}

static Status sample(const Samples *samples, const Sampler *sampler, double *values, Error *error)
{
    return sampler_sample(sampler, samples->medium->dimension, samples->cell, samples->count,
                          samples->point, values, error);
}

static Status sample_vector(const Samples *samples, const Sampler samplers[3], Point *values,
                            Error *error)
{
    return sampler_sample_vector(samplers, samples->medium->dimension, samples->cell,
                                 samples->count, samples->point, values, error);
}

static Status exact_flux(const Samples *samples, double *flux, Error *error)
{
    Point velocity[MAX_FACE_POINTS];
    TRY(sample_vector(samples, samples->medium->fields->velocity, velocity, error));
    for (int q = 0; q < samples->count; q++)
        flux[q] = point_dot(velocity[q], samples->normal[q]);
    return STATUS_OK;
}

/* σν = μ(∇u + ∇uᵀ)ν − pν */
static Status exact_traction(const Samples *samples, Point *traction, Error *error)
{
    double pressure[MAX_FACE_POINTS];
    Tensor gradient[MAX_FACE_POINTS];
    TRY(medium_exact(samples->medium, samples->count, samples->point, pressure, NULL, gradient,
                     error));
    for (int q = 0; q < samples->count; q++) {
        const Point normal = samples->normal[q];
        traction[q] = point_scale(-pressure[q], normal);
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                traction[q].x[i] += samples->medium->viscosity * normal.x[j] *
                                    (gradient[q].a[i][j] + gradient[q].a[j][i]);
    }
    return STATUS_OK;
}

/* The pressure to prescribe so that the exact solution meets the condition: −ν·σν for Stokes, and
 * p − u·ν/coefficient behind a leakage. */
static Status exact_pressure(const Samples *samples, double *pressure, Error *error)
{
    if (samples->medium->block->physics == PHYSICS_STOKES) {
        Point traction[MAX_FACE_POINTS];
        TRY(exact_traction(samples, traction, error));
        for (int q = 0; q < samples->count; q++)
            pressure[q] = -point_dot(traction[q], samples->normal[q]);
        return STATUS_OK;
    }
    TRY(sample(samples, &samples->medium->fields->pressure, pressure, error));
    if (samples->face->condition != CONDITION_LEAKAGE)
        return STATUS_OK;
    double flux[MAX_FACE_POINTS];
    TRY(exact_flux(samples, flux, error));
    for (int q = 0; q < samples->count; q++)
        if (samples->coefficient[q] > 0)
            pressure[q] -= flux[q] / samples->coefficient[q];
    return STATUS_OK;
}

/* The level was rounded where it was taken, perhaps far deeper, so the rounding of ρg·x anywhere in
 * the domain counts. */
static double snapped(const Medium *medium, double difference, double pressure)
{
    const double rounding = 16 * DBL_EPSILON * (fabs(pressure) + medium->fields->hydrostatic);
    return fabs(difference) > rounding ? difference : 0;
}

static Status sample_coefficient(const Samples *samples, Error *error)
{
    const Sampler *sampler = &fields_of(samples->medium, samples->face)->coefficient;
    TRY(sample(samples, sampler, samples->coefficient, error));
    for (int q = 0; q < samples->count; q++)
        if (samples->coefficient[q] < 0)
            return sampler_refuse(sampler, samples->medium->dimension, samples->point[q],
                                  samples->coefficient[q], "it must be positive, or 0 for no flow",
                                  error);
    return STATUS_OK;
}

static Status sample_potential(const Samples *samples, Error *error)
{
    double *value = samples->value;
    if (samples->face->condition == CONDITION_LEAKAGE)
        TRY(sample_coefficient(samples, error));
    if (samples->face->patch->exact)
        TRY(exact_pressure(samples, value, error));
    else
        TRY(sample(samples, &fields_of(samples->medium, samples->face)->value, value, error));
    for (int q = 0; q < samples->count; q++) {
        const double potential = value[q] - point_dot(samples->medium->weight, samples->point[q]);
        value[q] = snapped(samples->medium, potential - samples->level, value[q]);
        if (samples->medium->block->physics == PHYSICS_STOKES)
            samples->vector[q] = point_scale(-value[q], samples->normal[q]);
    }
    return STATUS_OK;
}

static Status sample_traction(const Samples *samples, Error *error)
{
    Point *traction = samples->vector;
    if (samples->face->patch->exact)
        TRY(exact_traction(samples, traction, error));
    else
        TRY(sample_vector(samples, fields_of(samples->medium, samples->face)->vector, traction,
                          error));
    for (int q = 0; q < samples->count; q++) {
        const double size = point_norm(traction[q]);
        const double rest = point_dot(samples->medium->weight, samples->point[q]) + samples->level;
        for (int a = 0; a < 3; a++)
            traction[q].x[a] =
                snapped(samples->medium, traction[q].x[a] + rest * samples->normal[q].x[a], size);
    }
    return STATUS_OK;
}

static Status sample_condition(Samples *samples, Error *error)
{
    const BoundaryFace *face = samples->face;
    find_normals(samples);
    switch (face->condition) {
    case CONDITION_PRESSURE:
    case CONDITION_LEAKAGE:
        return sample_potential(samples, error);
    case CONDITION_FLUX:
        return face->patch->exact ? exact_flux(samples, samples->value, error)
                                  : sample(samples, &fields_of(samples->medium, face)->value,
                                           samples->value, error);
    case CONDITION_VELOCITY:
        return boundary_velocity(samples->medium, samples->cell, face, samples->count,
                                 samples->point, samples->vector, error);
    case CONDITION_TRACTION:
        return sample_traction(samples, error);
    default:
        return STATUS_OK;
    }
}

Status boundary_velocity(const Medium *medium, const Cell *cell, const BoundaryFace *face,
                         int count, const Point *points, Point *values, Error *error)
{
    static const Sampler at_rest[3];
    const Sampler *velocity = at_rest;
    if (face->condition == CONDITION_VELOCITY)
        velocity = face->patch->exact ? medium->fields->velocity : fields_of(medium, face)->vector;
    return sampler_sample_vector(velocity, medium->dimension, cell, count, points, values, error);
}

/* The whole of a face, or one of the segments or triangles that make up what is covered of it. */
typedef struct {
    bool covered;
    int corner_count;
    Point corner[MAX_SIDE_CORNERS];
    int overlap, triangle; /* the next one */
} Part;

static Part whole_face(const Cell *cell, const OuterFace *outer)
{
    const ShapeInfo *info = shape_info(cell->shape);
    Part part = {.corner_count = info->side_corner_count};
    for (int k = 0; k < part.corner_count; k++)
        part.corner[k] = cell->corner[info->side_corner[outer->facet.side][k]];
    return part;
}

static bool next_part(const OuterFace *outer, Part *part)
{
    if (part->overlap == outer->covered_count)
        return false;
    const Overlap *overlap = outer->covered[part->overlap];
    part->covered = true;
    part->corner_count = overlap->corner_count == 2 ? 2 : 3;
    for (int k = 0; k < part->corner_count; k++)
        part->corner[k] = overlap->corner[k == 0 ? 0 : part->triangle + k];
    if (++part->triangle >= overlap->corner_count - 2) {
        part->overlap++;
        part->triangle = 0;
    }
    return true;
}

/* Its weights are negative on a covered part. */
static void part_rule(const Cell *cell, const OuterFace *outer, const Part *part, int order,
                      Quadrature *rule)
{
    if (!part->covered) {
        side_quadrature(cell, outer->facet.side, order, rule);
        return;
    }
    simplex_quadrature(part->corner_count, part->corner, order, rule);
    for (int q = 0; q < rule->count; q++) {
        rule->weight[q] = -rule->weight[q];
        rule->reference[q] = cell_reference(cell, rule->point[q]);
    }
}

Point face_outer_centre(const Cell *cell, const OuterFace *outer)
{
    const Point centre = cell_side(cell, outer->facet.side).centre;
    if (outer->covered_count == 0)
        return centre;
    Point moment = {{0}};
    double area = 0;
    Part part = whole_face(cell, outer);
    do {
        Quadrature rule;
        part_rule(cell, outer, &part, 2, &rule);
        for (int q = 0; q < rule.count; q++) {
            moment = point_add(moment, rule.weight[q], point_sub(rule.point[q], centre));
            area += rule.weight[q];
        }
    } while (next_part(outer, &part));
    return area > 0 ? point_add(centre, 1 / area, moment) : centre;
}

static Status allocate_data(Pool *pool, int64_t count, FaceData *data, Error *error)
{
    Point *points = pool_alloc(pool, count, 3 * sizeof(Point) + 3 * sizeof(double));
    TRY(pool_status(pool, error));
    double *numbers = (double *)(points + 3 * count);
    *data = (FaceData){.reference = points,
                       .point = points + count,
                       .vector = points + 2 * count,
                       .weight = numbers,
                       .value = numbers + count,
                       .coefficient = numbers + 2 * count};
    return STATUS_OK;
}

Status boundary_sample(Pool *pool, const Medium *medium, const Cell *cell, const BoundaryFace *face,
                       int order, double level, FaceData *data, Error *error)
{
    int64_t parts = 1;
    for (Part part = {0}; next_part(&face->outer, &part);)
        parts++;
    TRY(allocate_data(pool, parts * order * (medium->dimension == 3 ? order : 1), data, error));
    Part part = whole_face(cell, &face->outer);
    do {
        Quadrature rule;
        part_rule(cell, &face->outer, &part, order, &rule);
        Samples samples = {.medium = medium,
                           .cell = cell,
                           .face = face,
                           .level = level,
                           .count = rule.count,
                           .point = rule.point,
                           .value = data->value + data->count,
                           .coefficient = data->coefficient + data->count,
                           .vector = data->vector + data->count};
        TRY(sample_condition(&samples, error));
        for (int q = 0; q < rule.count; q++, data->count++) {
            data->reference[data->count] = rule.reference[q];
            data->point[data->count] = rule.point[q];
            data->weight[data->count] = rule.weight[q];
        }
    } while (next_part(&face->outer, &part));
    return STATUS_OK;
}

Status boundary_sample_trace(Pool *pool, const Medium *medium, const Cell *cell,
                             const BoundaryFace *face, double level, FaceData *data, Error *error)
{
    TRY(boundary_sample(pool, medium, cell, face, 3, level, data, error));
    const bool leaks = face->condition == CONDITION_LEAKAGE;
    if (!trace_is_constant(medium->block->scheme) ||
        !(leaks || face->condition == CONDITION_PRESSURE))
        return STATUS_OK;
    double total = 0, excess = 0, largest = 0;
    for (int q = 0; q < data->count; q++) {
        const double weight = data->weight[q] * (leaks ? data->coefficient[q] : 1);
        total += weight;
        excess += weight * (data->value[q] - data->value[0]);
        largest = fmax(largest, fabs(data->value[q]));
    }
    const double mean = data->value[0] + (total > 0 ? excess / total : 0);
    for (int q = 0; q < data->count; q++)
        data->value[q] = snapped(medium, mean, fabs(level) + largest);
    return STATUS_OK;
}

Status face_leaks(const Medium *medium, const Cell *cell, const BoundaryFace *face, bool *leaks,
                  Error *error)
{
    Quadrature rule;
    double coefficient[MAX_FACE_POINTS];
    side_quadrature(cell, face->outer.facet.side, DATA_ORDER, &rule);
    const Samples samples = {.medium = medium,
                             .cell = cell,
                             .face = face,
                             .count = rule.count,
                             .point = rule.point,
                             .coefficient = coefficient};
    TRY(sample_coefficient(&samples, error));
    *leaks = false;
    for (int q = 0; q < rule.count; q++)
        *leaks |= coefficient[q] > 0;
    return STATUS_OK;
}

/* The outflow that a flux or a velocity prescribes, by some rule; NaN if it cannot be sampled. */
static double outflow(const Medium *medium, const Cell *cell, const BoundaryFace *face,
                      const Quadrature *rule)
{
    double value[MAX_FACE_POINTS] = {0}, sum = 0;
    Point vector[MAX_FACE_POINTS] = {{{0}}};
    Samples samples = {.medium = medium,
                       .cell = cell,
                       .face = face,
                       .count = rule->count,
                       .point = rule->point,
                       .value = value,
                       .vector = vector};
    Error ignored;
    if (sample_condition(&samples, &ignored) != STATUS_OK)
        return NAN;
    for (int q = 0; q < rule->count; q++)
        sum += fabs(rule->weight[q]) * (value[q] + point_dot(vector[q], samples.normal[q]));
    return sum;
}

/* A velocity that vanishes on the boundary, as sin(pi*x) does at 1, leaves rounding errors there
 * that are small only beside its size further in. */
static double velocity_rounding(const Medium *medium, const Cell *cell, const BoundaryFace *face)
{
    const Point centre = cell_centre(cell);
    Point velocity;
    Error ignored;
    if (boundary_velocity(medium, cell, face, 1, &centre, &velocity, &ignored) != STATUS_OK)
        return 0;
    const SideGeometry side = cell_side(cell, face->outer.facet.side);
    const double gradient = point_norm(velocity) / point_norm(point_sub(side.centre, centre));
    return gradient * medium->fields->margin * side.area;
}

static double face_uncertainty(const Medium *medium, const Cell *cell, const BoundaryFace *face)
{
    const bool stokes = face->condition == CONDITION_VELOCITY;
    double sum = stokes ? velocity_rounding(medium, cell, face) : 0;
    Part part = whole_face(cell, &face->outer);
    do {
        Quadrature rule;
        part_rule(cell, &face->outer, &part, DATA_ORDER, &rule);
        const double gauss = outflow(medium, cell, face, &rule);
        rim_quadrature(medium->dimension - 1, part.corner_count == 3, part.corner,
                       medium->fields->margin, &rule);
        sum += rim_uncertainty(gauss, outflow(medium, cell, face, &rule));
        /* A quadratic interpolant of a velocity errs about as two Gauss points do. */
        part_rule(cell, &face->outer, &part, stokes ? 2 : MAX_GAUSS, &rule);
        sum += rim_uncertainty(gauss, outflow(medium, cell, face, &rule));
    } while (next_part(&face->outer, &part));
    return sum;
}

Status boundary_uncertainty(const Medium *medium, const Layout *layout, int piece,
                            const Boundary *boundary, double *uncertainty, Error *error)
{
    const Mesh *mesh = &layout->domain->meshes[layout->pieces[piece].block];
    *uncertainty = 0;
    for (int i = 0; i < boundary->count; i++) {
        const BoundaryFace *face = &boundary->faces[i];
        if (face->condition != CONDITION_FLUX && face->condition != CONDITION_VELOCITY)
            continue;
        Cell cell;
        mesh_cell(mesh, face->outer.facet.cell, &cell);
        *uncertainty += face_uncertainty(medium, &cell, face);
        if (!isfinite(*uncertainty))
            return FAIL_INPUT(
                error, face->patch->where,
                "the flow through patch '%s' near %s is not a finite number; check "
                "its formula there",
                face->patch->name,
                place_of(face_outer_centre(&cell, &face->outer), medium->dimension).text);
    }
    return STATUS_OK;
}
