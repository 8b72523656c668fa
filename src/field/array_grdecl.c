/* GRDECL files and whole Eclipse decks: which of their arrays to take, and what to warn of. */
#include "field/deck_evaluate.h"

#include <string.h>

/* Whether the line closes a record, as "1 2 3/" does, and "K / mD" and "01/02/2024" do not. */
static bool closes_record(Word line)
{
    line = word_trim(line);
    if (word_starts_comment(line) && *line.start != '/')
        return false;
    for (const char *slash; (slash = word_find(line, '/')); line.start = slash + 1) {
        const Word before = word_trim((Word){line.start, slash});
        const Word after = word_trim((Word){slash + 1, line.end});
        const bool last = word_is_empty(after) || (after.start[0] == '-' && after.start[1] == '-');
        const bool behind_data = word_is_empty(before) || strchr("0123456789.*'", before.end[-1]);
        if (last || (behind_data && after.start > slash + 1))
            return true;
    }
    return false;
}

bool grdecl_recognise(Word content)
{
    const DeckFile file = {NULL, content};
    if (!word_find(content, '/') || lexer_start(&file, content.start).token.kind != TOKEN_NAME)
        return false;
    while (!word_is_empty(content))
        if (closes_record(word_next_line(&content)))
            return true;
    return false;
}

/* The names that look like arrays over the grid. */
static WordList list_arrays(const Deck *deck, int64_t cells)
{
    WordList list = {0};
    for (int64_t e = 0; e < deck->count; e++) {
        const Edit *edit = &deck->edits[e];
        const bool fits = edit->count == cells || (!deck->size[0] && edit->count > 6);
        if (edit->kind == EDIT_VALUES ? fits && !word_is_among(edit->target, "COORD ZCORN")
                                      : edit->kind != EDIT_UNKNOWN)
            word_list_add(&list, edit->target);
    }
    return list;
}

static Status refuse_name(const FieldFile *file, const WordList *arrays, Word name, Error *error)
{
    if (arrays->count == 0)
        return FAIL_INPUT(error, file->where, "'%s' has no %s, nor any other array over its grid",
                          file->path, SHOWN(name));
    return FAIL_INPUT(error, file->where, "'%s' has no %s; give `keyword`, one of: %s", file->path,
                      SHOWN(name), arrays->text);
}

/* The names that the case gives, or those of its role, in the order of the case's axes. */
static int wanted_names(const ArrayRequest *request, const int64_t size[3], Word names[3])
{
    static const char *const per_axis[] = {"PERMX", "PERMY", "PERMZ"};
    const RasterContext *context = request->context;
    int axes[3];
    array_axes(request, size, axes);
    const int given = request->file->keyword_count;
    if (given > 0) {
        const bool reduced = given == 3 && context->dimension == 2;
        for (int c = 0; c < given; c++)
            names[c] = word_trim(word_of(request->file->keywords[reduced ? axes[c] : c]));
        return reduced ? 2 : given;
    }
    if (context->role == RASTER_PERMEABILITY) {
        for (int c = 0; c < context->dimension; c++)
            names[c] = word_of(per_axis[axes[c]]);
        return context->dimension;
    }
    names[0] = word_of(context->role == RASTER_ACTIVE ? "ACTNUM" : per_axis[axes[context->axis]]);
    return context->role == RASTER_PLAIN ? 0 : 1;
}

static Status choose_names(const ArrayRequest *request, const Deck *deck, const int64_t size[3],
                           Word names[3], int *count, Error *error)
{
    const FieldFile *file = request->file;
    const WordList arrays = list_arrays(deck, size[0] * size[1] * size[2]);
    *count = wanted_names(request, size, names);
    if (*count == 0) {
        if (arrays.count != 1)
            return refuse_name(file, &arrays, word_of("single array"), error);
        names[(*count)++] = arrays.words[0];
    }
    const Word permx = word_of("PERMX");
    bool alike = *count == request->context->dimension;
    for (int c = 0; c < *count; c++) {
        if (!deck_mentions(deck, names[c])) {
            if (file->keyword_count == 1 || !word_is_among(names[c], "PERMY PERMZ") ||
                !deck_mentions(deck, permx))
                return refuse_name(file, &arrays, names[c], error);
            warn(request->warnings, file->where,
                 "'%s' has no %s, so PERMX is taken for it; `keyword: PERMX` says that this is "
                 "meant",
                 file->path, SHOWN(names[c]));
            names[c] = permx;
        }
        alike = alike && word_equal(names[c], names[0]);
    }
    *count = alike ? 1 : *count;
    return STATUS_OK;
}

/* How many cells ACTNUM leaves out. As nobody asked for it, its faults are not reported. */
static int64_t count_inactive(const ArrayRequest *request, const Deck *deck, const int64_t size[3])
{
    SCRATCH(scratch);
    const Word name = word_of("ACTNUM");
    Array active = {0};
    Error ignored;
    if (!deck_mentions(deck, name) ||
        deck_evaluate(&scratch, request, deck, size, &name, 1, &active, &ignored) != STATUS_OK)
        return 0;
    int64_t count = 0;
    for (int64_t i = 0; i < active.count; i++)
        count += active.values[i] == 0;
    return count;
}

static void warn_of_the_rest(const ArrayRequest *request, const Deck *deck, const int64_t size[3])
{
    const char *path = request->file->path;
    const Location where = {.file = path};
    Warnings *warnings = request->warnings;
    if (deck->geometry.count > 0)
        warn(warnings, where,
             "the corner-point geometry (%s) is not used; the values are laid over the case's "
             "own box or grid",
             deck->geometry.text);
    if (deck->local.count > 0)
        warn(warnings, where, "local grids (%s) are not used, only the values of the global grid",
             deck->local.text);
    if (!role_is_permeability(request->context->role))
        return;
    if (deck->flow.count > 0)
        warn(warnings, where, "%s would change the flow in Eclipse, but %s not applied here",
             deck->flow.text, deck->flow.count > 1 ? "are" : "is");
    const long long inactive = request->context->masked ? 0 : count_inactive(request, deck, size);
    if (inactive > 0)
        warn(warnings, where,
             "ACTNUM marks %lld of the cells as inactive, but is not used; give this file as "
             "`active` to leave them out",
             inactive);
}

Status grdecl_read(Pool *pool, const ArrayRequest *request, Word content, Array *array,
                   Error *error)
{
    SCRATCH(scratch);
    const DeckFile file = {request->file->path, content};
    Deck deck;
    TRY(deck_read(&scratch, &file, request->confined, &deck, error));
    if (deck.ignored.file)
        warn(request->warnings, deck.ignored,
             "text behind a slash is a comment; if this is a record, put it on a line of its own");
    int64_t size[3];
    if (deck.size[0] > 0) {
        memcpy(size, deck.size, sizeof size);
        TRY(array_check_size(request, size, deck.size_at, error));
        array->kind = SHAPE_STATED;
        array->rank = 3;
        memcpy(array->shape, size, sizeof size);
    } else {
        TRY(array_require_size(request, size, error));
    }
    Word names[3];
    int count;
    TRY(choose_names(request, &deck, size, names, &count, error));
    TRY(deck_evaluate(pool, request, &deck, size, names, count, array, error));
    warn_of_the_rest(request, &deck, size);
    return STATUS_OK;
}
