/* GSLIB's simplified Geo-EAS: a title, the number of columns, a line for each name, the rows. */
#include "field/table.h"

static const double no_data = 1e21; /* GSLIB's customary trimming limit */

static bool is_name(Word line)
{
    Word rest = line;
    const Word first = word_next(&rest);
    return !word_is_empty(line) && *line.start != '/' && !word_starts_comment(line) &&
           !table_is_number(first) &&
           !(char_starts_number(*line.start) && (word_find(first, '*') || word_find(first, '/') ||
                                                 word_find(first, ',') || word_find(first, ';')));
}

bool gslib_recognise(Word content)
{
    (void)word_next_line(&content);
    Word line = word_next_line(&content);
    long long columns;
    if (word_find(line, '/') || !word_count(word_next(&line), &columns) || columns == 0)
        return false;
    for (long long i = 0; i < columns; i++)
        if (!is_name(word_trim(word_next_line(&content))))
            return false;
    if (word_find(content, '/')) /* a GRDECL file */
        return false;
    do
        line = word_trim(word_next_line(&content));
    while (word_is_empty(line) && !word_is_empty(content));
    return !word_is_empty(line) && !is_name(line);
}

/* Later versions put nx ny nz behind the number of columns. */
static bool size_in_line(Word line, int64_t size[3])
{
    for (int a = 0; a < 3; a++) {
        long long count;
        if (!word_count(word_next(&line), &count) || count == 0)
            return false;
        size[a] = count;
    }
    return true;
}

/* SGeMS ends the title with (NXxNYxNZ). */
static bool size_in_title(Word title, int64_t rows, int64_t size[3])
{
    const char *at = title.end;
    while (at > title.start && at[-1] != '(')
        at--;
    for (int a = 0; a < 3; a++) {
        const char *stop = word_find((Word){at, title.end}, a < 2 ? 'x' : ')');
        long long count;
        if (!stop || !word_count(word_trim((Word){at, stop}), &count))
            return false;
        size[a] = count;
        at = stop + 1;
    }
    return (double)size[0] * (double)size[1] * (double)size[2] == (double)rows;
}

Status gslib_read(Pool *pool, const ArrayRequest *request, Word content, Array *array, Error *error)
{
    SCRATCH(scratch);
    Table table = {.request = request, .text = content.start, .names = {.pool = &scratch}};
    const Word title = word_next_line(&content);
    Word counts = word_next_line(&content);
    long long width;
    (void)word_count(word_next(&counts), &width);
    for (long long i = 0; i < width; i++)
        table_add_field(&table.names, word_trim(word_next_line(&content)));

    table.body = content;
    table.separator = SEPARATOR_BLANKS;
    if (width > 1 && (word_find(content, ',') || word_find(content, ';')))
        table.separator = table_guess_separator(content);
    Row row = {.pool = &scratch};
    while (table_next_row(table.separator, &content, &row))
        table.rows++;
    TRY(pool_status(&scratch, error));

    Columns columns;
    TRY(table_choose_columns(&table, width, &columns, error));
    if (columns.count == 0)
        return table_refuse_choice(&table, error);
    if (size_in_line(counts, array->shape) || size_in_title(title, table.rows, array->shape)) {
        const Location where = {request->file->path, 2, 0};
        TRY(array_check_size(request, array->shape, where, error));
        array->kind = SHAPE_STATED;
        array->rank = 3;
    }
    array->no_data = no_data;
    return table_read_columns(pool, &table, columns, array, error);
}
