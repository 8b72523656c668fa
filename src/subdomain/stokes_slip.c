#include "subdomain/stokes_slip.h"

#include "mesh/plane.h"

Point point_just_inside(const Cell *cell, Point point)
{
    return point_add(point, 1e-6, point_sub(cell_centre(cell), point));
}

/* M^(−1/2) = (adj M + √det I) / (√det √(tr M + 2 √det)) */
static void inverse_root(double m[2][2])
{
    const double root = sqrt(m[0][0] * m[1][1] - m[0][1] * m[1][0]), first = m[0][0];
    const double scale = 1 / (root * sqrt(m[0][0] + m[1][1] + 2 * root));
    m[0][0] = scale * (m[1][1] + root);
    m[1][1] = scale * (first + root);
    m[0][1] = m[1][0] = -scale * m[0][1];
}

Tensor slip_friction(const Case *problem, int dimension, const Tensor *k, Point normal)
{
    const double closed = 1e-14; /* stands for a tangent along which the rock does not conduct */
    Interface plane = {0};
    plane_set((Point){{0}}, normal, dimension, &plane);
    const Point *tangent = plane.tangent;
    const double trace = k->a[0][0] + k->a[1][1] + k->a[2][2];
    double m[2][2] = {{1, 0}, {0, 1}}, scale = problem->slip;
    if (!problem->slip_is_friction) {
        for (int i = 0; i < dimension - 1; i++)
            for (int j = 0; j < dimension - 1; j++)
                m[i][j] = point_dot(tangent[i], tensor_apply(k, tangent[j])) / trace +
                          (i == j ? closed : 0);
        inverse_root(m);
        scale *= problem->viscosity / sqrt(trace);
    }
    Tensor friction = {{{0}}};
    for (int e = 0; e < 9; e++)
        for (int t = 0; t < 4; t++)
            friction.a[e / 3][e % 3] +=
                scale * m[t / 2][t % 2] * tangent[t / 2].x[e / 3] * tangent[t % 2].x[e % 3];
    return friction;
}
