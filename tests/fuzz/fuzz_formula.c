/* Each line of the input is a formula, which later lines may use as a, b, c and so on. */
#include "field/formula.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A point's value must not depend on the points evaluated with it. */
static void check_evaluation(const Formula *formula)
{
    static const Point points[] = {{{0, 0, 0}}, {{1, -1, 0.5}}, {{2, -1, 1e300}}, {{1, 3, 0.5}}};
    enum { COUNT = sizeof points / sizeof *points };
    double together[COUNT], alone;
    formula_evaluate(formula, COUNT, points, together);
    for (int i = 0; i < COUNT; i++) {
        formula_evaluate(formula, 1, &points[i], &alone);
        if (alone != together[i] && !(isnan(alone) && isnan(together[i])))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = {"a", "b", "c", "h", "k", "m", "s"};
    enum { NAME_COUNT = sizeof names / sizeof *names };
    SCRATCH(pool);
    char *text = NEW(&pool, char, size + 1);
    if (!text || size == 0)
        return 0;
    memcpy(text, data, size);
    Constant constants[NAME_COUNT] = {0};
    for (int count = 0; text && count < NAME_COUNT; count++) {
        const char *line = strsep(&text, "\n");
        const Formula *formula = NULL;
        Error error = {0};
        const Location where = {"fuzz", count + 1, 1};
        if (formula_parse(&pool, line, constants, count, where, NULL, &formula, &error) !=
            STATUS_OK) {
            if (strncmp(error.message, "fuzz:", 5) != 0)
                abort();
            break;
        }
        constants[count] = (Constant){names[count], formula};
        for (int order = 0; formula && order <= 2; order++) {
            check_evaluation(formula);
            formula = order < 2 ? formula_derivative(&pool, formula, (count + order) % 3) : NULL;
        }
    }
    return 0;
}
