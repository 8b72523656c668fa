/* The numbers in an array file, whatever its format, and how they fit the case's axes. */
#ifndef FMSOLVE_FIELD_ARRAY_H
#define FMSOLVE_FIELD_ARRAY_H

#include "base/file.h"
#include "field/raster.h"
#include "field/word.h"

enum { ARRAY_MAX_CELLS = 1 << 28 };

typedef struct {
    const FieldFile *file;
    const RasterContext *context;
    Warnings *warnings;
    double memory; /* the bytes that the values may take */
    bool confined; /* no other file may be opened */

    /* Values do not remember where they stood. To say where a bad one is, the file is read again
     * with `sought` at its index, from 1, and the reader notes the place in Array.found. */
    int64_t sought;
} ArrayRequest;

typedef enum {
    SHAPE_FLAT,   /* the file tells nothing */
    SHAPE_LINES,  /* it has lines of equal length, which may be mere wrapping */
    SHAPE_MATRIX, /* it has rows and columns */
    SHAPE_STATED  /* it states its size */
} ShapeKind;

typedef struct {
    double *values; /* [count] x fastest, one component after the other */
    int64_t count;
    void *storage;  /* the allocation that holds them */
    int components; /* if they were picked by name; else 0, and the count will tell */
    ShapeKind kind;
    int rank;
    int64_t shape[4]; /* [rank] x first; a last axis may count components */
    double no_data;   /* values of this magnitude or more stand for none; 0 without such a rule */
    int header_lines; /* that were taken for titles and headers, where that is a guess */
    Location found;
} Array;

/* Recognises the format. The values are in the pool, or in `bytes`, which may be overwritten. */
Status array_parse(Pool *pool, const ArrayRequest *request, Bytes bytes, Array *array,
                   Error *error);

/* The part of an array that the case asks for, along the case's axes. Component c of cell (i, j, k)
 * is values[start[c] + i stride[0] + j stride[1] + k stride[2]]. */
typedef struct {
    int components;
    int64_t cells[3], start[3], stride[3];
    int axes[3];     /* the array's axis for each of the case's */
    int64_t size[3]; /* of the whole array, along its own axes */
    bool by_block;   /* the block's grid had a say in that size */
} ArrayFit;

Status array_fit(const ArrayRequest *request, const Array *array, ArrayFit *fit, Error *error);

/* What follows serves the readers. */

static inline bool role_is_permeability(RasterRole role)
{
    return role == RASTER_PERMEABILITY || role == RASTER_DIAGONAL;
}

/* The size that the case leads one to expect: `cells`, else the block's grid. Returns the number
 * of cells: 0 if there is neither, and above ARRAY_MAX_CELLS, but not exact, if there are too many.
 */
int64_t array_expected(const ArrayRequest *request, int64_t size[3]);

/* The same, but a size that is unknown or too large is an error. */
Status array_require_size(const ArrayRequest *request, int64_t size[3], Error *error);

/* Refuses a size beyond ARRAY_MAX_CELLS. */
Status array_check_size(const ArrayRequest *request, const int64_t size[3], Location where,
                        Error *error);

/* The array's axis for each of the case's. In 2D, the last is the one that is left out. */
void array_axes(const ArrayRequest *request, const int64_t size[3], int axes[3]);

/* Gives the array room for `count` values, if the limits allow it. */
Status array_allocate(Pool *pool, const ArrayRequest *request, int64_t count, Array *array,
                      Error *error);

/* The error for a word of the text that should have been a number. */
Status array_refuse_word(const char *path, const char *text, Word word, Error *error);

/* The error for `count` values where the size asks for another number. */
Status array_refuse_count(const ArrayRequest *request, const Array *array, const char *what,
                          const int64_t size[3], Error *error);

/* A size as an argument for a message: "60 x 220 x 85". */
enum { SIZE_TEXT_SIZE = 72 };
const char *array_size_text(const int64_t size[3], char text[SIZE_TEXT_SIZE]);
#define SIZE_TEXT(size) array_size_text(size, (char[SIZE_TEXT_SIZE]){0})

/* The formats. Each has a test of the content, and a reader. CSV takes what is left. */
typedef Status ArrayReader(Pool *pool, const ArrayRequest *request, Word content, Array *array,
                           Error *error);
bool npy_recognise(Word content);
bool gslib_recognise(Word content);
bool grdecl_recognise(Word content);
bool plain_recognise(Word content);
ArrayReader gslib_read, grdecl_read, plain_read, csv_read;
Status npy_read(Pool *pool, const ArrayRequest *request, Bytes bytes, Array *array, Error *error);

#endif
