/* The Taylor-Hood element on shaken cells of every shape, plain and enriched. */
#include "subdomain/taylor_element.h"
#include "support.h"

typedef struct {
    TaylorElement element;
    Dense matrix;
    int velocities;
} Sample;

static const double VISCOSITY = 0.7;

static Sample *sample_create(Pool *pool, int kind)
{
    const Shape shape = (Shape)(kind / 2);
    const ShapeInfo *info = shape_info(shape);
    uint64_t seed = 5;
    Cell cell = {.shape = shape};
    for (int c = 0; c < info->corner_count; c++)
        for (int a = 0; a < info->dimension; a++)
            cell.corner[c].x[a] = info->corner[c].x[a] + 0.2 * random_unit(&seed);
    Sample *sample = NEW(pool, Sample, 1);
    assert_true(taylor_element_fit(&sample->element, &cell, kind % 2));
    assert_false(taylor_element_fit(&sample->element, &cell, kind % 2));
    sample->velocities = sample->element.node_count * info->dimension;
    sample->matrix = dense_new(pool, sample->element.size, sample->element.size);
    taylor_element_matrix(&sample->element, VISCOSITY,
                          NEW(pool, double, 2 * MAX_TAYLOR_POINTS * MAX_TAYLOR_SIZE),
                          sample->matrix);
    return sample;
}

static int nullity(Pool *pool, Dense matrix)
{
    Error error;
    double *values = NEW(pool, double, matrix.rows);
    assert_ok(dense_eigen(dense_clone(pool, matrix), false, values, &error));
    int count = 0;
    for (int i = 0; i < matrix.rows; i++)
        count += values[i] < 1e-11 * values[matrix.rows - 1];
    return count;
}

static void the_operator_is_its_matrix(void **state)
{
    (void)state;
    for (int kind = 0; kind < 2 * SHAPE_COUNT; kind++) {
        SCRATCH(pool);
        const Sample *sample = sample_create(&pool, kind);
        uint64_t seed = 9;
        double x[MAX_TAYLOR_SIZE], y[MAX_TAYLOR_SIZE], expected[MAX_TAYLOR_SIZE];
        for (int i = 0; i < sample->element.size; i++)
            x[i] = random_unit(&seed);
        const double energy = taylor_element_apply(&sample->element, VISCOSITY, x, y);
        dense_apply(1, sample->matrix, PLAIN, x, 0, expected);
        for (int i = 0; i < sample->element.size; i++)
            assert_near(y[i], expected[i], 1e-12);
        const int n = sample->velocities;
        dense_apply(1, dense_block(sample->matrix, 0, 0, n, n), PLAIN, x, 0, expected);
        assert_near(energy, vector_dot(n, x, expected), 1e-11);
    }
}

static void only_rigid_motions_cost_nothing(void **state)
{
    (void)state;
    for (int kind = 0; kind < 2 * SHAPE_COUNT; kind++) {
        SCRATCH(pool);
        const Sample *sample = sample_create(&pool, kind);
        const int n = sample->velocities;
        assert_int_equal(nullity(&pool, dense_block(sample->matrix, 0, 0, n, n)),
                         sample->element.dimension == 2 ? 3 : 6);
    }
}

static void bubbles_feel_every_pressure_but_the_constant(void **state)
{
    (void)state;
    for (int kind = 1; kind < 2 * SHAPE_COUNT; kind += 2) {
        SCRATCH(pool);
        const Sample *sample = sample_create(&pool, kind);
        const int d = sample->element.dimension, corners = sample->element.corner_count;
        const Lattice lattice = lattice_of((Shape)(kind / 2));
        const int quadratic = quadratic_count(lattice);
        const Dense gram = dense_new(&pool, corners, corners);
        for (int node = 0; node < sample->element.node_count; node++) {
            if (node < quadratic && (lattice.simplex || node != quadratic / 2))
                continue;
            const Dense b = dense_block(sample->matrix, sample->velocities, node * d, corners, d);
            dense_multiply(1, b, PLAIN, b, TRANSPOSED, 1, gram);
        }
        assert_int_equal(nullity(&pool, gram), 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_operator_is_its_matrix),
        cmocka_unit_test(only_rigid_motions_cost_nothing),
        cmocka_unit_test(bubbles_feel_every_pressure_but_the_constant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
