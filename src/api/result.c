/* What a caller does with a result: judge it, write it, and read its summary and fields. */
#include "api/handles.h"
#include "base/number.h"
#include "result/cells.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)VALUE_BOOLEAN == FMSOLVE_BOOLEAN && (int)VALUE_OBJECT == FMSOLVE_OBJECT &&
                   (int)TABLE_PRESSURE == FMSOLVE_PRESSURE && (int)TABLE_FLOW_X == FMSOLVE_FLOW_X,
               "kinds and fields pass through the API unchanged");

void fmsolve_result_free(fmsolve_result *result)
{
    if (!result)
        return;
    pool_free(&result->level_pool);
    pool_free(&result->summary_pool);
    pool_free(&result->json_pool);
    free(result);
}

static void explain_stop(const fmsolve_result *result, const Value *level, const char *which)
{
    const SolverChoice *solver = &result->model.problem->solver;
    const int iterations = (int)value_number(level, "iterations");
    error_write(&result->session->error, (Location){0},
                "%snot converged: after %d iteration%s the residual is %.3g, above the tolerance "
                "of %s; %s",
                which, iterations, iterations == 1 ? "" : "s", value_number(level, "residual"),
                NUMBER_TEXT(solver->tolerance),
                iterations < solver->max_iterations
                    ? "it has stopped falling, so raise solver.tolerance"
                    : "raise solver.max_iterations, or choose a stronger solver.preconditioner");
}

fmsolve_status fmsolve_verdict(const fmsolve_result *result)
{
    if (!result->solved)
        return FMSOLVE_OK;
    const Value *levels = value_find(result->summary, "levels");
    int index = 0;
    for (const Value *level = levels ? levels->first : result->summary; level;
         level = level->next, index++) {
        if (value_number(level, "converged") != 0)
            continue;
        char which[32] = "";
        if (levels)
            (void)snprintf(which, sizeof which, "level %d: ", index);
        explain_stop(result, level, which);
        return FMSOLVE_NOT_CONVERGED;
    }
    const char *miss = fmsolve_text(result->summary, "unmet.0");
    if (miss)
        error_write(&result->session->error, (Location){0}, "%s", miss);
    return miss ? FMSOLVE_UNMET : FMSOLVE_OK;
}

static Status require_solution(const fmsolve_result *result)
{
    if (result->solved)
        return STATUS_OK;
    return FAIL_INPUT(&result->session->error, (Location){0},
                      "this result of fmsolve_check holds no solution; call fmsolve_solve");
}

fmsolve_status fmsolve_write(fmsolve_result *result, const char *directory)
{
    fmsolve_session *session = result->session;
    Status status = session_enter(session, require_solution(result));
    if (status == STATUS_OK)
        status = results_write(&(Results){&result->model, &result->solution, result->summary},
                               directory, &session->interrupted, &session->error);
    return session_leave(session, status);
}

const fmsolve_value *fmsolve_summary(const fmsolve_result *result)
{
    return result->summary;
}

const char *fmsolve_summary_json(fmsolve_result *result)
{
    const char *json = NULL;
    pool_free(&result->json_pool);
    (void)value_json(&result->json_pool, result->summary, &json, &result->session->error);
    return json;
}

fmsolve_kind fmsolve_kind_of(const fmsolve_value *value)
{
    return value ? (fmsolve_kind)value->kind : FMSOLVE_MISSING;
}

const fmsolve_value *fmsolve_find(const fmsolve_value *value, const char *path)
{
    return value_find(value, path);
}

double fmsolve_number(const fmsolve_value *value, const char *path)
{
    return value_number(value, path);
}

const char *fmsolve_text(const fmsolve_value *value, const char *path)
{
    const Value *found = value_find(value, path);
    return found ? found->text : NULL;
}

const fmsolve_value *fmsolve_first(const fmsolve_value *value)
{
    return value ? value->first : NULL;
}

const fmsolve_value *fmsolve_next(const fmsolve_value *item)
{
    return item ? item->next : NULL;
}

const char *fmsolve_key(const fmsolve_value *item)
{
    return item ? item->key : NULL;
}

static Status select_field(const fmsolve_result *result, const char *block, fmsolve_field field,
                           Table *table)
{
    TRY(require_solution(result));
    Error *error = &result->session->error;
    const Case *problem = result->model.problem;
    for (int b = 0; b < problem->block_count; b++) {
        if (strcmp(problem->blocks[b].name, block) != 0)
            continue;
        if ((unsigned)field < TABLE_KIND_COUNT &&
            table_select(&result->model, b, (TableKind)field, table))
            return STATUS_OK;
        return FAIL_INPUT(error, (Location){0},
                          "block '%s' has no field %d; only a box grid has face flows, along each "
                          "of its axes",
                          block, (int)field);
    }
    return FAIL_INPUT(error, (Location){0}, "the case has no block '%s'; its first is '%s'", block,
                      problem->blocks[0].name);
}

fmsolve_status fmsolve_field_shape(const fmsolve_result *result, const char *block,
                                   fmsolve_field field, int64_t shape[4])
{
    Table table;
    const Status status = select_field(result, block, field, &table);
    if (status == STATUS_OK) {
        memcpy(shape, table.shape, sizeof table.shape);
        shape[3] = table.width;
    }
    return (fmsolve_status)status;
}

fmsolve_status fmsolve_field_read(const fmsolve_result *result, const char *block,
                                  fmsolve_field field, double *values, int64_t capacity)
{
    fmsolve_session *session = result->session;
    Table table = {0};
    Status status = select_field(result, block, field, &table);
    const int64_t needed = table_size(&table) * table.width;
    if (status == STATUS_OK && capacity < needed)
        status = FAIL_INPUT(&session->error, (Location){0},
                            "this field of block '%s' has %" PRId64
                            " numbers, but there is room for %" PRId64,
                            block, needed, capacity);
    status = session_enter(session, status);
    if (status == STATUS_OK)
        table_read(&table, 0, table_size(&table), values);
    return (fmsolve_status)status;
}
