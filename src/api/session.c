#define _GNU_SOURCE /* for sched_getaffinity */

#include "api/handles.h"
#include "base/parallel.h"
#include "base/system.h"

#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

_Static_assert((int)STATUS_FAILURE == FMSOLVE_FAILURE && (int)STATUS_INPUT == FMSOLVE_BAD_INPUT,
               "statuses pass through the API unchanged");

const char *fmsolve_version(void)
{
    return FMSOLVE_VERSION;
}

/* Collective. The cores of a machine that any rank may run on. */
static double cores_of_all_ranks(const Comm *comm)
{
#ifdef __linux__
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0)
        CPU_ZERO(&cores);
    comm_or(comm, (uint8_t *)&cores, sizeof cores);
    if (CPU_COUNT(&cores) > 0)
        return CPU_COUNT(&cores);
#endif
    (void)comm;
    return (double)sysconf(_SC_NPROCESSORS_ONLN);
}

/* Collective. Ranks on one machine share its cores, whether or not the launcher binds them. */
static int default_threads(const Comm *comm)
{
    parallel_setup(0);
    const int alone = parallel_threads();
    if (comm_size(comm) == 1)
        return alone;
    const double cores = fmin(cores_of_all_ranks(comm), system_processor_quota());
    const char *asked = getenv("OMP_NUM_THREADS");
    if (asked && strtol(asked, NULL, 10) > 0)
        return alone;
    return (int)fmax(1, fmin(alone, cores / comm_local_size(comm)));
}

fmsolve_status fmsolve_open(unsigned flags, fmsolve_session **session)
{
    fmsolve_session *opened = *session = calloc(1, sizeof *opened);
    if (!opened)
        return FMSOLVE_FAILURE;
    atomic_init(&opened->interrupted, false);
    Status status = STATUS_OK;
    if (flags & ~(unsigned)FMSOLVE_USE_MPI)
        status = FAIL_INPUT(&opened->error, (Location){0},
                            "the flags %#x are unknown to fmsolve " FMSOLVE_VERSION, flags);
    else if (flags & FMSOLVE_USE_MPI)
        status = comm_start(&opened->comm, &opened->error);
    opened->threads = opened->default_threads = default_threads(opened->comm);
    return (fmsolve_status)status;
}

void fmsolve_close(fmsolve_session *session)
{
    if (session)
        comm_finish(session->comm);
    free(session);
}

const char *fmsolve_message(const fmsolve_session *session)
{
    return session ? session->error.message : "out of memory";
}

int fmsolve_rank(const fmsolve_session *session)
{
    return session ? comm_rank(session->comm) : 0;
}

fmsolve_status fmsolve_set_threads(fmsolve_session *session, int threads)
{
    if (threads < 0 || threads > FMSOLVE_MAX_THREADS)
        return (fmsolve_status)FAIL_INPUT(&session->error, (Location){0},
                                          "%d threads were asked for; give 1 to %d, or 0 for the "
                                          "default",
                                          threads, FMSOLVE_MAX_THREADS);
    session->threads = threads > 0 ? threads : session->default_threads;
    return FMSOLVE_OK;
}

void fmsolve_on_progress(fmsolve_session *session, fmsolve_progress_callback *callback,
                         void *context)
{
    session->on_progress = callback;
    session->progress_context = context;
}

void fmsolve_on_warning(fmsolve_session *session, fmsolve_warning_callback *callback, void *context)
{
    session->on_warning = callback;
    session->warning_context = context;
}

void fmsolve_interrupt(fmsolve_session *session)
{
    session->interrupted = true;
}

fmsolve_status fmsolve_try_directory(fmsolve_session *session, const char *directory)
{
    return (fmsolve_status)results_try_directory(directory, session->comm, &session->error);
}

void session_enter(const fmsolve_session *session)
{
    parallel_setup(session->threads);
}

fmsolve_status session_leave(fmsolve_session *session, Status status)
{
    if (status == STATUS_FAILURE)
        session->interrupted = false;
    return (fmsolve_status)status;
}

void session_tell(const fmsolve_session *session, const Warnings *warnings, int64_t *told)
{
    for (; *told < warnings->count; ++*told)
        if (session->on_warning)
            session->on_warning(session->warning_context, warnings->texts[*told]);
}
