/* Text in rows and columns, as CSV and GSLIB files have it. */
#ifndef FMSOLVE_FIELD_TABLE_H
#define FMSOLVE_FIELD_TABLE_H

#include "field/array.h"

/* Fields are trimmed, and without their quotes. Starts as `Row row = {.pool = &scratch};`. */
typedef struct {
    Pool *pool;
    const char *start; /* of its line */
    Word *fields;
    int64_t count, capacity;
    int64_t first, last; /* the fields from `first` up to `last` span all that are not empty */
} Row;

enum { SEPARATOR_BLANKS = ' ', SEPARATOR_NONE = '\n' };

typedef struct {
    const ArrayRequest *request;
    const char *text; /* the start of the file */
    char separator;
    Word body;    /* the rows of values */
    int64_t rows; /* how many there are */
    Row names;    /* of the columns; none without a header */

    /* The first numbers with a decimal point, with a comma, and with a comma that cannot be a
     * thousands separator. */
    Word point, comma, decimal_comma;
} Table;

/* The separator that most of the first lines have. */
char table_guess_separator(Word text);

/* Takes the next row off *rest, passing over comments and empty rows. False at the end, and if the
 * row's pool fails. */
bool table_next_row(char separator, Word *rest, Row *row);
void table_add_field(Row *row, Word field);

/* Whether the field is a number, with either decimal mark. */
bool table_is_number(Word field);

/* Reads values[index] of the array from a field. An empty one is NaN. */
Status table_store(Table *table, Word field, Array *array, int64_t index, Error *error);

/* Refuses numbers that could be read in two ways. To be called once all are stored. */
Status table_check_marks(const Table *table, Error *error);

typedef struct {
    int count;
    int64_t index[3];
} Columns;

/* The columns that `keyword` names or numbers. Without it: those whose names fit the role, or the
 * only one that is not a coordinate; columns->count is 0 if there are none such. */
Status table_choose_columns(const Table *table, int64_t width, Columns *columns, Error *error);

/* The error that asks for `keyword`. */
Status table_refuse_choice(const Table *table, Error *error);

Status table_read_columns(Pool *pool, Table *table, Columns columns, Array *array, Error *error);

#endif
