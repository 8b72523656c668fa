#include "result/measures.h"

#include "base/dense.h"
#include "base/parallel.h"
#include "subdomain/well.h"

/* The budget is summed in this many runs of subdomains, however many threads there are. */
enum { BUDGET_RUNS = 64 };

/* A row of sums holds the outflow of each patch name, and then the source of each block. */
typedef struct {
    const Model *model;
    int64_t width;
    double *sums; /* [BUDGET_RUNS × width] */
} Budget;

static double source_integral(const Subdomain *subdomain)
{
    if (!subdomain->medium->has_source)
        return subdomain->source_shift * subdomain->volume;
    return subdomain->scheme->balance(subdomain).source;
}

static void sum_run(void *context, int64_t run)
{
    const Budget *budget = context;
    const Model *model = budget->model;
    double *outflow = budget->sums + run * budget->width;
    double *source = outflow + model->problem->patch_name_count;
    const int64_t end = (run + 1) * model->owned_count / BUDGET_RUNS;
    for (int64_t place = run * model->owned_count / BUDGET_RUNS; place < end; place++) {
        const Subdomain *subdomain = &model->owned[place];
        if (!subdomain->piece)
            continue;
        for (int f = 0; f < subdomain->boundary.count; f++)
            outflow[subdomain->boundary.faces[f].patch->budget] +=
                subdomain->scheme->boundary_flow(subdomain, f);
        source[subdomain->piece->block] += source_integral(subdomain);
    }
}

/* Leaves the totals in the first row. */
static void sum_budget(Budget *budget)
{
    parallel_each(BUDGET_RUNS, sum_run, budget);
    for (int run = 1; run < BUDGET_RUNS; run++)
        vector_add(budget->width, 1, budget->sums + run * budget->width, budget->sums);
    comm_sum(budget->model->comm, budget->sums, budget->width);
}

static void read_wells(const Model *model, WellReading *readings)
{
    const int count = model->problem->well_count;
    for (int w = 0; w < count; w++) {
        const int place = model->place[model->layout.piece_count + w];
        if (place >= 0)
            well_result(&model->owned[place], &readings[w].rate, &readings[w].pressure);
    }
    comm_or(model->comm, (uint8_t *)readings, count * (int64_t)sizeof *readings);
}

static void read_probes(const Model *model, ProbeReading *readings)
{
    const int count = model->problem->probe_count;
    for (int p = 0; p < count; p++) {
        const Site *site = &model->probes[p];
        if (model->place[site->piece] < 0)
            continue;
        const Subdomain *subdomain = &model->owned[model->place[site->piece]];
        Cell cell;
        mesh_cell(subdomain->mesh, site->cell, &cell);
        subdomain_evaluate(subdomain, layout_slot(&model->layout, site->piece, site->cell), &cell,
                           1, &site->reference, &readings[p].pressure, &readings[p].velocity, NULL);
    }
    comm_or(model->comm, (uint8_t *)readings, count * (int64_t)sizeof *readings);
}

Status measures_create(Pool *pool, const Model *model, const Solution *solution, Measures *measures,
                       Error *error)
{
    const Case *problem = model->problem;
    Budget budget = {model, (int64_t)problem->patch_name_count + problem->block_count, NULL};
    budget.sums = pool_alloc(pool, BUDGET_RUNS * budget.width, sizeof(double));
    *measures = (Measures){.wells = NEW(pool, WellReading, problem->well_count),
                           .probes = NEW(pool, ProbeReading, problem->probe_count)};
    TRY(comm_agree(model->comm, pool_status(pool, error), error));
    measures->outflow = budget.sums;
    measures->source = budget.sums + problem->patch_name_count;

    TRY(contacts_create(pool, model, solution ? solution->mortar : NULL, &measures->contacts,
                        error));
    if (!solution)
        return STATUS_OK;
    sum_budget(&budget);
    read_wells(model, measures->wells);
    read_probes(model, measures->probes);
    if (!case_has_exact_solution(problem))
        return STATUS_OK;
    return norms_measure(model, solution->mortar, &measures->errors, error);
}
