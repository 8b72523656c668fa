#include "result/staging.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define FOLDER_PREFIX ".fmsolve-"
#define FOLDER_PATTERN FOLDER_PREFIX "XXXXXX"

enum {
    ATTEMPTS = 200,
    PAUSE_NANOSECONDS = 5000000,
    FOLDER_FLAGS = O_RDONLY | O_DIRECTORY | O_CLOEXEC
};

static Status fail_on_directory(const Staging *staging, Error *error)
{
    return FAIL(error, "cannot write results to the directory '%s': %s", staging->directory,
                strerror(errno));
}

static Status fail_on_file(const Staging *staging, const char *name, Error *error)
{
    return FAIL(error, "cannot write '%s/%s': %s", staging->directory, name, strerror(errno));
}

static Status check_interrupt(const Staging *staging, Error *error)
{
    return *staging->interrupted ? FAIL(error, "interrupted") : STATUS_OK;
}

/* Keeps two runs from changing one directory at once. The wait is short and may end without the
 * lock, which some file systems lack and which the user may hold around this very run. */
static bool lock_directory(const Staging *staging)
{
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (flock(staging->home, LOCK_EX | LOCK_NB) == 0)
            return true;
        if (errno != EWOULDBLOCK)
            break;
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
    }
    return false;
}

static void close_descriptor(int *descriptor)
{
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

/* Makes the directory and its parents, then the hidden folder. Sets errno if it cannot. */
static bool make_folders(Staging *staging)
{
    char *path = staging->folder;
    const size_t length = strlen(staging->directory);
    for (size_t n = 1; n <= length; n++) {
        if (path[n] != '/')
            continue;
        path[n] = '\0';
        struct stat facts;
        const bool missing = stat(path, &facts) != 0, made = missing && mkdir(path, 0777) == 0;
        path[n] = '/';
        if (missing && !made && errno != EEXIST)
            return false;
        staging->created[n] |= made;
    }
    close_descriptor(&staging->home);
    staging->home = open(staging->directory, FOLDER_FLAGS);
    if (staging->home < 0)
        return false;
    memcpy(path + length + 1, FOLDER_PATTERN, sizeof FOLDER_PATTERN);
    lock_directory(staging);
    staging->work = mkdtemp(path) ? open(path, FOLDER_FLAGS) : -1;
    if (staging->work < 0)
        return false;
    flock(staging->work, LOCK_EX | LOCK_NB); /* tells other runs that the folder is in use */
    flock(staging->home, LOCK_UN);
    return true;
}

Status staging_begin(Pool *pool, const char *directory, const Comm *comm,
                     const atomic_bool *interrupted, Staging *staging, Error *error)
{
    *staging = (Staging){pool, comm, interrupted, directory, .home = -1, .work = -1, .file = -1};
    if (!*directory)
        return FAIL_INPUT(error, (Location){0}, "the output directory has an empty name");
    staging->created = NEW(pool, bool, strlen(directory) + 1);
    staging->folder = pool_format(pool, "%s/" FOLDER_PATTERN, directory);
    Status status = pool_status(pool, error);
    /* A run beside this one may remove a parent that it has just made, on trial. */
    for (int attempt = 1; status == STATUS_OK && comm_rank(comm) == 0 && !make_folders(staging);
         attempt++)
        if (errno != ENOENT || attempt == ATTEMPTS)
            status = fail_on_directory(staging, error);
    TRY(comm_agree(comm, status, error));

    comm_broadcast(comm, staging->folder, (int64_t)strlen(staging->folder));
    if (comm_rank(comm) > 0)
        staging->work = open(staging->folder, FOLDER_FLAGS);
    if (staging->work < 0)
        status =
            FAIL(error, "rank %d cannot reach the directory '%s', which all ranks must share: %s",
                 comm_rank(comm), directory, strerror(errno));
    return comm_agree(comm, status, error);
}

static Status open_own_file(Staging *staging, const char *const *names, int count, Error *error)
{
    const char **all = pool_reserve(staging->pool, staging->names, &staging->capacity,
                                    staging->count + count, sizeof *all);
    TRY(pool_status(staging->pool, error));
    staging->names = all;
    for (int r = 0; r < count; r++) {
        all[staging->count] = pool_text(staging->pool, names[r]);
        TRY(pool_status(staging->pool, error));
        staging->count++;
    }
    if (comm_rank(staging->comm) >= count)
        return STATUS_OK;
    staging->name = all[staging->count - count + comm_rank(staging->comm)];
    staging->length = 0;
    staging->file =
        openat(staging->work, staging->name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return staging->file < 0 ? fail_on_file(staging, staging->name, error) : STATUS_OK;
}

Status staging_open(Staging *staging, const char *const *names, int count, Error *error)
{
    return comm_agree(staging->comm, open_own_file(staging, names, count, error), error);
}

Status staging_write_at(const Staging *staging, int64_t offset, const void *bytes, int64_t count,
                        Error *error)
{
    for (int64_t done = 0; done < count;) {
        TRY(check_interrupt(staging, error));
        const ssize_t written = pwrite(staging->file, (const char *)bytes + done,
                                       (size_t)(count - done), (off_t)(offset + done));
        if (written == 0)
            errno = ENOSPC;
        if (written > 0)
            done += written;
        else if (errno != EINTR)
            return fail_on_file(staging, staging->name, error);
    }
    return STATUS_OK;
}

Status staging_append(Staging *staging, Buffer *text, Error *error)
{
    Status status = pool_status(text->pool, error);
    if (status == STATUS_OK)
        status = staging->file < 0
                     ? check_interrupt(staging, error)
                     : staging_write_at(staging, staging->length, text->data, text->length, error);
    staging->length += text->length;
    text->length = 0;
    return comm_agree(staging->comm, status, error);
}

Status staging_close(Staging *staging, Error *error)
{
    /* Network file systems report a full disk only now. */
    const bool failed = staging->file >= 0 && close(staging->file) != 0;
    staging->file = -1;
    return comm_agree(staging->comm,
                      failed ? fail_on_file(staging, staging->name, error) : STATUS_OK, error);
}

Status staging_write_file(Staging *staging, const char *name, Buffer *text, Error *error)
{
    TRY(staging_open(staging, &name, 1, error));
    TRY(staging_append(staging, text, error));
    return staging_close(staging, error);
}

/* Moves an earlier file into the hidden folder, as ".NAME"; or back. Sets errno if it cannot. */
static bool set_aside(const Staging *staging, const char *name, bool back)
{
    char hidden[NAME_MAX + 2];
    (void)snprintf(hidden, sizeof hidden, ".%s", name);
    if (back)
        return renameat(staging->work, hidden, staging->home, name) == 0 || errno == ENOENT;
    struct stat facts;
    if (fstatat(staging->home, name, &facts, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT;
    errno = EISDIR;
    return !S_ISDIR(facts.st_mode) && renameat(staging->home, name, staging->work, hidden) == 0;
}

/* Calls `visit` for each entry of a folder. */
static void list_folder(int folder, void (*visit)(int folder, const char *name))
{
    int copy = openat(folder, ".", FOLDER_FLAGS);
    DIR *listing = copy < 0 ? NULL : fdopendir(copy);
    if (!listing) {
        close_descriptor(&copy);
        return;
    }
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        visit(folder, entry->d_name);
    closedir(listing);
}

static void remove_file(int folder, const char *name)
{
    unlinkat(folder, name, 0);
}

/* Removes the hidden folder of a run that was killed while it wrote. */
static void remove_if_abandoned(int home, const char *name)
{
    if (strncmp(name, FOLDER_PREFIX, strlen(FOLDER_PREFIX)) != 0 ||
        strlen(name) != strlen(FOLDER_PATTERN))
        return;
    int folder = openat(home, name, FOLDER_FLAGS | O_NOFOLLOW);
    if (folder >= 0 && flock(folder, LOCK_EX | LOCK_NB) == 0) {
        list_folder(folder, remove_file);
        unlinkat(home, name, AT_REMOVEDIR);
    }
    close_descriptor(&folder);
}

/* Takes back the first `placed` new files, and restores the earlier ones. */
static void roll_back(Staging *staging, int64_t placed, const char *const *stale,
                      int64_t stale_count, Error *error)
{
    bool restored = true;
    for (int64_t i = 0; i < placed; i++)
        remove_file(staging->home, staging->names[i]);
    for (int64_t i = 0; i < stale_count; i++)
        restored = set_aside(staging, stale[i], true) && restored;
    for (int64_t i = 0; i < staging->count; i++)
        restored = set_aside(staging, staging->names[i], true) && restored;
    if (!restored) {
        error_write(error, (Location){0}, "%s; some earlier results are now in '%s'",
                    error->message, staging->folder);
        close_descriptor(&staging->work); /* so that staging_end leaves them there */
    }
}

static Status swap_files(Staging *staging, StaleFinder *find_stale, Error *error)
{
    const char **stale = NULL, *stuck = NULL;
    int64_t stale_count = 0, placed = 0;
    TRY(find_stale(staging, &stale, &stale_count, error));
    for (int64_t i = staging->count - 1; i >= 0 && !stuck; i--)
        stuck = set_aside(staging, staging->names[i], false) ? NULL : staging->names[i];
    for (int64_t i = 0; i < stale_count && !stuck; i++)
        stuck = set_aside(staging, stale[i], false) ? NULL : stale[i];
    while (placed < staging->count && !stuck) {
        const char *name = staging->names[placed];
        if (renameat(staging->work, name, staging->home, name) == 0)
            placed++;
        else
            stuck = name;
    }
    if (!stuck)
        return STATUS_OK;
    const Status status = fail_on_file(staging, stuck, error);
    roll_back(staging, placed, stale, stale_count, error);
    return status;
}

Status staging_publish(Staging *staging, StaleFinder *find_stale, Error *error)
{
    TRY(comm_agree(staging->comm, check_interrupt(staging, error), error));
    Status status = STATUS_OK;
    if (comm_rank(staging->comm) == 0) {
        const bool locked = lock_directory(staging);
        status = swap_files(staging, find_stale, error);
        if (status == STATUS_OK && locked)
            list_folder(staging->home, remove_if_abandoned);
        flock(staging->home, LOCK_UN);
    }
    return comm_agree(staging->comm, status, error);
}

static void remove_folders(Staging *staging)
{
    if (staging->work >= 0) {
        for (int64_t i = 0; i < staging->count; i++) /* by name, since a listing takes memory */
            remove_file(staging->work, staging->names[i]);
        list_folder(staging->work, remove_file);
    }
    rmdir(staging->folder);
    for (size_t n = strlen(staging->directory); n > 0; n--) {
        staging->folder[n] = '\0';
        if (staging->created[n])
            rmdir(staging->folder); /* fails, as it should, on one that holds results */
    }
}

void staging_end(Staging *staging)
{
    /* Files must be closed before they can go, and be gone before a rank exits: a launcher then
     * kills the others. */
    Error unused;
    close_descriptor(&staging->file);
    (void)comm_agree(staging->comm, STATUS_OK, &unused);
    if (comm_rank(staging->comm) == 0 && staging->folder)
        remove_folders(staging);
    close_descriptor(&staging->work);
    close_descriptor(&staging->home);
    (void)comm_agree(staging->comm, STATUS_OK, &unused);
}
