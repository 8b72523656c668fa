/* Result files that appear all together or not at all. They are written to a hidden folder inside
 * their directory, and then renamed into place. One file is open at a time.
 *
 * Every function is collective, except staging_write_at. */
#ifndef FMSOLVE_RESULT_STAGING_H
#define FMSOLVE_RESULT_STAGING_H

#include "base/comm.h"
#include "result/buffer.h"

#include <stdatomic.h>

typedef struct {
    Pool *pool;
    const Comm *comm;
    const atomic_bool *interrupted; /* once set, every write fails */
    const char *directory;
    bool *created;  /* [n] whether the directory's first n characters name a folder made here */
    char *folder;   /* the path of the hidden folder */
    int home, work; /* descriptors of the directory and of the hidden folder, or −1 */

    const char **names; /* of all files so far, whichever rank wrote them */
    int64_t count, capacity;

    const char *name; /* of the file that this rank has open */
    int file;         /* its descriptor, or −1 */
    int64_t length;   /* of what has been appended to it */
} Staging;

/* Makes the directory, if need be, and the hidden folder. Call staging_end even if it fails. */
Status staging_begin(Pool *pool, const char *directory, const Comm *comm,
                     const atomic_bool *interrupted, Staging *staging, Error *error);

/* Rank r opens the new file names[r], if r < count. Names must not start with a dot. */
Status staging_open(Staging *staging, const char *const *names, int count, Error *error);

/* Ranks with an open file append the text to it. All check the text's pool, and empty the text. */
Status staging_append(Staging *staging, Buffer *text, Error *error);

/* Safe from threads. */
Status staging_write_at(const Staging *staging, int64_t offset, const void *bytes, int64_t count,
                        Error *error);

Status staging_close(Staging *staging, Error *error);

/* A whole file, written by rank 0. */
Status staging_write_file(Staging *staging, const char *name, Buffer *text, Error *error);

/* Moves the files into the directory, in place of those of the same names and of the files that
 * `find_stale` lists; it runs on rank 0, while other runs are locked out. After a failure the
 * directory is as it was. The last file is the first to go and the last to arrive, so that it
 * vouches for the others even if the process is killed. */
typedef Status StaleFinder(const Staging *staging, const char ***names, int64_t *count,
                           Error *error);
Status staging_publish(Staging *staging, StaleFinder *find_stale, Error *error);

/* Removes the hidden folder, and the folders made for it if nothing was published there. */
void staging_end(Staging *staging);

#endif
