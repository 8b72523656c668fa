/* A run: the levels of a case, one after the other, or its check. */
#include "api/handles.h"
#include "base/system.h"
#include "result/expect.h"
#include "result/summary.h"
#include "subdomain/cost.h"

#include <stdlib.h>

typedef struct {
    fmsolve_session *session;
    const fmsolve_case *loaded;
    fmsolve_result *result;
    int refine;
    int level, level_count;
    double start, model_seconds; /* of this level */
    Warnings warnings;           /* of the case, and of all levels so far */
    int64_t told;
} Run;

static void report_progress(void *context, const char *stage, int iteration, double residual)
{
    const Run *run = context;
    const fmsolve_progress progress = {run->level, run->level_count, stage, iteration, residual};
    if (run->session->on_progress)
        run->session->on_progress(run->session->progress_context, &progress);
}

/* Collective. Ends a stage, whether it failed or not, with its warnings and a look for an
 * interrupt. */
static Status end_stage(Run *run, Status status, Error *error)
{
    session_tell(run->session, &run->warnings, &run->told);
    if (status == STATUS_OK)
        status = pool_status(&run->warnings.pool, error);
    if (status == STATUS_OK && run->session->interrupted)
        status = FAIL(error, "interrupted");
    return comm_agree(run->session->comm, status, error);
}

/* Refuses a study whose last level is past the limits, before time goes into the others. */
static Status check_last_level(Run *run, Error *error)
{
    SCRATCH(scratch);
    Domain domain;
    TRY(domain_create(&scratch, run->loaded->problem, &run->warnings, &domain, error));
    const int refine = run->refine + run->level_count - 1;
    TRY(cost_check_domain(&domain, refine, run->session->comm, error));
    return domain_refine(&scratch, &domain, refine, error);
}

/* Builds the model of the current level, in place of the one before. */
static Status build_level(Run *run, Error *error)
{
    fmsolve_result *result = run->result;
    pool_free(&result->level_pool);
    report_progress(run, "building the subdomains", 0, 0);
    const double start = system_seconds();
    const Status status =
        model_create(&result->level_pool, run->loaded->problem, run->refine + run->level,
                     run->session->comm, &run->warnings, &result->model, error);
    run->model_seconds = system_seconds() - start;
    return end_stage(run, status, error);
}

/* Collective. Each cost is that of the rank where it is highest. */
static Costs measure_costs(const Run *run, const Solution *solution)
{
    const double loading = run->loaded->seconds, reading = run->result->model.read_seconds;
    double costs[] = {loading + reading,
                      run->model_seconds - reading + solution->setup_seconds,
                      solution->solve_seconds,
                      solution->coarse_seconds,
                      loading + system_seconds() - run->start,
                      system_peak_memory()};
    comm_max(run->session->comm, costs, sizeof costs / sizeof *costs);
    return (Costs){costs[0], costs[1], costs[2], costs[3], costs[4], costs[5]};
}

/* Collective. Measures the current level; `solution` is NULL if it is only checked. */
static Status summarise(Run *run, const Solution *solution, Value **summary, Error *error)
{
    SCRATCH(scratch);
    fmsolve_result *result = run->result;
    Measures measures;
    TRY(measures_create(&scratch, &result->model, solution, &measures, error));
    const Level level = {&result->model, solution, &measures, &run->warnings,
                         measure_costs(run, &result->solution)};
    *summary = summary_of_level(&result->summary_pool, &level);
    return end_stage(run, pool_status(&result->summary_pool, error), error);
}

/* Collective. Holds the paths of `expect` against a summary of zeros, so that a misspelt one does
 * not cost a solve. */
static Status check_expectations(const Run *run, Error *error)
{
    const Model *model = &run->result->model;
    if (model->problem->expectation_count == 0)
        return STATUS_OK;
    SCRATCH(scratch);
    Measures measures;
    TRY(measures_create(&scratch, model, NULL, &measures, error));
    const Level level = {model, &(Solution){0}, &measures, .warnings = &run->warnings};
    Value *summary = summary_of_level(&scratch, &level), *levels = NULL;
    for (int i = 0; i < model->problem->study_levels; i++) {
        if (i == 0) {
            levels = value_add(value_create(&scratch), "levels", VALUE_LIST);
            summary_add_rates(summary, NULL);
        }
        value_add_view(levels, NULL, summary);
    }
    summary = summary_of_run(&scratch, summary, levels);
    Status status = pool_status(&scratch, error);
    if (status == STATUS_OK)
        status = expect_check_paths(model->problem, summary, error);
    return comm_agree(model->comm, status, error);
}

static Status solve_level(Run *run, Value **summary, Error *error)
{
    fmsolve_result *result = run->result;
    run->start = system_seconds();
    TRY(build_level(run, error));
    if (run->level == 0)
        TRY(check_expectations(run, error));
    const Status status =
        solver_run(&result->level_pool, &result->model, &(Progress){report_progress, run},
                   &run->warnings, &result->solution, error);
    TRY(end_stage(run, status, error));
    report_progress(run, "measuring the solution", 0, 0);
    return summarise(run, &result->solution, summary, error);
}

static Status solve_levels(Run *run, Error *error)
{
    fmsolve_result *result = run->result;
    const Case *problem = run->loaded->problem;
    if (run->level_count > 1)
        TRY(end_stage(run, check_last_level(run, error), error));
    Value *levels = NULL, *summary = NULL;
    if (problem->study_levels > 0)
        levels = value_add(value_create(&result->summary_pool), "levels", VALUE_LIST);
    for (run->level = 0; run->level < run->level_count; run->level++) {
        const Value *coarser = summary;
        TRY(solve_level(run, &summary, error));
        if (levels)
            summary_add_rates(summary, coarser);
        value_add_view(levels, NULL, summary);
        run->warnings.settled = run->warnings.count;
    }
    result->solved = true;
    result->summary = summary_of_run(&result->summary_pool, summary, levels);
    TRY(end_stage(run, pool_status(&result->summary_pool, error), error));
    return end_stage(run, expect_judge(problem, result->summary, error), error);
}

static Status check_level(Run *run, Error *error)
{
    run->level = run->level_count - 1;
    run->start = system_seconds();
    TRY(build_level(run, error));
    TRY(check_expectations(run, error));
    return summarise(run, NULL, &run->result->summary, error);
}

static fmsolve_status perform(Status (*work)(Run *, Error *), const fmsolve_case *loaded,
                              int refine, fmsolve_result **result)
{
    fmsolve_session *session = loaded->session;
    Error *error = &session->error;
    const int levels = loaded->problem->study_levels > 0 ? loaded->problem->study_levels : 1;
    Run run = {session, loaded, calloc(1, sizeof **result), refine, .level_count = levels};
    for (int64_t i = 0; i < loaded->warnings.count; i++)
        warn(&run.warnings, (Location){0}, "%s", loaded->warnings.texts[i]);
    run.told = run.warnings.count;

    Status status = run.result ? STATUS_OK : FAIL(error, "out of memory");
    if (refine < 0 || refine > INT32_MAX - levels)
        status = FAIL_INPUT(error, (Location){0}, "cells cannot be halved %d times", refine);
    status = end_stage(&run, session_enter(session, status), error);
    if (run.result && status == STATUS_OK) {
        run.result->session = session;
        status = work(&run, error);
    }
    pool_free(&run.warnings.pool);
    *result = status == STATUS_OK ? run.result : NULL;
    if (*result)
        return fmsolve_verdict(*result);
    fmsolve_result_free(run.result);
    return session_leave(session, status);
}

fmsolve_status fmsolve_solve(fmsolve_case *problem, int refine, fmsolve_result **result)
{
    return perform(solve_levels, problem, refine, result);
}

fmsolve_status fmsolve_check(fmsolve_case *problem, int refine, fmsolve_result **result)
{
    return perform(check_level, problem, refine, result);
}
