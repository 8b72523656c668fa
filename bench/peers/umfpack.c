/* One UMFPACK solve of a system that is already assembled. The options `strategy`, `ordering`,
 * `pivot` and `scale` take the values in UMFPACK's manual.
 *
 * The input holds the size, the column starts and the rows as 64-bit integers, and then the values
 * and the right-hand side as doubles. */
#include "peer.h"

#include <stdlib.h>
#include <umfpack.h>
#include <unistd.h>

static void check(SuiteSparse_long status)
{
    if (status != UMFPACK_OK)
        peer_stop(STATUS_FAILURE, "UMFPACK failed with status %ld", (long)status);
}

static void set_controls(Peer *peer, double control[UMFPACK_CONTROL])
{
    static const struct {
        const char *key;
        int place;
    } options[] = {{"strategy", UMFPACK_STRATEGY},
                   {"ordering", UMFPACK_ORDERING},
                   {"pivot", UMFPACK_SYM_PIVOT_TOLERANCE},
                   {"scale", UMFPACK_SCALE}};
    umfpack_dl_defaults(control);
    control[UMFPACK_IRSTEP] = 0; /* the flows are checked, and need no refinement */
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        control[options[i].place] = peer_option(peer, options[i].key, control[options[i].place]);
}

int main(int argc, char **argv)
{
    Peer peer = peer_begin(argc, argv);
    double control[UMFPACK_CONTROL], info[UMFPACK_INFO];
    set_controls(&peer, control);
    const SuiteSparse_long *words = peer_map(peer.input).data;
    const SuiteSparse_long size = words[0], *starts = words + 1, *rows = starts + size + 1;
    const double *values = (const double *)(rows + starts[size]), *right = values + starts[size];
    double *solution = peer_alloc(size, sizeof *solution);

    void *symbolic, *numeric;
    check(umfpack_dl_symbolic(size, size, starts, rows, values, &symbolic, control, info));
    check(umfpack_dl_numeric(starts, rows, values, symbolic, &numeric, control, info));
    check(
        umfpack_dl_solve(UMFPACK_A, starts, rows, values, solution, right, numeric, control, info));
    peer_report(peer_costs(&peer), 0);

    const int output = peer_open_output(&peer);
    peer_write(output, solution, 0, size);
    close(output);
    free(solution);
    return 0;
}
