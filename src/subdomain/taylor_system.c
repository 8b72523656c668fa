/* The matrices of a Taylor-Hood subdomain. */
#include "subdomain/taylor.h"

typedef struct {
    Triplets a, p, r;
} Entries;

static void add_cell(const Taylor *taylor, int ports, const TaylorWalk *walk, Dense matrix,
                     Entries *entries)
{
    const int velocities = walk->element.node_count * taylor->dimension;
    for (int j = 0; j < matrix.columns; j++) {
        const int from = walk->values[j], column = taylor->unknown[from];
        if (column < 0 && from >= ports)
            continue;
        for (int i = 0; i < matrix.rows; i++) {
            const int to = walk->values[i], row = taylor->unknown[to];
            const double value = taylor->share[to] * AT(matrix, i, j) * taylor->share[from];
            if (from < ports && to < ports)
                triplets_add(&entries->r, to, from, value);
            else if (from < ports && row >= 0)
                triplets_add(&entries->p, row, from, value);
            else if (column >= 0 && row >= column && (j < velocities || i == j))
                triplets_add(&entries->a, row, column, value);
        }
    }
}

Status taylor_assemble(const Subdomain *subdomain, Pool *pool, LocalSystem *system, Error *error)
{
    SCRATCH(scratch);
    const Taylor *taylor = subdomain->state;
    const int ports = subdomain->coupling->port_count, n = subdomain->unknowns;
    const double viscosity = subdomain->medium->viscosity;
    double *values = NEW(&scratch, double, MAX_TAYLOR_SIZE *MAX_TAYLOR_SIZE);
    double *work = NEW(&scratch, double, 2 * MAX_TAYLOR_POINTS * MAX_TAYLOR_SIZE);
    TRY(pool_status(&scratch, error));
    Entries entries = {{.pool = &scratch}, {.pool = &scratch}, {.pool = &scratch}};
    TaylorWalk walk;
    for (taylor_walk_begin(subdomain, &walk); taylor_walk_next(&walk);) {
        const Dense matrix = dense_view(values, walk.element.size, walk.element.size);
        if (walk.changed)
            taylor_element_matrix(&walk.element, viscosity, work, matrix);
        add_cell(taylor, ports, &walk, matrix, &entries);
    }
    for (int j = 0; j < ports; j++)
        for (int k = taylor->bed.start[j]; k < taylor->bed.start[j + 1]; k++)
            triplets_add(&entries.r, taylor->bed.row[k], j, taylor->bed.value[k]);

    *system = (LocalSystem){
        .indefinite = true, .ground = n - 1, .ground_value = -subdomain->volume / viscosity};
    TRY(sparse_assemble(pool, n, n, &entries.a, &system->a, error));
    TRY(sparse_assemble(pool, n, ports, &entries.p, &system->p, error));
    return sparse_assemble(pool, ports, ports, &entries.r, &system->r, error);
}
