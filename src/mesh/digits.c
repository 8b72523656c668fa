#include "mesh/digits.h"

#include "mesh/bounds.h"

#include <float.h>

enum { SAMPLES = 2000, FULL_DIGITS = 14 };

/* Mesh generators place points along curves to about this fraction of the model's size. */
static const double GENERATOR_NOISE = 1e-11;

static bool fits_digits(double x, int digits)
{
    if (fabs(x) < 1e-200)
        return true;
    const double scaled = fabs(x) * pow(10, digits - 1 - floor(log10(fabs(x))));
    return fabs(scaled - round(scaled)) <= 4 * DBL_EPSILON * scaled;
}

static bool fits_float(double x)
{
    return fabs(x) < FLT_MAX && (float)x == x;
}

/* The step between the numbers that the file could hold, at the largest coordinate. */
static double last_place(const Mesh *mesh)
{
    int digits = 1;
    bool floats = true;
    for (int64_t v = 0; v < mesh->vertex_count; v += 1 + mesh->vertex_count / SAMPLES)
        for (int a = 0; a < mesh->dimension; a++) {
            const double x = mesh->vertices[v].x[a];
            floats = floats && fits_float(x);
            while (digits < FULL_DIGITS && !fits_digits(x, digits))
                digits++;
        }
    const double magnitude = bounds_magnitude(mesh->bounds);
    if (floats && digits > FLT_DECIMAL_DIG)
        return FLT_EPSILON * magnitude;
    if (digits < FLT_DIG) /* no program writes so few */
        return 0;
    return pow(10, floor(log10(magnitude)) + 1 - (digits < FULL_DIGITS ? digits : DBL_DIG));
}

/* The geometric mean, which the few large cells of a graded mesh do not sway. */
static double typical_edge(const Mesh *mesh)
{
    double sum = 0;
    int count = 0;
    for (int64_t c = 0; c < mesh->cell_count; c += 1 + mesh->cell_count / SAMPLES, count++) {
        Cell cell;
        mesh_cell(mesh, c, &cell);
        sum += log(point_norm(point_sub(cell.corner[1], cell.corner[0])));
    }
    return exp(sum / count);
}

double digits_noise(const Mesh *mesh)
{
    const double size = point_norm(point_sub(mesh->bounds.upper, mesh->bounds.lower));
    const double step = last_place(mesh);
    /* Coordinates in steps that rival the cells, such as 7000010, are round rather than rounded. */
    const bool rounded = step <= 0.02 * typical_edge(mesh);
    return GENERATOR_NOISE * size + (rounded ? step / 2 : 0);
}
