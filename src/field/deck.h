/* An Eclipse deck or GRDECL file, as the list of edits that it makes to its arrays. Nothing is
 * evaluated yet, so an array that nobody asks for costs no memory and causes no error. */
#ifndef FMSOLVE_FIELD_DECK_H
#define FMSOLVE_FIELD_DECK_H

#include "base/pool.h"
#include "field/deck_lexer.h"

/* Cells from first[a] to last[a], counted from 1. A 0 stands for the grid's own limit. */
typedef struct {
    int first[3], last[3];
} DeckBox;

typedef enum {
    EDIT_VALUES, /* the array's keyword with its values */
    EDIT_EQUALS,
    EDIT_ADD,
    EDIT_MULTIPLY,
    EDIT_COPY,
    EDIT_UNKNOWN /* may change the target in a way that is not understood */
} EditKind;

typedef struct {
    EditKind kind;
    const DeckFile *file;
    const char *at;
    Word keyword;
    Word target; /* with a NULL start if it could be any array */
    DeckBox box;
    Word source;   /* of a copy */
    double number; /* to set, add or multiply by */
    /* The values follow the keyword. */
    int64_t count;
    bool defaults;    /* some are n*, which leaves their cells as they were */
    const char *open; /* what was met in place of their slash; NULL if it is there */
} Edit;

typedef struct {
    Edit *edits;
    int64_t count, capacity;
    int64_t size[3]; /* from SPECGRID or DIMENS; zeros without them */
    Location size_at;
    WordList geometry; /* the keywords met that give a geometry other than a box's */
    WordList flow;     /* those that change the flow, but no permeability */
    WordList local;    /* those that refine or coarsen the grid */
    Location ignored;  /* a record behind a slash, where it counts as a comment */
} Deck;

/* A `confined` deck may include no file. */
Status deck_read(Pool *pool, const DeckFile *file, bool confined, Deck *deck, Error *error);

#endif
