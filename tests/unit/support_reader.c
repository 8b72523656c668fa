#include "support_reader.h"

#include <string.h>

static Status read_text(Warnings *warnings, const char *const *texts, const Case **problem,
                        Error *error)
{
    int count = 0;
    while (texts[count + 1])
        count++;
    TRY(case_parse(&warnings->pool, "dir/c.yaml", texts[0], strlen(texts[0]), texts + 1, count,
                   warnings, problem, error));
    return case_check_dimension(*problem, (*problem)->blocks[0].axes == 3 ? 3 : 2, error);
}

const Case *read_good(Warnings *warnings, const char *const *text_and_settings)
{
    Error error;
    const Case *problem = NULL;
    assert_ok(read_text(warnings, text_and_settings, &problem, &error));
    return problem;
}

void read_bad(const char *message, const char *const *text_and_settings)
{
    Error error;
    Warnings warnings = {0};
    const Case *problem = NULL;
    const Status status = read_text(&warnings, text_and_settings, &problem, &error);
    pool_free(&warnings.pool);
    assert_refused(status, message);
}

double field_sample(Field field)
{
    double value = NAN;
    assert_non_null(field.formula);
    formula_evaluate(field.formula, 1, &(Point){{2, 3, 5}}, &value);
    return value;
}
