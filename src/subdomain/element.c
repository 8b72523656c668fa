/* Reference elements. Each is stated as a space of polynomials; its basis follows by inverting the
 * matrix of the unknowns. Coordinates are measured from the centre of the reference cell. */
#include "subdomain/element.h"

#include "base/dense.h"

typedef struct {
    int power[3]; /* each at most 2 */
} Monomial;

/* A vector with a multiple of one monomial in each component. */
typedef struct {
    double factor[3];
    Monomial monomial[3];
} VectorMonomial;

typedef struct ElementSpaces {
    Point centre;
    Monomial pressures[MAX_PRESSURES];
    VectorMonomial *velocities;
    Dense basis; /* column j holds basis function j in terms of `velocities` */
} Spaces;

static double monomial_at(Monomial monomial, Point offset)
{
    double value = 1;
    for (int a = 0; a < 3; a++)
        for (int k = 0; k < monomial.power[a]; k++)
            value *= offset.x[a];
    return value;
}

static Point vector_at(const VectorMonomial *vector, Point offset)
{
    Point value = {{0}};
    for (int a = 0; a < 3; a++)
        if (vector->factor[a] != 0)
            value.x[a] = vector->factor[a] * monomial_at(vector->monomial[a], offset);
    return value;
}

/* The monomial times a power of one coordinate. */
static Monomial times(Monomial monomial, int axis, int power)
{
    monomial.power[axis] += power;
    return monomial;
}

static double divergence_at(const VectorMonomial *vector, Point offset)
{
    double sum = 0;
    for (int a = 0; a < 3; a++)
        sum += vector->factor[a] * vector->monomial[a].power[a] *
               monomial_at(times(vector->monomial[a], a, -1), offset);
    return sum;
}

static int degree_of(Monomial monomial)
{
    return monomial.power[0] + monomial.power[1] + monomial.power[2];
}

/* The monomials of Pₖ on a simplex and of Qₖ on a box, for k = 0 or 1. Returns how many. */
static int list_scalars(const ShapeInfo *info, int degree, Monomial *list)
{
    int count = 0;
    for (int bits = 0; bits < 1 << info->dimension * degree; bits++) {
        const Monomial monomial = {{bits & 1, bits >> 1 & 1, bits >> 2}};
        if (!info->simplex || degree_of(monomial) <= degree)
            list[count++] = monomial;
    }
    return count;
}

static VectorMonomial along(int axis, Monomial monomial)
{
    VectorMonomial vector = {0};
    vector.factor[axis] = 1;
    vector.monomial[axis] = monomial;
    return vector;
}

/* RTₖ is Pₖᵈ + x Pₖ on a simplex. On a box, component a lies in Qₖ + xₐ Qₖ. */
static int list_raviart_thomas(const ShapeInfo *info, int degree, VectorMonomial *list)
{
    Monomial scalars[MAX_PRESSURES];
    const int scalar_count = list_scalars(info, degree, scalars);
    int count = 0;
    for (int i = 0; i < scalar_count; i++) {
        VectorMonomial radial = {0};
        for (int a = 0; a < info->dimension; a++) {
            radial.factor[a] = 1;
            radial.monomial[a] = times(scalars[i], a, 1);
            list[count++] = along(a, scalars[i]);
            if (!info->simplex && scalars[i].power[a] == degree)
                list[count++] = along(a, radial.monomial[a]);
        }
        if (info->simplex && degree_of(scalars[i]) == degree)
            list[count++] = radial;
    }
    return count;
}

/* BDM₁ is P₁ᵈ on a simplex. On a box it is Q₁ᵈ, with squares added in the other components to make
 * the divergence constant. On a cube that is the enhanced BDDF₁ space of Ingram, Wheeler and
 * Yotov, except that its cubic fields treat the other two axes alike. */
static int list_brezzi_douglas_marini(const ShapeInfo *info, VectorMonomial *list)
{
    Monomial scalars[MAX_PRESSURES];
    const int scalar_count = list_scalars(info, 1, scalars);
    int count = 0;
    for (int i = 0; i < scalar_count; i++)
        for (int a = 0; a < info->dimension; a++) {
            VectorMonomial vector = along(a, scalars[i]);
            const Monomial divergence = times(scalars[i], a, -1);
            for (int b = 0; b < info->dimension; b++)
                if (divergence.power[a] == 0 && divergence.power[b] == 1) {
                    vector.factor[b] = -0.5 / degree_of(divergence);
                    vector.monomial[b] = times(divergence, b, 1);
                }
            list[count++] = vector;
        }
    return count;
}

void element_traces(const Element *element, int side, Point reference, double *values)
{
    double corners[MAX_CORNERS];
    shape_functions(element->shape, reference, corners, NULL);
    for (int k = 0; k < element->per_side; k++)
        values[k] =
            element->per_side == 1 ? 1 : corners[shape_info(element->shape)->side_corner[side][k]];
}

void element_pressures(const Element *element, Point reference, double *values)
{
    const Point offset = point_sub(reference, element->spaces->centre);
    for (int i = 0; i < element->pressure_count; i++)
        values[i] = monomial_at(element->spaces->pressures[i], offset);
}

/* Adds to one row the integrand weight·v at a point, for each v that spans the space. */
static void add_moment(const Spaces *spaces, Point reference, Point weight, Dense moments, int row)
{
    const Point offset = point_sub(reference, spaces->centre);
    for (int j = 0; j < moments.columns; j++)
        AT(moments, row, j) += point_dot(weight, vector_at(&spaces->velocities[j], offset));
}

static void add_side_moments(const Element *element, const Cell *cell, Dense moments)
{
    for (int side = 0; side < shape_info(cell->shape)->side_count; side++) {
        Quadrature rule;
        side_quadrature(cell, side, 2, &rule);
        const Point normal = cell_side(cell, side).normal;
        for (int q = 0; q < rule.count; q++) {
            double traces[MAX_SIDE_CORNERS];
            element_traces(element, side, rule.reference[q], traces);
            for (int k = 0; k < element->per_side; k++)
                add_moment(element->spaces, rule.reference[q],
                           point_scale(rule.weight[q] * traces[k], normal), moments,
                           side * element->per_side + k);
        }
    }
}

/* Component a is tested with ∂w/∂xₐ, for each pressure function w that depends on xₐ. */
static void add_inner_moments(const Element *element, Dense moments)
{
    const Spaces *spaces = element->spaces;
    int row = element->flow_count;
    for (int i = 0; i < element->pressure_count; i++)
        for (int a = 0; a < 3; a++) {
            if (spaces->pressures[i].power[a] == 0)
                continue;
            const VectorMonomial test = along(a, times(spaces->pressures[i], a, -1));
            for (int q = 0; q < element->point_count; q++) {
                const Point value = vector_at(&test, point_sub(element->points[q], spaces->centre));
                add_moment(spaces, element->points[q], point_scale(element->weights[q], value),
                           moments, row);
            }
            row++;
        }
}

static Status find_basis(const Element *element, const Cell *cell, Dense basis, Error *error)
{
    SCRATCH(scratch);
    const Dense moments = dense_new(&scratch, basis.rows, basis.columns);
    TRY(pool_status(&scratch, error));
    add_side_moments(element, cell, moments);
    add_inner_moments(element, moments);
    for (int i = 0; i < basis.rows; i++)
        AT(basis, i, i) = 1;
    return dense_solve(moments, basis, error);
}

static Status tabulate(Pool *pool, Element *element, Error *error)
{
    const Spaces *spaces = element->spaces;
    const int count = element->velocity_count;
    Point *values = NEW(pool, Point, element->point_count * count);
    double *divergence = NEW(pool, double, element->pressure_count *count);
    TRY(pool_status(pool, error));
    for (int q = 0; q < element->point_count; q++) {
        const Point offset = point_sub(element->points[q], spaces->centre);
        double pressures[MAX_PRESSURES];
        element_pressures(element, element->points[q], pressures);
        for (int m = 0; m < count; m++) {
            const Point value = vector_at(&spaces->velocities[m], offset);
            const double spread =
                element->weights[q] * divergence_at(&spaces->velocities[m], offset);
            for (int j = 0; j < count; j++) {
                const double share = AT(spaces->basis, m, j);
                values[q * count + j] = point_add(values[q * count + j], share, value);
                for (int i = 0; i < element->pressure_count; i++)
                    divergence[i * count + j] += share * spread * pressures[i];
            }
        }
    }
    element->values = values;
    element->divergence = divergence;
    return STATUS_OK;
}

Status element_create(Pool *pool, SchemeKind scheme, Shape shape, Element *element, Error *error)
{
    const ShapeInfo *info = shape_info(shape);
    const int degree = trace_degree(scheme);
    Cell cell = {.shape = shape};
    for (int c = 0; c < info->corner_count; c++)
        cell.corner[c] = info->corner[c];
    Quadrature rule;
    cell_quadrature(&cell, 2 + degree, &rule);

    VectorMonomial velocities[MAX_VELOCITIES];
    const int count = scheme == SCHEME_BDM1 ? list_brezzi_douglas_marini(info, velocities)
                                            : list_raviart_thomas(info, degree, velocities);
    Spaces *spaces = NEW(pool, Spaces, 1);
    TRY(pool_status(pool, error));
    spaces->centre = cell_centre(&cell);
    spaces->velocities = pool_copy(pool, velocities, count, sizeof *velocities);
    spaces->basis = dense_new(pool, count, count);
    const int per_side = degree == 0 ? 1 : info->side_corner_count;
    *element = (Element){
        .shape = shape,
        .per_side = per_side,
        .flow_count = per_side * info->side_count,
        .velocity_count = count,
        .pressure_count = list_scalars(info, scheme == SCHEME_RT1, spaces->pressures),
        .point_count = rule.count,
        .points = pool_copy(pool, rule.reference, rule.count, sizeof(Point)),
        .weights = pool_copy(pool, rule.weight, rule.count, sizeof(double)),
        .spaces = spaces,
    };
    TRY(pool_status(pool, error));
    TRY(find_basis(element, &cell, spaces->basis, error));
    return tabulate(pool, element, error);
}

void element_reference_velocity(const Element *element, const double *unknowns, int count,
                                const Point *reference, Point *velocity)
{
    const Spaces *spaces = element->spaces;
    for (int q = 0; q < count; q++)
        velocity[q] = (Point){{0}};
    for (int m = 0; m < element->velocity_count; m++) {
        double share = 0;
        for (int j = 0; j < element->velocity_count; j++)
            share += AT(spaces->basis, m, j) * unknowns[j];
        for (int q = 0; q < count; q++) {
            const Point offset = point_sub(reference[q], spaces->centre);
            velocity[q] = point_add(velocity[q], share, vector_at(&spaces->velocities[m], offset));
        }
    }
}
