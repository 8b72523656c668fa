#include "base/graph.h"

#include "base/parallel.h"
#include "support.h"

#include <math.h>

/* A grid whose edges along x weigh 1, and those along y `upright`. */
static Sparse grid_graph(Pool *pool, int width, int height, double upright)
{
    Error error;
    Triplets list = {.pool = pool};
    for (int i = 0; i < width * height; i++) {
        if (i % width > 0)
            triplets_add(&list, i, i - 1, 1);
        if (i >= width)
            triplets_add(&list, i, i - width, upright);
    }
    Sparse lower, graph;
    assert_ok(sparse_assemble(pool, width * height, width * height, &list, &lower, &error));
    assert_ok(sparse_mirror(pool, &lower, &graph, &error));
    return graph;
}

static int *partition(Pool *pool, const Sparse *graph, const double *weights, int parts)
{
    Error error;
    int *part = NEW(pool, int, graph->columns);
    assert_ok(graph_partition(graph, weights, parts, part, &error));
    return part;
}

static double cut_weight(const Sparse *graph, const int *part)
{
    double cut = 0;
    for (int j = 0; j < graph->columns; j++)
        for (int k = graph->start[j]; k < graph->start[j + 1]; k++)
            cut += graph->row[k] > j && part[graph->row[k]] != part[j] ? graph->value[k] : 0;
    return cut;
}

static void parts_are_balanced_and_compact_in_any_units(void **state)
{
    (void)state;
    for (int parts = 4; parts <= 16; parts *= 4) {
        SCRATCH(pool);
        const Sparse graph = grid_graph(&pool, 40, 40, 1);
        double *weights = NEW(&pool, double, 1600), load[16] = {0};
        for (int i = 0; i < 1600; i++)
            weights[i] = (parts == 4 ? 1e-20 : 1e20) * (i < 800 ? 0.5 : 1.5);
        const int *part = partition(&pool, &graph, weights, parts);
        for (int i = 0; i < 1600; i++)
            load[part[i]] += weights[i] / weights[0] / 3200;
        for (int p = 0; p < parts; p++)
            assert_near(load[p] * parts, 1, 0.06);
        assert_true(cut_weight(&graph, part) < 1.5 * 80 * (sqrt(parts) - 1));
    }
}

static void heavy_edges_are_not_cut(void **state)
{
    (void)state;
    SCRATCH(pool);
    const Sparse graph = grid_graph(&pool, 6, 30, 1000);
    assert_near(cut_weight(&graph, partition(&pool, &graph, NULL, 2)), 30, 0);
}

static void no_part_is_empty_while_vertices_last(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 600; trial++) {
        SCRATCH(pool);
        const int width = 1 + trial % 7, n = width * (1 + trial % 11), parts = 1 + trial % 41;
        Sparse graph = grid_graph(&pool, width, n / width, 1);
        if (trial % 5 == 0) /* without edges */
            graph = (Sparse){n, n, NEW(&pool, int, n + 1), NULL, NULL};
        double *weights = NEW(&pool, double, n);
        for (int i = 0; i < n; i++)
            weights[i] = floor(pow(1e6, random_unit(&seed) - 0.3));
        const int *part = partition(&pool, &graph, trial % 3 ? weights : NULL, parts);
        int *size = NEW(&pool, int, parts), used = 0;
        for (int i = 0; i < n; i++) {
            assert_in_range(part[i], 0, parts - 1);
            used += size[part[i]]++ == 0;
        }
        assert_int_equal(used, n < parts ? n : parts);
    }
}

typedef struct {
    Sparse graph;
    int answer[8][900];
} Contest;

static Status run_metis(void *context, int64_t index, Error *error)
{
    Contest *contest = context;
    return index % 2 ? graph_dissect(&contest->graph, contest->answer[index], error)
                     : graph_partition(&contest->graph, NULL, 9, contest->answer[index], error);
}

static void threads_get_the_same_answers(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    Contest *contest = NEW(&pool, Contest, 1);
    contest->graph = grid_graph(&pool, 30, 30, 1);
    parallel_setup(3);
    assert_ok(parallel_for(8, run_metis, contest, &error));
    for (int i = 2; i < 8; i++)
        assert_memory_equal(contest->answer[i], contest->answer[i % 2], sizeof contest->answer[i]);
}

static void dissection_ends_with_a_separator(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    const Sparse path = grid_graph(&pool, 1001, 1, 1);
    int order[1001], seen[1001] = {0};
    assert_ok(graph_dissect(&path, order, &error));
    for (int i = 0; i < 1001; i++)
        assert_int_equal(seen[order[i]]++, 0);
    assert_in_range(order[1000], 350, 650);
}

static void sets_are_named_by_their_least_member(void **state)
{
    (void)state;
    SCRATCH(pool);
    int *sets = sets_create(&pool, 100);
    for (int i = 99; i >= 7; i--)
        sets_join(sets, i % 2 ? i : i - 7, i % 2 ? i - 7 : i);
    for (int i = 99; i >= 0; i--)
        assert_int_equal(sets_find(sets, i), i % 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_are_balanced_and_compact_in_any_units),
        cmocka_unit_test(heavy_edges_are_not_cut),
        cmocka_unit_test(no_part_is_empty_while_vertices_last),
        cmocka_unit_test(threads_get_the_same_answers),
        cmocka_unit_test(dissection_ends_with_a_separator),
        cmocka_unit_test(sets_are_named_by_their_least_member),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
