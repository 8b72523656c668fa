#include "result/expect.h"

#include "base/number.h"
#include "base/suggest.h"

#include <string.h>

typedef struct {
    Pool *pool;
    const char **items;
    int64_t count, capacity;
} Paths;

/* Adds the paths of all numbers below `value`, which lies at `path`. */
static void list_numbers(Paths *paths, const Value *value, const char *path)
{
    int index = 0;
    for (const Value *item = value->first; item; item = item->next, index++) {
        const char *own = value_path(paths->pool, path, item, index);
        const char **items = pool_reserve(paths->pool, paths->items, &paths->capacity,
                                          paths->count + 1, sizeof *items);
        if (!own || !items)
            return;
        paths->items = items;
        if (value_is_numeric(item))
            items[paths->count++] = own;
        list_numbers(paths, item, own);
    }
}

/* What a path that is no misspelling may lack. */
static const char *advice_on(const char *path, const Value *summary)
{
    const bool rate = strncmp(path, "rates.", strlen("rates.")) == 0;
    if ((rate || strncmp(path, "errors.", strlen("errors.")) == 0) &&
        !value_find(summary, "errors"))
        return "errors and rates need an 'exact' solution";
    if ((rate || strncmp(path, "levels.", strlen("levels.")) == 0) &&
        !value_find(summary, "levels"))
        return "only a study has rates and levels, so give 'study: {levels: N}' or --study N";
    return NULL;
}

static Status refuse_path(const Expectation *entry, const Value *summary, Error *error)
{
    const Value *found = value_find(summary, entry->path);
    const char *advice = found ? NULL : advice_on(entry->path, summary);
    SCRATCH(scratch);
    if (!advice) {
        Paths paths = {.pool = &scratch};
        list_numbers(&paths, found ? found : summary, found ? entry->path : "");
        const char *closest = found && paths.count > 0
                                  ? paths.items[0]
                                  : suggest(entry->path, paths.items, (int)paths.count);
        advice = closest ? pool_format(&scratch, "did you mean '%s'?", closest)
                         : "give a path such as 'iterations' or 'outflow.default', which --json "
                           "shows";
        TRY(pool_status(&scratch, error));
    }
    return FAIL_INPUT(error, entry->where, "the summary has no number '%s' to expect; %s",
                      entry->path, advice);
}

Status expect_check_paths(const Case *problem, const Value *summary, Error *error)
{
    for (int i = 0; i < problem->expectation_count; i++)
        if (!value_is_numeric(value_find(summary, problem->expectations[i].path)))
            return refuse_path(&problem->expectations[i], summary, error);
    return STATUS_OK;
}

static void describe_miss(const Expectation *entry, double number, Error *line)
{
    char actual[NUMBER_SIZE] = "null";
    if (!isnan(number))
        number_format(number, actual);
    const bool low = number < entry->min || isinf(entry->max);
    if (entry->has_value)
        error_write(line, entry->where, "%s is %s, but %s within %s is expected", entry->path,
                    actual, NUMBER_TEXT(entry->value), NUMBER_TEXT(entry->within));
    else
        error_write(line, entry->where, "%s is %s, but at %s %s is expected", entry->path, actual,
                    low ? "least" : "most", NUMBER_TEXT(low ? entry->min : entry->max));
}

Status expect_judge(const Case *problem, Value *summary, Error *error)
{
    Value *unmet = value_find(summary, "unmet");
    value_clear(unmet);
    for (int i = 0; i < problem->expectation_count; i++) {
        const Expectation *entry = &problem->expectations[i];
        const double number = value_number(summary, entry->path);
        if (number >= entry->min && number <= entry->max)
            continue;
        Error line;
        describe_miss(entry, number, &line);
        value_add_text(unmet, NULL, line.message);
    }
    return pool_status(summary->pool, error);
}
