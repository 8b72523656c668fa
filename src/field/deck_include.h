/* The files that a deck includes. */
#ifndef FMSOLVE_FIELD_DECK_INCLUDE_H
#define FMSOLVE_FIELD_DECK_INCLUDE_H

#include "base/pool.h"
#include "field/deck_lexer.h"

enum {
    INCLUDE_MAX_DEPTH = 32,
    INCLUDE_MAX_COUNT = 4096,
    INCLUDE_MAX_REPEATED_MIB = 64, /* of text in files that were included before */
    INCLUDE_MAX_ALIASES = 256
};

/* Starts zeroed but for `pool`, `root` and `confined`. */
typedef struct {
    Pool *pool;
    const DeckFile *root;
    bool confined;
    struct IncludedFile *newest;
    int count, alias_count;
    int64_t repeated;
    Word aliases[INCLUDE_MAX_ALIASES][2]; /* a name from PATHS, and its folder */
} Includes;

/* Finds and reads the file that `name`, a word of `from`, stands for. `depth` is that of `from`.
 * Each file that is opened must be closed once it has been gone through. */
Status include_open(Includes *includes, const DeckFile *from, Word name, int depth,
                    const DeckFile **file, Error *error);
void include_close(Includes *includes, const DeckFile *file);

#endif
