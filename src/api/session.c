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

/* Collective. The cores that this rank may run on, and those that any rank may. */
static void count_cores(const Comm *comm, double *own, double *all)
{
    *own = *all = (double)sysconf(_SC_NPROCESSORS_ONLN);
#ifdef __linux__
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0)
        CPU_ZERO(&cores);
    const int count = CPU_COUNT(&cores);
    comm_or(comm, (uint8_t *)&cores, sizeof cores);
    if (count > 0) {
        *own = count;
        *all = CPU_COUNT(&cores);
    }
#else
    (void)comm;
#endif
}

/* Collective. Ranks on one machine share its cores, whether or not the launcher binds them. Gives
 * 0 where parallel_setup's own choice is right. */
static int default_threads(const Comm *comm)
{
    if (comm_size(comm) == 1)
        return 0;
    double own, all;
    count_cores(comm, &own, &all);
    const char *asked = getenv("OMP_NUM_THREADS");
    if (asked && strtol(asked, NULL, 10) > 0)
        return 0;
    return (int)fmax(1, fmin(own, fmin(all, system_processor_quota()) / comm_local_size(comm)));
}

fmsolve_status fmsolve_open(unsigned flags, fmsolve_session **session)
{
    fmsolve_session *opened = *session = calloc(1, sizeof *opened);
    if (!opened)
        return FMSOLVE_FAILURE;
    atomic_init(&opened->interrupted, false);
    (void)parallel_setup(1); /* stops OpenBLAS's own threads at once */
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

Status session_enter(fmsolve_session *session, Status status)
{
    if (status == STATUS_OK && !parallel_setup(session->threads))
        status = FAIL(&session->error, "out of memory: the limit on the address space (ulimit -v) "
                                       "leaves no room for the linear algebra");
    return comm_agree(session->comm, status, &session->error);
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
