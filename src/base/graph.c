#include "base/graph.h"

#include <math.h>
#include <metis.h>

/* A graph as METIS takes it. Each call of METIS seeds the C library's rand and then draws from it,
 * so the calls take turns in the critical section fmsolve_metis, and no other library may make
 * them. */
typedef struct {
    idx_t count;
    idx_t *start, *neighbour;
    idx_t *vertex_weight, *edge_weight; /* or NULL */
    idx_t *answer;                      /* [2 × count] */
} Graph;

static Status copy_pattern(Pool *pool, const Sparse *adjacency, Graph *graph, Error *error)
{
    const int n = adjacency->columns;
    *graph = (Graph){.count = n};
    graph->start = NEW(pool, idx_t, (int64_t)n + 1);
    graph->neighbour = NEW(pool, idx_t, sparse_entries(adjacency));
    graph->answer = NEW(pool, idx_t, 2 * (int64_t)n);
    TRY(pool_status(pool, error));
    for (int i = 0, edges = 0; i < n; i++) {
        for (int k = adjacency->start[i]; k < adjacency->start[i + 1]; k++)
            if (adjacency->row[k] != i)
                graph->neighbour[edges++] = adjacency->row[k];
        graph->start[i + 1] = edges;
    }
    return STATUS_OK;
}

static Status metis_status(int result, Error *error)
{
    if (result == METIS_ERROR_MEMORY)
        return FAIL(error, "out of memory");
    return result == METIS_OK ? STATUS_OK : FAIL(error, "METIS failed with status %d", result);
}

static double capped_sum(const double *weights, int count, double cap)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += fmin(fabs(weights[i]), cap);
    return sum;
}

/* Positive integers in proportion to the weights, whose sum is far from overflow. NULL, which
 * stands for equal weights, if they tell nothing. */
static idx_t *round_weights(Pool *pool, const double *weights, int count, double cap)
{
    const double sum = capped_sum(weights, count, cap), total = 1 << 26;
    idx_t *rounded = sum > 0 && isfinite(sum) ? NEW(pool, idx_t, count) : NULL;
    for (int i = 0; rounded && i < count; i++)
        rounded[i] = 1 + (idx_t)(fmin(fabs(weights[i]), cap) / sum * total);
    return rounded;
}

/* A vertex can do no more than fill a part. Counting it for more would starve other parts, so this
 * finds the weight of a part when the heaviest vertices each have one to themselves. */
static double part_weight(const double *weights, int count, int parts)
{
    double cap = INFINITY;
    for (int before = -1;;) {
        int alone = 0;
        double rest = 0;
        for (int i = 0; i < count; i++) {
            alone += fabs(weights[i]) > cap;
            rest += fabs(weights[i]) > cap ? 0 : fabs(weights[i]);
        }
        if (alone <= before || alone >= parts || !(rest > 0))
            return cap;
        before = alone;
        cap = rest / (parts - alone);
    }
}

/* Gives each empty part a vertex from a part that has several. */
static void fill_empty_parts(int count, int parts, int *size, int *part)
{
    for (int i = 0; i < count; i++)
        size[part[i]]++;
    for (int empty = 0, i = 0; empty < parts; empty++) {
        if (size[empty] > 0)
            continue;
        while (size[part[i]] < 2)
            i++;
        size[part[i]]--;
        size[empty]++;
        part[i] = empty;
    }
}

Status graph_partition(const Sparse *adjacency, const double *weights, int parts, int *part,
                       Error *error)
{
    const int n = adjacency->columns;
    if (parts <= 1 || n <= parts) {
        for (int i = 0; i < n; i++)
            part[i] = parts <= 1 ? 0 : i;
        return STATUS_OK;
    }
    SCRATCH(scratch);
    Graph graph;
    TRY(copy_pattern(&scratch, adjacency, &graph, error));
    if (weights)
        graph.vertex_weight = round_weights(&scratch, weights, n, part_weight(weights, n, parts));
    if (adjacency->value)
        graph.edge_weight = round_weights(&scratch, adjacency->value + adjacency->start[0],
                                          sparse_entries(adjacency), INFINITY);
    int *size = NEW(&scratch, int, parts);
    TRY(pool_status(&scratch, error));

    /* Recursive bisection balances small parts better; the k-way method is faster on many. */
    const bool bisect = parts <= 8 || n / parts < 32;
    idx_t constraints = 1, part_count = parts, cut = 0, options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_UFACTOR] = bisect ? 10 : 30; /* the imbalance allowed, per thousand */
    options[METIS_OPTION_NCUTS] = bisect && n <= 10000 ? 4 : 1; /* attempts, where they are cheap */
    int result;
#pragma omp critical(fmsolve_metis)
    result = (bisect ? METIS_PartGraphRecursive : METIS_PartGraphKway)(
        &graph.count, &constraints, graph.start, graph.neighbour, graph.vertex_weight, NULL,
        graph.edge_weight, &part_count, NULL, NULL, options, &cut, graph.answer);
    TRY(metis_status(result, error));
    for (int i = 0; i < n; i++)
        part[i] = (int)graph.answer[i];
    fill_empty_parts(n, parts, size, part);
    return STATUS_OK;
}

Status graph_dissect(const Sparse *adjacency, int *order, Error *error)
{
    SCRATCH(scratch);
    Graph graph;
    TRY(copy_pattern(&scratch, adjacency, &graph, error));
    if (graph.count == 0)
        return STATUS_OK;
    int result;
#pragma omp critical(fmsolve_metis)
    result = METIS_NodeND(&graph.count, graph.start, graph.neighbour, NULL, NULL, graph.answer,
                          graph.answer + graph.count);
    TRY(metis_status(result, error));
    for (int i = 0; i < adjacency->columns; i++)
        order[i] = (int)graph.answer[i];
    return STATUS_OK;
}

int *sets_create(Pool *pool, int count)
{
    int *sets = NEW(pool, int, count);
    for (int i = 0; sets && i < count; i++)
        sets[i] = i;
    return sets;
}

int sets_find(int *sets, int member)
{
    while (sets[member] != member) {
        sets[member] = sets[sets[member]];
        member = sets[member];
    }
    return member;
}

void sets_join(int *sets, int a, int b)
{
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    sets[a > b ? a : b] = a > b ? b : a;
}
