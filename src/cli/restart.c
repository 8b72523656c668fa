/* On loading, OpenBLAS starts a thread for each core, and each maps a large buffer. Under a limit
 * on the address space they use up the room, or wait for it for ever, before main can stop them.
 * Only the environment prevents that, so the command then starts again with OpenBLAS set to one
 * thread, which is how it is used anyway. */
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>

/* The sanitizers may not have started yet. */
#define EARLY __attribute__((no_sanitize("address", "undefined")))

EARLY static int is_limited(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

EARLY static void restart_if_limited(int argc, char **argv, char **environment)
{
    enum { MOST_VARIABLES = 4096 };
    static char setting[] = "OPENBLAS_NUM_THREADS=1";
    (void)argc;
    if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA))
        return;
    char *variables[MOST_VARIABLES + 2] = {setting}; /* of two with one name, the first counts */
    for (int i = 0; environment[i]; i++) {
        if (i == MOST_VARIABLES || strcmp(environment[i], setting) == 0)
            return;
        variables[i + 1] = environment[i];
    }
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel passes the path so */
    (void)execve((const char *)getauxval(AT_EXECFN), argv, variables);
}

/* The loader runs this section before it starts any library. */
__attribute__((used,
               section(".preinit_array"))) static void (*const first)(int, char **,
                                                                      char **) = restart_if_limited;
