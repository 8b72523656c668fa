/* The nodes of a cube run x fastest. Those of a simplex are the pairs of corners i ≤ j, by j. */
#include "mortar/quadratic.h"

int quadratic_count(Lattice lattice)
{
    static const int COUNT[2][4] = {{1, 3, 9, 27}, {1, 3, 6, 10}};
    return COUNT[lattice.simplex][lattice.dimension];
}

void quadratic_ends(Lattice lattice, int node, int ends[2])
{
    ends[0] = ends[1] = 0;
    if (lattice.simplex) {
        while (node > ends[1])
            node -= ++ends[1];
        ends[0] = node;
        return;
    }
    for (int a = 0; a < lattice.dimension; a++, node /= 3) {
        ends[0] |= (node % 3 == 2) << a;
        ends[1] |= (node % 3 >= 1) << a;
    }
}

Point quadratic_node(Lattice lattice, int node)
{
    int ends[2];
    quadratic_ends(lattice, node, ends);
    Point reference = {{0}};
    for (int e = 0; e < 2; e++)
        for (int a = 0; a < lattice.dimension; a++)
            reference.x[a] += 0.5 * (lattice.simplex ? ends[e] == a + 1 : ends[e] >> a & 1);
    return reference;
}

/* A node is the centre of a vertex, edge, face or cell, and is named by the least vertex of that
 * and the opposite one. */
Key quadratic_key(Lattice lattice, int scope, const int64_t *vertex, int node)
{
    int ends[2];
    quadratic_ends(lattice, node, ends);
    const int span = ends[0] ^ ends[1];
    int least = vertex[ends[1]] < vertex[ends[0]] ? ends[1] : ends[0];
    for (int part = span; !lattice.simplex && part > 0; part = (part - 1) & span)
        if (vertex[ends[0] | part] < vertex[least])
            least = ends[0] | part;
    return (Key){scope, vertex[least], vertex[least ^ span]};
}

static void simplex_functions(int dimension, Point reference, double *values, Point *gradients)
{
    double share[4] = {1};
    Point slope[4] = {{{0}}};
    for (int a = 0; a < dimension; a++) {
        share[0] -= share[a + 1] = reference.x[a];
        slope[0].x[a] = -1;
        slope[a + 1].x[a] = 1;
    }
    for (int j = 0, node = 0; j <= dimension; j++)
        for (int i = 0; i <= j; i++, node++) {
            values[node] = i == j ? share[i] * (2 * share[i] - 1) : 4 * share[i] * share[j];
            if (gradients)
                gradients[node] =
                    i == j ? point_scale(4 * share[i] - 1, slope[i])
                           : point_add(point_scale(4 * share[i], slope[j]), 4 * share[j], slope[i]);
        }
}

static void cube_functions(Lattice lattice, Point reference, double *values, Point *gradients)
{
    double f[3][3] = {{1}, {1}, {1}}, slope[3][3] = {{0}};
    for (int a = 0; a < lattice.dimension; a++) {
        const double t = reference.x[a];
        f[a][0] = (1 - t) * (1 - 2 * t);
        f[a][1] = 4 * t * (1 - t);
        f[a][2] = t * (2 * t - 1);
        slope[a][0] = 4 * t - 3;
        slope[a][1] = 4 - 8 * t;
        slope[a][2] = 4 * t - 1;
    }
    for (int node = 0; node < quadratic_count(lattice); node++) {
        const int i = node % 3, j = node / 3 % 3, k = node / 9;
        values[node] = f[0][i] * f[1][j] * f[2][k];
        if (gradients)
            gradients[node] =
                (Point){{slope[0][i] * f[1][j] * f[2][k], f[0][i] * slope[1][j] * f[2][k],
                         f[0][i] * f[1][j] * slope[2][k]}};
    }
}

void quadratic_functions(Lattice lattice, Point reference, double *values, Point *gradients)
{
    if (lattice.simplex)
        simplex_functions(lattice.dimension, reference, values, gradients);
    else
        cube_functions(lattice, reference, values, gradients);
}
