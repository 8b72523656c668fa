/* How a case is run: the solver, the output, a study, and what is expected of the result. */
#include "base/number.h"
#include "case/reader.h"

static Status read_solver(CaseReader *reader, const Node *map, SolverChoice *solver)
{
    *solver = (SolverChoice){.tolerance = 1e-8, .max_iterations = 1000};
    TRY(words_check_keys(KEYS_SOLVER, map, reader->error));
    const Node *tolerance = node_find(map, "tolerance");
    TRY(case_read_number(reader, tolerance, POSITIVE, &solver->tolerance));
    if (tolerance && solver->tolerance >= 1)
        return case_refuse_shape(reader, tolerance, "below 1, since it is relative");
    TRY(case_read_count(reader, node_find(map, "max_iterations"), 0, CASE_MAX_ITERATIONS,
                        &solver->max_iterations));
    int kind = PRECONDITIONER_AUTO;
    TRY(words_choose(WORDS_PRECONDITIONER, node_find(map, "preconditioner"), &kind, reader->error));
    solver->preconditioner = (PreconditionerKind)kind;
    int general = 0;
    TRY(words_choose(WORDS_KERNELS, node_find(map, "kernels"), &general, reader->error));
    solver->general_only = general;
    return STATUS_OK;
}

static Status read_output(CaseReader *reader, const Node *map, Case *problem)
{
    TRY(words_check_keys(KEYS_OUTPUT, map, reader->error));
    TRY(case_read_path(reader, node_find(map, "directory"), &problem->output_directory));
    const Node *formats = node_find(map, "formats"), *items;
    const int count = case_items(formats, &items);
    problem->formats = formats ? 0 : FORMAT_VTK | FORMAT_HTML;
    for (int i = 0; i < count; i++) {
        int format = 0;
        TRY(words_choose(WORDS_FORMAT, &items[i], &format, reader->error));
        problem->formats |= 1U << format;
    }
    return STATUS_OK;
}

static Status read_study(CaseReader *reader, const Node *map, int *levels)
{
    TRY(words_check_keys(KEYS_STUDY, map, reader->error));
    return case_read_count(reader, node_find(map, "levels"), 1, CASE_MAX_LEVELS, levels);
}

static Status read_expectation(CaseReader *reader, const Node *map, Expectation *expected)
{
    *expected = (Expectation){.min = -INFINITY, .max = INFINITY, .where = map->key_where};
    TRY(case_keep_name(reader, map->key, map->key_where, &expected->path));
    if (map->kind == NODE_MAP && map->count > 0 && map->items[0].kind == NODE_MAP)
        return REFUSE(reader, map, "a summary path is one key with dots, as in %s.%s: {max: 1}",
                      expected->path, SHORTENED(map->items[0].key));
    TRY(words_check_keys(KEYS_EXPECTATION, map, reader->error));
    TRY(case_exclude(reader, map, "value", "min"));
    TRY(case_exclude(reader, map, "value", "max"));
    const Node *value = node_find(map, "value"), *within = node_find(map, "within");
    TRY(case_read_number(reader, node_find(map, "min"), ANY_SIGN, &expected->min));
    TRY(case_read_number(reader, node_find(map, "max"), ANY_SIGN, &expected->max));
    TRY(case_read_number(reader, value, ANY_SIGN, &expected->value));
    TRY(case_read_number(reader, within, NOT_NEGATIVE, &expected->within));
    if (map->count == 0 || (within && !value))
        return REFUSE(reader, map,
                      "the expectation of '%s' needs 'min' or 'max', or 'value' with 'within'",
                      expected->path);
    expected->has_value = value != NULL;
    if (value) {
        expected->min = expected->value - expected->within * fabs(expected->value);
        expected->max = expected->value + expected->within * fabs(expected->value);
    }
    if (expected->min > expected->max)
        return REFUSE(reader, map, "'min' is %s and 'max' is %s, so nothing can meet this",
                      NUMBER_TEXT(expected->min), NUMBER_TEXT(expected->max));
    return STATUS_OK;
}

static Status read_expectations(CaseReader *reader, const Node *map, Case *problem)
{
    TRY(case_expect_kind(reader, map, NODE_MAP, "a mapping such as {iterations: {max: 30}}"));
    const int count = map ? map->count : 0;
    Expectation *expectations = NEW(reader->pool, Expectation, count);
    TRY(pool_status(reader->pool, reader->error));
    for (int i = 0; i < count; i++)
        TRY(read_expectation(reader, &map->items[i], &expectations[i]));
    problem->expectations = expectations;
    problem->expectation_count = count;
    return STATUS_OK;
}

Status case_read_run(CaseReader *reader)
{
    Case *problem = reader->problem;
    TRY(read_solver(reader, node_find(reader->root, "solver"), &problem->solver));
    TRY(read_output(reader, node_find(reader->root, "output"), problem));
    TRY(read_study(reader, node_find(reader->root, "study"), &problem->study_levels));
    return read_expectations(reader, node_find(reader->root, "expect"), problem);
}
