/* Input files: their bytes, their text, and the paths between them. */
#ifndef FMSOLVE_BASE_FILE_H
#define FMSOLVE_BASE_FILE_H

#include "base/pool.h"

/* data[size] is NUL. */
typedef struct {
    char *data;
    size_t size;
} Bytes;

/* No file may exceed FILE_MAX_GIB, packed or unpacked. Past its first GZIP_FREE_MIB, a gzip stream
 * may expand GZIP_MAX_RATIO times: that stops a small file from filling the memory. */
enum { FILE_MAX_GIB = 8, GZIP_FREE_MIB = 256, GZIP_MAX_RATIO = 100 };

/* Reads a regular file, and unpacks it if its content is gzip. Whatever is wrong with the file is
 * an input error at `where`, the place that names it. bytes->data is one allocation of the pool. */
Status file_read(Pool *pool, const char *path, Location where, Bytes *bytes, Error *error);

/* Turns text as any editor saves it into valid UTF-8 with "\n" line ends, and without a byte-order
 * mark, a closing Ctrl-Z or any NUL. It knows UTF-8, UTF-16 and UTF-32, and takes bytes that are
 * none of these as Windows-1252, which covers Latin-1. It works in place where it can; otherwise
 * *bytes moves to the pool and the old data is left alone. `path` serves the messages. */
Status text_decode(Pool *pool, Bytes *bytes, const char *path, Error *error);

/* The path `relative` as seen from the folder of `file`; an absolute one stays as it is. NULL if
 * the pool fails. */
char *path_beside(Pool *pool, const char *file, const char *relative);

#endif
