#include "support_algebra.h"

#include "support.h"

Dense random_dense(Pool *pool, int rows, int columns, uint64_t *seed)
{
    const Dense a = dense_new(pool, rows, columns);
    assert_non_null(a.value);
    for (int k = 0; k < rows * columns; k++)
        a.value[k] = 2 * random_unit(seed) - 1;
    return a;
}

static Sparse assembled(Pool *pool, int rows, int columns, const Triplets *list)
{
    Error error;
    Sparse a;
    assert_ok(sparse_assemble(pool, rows, columns, list, &a, &error));
    return a;
}

Sparse random_sparse(Pool *pool, int rows, int columns, int count, uint64_t *seed)
{
    Triplets list = {.pool = pool};
    for (int k = 0; k < count; k++) {
        const int i = (int)(rows * random_unit(seed)), j = (int)(columns * random_unit(seed));
        triplets_add(&list, i, j, 2 * random_unit(seed) - 1);
    }
    return assembled(pool, rows, columns, &list);
}

Dense dense_of_sparse(Pool *pool, const Sparse *a)
{
    const Dense full = dense_new(pool, a->rows, a->columns);
    assert_non_null(full.value);
    for (int j = 0; j < a->columns; j++)
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            assert_in_range(a->row[k], k > a->start[j] ? a->row[k - 1] + 1 : 0, a->rows - 1);
            AT(full, a->row[k], j) = a->value[k];
        }
    return full;
}

void assert_dense_near(Dense a, Dense b, double tolerance)
{
    assert_int_equal(a.rows, b.rows);
    assert_int_equal(a.columns, b.columns);
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            assert_near(AT(a, i, j), AT(b, i, j), tolerance);
}

ModelProblem model_diffusion(Pool *pool, const int cells[3], double low, double high, bool anchored,
                             uint64_t *seed)
{
    SCRATCH(scratch);
    const int n = cells[0] * cells[1] * cells[2], step[3] = {1, cells[0], cells[0] * cells[1]};
    double *k = NEW(&scratch, double, n);
    for (int i = 0; i < n; i++)
        k[i] = (random_unit(seed) < 0.5 ? low : high) * (1 + random_unit(seed));
    Triplets matrix = {.pool = &scratch}, ports = {.pool = &scratch};
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; cells[axis] > 1 && i < n; i++) {
            const int along = i / step[axis] % cells[axis], j = i + step[axis];
            if (along == 0 || along == cells[axis] - 1)
                triplets_add(&ports, i, (int)ports.count, 1);
            if (anchored && axis == 0 && along == 0)
                triplets_add(&matrix, i, i, 2 * k[i]);
            if (along == cells[axis] - 1)
                continue;
            const double face = 2 / (1 / k[i] + 1 / k[j]);
            triplets_add(&matrix, i, i, face);
            triplets_add(&matrix, j, j, face);
            triplets_add(&matrix, j, i, -face);
        }
    return (ModelProblem){assembled(pool, n, n, &matrix),
                          assembled(pool, n, (int)ports.count, &ports)};
}

/* On the unit interval, with quadratic φ and linear ψ: ∫φφ, ∫φ'φ', ∫ψφ and ∫ψφ'. */
static const double MASS[3][3] = {
    {4 / 30., 2 / 30., -1 / 30.}, {2 / 30., 16 / 30., 2 / 30.}, {-1 / 30., 2 / 30., 4 / 30.}};
static const double STIFFNESS[3][3] = {
    {7 / 3., -8 / 3., 1 / 3.}, {-8 / 3., 16 / 3., -8 / 3.}, {1 / 3., -8 / 3., 7 / 3.}};
static const double MIXED[2][3] = {{1 / 6., 1 / 3., 0}, {0, 1 / 3., 1 / 6.}};
static const double SLOPE[2][3] = {{-5 / 6., 2 / 3., 1 / 6.}, {-1 / 6., -2 / 3., 5 / 6.}};

/* Unknowns count up from 0, and ports down from −1. */
typedef struct {
    Triplets matrix, ports;
    int *velocity; /* the first of two at each node */
    int first_pressure, cells;
    double width, height, viscosity;
} StokesModel;

static void add_entry(StokesModel *model, int i, int j, double value)
{
    if (j >= 0 && i >= j)
        triplets_add(&model->matrix, i, j, value);
    else if (i >= 0 && j < 0)
        triplets_add(&model->ports, i, -1 - j, value);
}

static void add_element(StokesModel *model, int x, int y)
{
    const double w = model->width, h = model->height;
    int node[9];
    for (int a = 0; a < 9; a++)
        node[a] = model->velocity[(2 * y + a / 3) * (2 * model->cells + 1) + 2 * x + a % 3];
    for (int a = 0; a < 9; a++) {
        for (int b = 0; b < 9; b++) {
            const double value =
                model->viscosity * (h / w * STIFFNESS[a % 3][b % 3] * MASS[a / 3][b / 3] +
                                    w / h * MASS[a % 3][b % 3] * STIFFNESS[a / 3][b / 3]);
            for (int component = 0; component < 4; component++)
                add_entry(model, node[a] + component / 2, node[b] + component % 2,
                          component % 3 == 0 ? value : 0);
        }
        for (int q = 0; q < 4; q++) {
            const int p = model->first_pressure + (y + q / 2) * (model->cells + 1) + x + q % 2;
            add_entry(model, p, node[a], -h * SLOPE[q % 2][a % 3] * MIXED[q / 2][a / 3]);
            add_entry(model, p, node[a] + 1, -w * MIXED[q % 2][a % 3] * SLOPE[q / 2][a / 3]);
            add_entry(model, p, p, 0);
        }
    }
}

ModelProblem model_stokes(Pool *pool, int cells, double width, double height, double viscosity,
                          bool open)
{
    SCRATCH(scratch);
    const int last = 2 * cells, nodes = (last + 1) * (last + 1);
    StokesModel model = {
        {.pool = &scratch}, {.pool = &scratch}, NEW(&scratch, int, nodes), 0, cells, width, height,
        viscosity};
    int port_count = 0;
    for (int i = 0; i < nodes; i++) {
        const int x = i % (last + 1), y = i / (last + 1);
        const bool held = x == 0 || y == 0 || y == last || (x == last && !open);
        model.velocity[i] = held ? -2 - port_count : model.first_pressure;
        *(held ? &port_count : &model.first_pressure) += 2;
    }
    for (int i = 0; i < cells * cells; i++)
        add_element(&model, i % cells, i / cells);
    const int n = model.first_pressure + (cells + 1) * (cells + 1);
    return (ModelProblem){assembled(pool, n, n, &model.matrix),
                          assembled(pool, n, port_count, &model.ports)};
}
