#include "base/comm.h"

#include <stdlib.h>
#include <string.h>

enum { NO_LAUNCHER = 0, UNKNOWN_SIZE = -1 };

/* How many processes a launcher says that it started. The launchers of MPI come first, since they
 * may run inside a step of Slurm. SLURM_NTASKS would not do: a batch script has it too. */
static long launched_size(void)
{
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE",
                                        "SLURM_STEP_NUM_TASKS"};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        const char *text = getenv(sizes[i]);
        const long size = text ? strtol(text, NULL, 10) : 0;
        if (size > 0)
            return size;
    }
    return getenv("PMIX_RANK") || getenv("PMI_RANK") ? UNKNOWN_SIZE : NO_LAUNCHER;
}

typedef enum { SUM, MAXIMUM, BITWISE_OR } Reduction;

#ifdef FMSOLVE_HAVE_MPI

#include <mpi.h>

/* MPI counts in ints, so long arrays travel in pieces of this many items. */
enum { PIECE = 1 << 20, TAG_GATHER = 1, TAG_EXCHANGE = 2 };

struct Comm {
    int rank, size, local_size;
    bool owns_mpi; /* false if the calling program initialised it */
    MPI_Comm world;
    MPI_Request requests[]; /* [2 × size] */
};

static int piece(int64_t count, int64_t done)
{
    return count - done < PIECE ? (int)(count - done) : PIECE;
}

static Status join_ranks(long expected, Comm **result, Error *error)
{
    int started = 0, finished = 0, provided = 0, size = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    if (finished)
        return FAIL(error, "MPI has been shut down, and cannot start twice in one process");
    if (!started && MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        return FAIL(error, "MPI could not start");
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size == 1) {
        if (!started)
            MPI_Finalize();
        if (expected == UNKNOWN_SIZE)
            return STATUS_OK;
        return FAIL(error,
                    "the launcher started %ld processes, but MPI does not connect them; use the "
                    "mpirun of the MPI library that fmsolve was built with",
                    expected);
    }
    Comm *comm = calloc(1, sizeof *comm + 2 * (size_t)size * sizeof(MPI_Request));
    if (!comm) /* leaving without MPI_Finalize has the launcher end the other ranks */
        return FAIL(error, "out of memory");
    comm->size = size;
    comm->owns_mpi = !started;
    MPI_Comm_dup(MPI_COMM_WORLD, &comm->world);
    MPI_Comm_rank(comm->world, &comm->rank);
    MPI_Comm machine;
    MPI_Comm_split_type(comm->world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &comm->local_size);
    MPI_Comm_free(&machine);
    *result = comm;
    return STATUS_OK;
}

static void leave_ranks(Comm *comm)
{
    MPI_Comm_free(&comm->world);
    if (comm->owns_mpi)
        MPI_Finalize();
    free(comm);
}

static void reduce(const Comm *comm, Reduction reduction, void *values, int64_t count)
{
    const bool bytes = reduction == BITWISE_OR;
    MPI_Op arithmetic = reduction == SUM ? MPI_SUM : MPI_MAX;
    for (int64_t done = 0; done < count; done += PIECE)
        MPI_Allreduce(MPI_IN_PLACE, (char *)values + (size_t)done * (bytes ? 1 : sizeof(double)),
                      piece(count, done), bytes ? MPI_UINT8_T : MPI_DOUBLE,
                      bytes ? MPI_BOR : arithmetic, comm->world);
}

static void broadcast(const Comm *comm, int root, void *bytes, int64_t count)
{
    for (int64_t done = 0; done < count; done += PIECE)
        MPI_Bcast((char *)bytes + done, piece(count, done), MPI_BYTE, root, comm->world);
}

/* `all` has room for everything on rank 0, and holds that rank's `count` bytes already. */
static void collect(const Comm *comm, const char *bytes, int64_t count, char *all)
{
    if (comm->rank > 0) {
        MPI_Send(&count, 1, MPI_INT64_T, 0, TAG_GATHER, comm->world);
        for (int64_t done = 0; done < count; done += PIECE)
            MPI_Send(bytes + done, piece(count, done), MPI_BYTE, 0, TAG_GATHER, comm->world);
        return;
    }
    for (int rank = 1; rank < comm->size; rank++) {
        all += count;
        MPI_Recv(&count, 1, MPI_INT64_T, rank, TAG_GATHER, comm->world, MPI_STATUS_IGNORE);
        for (int64_t done = 0; done < count; done += PIECE)
            MPI_Recv(all + done, piece(count, done), MPI_BYTE, rank, TAG_GATHER, comm->world,
                     MPI_STATUS_IGNORE);
    }
}

/* Swaps the piece of each message that starts at `done`. False if none is that long. */
static bool exchange_piece(const Comm *comm, const Message *messages, int count, int64_t done)
{
    MPI_Request *requests = (MPI_Request *)comm->requests;
    int pending = 0;
    for (const Message *m = messages; m < messages + count; m++) {
        if (done < m->receive_count)
            MPI_Irecv(m->receive + done, piece(m->receive_count, done), MPI_DOUBLE, m->rank,
                      TAG_EXCHANGE, comm->world, &requests[pending++]);
        if (done < m->send_count)
            MPI_Isend(m->send + done, piece(m->send_count, done), MPI_DOUBLE, m->rank, TAG_EXCHANGE,
                      comm->world, &requests[pending++]);
    }
    for (int i = 0; i < pending; i++)
        MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
    return pending > 0;
}

static void exchange(const Comm *comm, const Message *messages, int count)
{
    int64_t done = 0;
    while (count > 0 && exchange_piece(comm, messages, count, done))
        done += PIECE;
}

#else

/* Without MPI no Comm ever exists, so nothing after join_ranks is reached. */
struct Comm {
    int rank, size, local_size;
};

static Status join_ranks(long expected, Comm **result, Error *error)
{
    (void)result;
    const char *rank = getenv(getenv("PMIX_RANK") ? "PMIX_RANK" : "PMI_RANK");
    if (expected == UNKNOWN_SIZE && rank && strtol(rank, NULL, 10) == 0)
        return STATUS_OK; /* if it is not alone, the others fail */
    return FAIL(error, "a launcher started several processes, but this fmsolve was built without "
                       "MPI; run it without the launcher, or rebuild it with MPI installed");
}

#define leave_ranks(comm) (void)(comm)
#define reduce(comm, reduction, values, count) ((void)(values), (void)(count))
#define broadcast(comm, root, bytes, count) ((void)(root), (void)(bytes), (void)(count))
#define collect(comm, bytes, count, all) (void)(comm)
#define exchange(comm, messages, count) ((void)(messages), (void)(count))

#endif

Status comm_start(Comm **comm, Error *error)
{
    *comm = NULL;
    const long size = launched_size();
    return size == NO_LAUNCHER || size == 1 ? STATUS_OK : join_ranks(size, comm, error);
}

void comm_finish(Comm *comm)
{
    if (comm)
        leave_ranks(comm);
}

int comm_rank(const Comm *comm)
{
    return comm ? comm->rank : 0;
}

int comm_size(const Comm *comm)
{
    return comm ? comm->size : 1;
}

int comm_local_size(const Comm *comm)
{
    return comm ? comm->local_size : 1;
}

Status comm_agree(const Comm *comm, Status status, Error *error)
{
    if (!comm)
        return status;
    double from_end = status == STATUS_OK ? 0 : comm->size - comm->rank;
    comm_max(comm, &from_end, 1);
    if (from_end == 0)
        return STATUS_OK;
    const int first = comm->size - (int)from_end;
    broadcast(comm, first, &status, sizeof status);
    broadcast(comm, first, error, sizeof *error);
    return status;
}

void comm_sum(const Comm *comm, double *values, int64_t count)
{
    if (comm)
        reduce(comm, SUM, values, count);
}

void comm_max(const Comm *comm, double *values, int64_t count)
{
    if (comm)
        reduce(comm, MAXIMUM, values, count);
}

void comm_or(const Comm *comm, uint8_t *values, int64_t count)
{
    if (comm)
        reduce(comm, BITWISE_OR, values, count);
}

void comm_broadcast(const Comm *comm, void *bytes, int64_t count)
{
    if (comm)
        broadcast(comm, 0, bytes, count);
}

Status comm_gather(const Comm *comm, Pool *pool, void *items, int64_t count, size_t size,
                   void **all, int64_t *all_count, Error *error)
{
    *all = items;
    *all_count = count;
    if (!comm)
        return STATUS_OK;
    double total = (double)count; /* exact up to 2⁵³ */
    comm_sum(comm, &total, 1);
    *all_count = comm->rank == 0 ? (int64_t)total : 0;
    *all = pool_alloc(pool, *all_count, size);
    TRY(comm_agree(comm, pool_status(pool, error), error));
    if (comm->rank == 0 && count > 0)
        memcpy(*all, items, (size_t)count * size);
    collect(comm, items, count * (int64_t)size, *all);
    return STATUS_OK;
}

void comm_exchange(const Comm *comm, const Message *messages, int count)
{
    if (comm)
        exchange(comm, messages, count);
}
