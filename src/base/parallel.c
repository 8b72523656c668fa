#include "base/parallel.h"

#include "base/system.h"

#include <cblas.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { MOST_THREADS = 512, BATCHES_PER_THREAD = 512, OUTSIDE = -1 };

/* OpenBLAS exports these without declaring them. They are weak, so a build may lack them. */
int blas_thread_shutdown_(void) __attribute__((weak));
void *blas_memory_alloc(int position) __attribute__((weak));
void blas_memory_free(void *buffer) __attribute__((weak));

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

static void confine_blas(void)
{
    if (openblas_get_parallel() != OPENBLAS_THREAD) {
        openblas_set_num_threads(1);
    } else if (openblas_get_num_threads() > 1) {
        openblas_set_num_threads(1);
        /* The threads that it started on loading would each spin for a tenth of a second. */
        if (blas_thread_shutdown_)
            (void)blas_thread_shutdown_();
    }
}

static bool has_room(size_t bytes)
{
    void *probe = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return probe != MAP_FAILED && munmap(probe, bytes) == 0;
}

/* OpenBLAS maps a buffer for each thread that calls it, and tries for ever if it cannot. Under a
 * limit on the address space the buffers are therefore taken now, while there is room, and left
 * with OpenBLAS to reuse. Gives the number of threads that they serve. */
static int reserve_blas_buffers(int threads)
{
    enum { MOST_BUFFERS = 64, ROOM = 144 << 20 /* for a buffer and a stack */ };
    if (!system_address_space_is_limited() || !blas_memory_alloc || !blas_memory_free)
        return threads;
    static atomic_int reserved; /* by earlier calls */
    void *buffers[MOST_BUFFERS];
    int count = 0;
    while (count < threads && count < MOST_BUFFERS) {
        if (count >= reserved && !has_room(ROOM))
            break;
        buffers[count++] = blas_memory_alloc(0);
    }
    for (int i = 0; i < count; i++)
        blas_memory_free(buffers[i]);
    if (count > reserved)
        reserved = count;
    return count == MOST_BUFFERS ? threads : count;
}

static void do_nothing(void *context, int64_t index)
{
    (void)context;
    (void)index;
}

bool parallel_setup(int threads)
{
    if (threads <= 0)
        threads = default_threads();
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL)
        threads = 1; /* that build shares its buffers without a lock */
    confine_blas();
    const int served = reserve_blas_buffers(threads < MOST_THREADS ? threads : MOST_THREADS);
    thread_count = served > 0 ? served : 1;
    /* OpenMP ends the process if it finds no room for a stack, so the team starts early too. */
    if (system_address_space_is_limited())
        parallel_each(thread_count, do_nothing, NULL);
    return served > 0;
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
    char gap[64]; /* keeps what is written all the time off the cache line of what is read */
    _Atomic int64_t next;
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

/* GNU OpenMP spins for milliseconds at each barrier, unless a team outnumbers the cores. If other
 * programs want those cores too, that makes a solve ten times slower. So a team that would fill the
 * machine gets one idle member more, and its threads sleep when they wait. */
static int team_size(int threads)
{
    return threads + (threads == omp_get_num_procs());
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
#pragma omp parallel num_threads(team_size(threads))
    if (omp_get_thread_num() < threads) {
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
