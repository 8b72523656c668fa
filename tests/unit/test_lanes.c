/* The vector kernels against CHOLMOD, and the order that they use. */
#include "support.h"

#include "base/dissection.h"
#include "base/factor.h"
#include "base/lanes.h"

#include <math.h>

static const int shapes[][3] = {{1, 1, 1}, {7, 1, 1}, {1, 5, 3}, {13, 9, 1}, {5, 6, 4}, {3, 3, 11}};

/* A Laplacian with conductances over four decades, which leaks at its first cell. */
static Sparse random_laplacian(Pool *pool, const int size[3], uint64_t seed)
{
    const int count = size[0] * size[1] * size[2], stride[3] = {1, size[0], size[0] * size[1]};
    Triplets entries = {.pool = pool};
    triplets_add(&entries, 0, 0, 1);
    for (int cell = 0; cell < count; cell++) {
        for (int axis = 0; axis < 3; axis++) {
            if (cell / stride[axis] % size[axis] == size[axis] - 1)
                continue;
            const double conductance = pow(10, 4 * random_unit(&seed) - 2);
            triplets_add(&entries, cell, cell, conductance);
            triplets_add(&entries, cell + stride[axis], cell + stride[axis], conductance);
            triplets_add(&entries, cell + stride[axis], cell, -conductance);
        }
    }
    Sparse lower;
    Error error;
    assert_ok(sparse_assemble(pool, count, count, &entries, &lower, &error));
    return lower;
}

typedef struct {
    int count;
    LanesSet face; /* the cells at x = 0 */
    LanesPlan plan;
    Lanes *l;
    Dense inverse[LANES];
} Fixture;

static Dense invert(Pool *pool, const Sparse *lower)
{
    Error error;
    Factor *factor;
    assert_ok(factor_create(pool, lower, (FactorOptions){0}, &factor, &error));
    const Dense inverse = dense_new(pool, lower->rows, lower->rows);
    for (int j = 0; j < inverse.columns; j++) {
        AT(inverse, j, j) = 1;
        factor_solve(factor, &AT(inverse, 0, j));
    }
    return inverse;
}

static Fixture factor_both_ways(Pool *pool, const int size[3])
{
    Error error;
    Fixture fixture = {.count = size[0] * size[1] * size[2]};
    int *order = NEW(pool, int, fixture.count), *cells = NEW(pool, int, fixture.count);
    for (int cell = 0; cell < fixture.count; cell += size[0])
        cells[fixture.face.count++] = cell;
    fixture.face.unknowns = cells;
    assert_ok(dissection_order(size, order, &error));
    const Sparse pattern = random_laplacian(pool, size, 0);
    assert_ok(lanes_plan(pool, &pattern, order, &fixture.face, 1, &fixture.plan, &error));

    fixture.l = lanes_new(pool, fixture.plan.start[fixture.count]);
    for (int lane = 0; lane < LANES; lane++) {
        const Sparse a = random_laplacian(pool, size, (uint64_t)lane + 1);
        for (int j = 0; j < a.columns; j++)
            for (int k = a.start[j] + 1; k < a.start[j + 1]; k++)
                fixture.l[lanes_entry(&fixture.plan, a.row[k], j)][lane] = a.value[k];
        fixture.l[lanes_entry(&fixture.plan, 0, 0)][lane] = 1;
        fixture.inverse[lane] = invert(pool, &a);
    }
    lanes_factor(&fixture.plan, fixture.l);
    return fixture;
}

static void assert_inverse_entry(const Fixture *fixture, const Lanes *value, int row, int column,
                                 bool compact)
{
    for (int lane = 0; lane < LANES; lane++) {
        const double expected = AT(fixture->inverse[lane], row, column);
        assert_near((*value)[lane], expected, (compact ? 1e-6 : 1e-9) * expected);
    }
}

static void assert_solves(Pool *pool, const Fixture *fixture, int width, bool compact)
{
    const LanesPlan *plan = &fixture->plan;
    const int source = fixture->face.unknowns[fixture->face.count / 2];
    const int starts[][2] = {{0, 0}, {0, plan->tail}, {plan->tail, plan->tail}}; /* kept, solved */
    for (int s = 0; s < 3; s++) {
        const LanesFactor kept = {starts[s][0], compact,
                                  lanes_new(pool, lanes_room(plan, starts[s][0], compact))};
        lanes_keep(plan, fixture->l, kept);
        Lanes *x = lanes_new(pool, fixture->count);
        x[plan->position[source]] += 1;
        lanes_solve(plan, kept, starts[s][1], x);
        for (int cell = 0; cell < fixture->count; cell += s == 0 ? 1 : width)
            assert_inverse_entry(fixture, &x[plan->position[cell]], cell, source, compact);
    }
}

static void solves_agree_with_cholmod(void **state)
{
    (void)state;
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++) {
        SCRATCH(pool);
        const Fixture fixture = factor_both_ways(&pool, shapes[s]);
        assert_solves(&pool, &fixture, shapes[s][0], false);
        assert_solves(&pool, &fixture, shapes[s][0], true);
    }
}

static void face_blocks_agree_with_cholmod(void **state)
{
    (void)state;
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++) {
        SCRATCH(pool);
        const Fixture fixture = factor_both_ways(&pool, shapes[s]);
        const LanesPlan *plan = &fixture.plan;
        const LanesFace *face = &plan->faces[0];
        const int64_t order = (int64_t)LANES_PANEL * face->panel_count;
        Lanes *block = lanes_new(&pool, order * order);
        lanes_face_block(plan, face, fixture.l,
                         lanes_new(&pool, (int64_t)LANES_PANEL * face->row_count), block);
        for (int i = 0; i < face->count; i++) {
            for (int j = 0; j < face->count; j++) {
                const int row = fixture.face.unknowns[i], column = fixture.face.unknowns[j];
                const int a = face->rank[plan->position[row]];
                const int b = face->rank[plan->position[column]];
                assert_inverse_entry(&fixture, &block[a * order + b], row, column, false);
            }
        }
    }
}

/* AMD leaves 22.1 entries for each cell of this cube, and METIS 21.5. */
static void dissection_beats_general_orders(void **state)
{
    (void)state;
    SCRATCH(pool);
    const Fixture fixture = factor_both_ways(&pool, (int[]){8, 8, 8});
    assert_in_range(fixture.plan.start[fixture.count], 512, 20 * 512);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solves_agree_with_cholmod),
        cmocka_unit_test(face_blocks_agree_with_cholmod),
        cmocka_unit_test(dissection_beats_general_orders),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
