#include "base/parallel.h"

#include "base/system.h"

#include <cblas.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { MOST_THREADS = 4096, BATCHES_PER_THREAD = 512, OUTSIDE = -1 };

/* Threads belong to the process, and so does their number. It is kept apart from OpenMP's own
 * setting, which the OpenMP build of OpenBLAS both reads and writes. */
static atomic_int thread_count = 1;
static _Thread_local int thread_number = OUTSIDE;

static int default_threads(void)
{
    const char *text = getenv("OMP_NUM_THREADS");
    const long asked = text ? strtol(text, NULL, 10) : 0;
    if (asked > 0)
        return asked < MOST_THREADS ? (int)asked : MOST_THREADS;
    const int cores = omp_get_num_procs();
    const double quota = system_processor_quota();
    return quota < cores ? (int)quota : cores;
}

void parallel_setup(int threads)
{
    if (threads <= 0)
        threads = default_threads();
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL)
        threads = 1; /* that build shares its buffers without a lock */
    thread_count = threads < MOST_THREADS ? threads : MOST_THREADS;
    openblas_set_num_threads(1);
}

int parallel_threads(void)
{
    return thread_count;
}

int parallel_thread(void)
{
    return thread_number == OUTSIDE ? 0 : thread_number;
}

typedef struct {
    ParallelTask *task;
    void *context;
    int64_t batch;
    _Atomic int64_t end; /* the count, or the first task known to have failed */
    Status status;
    Error *error;
    _Alignas(64) _Atomic int64_t next; /* on a cache line of its own */
} Loop;

static void record_failure(Loop *loop, int64_t index, Status status, const Error *error)
{
#pragma omp critical(fmsolve_failure)
    if (index < loop->end) {
        loop->end = index;
        loop->status = status;
        *loop->error = *error;
    }
}

/* Every task before a failed one still runs, so the failure reported is the same for any team. */
static void take_tasks(Loop *loop)
{
    Error error;
    error.message[0] = '\0';
    for (;;) {
        const int64_t first = atomic_fetch_add(&loop->next, loop->batch);
        for (int64_t i = first; i < first + loop->batch; i++) {
            if (i >= loop->end)
                return;
            const Status status = loop->task(loop->context, i, &error);
            if (status != STATUS_OK)
                record_failure(loop, i, status, &error);
        }
    }
}

Status parallel_for(int64_t count, ParallelTask *task, void *context, Error *error)
{
    const int threads = thread_count, outer = thread_number;
    Loop loop = {.task = task, .context = context, .end = count, .error = error};
    loop.batch = 1 + count / ((int64_t)threads * BATCHES_PER_THREAD);
    if (outer != OUTSIDE || threads == 1 || count <= 1) {
        thread_number = parallel_thread();
        take_tasks(&loop);
        thread_number = outer;
        return loop.status;
    }
#pragma omp parallel num_threads(threads)
    {
        thread_number = omp_get_thread_num();
        take_tasks(&loop);
        thread_number = OUTSIDE;
    }
    return loop.status;
}

typedef struct {
    void (*task)(void *context, int64_t index);
    void *context;
} SureTask;

static Status run_sure_task(void *context, int64_t index, Error *error)
{
    (void)error;
    const SureTask *sure = context;
    sure->task(sure->context, index);
    return STATUS_OK;
}

void parallel_each(int64_t count, void (*task)(void *context, int64_t index), void *context)
{
    Error unused;
    (void)parallel_for(count, run_sure_task, &(SureTask){task, context}, &unused);
}
