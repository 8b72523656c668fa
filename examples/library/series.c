/* Solves flow through two blocks in series, once for each permeability given for the second:
 *
 *     cc series.c $(pkg-config --cflags --libs fmsolve) -o series
 *     ./series 0.25 1 4
 *
 * With a permeability of k the outflow is 2k / (1 + k), though the grids do not match. */
#include <fmsolve/fmsolve.h>

#include <stdio.h>

static const char CASE[] = "blocks:\n"
                           "  - {name: west, box: [[0, 0], [0.5, 1]], cells: [8, 12]}\n"
                           "  - {name: east, box: [[0.5, 0], [1, 1]], cells: [5, 7]}\n"
                           "boundary: {xmin: {pressure: 1}, xmax: {pressure: 0}}\n";

static fmsolve_status print_outflow(fmsolve_session *session, const char *permeability)
{
    char setting[256];
    (void)snprintf(setting, sizeof setting, "blocks.east.permeability=%s", permeability);
    const char *settings[] = {setting};

    fmsolve_case *problem = NULL;
    fmsolve_result *result = NULL;
    fmsolve_status status = fmsolve_load_text(session, "series.yaml", CASE, settings, 1, &problem);
    if (status == FMSOLVE_OK)
        status = fmsolve_solve(problem, 0, &result);
    if (status == FMSOLVE_OK)
        printf("permeability %s: outflow %g\n", permeability,
               fmsolve_number(fmsolve_summary(result), "outflow.xmax"));
    fmsolve_result_free(result);
    fmsolve_case_free(problem);
    return status;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        (void)fprintf(stderr, "Usage: series PERMEABILITY...\n");
        return FMSOLVE_BAD_INPUT;
    }
    fmsolve_session *session = NULL;
    fmsolve_status status = fmsolve_open(0, &session);
    for (int i = 1; i < argc && status == FMSOLVE_OK; i++)
        status = print_outflow(session, argv[i]);
    if (status != FMSOLVE_OK)
        (void)fprintf(stderr, "%s\n", fmsolve_message(session));
    fmsolve_close(session);
    return (int)status;
}
