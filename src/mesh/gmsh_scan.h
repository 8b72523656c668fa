/* The words and numbers of a Gmsh file, in text or in binary.
 *
 * A scanner remembers its first fault, and after it reads only zeros. So a loop over a count from
 * the file need only test scan_ok, and ends with the data at the latest. */
#ifndef FMSOLVE_MESH_GMSH_SCAN_H
#define FMSOLVE_MESH_GMSH_SCAN_H

#include "field/word.h"
#include "mesh/gmsh.h"

typedef struct {
    GmshFile *file;
    Pool *pool;
    Error *error;
    Status status;
    const char *at, *end;
    Word section;  /* its name, without the $ */
    bool binary;   /* numbers are now in binary */
    bool swapped;  /* and in the other byte order */
    bool one_line; /* a line break is now a fault */
    int size_bytes, real_bytes;
} Scanner;

static inline bool scan_ok(const Scanner *scan)
{
    return scan->status == STATUS_OK;
}

/* Records a fault at the current place, unless there is one already. */
void scan_fail(Scanner *scan, const char *format, ...) PRINTF_LIKE(2, 3);

/* `what` describes the number for messages. A size is a count or a tag, and not negative. */
int scan_int(Scanner *scan, const char *what);
int64_t scan_size(Scanner *scan, const char *what);
double scan_real(Scanner *scan, const char *what);

/* The rest of the line, without blanks or double quotes around it. */
Word scan_rest(Scanner *scan);

/* Ends a line of text, which may hold nothing more. Does nothing in binary. */
void scan_line_end(Scanner *scan);

/* Moves past the next line that opens a section, and sets scan->section. False at the end. */
bool scan_open(Scanner *scan);

/* Moves past the section's closing line. scan_close requires it to come next. */
void scan_close(Scanner *scan);
void scan_skip(Scanner *scan);

#endif
