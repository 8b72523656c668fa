/* CSV in its many dialects: a matrix of values, or columns under a header. */
#include "field/table.h"

#include <string.h>

/* What the rows of values span. */
typedef struct {
    int64_t rows, values;
    int64_t first, last; /* the columns that are not empty throughout */
    int64_t shortest;    /* the fewest fields in a row */
    bool labelled;       /* every row starts with a text */
} Extent;

static int64_t count_numbers(const Row *row)
{
    int64_t count = 0;
    for (int64_t i = row->first; i < row->last; i++)
        count += table_is_number(row->fields[i]);
    return count;
}

static bool starts_with_text(const Row *row)
{
    return !table_is_number(row->fields[row->first]);
}

/* Tells values from titles and headers. A row of values that starts with a text, be it a label or
 * a mistake, resembles the row that follows. */
static bool holds_values(const Row *row, const Row *next)
{
    if (!starts_with_text(row))
        return true;
    const int64_t numbers = count_numbers(row);
    if (numbers == 0 || (next && next->last != row->last))
        return false;
    return !next || numbers + 1 >= count_numbers(next) || 2 * numbers >= row->last - row->first;
}

/* The header 0, 1, 2 … that pandas gives to a matrix. */
static bool counts_columns(const Row *row)
{
    for (int64_t i = row->first; i < row->last; i++) {
        long long number;
        if (!word_count(row->fields[i], &number) || number != i - row->first)
            return false;
    }
    return row->last >= 3;
}

/* The text from the first row of values on. */
static Word find_body(Pool *pool, char separator, Word text)
{
    Row row = {.pool = pool}, next = {.pool = pool};
    for (Word rest = text; table_next_row(separator, &rest, &row);) {
        Word ahead = rest;
        const bool more = table_next_row(separator, &ahead, &next);
        if (holds_values(&row, more ? &next : NULL))
            return (Word){row.start, text.end};
    }
    return (Word){text.end, text.end};
}

static Extent measure(Pool *pool, char separator, Word body)
{
    Extent extent = {.first = INT64_MAX, .shortest = INT64_MAX, .labelled = true};
    for (Row row = {.pool = pool}; table_next_row(separator, &body, &row); extent.rows++) {
        extent.values += row.last - row.first;
        extent.first = row.first < extent.first ? row.first : extent.first;
        extent.last = row.last > extent.last ? row.last : extent.last;
        extent.shortest = row.count < extent.shortest ? row.count : extent.shortest;
        extent.labelled = extent.labelled && starts_with_text(&row);
    }
    return extent;
}

static bool names_keyword(const Row *row, const FieldFile *file)
{
    for (int64_t i = 0; i < row->count && file->keyword_count > 0; i++)
        if (word_is(row->fields[i], file->keywords[0]))
            return true;
    return false;
}

static int64_t count_filled(const Row *row)
{
    int64_t count = 0;
    for (int64_t i = row->first; i < row->last; i++)
        count += !word_is_empty(row->fields[i]);
    return count;
}

/* How well a row above the values would serve as their header; 0 for a title. */
static int64_t rate_header(const Table *table, const Row *row, int64_t width)
{
    if (names_keyword(row, table->request->file))
        return INT64_MAX;
    const int64_t filled = count_filled(row);
    if (table->separator == SEPARATOR_BLANKS)
        return filled == width ? filled : 0;
    const bool over_labels = width == 2 && row->first == 1;
    return filled > 1 || width == 1 || over_labels ? filled : 0;
}

/* The text of the last line, if that is a comment. */
static Word last_comment(Word text)
{
    Word line = text;
    while (!word_is_empty(text))
        line = word_trim(word_next_line(&text));
    return word_starts_comment(line) ? (Word){line.start + 1, line.end} : text;
}

/* The header is the first of the fullest rows, since units follow it. NumPy writes it as a comment,
 * which counts only if a column is asked for. */
static void find_names(Table *table, Word above, int64_t width)
{
    Word best = {above.end, above.end};
    int64_t best_rating = 0;
    Row row = {.pool = table->names.pool};
    for (Word rest = above; table_next_row(table->separator, &rest, &row);) {
        const int64_t rating = rate_header(table, &row, width);
        if (rating > best_rating) {
            best.start = row.start;
            best_rating = rating;
        }
    }
    if (best_rating == 0 && table->request->file->keyword_count > 0) {
        Word comment = last_comment(above);
        if (table_next_row(table->separator, &comment, &row) && count_filled(&row) == width)
            table->names = row;
    } else {
        (void)table_next_row(table->separator, &best, &table->names);
    }
}

/* Whether lines such as 1,5 are one column with decimal commas, rather than two of integers. */
static bool has_decimal_commas(const Table *table, Pool *pool)
{
    Row row = {.pool = pool};
    int64_t rows = 0, size[3];
    bool ragged = false, padded = false;
    for (Word rest = table->body; table_next_row(',', &rest, &row); rows++) {
        const Word whole = {row.fields[0].start, row.fields[row.count - 1].end};
        if (row.count > 2 || row.last < row.count || row.first > 0 || !table_is_number(whole))
            return false;
        ragged = ragged || row.count == 1;
        padded = padded || (row.count == 2 && row.fields[1].start[0] == '0' &&
                            row.fields[1].end - row.fields[1].start > 1);
    }
    const int64_t cells = array_expected(table->request, size);
    if (padded || (2 * rows != cells && ragged))
        return true;
    if (table->names.last == 2 || 2 * rows == cells)
        return false;
    Word above = {table->text, table->body.start};
    const bool titled = table_next_row(',', &above, &row);
    if (titled || table->request->file->keyword_count > 0)
        return titled;
    if (rows != cells && rows != cells * table->request->context->dimension)
        return false;
    warn(table->request->warnings, table->request->file->where,
         "the commas in '%s' are read as decimal marks; if it has two columns, pick with `keyword`",
         table->request->file->path);
    return true;
}

static Status survey(Pool *pool, Word text, Table *table, Extent *extent, Error *error)
{
    table->body = find_body(pool, table->separator, text);
    *extent = measure(pool, table->separator, table->body);
    table->names = (Row){.pool = pool};
    Word rest = table->body;
    Row row = {.pool = pool};
    int64_t size[3];
    if (table_next_row(table->separator, &rest, &row) && counts_columns(&row) && extent->rows > 1 &&
        table->separator != SEPARATOR_BLANKS &&
        extent->values != array_expected(table->request, size)) {
        if (row.first == 0)
            warn(table->request->warnings, table->request->file->where,
                 "the first row of '%s' counts 0, 1, 2 and is taken as a header; if it holds "
                 "values, give `cells`",
                 table->request->file->path);
        table->names = row;
        table->body = rest;
        *extent = measure(pool, table->separator, rest);
    } else if (extent->rows > 0) {
        find_names(table, (Word){text.start, table->body.start}, extent->last - extent->first);
    }
    table->rows = extent->rows;
    return pool_status(pool, error);
}

/* Whether the names only count the columns: V1, V2, V3 or A, B, C. */
static bool is_series(const Row *names, int64_t first)
{
    Word stem = {0};
    bool numbered = true, lettered = true;
    for (int64_t i = first; i < names->last; i++) {
        Word name = names->fields[i];
        lettered = lettered && (i - first >= 26 || (name.end - name.start == 1 &&
                                                    (*name.start | 0x20) == 'a' + i - first));
        while (!word_is_empty(name) && (char_is_digit(name.end[-1]) || name.end[-1] == '.'))
            name.end--;
        stem = i == first ? name : stem;
        numbered = numbered && word_equal(stem, name);
    }
    return numbered || lettered;
}

/* Empty rows and columns are dropped. In a matrix with gaps they may have been part of it. */
static bool may_have_shrunk(const Table *table, const Extent *extent, const Array *array)
{
    bool gaps = false;
    for (int64_t i = 0; i < array->count && table->request->context->masked; i++)
        gaps = gaps || isnan(array->values[i]);
    const char separators[] = {table->separator, '\0'};
    for (Word rest = {table->text, table->body.end}; gaps && !word_is_empty(rest);) {
        const Word line = word_next_line(&rest);
        if (!word_is_empty(line) && line.start + strspn(line.start, separators) == line.end)
            return true;
    }
    return gaps && (extent->shortest > extent->last || (extent->first > 0 && !table->names.count));
}

/* Reads every value, row by row. Rows of unequal length are a list that has been wrapped. */
static Status read_matrix(Pool *pool, Table *table, Extent extent, Array *array, Error *error)
{
    const bool even = extent.shortest >= extent.last;
    const int64_t width = extent.last - extent.first;
    TRY(array_allocate(pool, table->request, even ? width * extent.rows : extent.values, array,
                       error));
    SCRATCH(scratch);
    Row row = {.pool = &scratch};
    int64_t count = 0;
    for (Word rest = table->body; table_next_row(table->separator, &rest, &row);) {
        const int64_t first = even || row.first < extent.first ? extent.first : row.first;
        for (int64_t i = first; i < (even ? extent.last : row.last); i++)
            TRY(table_store(table, row.fields[i], array, count++, error));
    }
    TRY(pool_status(&scratch, error));
    array->count = count;
    array->rank = 2;
    array->shape[0] = width;
    array->shape[1] = extent.rows;
    const bool loose =
        table->separator == SEPARATOR_BLANKS || may_have_shrunk(table, &extent, array);
    if (even && width > 1 && extent.rows > 1)
        array->kind = loose ? SHAPE_LINES : SHAPE_MATRIX;
    return table_check_marks(table, error);
}

/* Excel announces the separator in a first line "sep=;". */
static char take_separator(Word *text)
{
    Word rest = *text;
    const Word line = word_next_line(&rest);
    if (line.end - line.start != 5 || !word_is((Word){line.start, line.start + 4}, "sep=") ||
        !strchr(",;|\t", line.start[4]))
        return table_guess_separator(*text);
    *text = rest;
    return line.start[4];
}

Status csv_read(Pool *pool, const ArrayRequest *request, Word content, Array *array, Error *error)
{
    SCRATCH(scratch);
    Table table = {.request = request, .text = content.start};
    table.separator = take_separator(&content);
    Extent extent;
    TRY(survey(&scratch, content, &table, &extent, error));
    if (table.separator == ',' && extent.last == 2 && has_decimal_commas(&table, &scratch)) {
        table.separator = SEPARATOR_NONE;
        TRY(survey(&scratch, content, &table, &extent, error));
    }
    if (extent.rows == 0)
        return FAIL_INPUT(error, request->file->where,
                          "'%s' holds no values in a known format: plain numbers, CSV, .npy, "
                          "GSLIB or GRDECL",
                          request->file->path);

    array->header_lines = word_locate(NULL, table.text, table.body.start).line - 1;
    const Row *names = &table.names;
    const bool keyed = request->file->keyword_count > 0;
    if (!keyed && (names->count == 0 || extent.last - extent.first == 1))
        return read_matrix(pool, &table, extent, array, error);
    Columns columns;
    TRY(table_choose_columns(&table, extent.last, &columns, error));
    if (columns.count > 0)
        return table_read_columns(pool, &table, columns, array, error);

    extent.first += extent.labelled || names->first == extent.first + 1;
    int64_t size[3];
    if (!is_series(names, extent.first) &&
        (extent.last - extent.first) * extent.rows != array_expected(request, size))
        return table_refuse_choice(&table, error);
    return read_matrix(pool, &table, extent, array, error);
}
