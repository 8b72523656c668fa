/* Communication between the processes of one run. With one process, or in a build without MPI,
 * every call is local and MPI is never touched.
 *
 * All calls but comm_rank and comm_size are collective. Work that may fail on some ranks only must
 * pass its status through comm_agree before the next collective call. */
#ifndef FMSOLVE_BASE_COMM_H
#define FMSOLVE_BASE_COMM_H

#include "base/pool.h"

/* NULL stands for a single process. */
typedef struct Comm Comm;

/* Joins the other ranks if a launcher started this process, and otherwise sets *comm to NULL. */
Status comm_start(Comm **comm, Error *error);
void comm_finish(Comm *comm);

int comm_rank(const Comm *comm);
int comm_size(const Comm *comm);

/* How many of the ranks run on this machine. */
int comm_local_size(const Comm *comm);

/* Gives every rank the status and the message of the lowest rank that failed. */
Status comm_agree(const Comm *comm, Status status, Error *error);

/* Replace values[count] on every rank by the sum, the maximum or the bitwise or over all ranks. */
void comm_sum(const Comm *comm, double *values, int64_t count);
void comm_max(const Comm *comm, double *values, int64_t count);
void comm_or(const Comm *comm, uint8_t *values, int64_t count);

/* Copies rank 0's bytes to the others. */
void comm_broadcast(const Comm *comm, void *bytes, int64_t count);

/* Joins every rank's items, in rank order, on rank 0; elsewhere *all_count is 0. With a single
 * process *all is `items` itself. All ranks get the same status. */
Status comm_gather(const Comm *comm, Pool *pool, void *items, int64_t count, size_t size,
                   void **all, int64_t *all_count, Error *error);

/* What goes to one other rank, and what comes from it. */
typedef struct {
    int rank;
    double *send, *receive;
    int64_t send_count, receive_count;
} Message;

/* Swaps messages with neighbours, one for each, who must list this rank in turn. */
void comm_exchange(const Comm *comm, const Message *messages, int count);

#endif
