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

/* The multilinear map with these corners at t, and its derivatives. Each step removes an axis. */
static Point interpolate(int dimension, const Point *corners, const double t[3], Point tangents[3])
{
    Point values[MAX_CORNERS] = {{{0}}}, slopes[3][MAX_CORNERS / 2] = {{{{0}}}};
    for (int c = 0; c < 1 << dimension; c++)
        values[c] = corners[c];
    for (int a = dimension - 1; a >= 0; a--) {
        const int half = 1 << a;
        for (int c = 0; c < half; c++) {
            for (int b = a + 1; b < dimension; b++)
                slopes[b][c] =
                    point_add(slopes[b][c], t[a], point_sub(slopes[b][c + half], slopes[b][c]));
            slopes[a][c] = point_sub(values[c + half], values[c]);
            values[c] = point_add(values[c], t[a], slopes[a][c]);
        }
    }
    for (int a = 0; a < 3; a++)
        tangents[a] = slopes[a][0];
    return values[0];
}

static double measure(int dimension, const Point tangents[3])
{
    if (dimension == 1)
        return point_norm(tangents[0]);
    const Point across = point_cross(tangents[0], tangents[1]);
    return dimension == 2 ? point_norm(across) : fabs(point_dot(across, tangents[2]));
}

void rim_quadrature(int dimension, bool simplex, const Point *corners, double margin,
                    Quadrature *rule)
{
    Point cube[MAX_CORNERS] = {{{0}}}, tangents[3];
    double shortest = INFINITY;
    for (int a = 0; a < dimension; a++) {
        for (int c = 1 << a; c < 2 << a; c++)
            cube[c] = point_sub(corners[simplex ? a + 1 : c], corners[0]);
        shortest = fmin(shortest, point_norm(cube[1 << a]));
    }
    /* Points on the rim shrink towards the centre. */
    const double inset = fmin(2 * margin / shortest, 0.01);
    const Point centre = interpolate(dimension, cube, (const double[]){0.5, 0.5, 0.5}, tangents);
    const Lobatto *line = simplex && dimension > 1 ? &ON_SIMPLEX : &ON_CUBE;
    rule->count = 0;
    for (int q = 0;; q++) {
        double t[3] = {0}, weight = 1;
        int digits = q;
        for (int a = 0; a < dimension; a++, digits /= line->count) {
            t[a] = line->point[digits % line->count];
            weight *= line->weight[digits % line->count];
        }
        if (digits > 0)
            return;
        const Point offset = interpolate(dimension, cube, t, tangents);
        rule->point[rule->count] =
            point_add(corners[0], 1, point_add(offset, inset, point_sub(centre, offset)));
        rule->weight[rule->count++] = weight * measure(dimension, tangents);
    }
}

/* For a jump across an axis the true error is at most 1.4 times the difference. Data that are
 * singular on the rim say nothing, so then the whole integral is in doubt. */
double rim_uncertainty(double gauss, double rim)
{
    return isfinite(rim) ? 4 * fabs(gauss - rim) + 16 * DBL_EPSILON * fabs(gauss) : fabs(gauss);
}
