/* Elements on real cells, by Piola's map W: v = J v̂ / det J.
 *
 * On a distorted hexahedron the mapped RT₀ and BDM₁ spaces lack the constant fields, and would not
 * converge. There the velocity with flows q is
 *
 *     v = c + W(q − N c) − mean W(q − N c),    c = (Rᵀ N)⁻¹ Rᵀ q,
 *
 * where N c are the flows of the constant field c, and row k of R leads from the cell's centre to
 * the point whose pressure is conjugate to flow k. On a parallelepiped this is W q again. Uniform
 * flow is exact if Rᵀ N is the volume times the identity: always for BDM₁, and for RT₀ if the sides
 * are flat. */
#include "subdomain/element.h"

#include "subdomain/pivot.h"

typedef struct {
    Point area[MAX_FLOWS];     /* the rows of N */
    Point constant[MAX_FLOWS]; /* c for each basis function */
    Point shift[MAX_FLOWS];    /* c − mean W(q − N c), likewise */
} Completion;

static bool needs_completion(const Element *element, const Cell *cell)
{
    return cell->shape == SHAPE_HEXAHEDRON && !cell->aligned && element->pressure_count == 1;
}

static void map_basis(const Element *element, const Cell *cell, Point *values, double *weights)
{
    const bool affine = cell->aligned || shape_info(cell->shape)->simplex;
    const int count = element->velocity_count;
    Tensor map;
    double determinant = 0;
    for (int q = 0; q < element->point_count; q++) {
        if (q == 0 || !affine) {
            determinant = cell_jacobian(cell, element->points[q], &map, NULL);
            for (int k = 0; k < 9; k++)
                map.a[k / 3][k % 3] *= 1 / determinant;
        }
        weights[q] = element->weights[q] * determinant;
        for (int j = q * count; j < (q + 1) * count; j++)
            values[j] = tensor_apply(&map, element->values[j]);
    }
}

/* One side's rows of N and R, for a hexahedron centred on the origin. */
static void measure_side(const Element *element, const Cell *cell, int side, Point *area,
                         Point *lever)
{
    const int *corners = shape_info(cell->shape)->side_corner[side];
    Quadrature rule;
    side_quadrature(cell, side, 2, &rule);
    Point moment = {{0}};
    double measure = 0;
    memset(area, 0, (size_t)element->per_side * sizeof *area);
    for (int q = 0; q < rule.count; q++) {
        Tensor inverse;
        double traces[MAX_SIDE_CORNERS];
        const double weight = cell_jacobian(cell, rule.reference[q], NULL, &inverse) / rule.count;
        const double *normal = inverse.a[side / 2];
        element_traces(element, side, rule.reference[q], traces);
        for (int k = 0; k < element->per_side; k++)
            area[k] = point_add(area[k], (side % 2 ? weight : -weight) * traces[k],
                                (Point){{normal[0], normal[1], normal[2]}});
        moment = point_add(moment, rule.weight[q], rule.point[q]);
        measure += rule.weight[q];
    }
    for (int k = 0; k < element->per_side; k++)
        lever[k] =
            element->per_side == 1 ? point_scale(1 / measure, moment) : cell->corner[corners[k]];
}

/* Σ left[k] right[k]ᵀ */
static Tensor outer_sum(int count, const Point *left, const Point *right)
{
    Tensor sum = {{{0}}};
    for (int k = 0; k < count; k++)
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                sum.a[i][j] += left[k].x[i] * right[k].x[j];
    return sum;
}

/* Turns W q into W(q − N c), for the value of each basis function. */
static void take_out_constants(const Completion *completion, int count, Point *values)
{
    const Tensor mapped = outer_sum(count, values, completion->area);
    for (int j = 0; j < count; j++)
        values[j] = point_sub(values[j], tensor_apply(&mapped, completion->constant[j]));
}

/* Takes the values and weights of map_basis. */
static void find_completion(const Element *element, const Cell *cell, const Point *values,
                            const double *weights, Completion *completion)
{
    const int count = element->flow_count;
    Cell centred = *cell;
    for (int c = 0; c < MAX_CORNERS; c++)
        centred.corner[c] = point_sub(cell->corner[c], cell->corner[0]);
    const Point centre = cell_centre(&centred);
    for (int c = 0; c < MAX_CORNERS; c++)
        centred.corner[c] = point_sub(centred.corner[c], centre);

    Point lever[MAX_FLOWS] = {{{0}}}, mean[MAX_FLOWS] = {{{0}}};
    for (int k = 0; k < count; k += element->per_side)
        measure_side(element, &centred, k / element->per_side, completion->area + k, lever + k);
    const Tensor inverse = pivot_invert(1, outer_sum(count, lever, completion->area), 3);
    const double volume = cell_volume(&centred);
    for (int j = 0; j < count; j++) {
        completion->constant[j] = tensor_apply(&inverse, lever[j]);
        for (int q = 0; q < element->point_count; q++)
            mean[j] = point_add(mean[j], weights[q] / volume, values[q * count + j]);
    }
    take_out_constants(completion, count, mean);
    for (int j = 0; j < count; j++)
        completion->shift[j] = point_sub(completion->constant[j], mean[j]);
}

void element_map(const Element *element, const Cell *cell, Point *values, double *weights)
{
    map_basis(element, cell, values, weights);
    if (!needs_completion(element, cell))
        return;
    Completion completion = {0};
    find_completion(element, cell, values, weights, &completion);
    for (int q = 0; q < element->point_count; q++, values += element->flow_count) {
        take_out_constants(&completion, element->flow_count, values);
        for (int j = 0; j < element->flow_count; j++)
            values[j] = point_add(values[j], 1, completion.shift[j]);
    }
}

/* Sets rest = q − N c, and returns the constant part of the velocity. */
static Point split_flows(const Element *element, const Cell *cell, const double *flows,
                         double *rest)
{
    Point values[MAX_ELEMENT_POINTS * MAX_FLOWS], constant = {{0}}, shift = {{0}};
    double weights[MAX_ELEMENT_POINTS];
    Completion completion = {0};
    map_basis(element, cell, values, weights);
    find_completion(element, cell, values, weights, &completion);
    for (int j = 0; j < element->flow_count; j++) {
        constant = point_add(constant, flows[j], completion.constant[j]);
        shift = point_add(shift, flows[j], completion.shift[j]);
    }
    for (int j = 0; j < element->flow_count; j++)
        rest[j] = flows[j] - point_dot(completion.area[j], constant);
    return shift;
}

void element_velocity(const Element *element, const Cell *cell, const double *unknowns, int count,
                      const Point *reference, Point *velocity)
{
    double rest[MAX_FLOWS];
    Point shift = {{0}};
    if (needs_completion(element, cell)) {
        shift = split_flows(element, cell, unknowns, rest);
        unknowns = rest;
    }
    element_reference_velocity(element, unknowns, count, reference, velocity);
    for (int q = 0; q < count; q++) {
        Tensor jacobian;
        const double determinant = cell_jacobian(cell, reference[q], &jacobian, NULL);
        velocity[q] = point_add(shift, 1 / determinant, tensor_apply(&jacobian, velocity[q]));
    }
}
