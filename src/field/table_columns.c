/* Picks columns of a table by name or number, and reads them. */
#include "field/table.h"

/* A column's name without what follows it, such as the unit in "kx (mD)". */
static Word bare_name(Word name)
{
    const char *at = name.start;
    while (at < name.end && !char_is_blank(*at) && *at != '(' && *at != '[' && *at != '\n')
        at++;
    return (Word){name.start, at};
}

/* The first column whose bare name is in the list, or -1. */
static int64_t find_among(const Row *names, const char *list)
{
    for (int64_t i = 0; i < names->count; i++)
        if (word_is_among(bare_name(names->fields[i]), list))
            return i;
    return -1;
}

/* How many columns have that name, or that bare name. *index is the last of them. */
static int64_t count_named(const Row *names, Word name, bool bare, int64_t *index)
{
    int64_t count = 0;
    for (int64_t i = 0; i < names->count; i++) {
        if (word_equal(bare ? bare_name(names->fields[i]) : names->fields[i], name)) {
            *index = i;
            count++;
        }
    }
    return count;
}

static WordList list_names(const Row *names)
{
    WordList list = {0};
    for (int64_t i = 0; i < names->count; i++)
        if (!word_is_empty(names->fields[i]))
            word_list_add(&list, names->fields[i]);
    return list;
}

static Status find_keyword(const Table *table, int64_t width, const char *keyword, int64_t *index,
                           Error *error)
{
    const FieldFile *file = table->request->file;
    const Word name = word_trim(word_of(keyword));
    int64_t matches = count_named(&table->names, name, false, index);
    if (matches == 0)
        matches = count_named(&table->names, name, true, index);
    if (matches == 1)
        return STATUS_OK;
    long long number;
    if (matches == 0 && word_count(name, &number) && number >= 1 && number <= width) {
        *index = number - 1;
        return STATUS_OK;
    }
    const WordList list = list_names(&table->names);
    return FAIL_INPUT(error, file->where,
                      "'%s' has %s column named '%s'; give a number from 1 to %lld, or %s%s",
                      file->path, matches ? "more than one" : "no", keyword, (long long)width,
                      list.count ? "one of: " : "leave `keyword` out", list.text);
}

static bool is_coordinate(const Row *names, int64_t column, bool indexed)
{
    const Word name = bare_name(names->fields[column]);
    return word_is_empty(names->fields[column]) || (indexed && word_is(name, "k")) ||
           word_is_among(name, "x y z i j ix iy iz id index cell # xlocation ylocation zlocation");
}

static Columns default_columns(const Table *table, int64_t width)
{
    static const char *const per_axis[] = {"permx kx kxx k_x perm_x", "permy ky kyy k_y perm_y",
                                           "permz kz kzz k_z perm_z"};
    const Row *names = &table->names;
    const RasterRole role = table->request->context->role;
    Columns columns = {0};
    for (int axis = 0; axis < 3 && role_is_permeability(role); axis++) {
        columns.index[columns.count] = find_among(names, per_axis[axis]);
        columns.count += columns.index[columns.count] >= 0;
    }
    if (columns.count == 0 && role != RASTER_PLAIN) {
        columns.index[0] =
            find_among(names, role == RASTER_ACTIVE ? "actnum active" : "permeability perm");
        columns.count = columns.index[0] >= 0;
    }
    if (columns.count > 0)
        return columns;

    /* A k is the third index after i and j, unless it is all that there is to read. */
    const bool indexed = find_among(names, "j") >= 0 && names->count > 3;
    int64_t candidates = 0;
    for (int64_t i = 0; i < names->count; i++) {
        if (!is_coordinate(names, i, indexed)) {
            columns.index[0] = i;
            candidates++;
        }
    }
    if (width == 1 || candidates != 1)
        return (Columns){.count = width == 1};
    const Word name = names->fields[columns.index[0]];
    if (!word_is_among(bare_name(name), "k value values"))
        warn(table->request->warnings, table->request->file->where,
             "the column '%s' of '%s' is taken; name it as `keyword` if that is meant", SHOWN(name),
             table->request->file->path);
    columns.count = 1;
    return columns;
}

Status table_choose_columns(const Table *table, int64_t width, Columns *columns, Error *error)
{
    const FieldFile *file = table->request->file;
    *columns = file->keyword_count ? (Columns){.count = file->keyword_count}
                                   : default_columns(table, width);
    for (int c = 0; c < file->keyword_count; c++)
        TRY(find_keyword(table, width, file->keywords[c], &columns->index[c], error));
    return STATUS_OK;
}

Status table_refuse_choice(const Table *table, Error *error)
{
    const FieldFile *file = table->request->file;
    const WordList list = list_names(&table->names);
    return FAIL_INPUT(error, file->where, "'%s' has several columns; give `keyword`, one of: %s",
                      file->path, list.text);
}

/* Coordinate columns place nothing, but they show when the rows are not in the order assumed. */
typedef struct {
    int64_t column[3];
    double previous[3];
    bool watching;
} Order;

static void watch_order(const Table *table, const Row *row, Order *order)
{
    const FieldFile *file = table->request->file;
    bool decided = false;
    for (int a = 2; a >= 0 && order->watching; a--) {
        double now;
        if (order->column[a] < 0 || order->column[a] >= row->count ||
            !word_number(row->fields[order->column[a]], &now))
            continue;
        const double step = (file->flip[a] ? -1 : 1) * (now - order->previous[a]);
        order->previous[a] = now;
        if (!decided && step < 0) {
            warn(table->request->warnings, word_locate(file->path, table->text, row->start),
                 "this row is out of order, and coordinates are not used: rows are taken from "
                 "the lower corner, x fastest, then y, then z; sort them, or give `flip`");
            order->watching = false;
        }
        decided = decided || step > 0;
    }
}

Status table_read_columns(Pool *pool, Table *table, Columns columns, Array *array, Error *error)
{
    const Row *names = &table->names;
    Order order = {{find_among(names, "x xlocation"), find_among(names, "y ylocation"),
                    find_among(names, "z zlocation")},
                   {NAN, NAN, NAN},
                   false};
    order.watching = order.column[0] >= 0 && order.column[1] >= 0;
    TRY(array_allocate(pool, table->request, columns.count * table->rows, array, error));
    array->components = columns.count;

    SCRATCH(scratch);
    Row row = {.pool = &scratch};
    Word rest = table->body;
    for (int64_t r = 0; r < table->rows && table_next_row(table->separator, &rest, &row); r++) {
        /* With a field too many or too few, the columns cannot be trusted. */
        if (names->count > 0 && (row.last > names->count || row.count < names->last))
            return FAIL_INPUT(
                error, word_locate(table->request->file->path, table->text, row.start),
                "this row has %lld fields where the header names %lld columns%s",
                (long long)(row.last > names->count ? row.last : row.count), (long long)names->last,
                table->separator == ',' && row.last > names->count
                    ? "; with decimal commas, separate by semicolons"
                    : "");
        const Word missing = {row.fields[row.count - 1].end, row.fields[row.count - 1].end};
        for (int c = 0; c < columns.count; c++) {
            const int64_t i = columns.index[c];
            TRY(table_store(table, i < row.count ? row.fields[i] : missing, array,
                            c * table->rows + r, error));
        }
        watch_order(table, &row, &order);
    }
    TRY(pool_status(&scratch, error));
    return table_check_marks(table, error);
}
