#include "subdomain/medium_rim.h"

#include <float.h>

typedef struct {
    int count;
    double point[5], weight[5];
} Lobatto;

/* A simplex is a collapsed cube, whose Jacobian uses up the two extra degrees of the longer rule.
 */
static const Lobatto ON_CUBE = {
    4, {0, 0.27639320225002106, 0.7236067977499789, 1}, {1.0 / 12, 5.0 / 12, 5.0 / 12, 1.0 / 12}};
static const Lobatto ON_SIMPLEX = {5,
                                   {0, 0.17267316464601143, 0.5, 0.8273268353539885, 1},
                                   {1.0 / 20, 49.0 / 180, 16.0 / 45, 49.0 / 180, 1.0 / 20}};

/* A multilinear map with its last axes fixed: at each corner of the others, its value and its
 * derivatives along those that are fixed. */
typedef struct {
    Point value, tangent[3];
} Corner;

typedef struct {
    int dimension;
    const Lobatto *line;
    Point origin, centre; /* the centre, like the corners, is measured from the origin */
    double inset;
    Quadrature *rule;
} Builder;

static double measure(int dimension, const Point tangents[3])
{
    if (dimension == 1)
        return point_norm(tangents[0]);
    const Point across = point_cross(tangents[0], tangents[1]);
    return dimension == 2 ? point_norm(across) : fabs(point_dot(across, tangents[2]));
}

static Point between(Point p, Point q, double t)
{
    return point_add(p, t, point_sub(q, p));
}

/* Adds the points of a section that spans the first `axes` axes. */
static void add_points(const Builder *builder, int axes, const Corner *corners, double weight)
{
    if (axes == 0) {
        Quadrature *rule = builder->rule;
        const Point offset = between(corners->value, builder->centre, builder->inset);
        rule->point[rule->count] = point_add(builder->origin, 1, offset);
        rule->weight[rule->count++] = weight * measure(builder->dimension, corners->tangent);
        return;
    }
    const int axis = axes - 1, half = 1 << axis;
    Corner section[MAX_CORNERS / 2] = {0};
    for (int k = 0; k < builder->line->count; k++) {
        const double t = builder->line->point[k];
        for (int c = 0; c < half; c++) {
            const Corner *near = &corners[c], *far = &corners[c + half];
            section[c].value = between(near->value, far->value, t);
            section[c].tangent[axis] = point_sub(far->value, near->value);
            for (int a = axes; a < builder->dimension; a++)
                section[c].tangent[a] = between(near->tangent[a], far->tangent[a], t);
        }
        add_points(builder, axis, section, weight * builder->line->weight[k]);
    }
}

void rim_quadrature(int dimension, bool simplex, const Point *corners, double margin,
                    Quadrature *rule)
{
    Builder builder = {.dimension = dimension,
                       .line = simplex && dimension > 1 ? &ON_SIMPLEX : &ON_CUBE,
                       .origin = corners[0],
                       .rule = rule};
    Corner cube[MAX_CORNERS] = {0};
    double shortest = INFINITY;
    for (int a = 0; a < dimension; a++) {
        for (int c = 1 << a; c < 2 << a; c++) {
            cube[c].value = point_sub(corners[simplex ? a + 1 : c], corners[0]);
            builder.centre = point_add(builder.centre, 1.0 / (1 << dimension), cube[c].value);
        }
        shortest = fmin(shortest, point_norm(cube[1 << a].value));
    }
    builder.inset = fmin(2 * margin / shortest, 0.01);
    rule->count = 0;
    add_points(&builder, dimension, cube, 1);
}

/* For a jump across an axis the true error is at most 1.4 times the rim's difference. Data that are
 * singular on the rim say nothing, so then the whole integral is in doubt. */
double rim_uncertainty(double gauss, double other)
{
    return isfinite(other) ? 3 * fabs(gauss - other) + 16 * DBL_EPSILON * fabs(gauss) : fabs(gauss);
}
