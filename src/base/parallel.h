/* Threads. Tasks write to places of their own, and sums over tasks run in task order afterwards,
 * so that the number of threads never changes a result. */
#ifndef FMSOLVE_BASE_PARALLEL_H
#define FMSOLVE_BASE_PARALLEL_H

#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

/* Sets the number of threads (0: OMP_NUM_THREADS, else the cores available), and confines BLAS
 * to the thread that calls it. Until then there is one thread. A tight limit on the address space
 * lowers the number; false means that it leaves BLAS no room at all, which is out of memory. */
bool parallel_setup(int threads);

int parallel_threads(void);

/* The calling thread's number, below parallel_threads(): an index into workspaces. */
int parallel_thread(void);

/* Runs task(context, i, error) for each i below count, handing tasks out in order. After a failure
 * later tasks are skipped, and the error is that of the first task that fails. A loop inside a
 * task runs on that task's thread. */
typedef Status ParallelTask(void *context, int64_t index, Error *error);
Status parallel_for(int64_t count, ParallelTask *task, void *context, Error *error);

/* The same for tasks that cannot fail. */
void parallel_each(int64_t count, void (*task)(void *context, int64_t index), void *context);

#endif
