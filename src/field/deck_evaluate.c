#include "field/deck_evaluate.h"

#include <string.h>

enum {
    MAX_ARRAYS = 32, /* that the requested ones are made from */
    /* Edits may go over the grid so many times, or over so many cells if that is more. */
    MAX_SWEEPS = 100,
    MAX_VISITS = 1 << 28
};

typedef struct {
    Word name;
    bool needed;  /* while planning: its values at this point of the deck reach the result */
    bool defined; /* while evaluating */
    double *values;
} Slot;

typedef struct {
    const ArrayRequest *request;
    const Deck *deck;
    const int64_t *size;
    int64_t cells;
    Slot slots[MAX_ARRAYS];
    int slot_count;
    bool *needed; /* [deck->count] */
    const double *sought;
    const DeckFile *found_in; /* with `found_at`, the last edit of the value sought */
    const char *found_at;
} Evaluation;

/* A box from 0, its upper limits left out. */
typedef struct {
    int64_t first[3], size[3], cells;
} Range;

static Location locate(const Edit *edit)
{
    return deck_locate(edit->file, edit->at);
}

bool deck_mentions(const Deck *deck, Word name)
{
    for (int64_t e = 0; e < deck->count; e++)
        if (!deck->edits[e].target.start || word_equal(deck->edits[e].target, name))
            return true;
    return false;
}

static Slot *find_slot(Evaluation *evaluation, Word name)
{
    for (int s = 0; s < evaluation->slot_count; s++)
        if (word_equal(evaluation->slots[s].name, name))
            return &evaluation->slots[s];
    return NULL;
}

/* False if there are too many arrays. */
static bool need(Evaluation *evaluation, Word name)
{
    Slot *slot = find_slot(evaluation, name);
    if (!slot && evaluation->slot_count == MAX_ARRAYS)
        return false;
    if (!slot)
        slot = &evaluation->slots[evaluation->slot_count++];
    *slot = (Slot){.name = name, .needed = true};
    return true;
}

/* The needed array that the edit changes, or NULL. */
static Slot *needed_target(Evaluation *evaluation, const Edit *edit)
{
    for (int s = 0; s < evaluation->slot_count; s++) {
        Slot *slot = &evaluation->slots[s];
        if (slot->needed && (!edit->target.start || word_equal(slot->name, edit->target)))
            return slot;
    }
    return NULL;
}

static Status find_range(const Evaluation *evaluation, const Edit *edit, Range *range, Error *error)
{
    range->cells = 1;
    for (int a = 0; a < 3; a++) {
        const long long first = edit->box.first[a] ? edit->box.first[a] : 1;
        const long long last = edit->box.last[a] ? edit->box.last[a] : evaluation->size[a];
        if (first > last || last > evaluation->size[a])
            return FAIL_INPUT(error, locate(edit),
                              "the box for %s runs from %lld to %lld along %c, but the grid has %s "
                              "cells%s",
                              SHOWN(edit->target), first, last, "xyz"[a],
                              SIZE_TEXT(evaluation->size),
                              evaluation -> deck -> size[0] ? "" : "; give its size as `cells`");
        range->first[a] = first - 1;
        range->size[a] = last - first + 1;
        range->cells *= range->size[a];
    }
    return STATUS_OK;
}

/* The next run of equal values, which are not `given` in n*. */
static Status read_run(Lexer *lexer, long long *count, double *value, bool *given, Error *error)
{
    const Token token = lexer->token;
    Word word;
    if (!token_repeat(token, count, &word) || *count > ARRAY_MAX_CELLS)
        return FAIL_INPUT(error, deck_locate(lexer->file, token.word.start),
                          "the repeat count in '%s' must be from 1 to the limit of %d",
                          SHOWN(token.word), ARRAY_MAX_CELLS);
    *given = !word_is_empty(word) || token.kind != TOKEN_VALUE;
    if (*given && !word_number(word, value))
        return FAIL_INPUT(error, deck_locate(lexer->file, token.word.start),
                          "'%s' is not a number; write values like 0.5, 1.5E-3 or 3*0.5, and end "
                          "them with a slash",
                          SHOWN(token.word));
    lexer_advance(lexer);
    return STATUS_OK;
}

/* Says what is wrong with values that do not fill their box. */
static Status refuse_values(const Evaluation *evaluation, const Edit *edit, const Range *range,
                            Error *error)
{
    Lexer lexer = lexer_start(edit->file, edit->target.end);
    while (lexer.token.kind != TOKEN_SLASH && lexer.token.word.start != edit->open) {
        long long count;
        double value;
        bool given;
        TRY(read_run(&lexer, &count, &value, &given, error));
    }
    if (edit->open)
        return FAIL_INPUT(error, deck_locate(edit->file, edit->open),
                          "%s has %lld of its %lld values, and no closing slash before %s%s%s",
                          SHOWN(edit->target), (long long)edit->count, (long long)range->cells,
                          *edit->open ? "'" : "the end of the file", SHOWN(lexer.token.word),
                          *edit->open ? "'" : "");
    if (range->cells < evaluation->cells || evaluation->deck->size[0])
        return FAIL_INPUT(error, locate(edit), "%s has %lld values, but the %s of %s takes %lld",
                          SHOWN(edit->target), (long long)edit->count,
                          range->cells < evaluation->cells ? "box" : "grid", SIZE_TEXT(range->size),
                          (long long)range->cells);
    const Array counted = {.count = edit->count, .components = 1};
    Error what;
    error_write(&what, (Location){0}, "values of %s (line %d)", SHOWN(edit->target),
                locate(edit).line);
    return array_refuse_count(evaluation->request, &counted, what.message, evaluation->size, error);
}

/* Goes backwards to find the edits that matter, and checks them before any memory is taken. */
static Status plan(Evaluation *evaluation, Error *error)
{
    int64_t visits = 0;
    for (int64_t e = evaluation->deck->count - 1; e >= 0; e--) {
        const Edit *edit = &evaluation->deck->edits[e];
        Slot *slot = needed_target(evaluation, edit);
        if (!slot)
            continue;
        evaluation->needed[e] = true;
        if (edit->kind == EDIT_UNKNOWN)
            return FAIL_INPUT(error, locate(edit),
                              "%s may change %s, and is not understood; export the final array, or "
                              "use EQUALS, ADD, MULTIPLY, COPY and BOX",
                              SHOWN(edit->keyword), SHOWN(slot->name));
        Range range;
        TRY(find_range(evaluation, edit, &range, error));
        if (edit->kind == EDIT_VALUES && (edit->open || edit->count != range.cells))
            return refuse_values(evaluation, edit, &range, error);
        slot->needed = range.cells < evaluation->cells || edit->defaults ||
                       edit->kind == EDIT_ADD || edit->kind == EDIT_MULTIPLY;
        visits += range.cells;
        if ((edit->kind == EDIT_COPY && !need(evaluation, edit->source)) ||
            (visits > MAX_VISITS && visits > MAX_SWEEPS * evaluation->cells))
            return FAIL_INPUT(error, locate(edit),
                              "the operations from here on are beyond the limit of %d arrays, or "
                              "of %d passes over the grid; export the final array",
                              MAX_ARRAYS, MAX_SWEEPS);
    }
    return STATUS_OK;
}

static int64_t row_start(const Evaluation *evaluation, const Range *range, int64_t row)
{
    const int64_t j = range->first[1] + row % range->size[1];
    const int64_t k = range->first[2] + row / range->size[1];
    return range->first[0] + evaluation->size[0] * (j + evaluation->size[1] * k);
}

static void note_place(Evaluation *evaluation, const double *cell, const Edit *edit, const char *at)
{
    if (cell == evaluation->sought) {
        evaluation->found_in = edit->file;
        evaluation->found_at = at;
    }
}

static Status set_values(Evaluation *evaluation, const Edit *edit, const Range *range,
                         double *values, Error *error)
{
    Lexer lexer = lexer_start(edit->file, edit->target.end);
    long long left = 0;
    double value = 0;
    bool given = false;
    const char *at = NULL;
    for (int64_t row = 0; row < range->size[1] * range->size[2]; row++) {
        double *cells = values + row_start(evaluation, range, row);
        for (int64_t i = 0; i < range->size[0]; i++, left--) {
            if (left == 0) {
                at = lexer.token.word.start;
                TRY(read_run(&lexer, &left, &value, &given, error));
            }
            if (given)
                cells[i] = value;
            if (given || isnan(cells[i]))
                note_place(evaluation, &cells[i], edit, at);
        }
    }
    return STATUS_OK;
}

static void operate(Evaluation *evaluation, const Edit *edit, const Range *range,
                    const double *source, double *values)
{
    for (int64_t row = 0; row < range->size[1] * range->size[2]; row++) {
        const int64_t start = row_start(evaluation, range, row);
        for (int64_t i = start; i < start + range->size[0]; i++) {
            const double before = values[i];
            values[i] = edit->kind == EDIT_COPY     ? source[i]
                        : edit->kind == EDIT_EQUALS ? edit->number
                        : edit->kind == EDIT_ADD    ? before + edit->number
                                                    : before * edit->number;
            /* An operation on a value that was bad already is not to blame. */
            if (edit->kind == EDIT_COPY || edit->kind == EDIT_EQUALS || before >= 0)
                note_place(evaluation, &values[i], edit, edit->at);
        }
    }
}

static Status apply(Evaluation *evaluation, const Edit *edit, Error *error)
{
    Range range;
    TRY(find_range(evaluation, edit, &range, error));
    Slot *target = find_slot(evaluation, edit->target);
    const Slot *source = edit->kind == EDIT_COPY ? find_slot(evaluation, edit->source) : target;
    if (!source->defined && edit->kind != EDIT_VALUES && edit->kind != EDIT_EQUALS)
        return FAIL_INPUT(error, locate(edit),
                          "%s uses %s, which has no values yet; give them first",
                          SHOWN(edit->keyword), SHOWN(source->name));
    target->defined = true;
    if (edit->kind == EDIT_VALUES)
        return set_values(evaluation, edit, &range, target->values, error);
    operate(evaluation, edit, &range, source->values, target->values);
    return STATUS_OK;
}

/* The requested arrays are made where they are wanted; those that they depend on, in `scratch`. */
static Status make_room(Pool *scratch, Evaluation *evaluation, const Word *names, int count,
                        double *values, Error *error)
{
    const int64_t cells = evaluation->cells;
    for (int c = count - 1; c >= 0; c--)
        find_slot(evaluation, names[c])->values = values + c * cells;
    for (int s = 0; s < evaluation->slot_count; s++) {
        Slot *slot = &evaluation->slots[s];
        if (!slot->values)
            slot->values = NEW(scratch, double, cells);
        TRY(pool_status(scratch, error));
        slot->defined = word_is_among(slot->name, "ACTNUM NTG MULTX MULTY MULTZ MULTPV");
        for (int64_t i = 0; slot->needed && i < cells; i++)
            slot->values[i] = slot->defined ? 1 : NAN;
    }
    return STATUS_OK;
}

Status deck_evaluate(Pool *pool, const ArrayRequest *request, const Deck *deck,
                     const int64_t size[3], const Word *names, int count, Array *array,
                     Error *error)
{
    SCRATCH(scratch);
    const int64_t cells = size[0] * size[1] * size[2];
    Evaluation evaluation = {.request = request, .deck = deck, .size = size, .cells = cells};
    evaluation.needed = NEW(&scratch, bool, deck->count);
    TRY(pool_status(&scratch, error));
    for (int c = 0; c < count; c++)
        (void)need(&evaluation, names[c]);
    const int requested = evaluation.slot_count;
    TRY(plan(&evaluation, error));

    ArrayRequest share = *request; /* of the memory, which the other arrays need too */
    share.memory *= (double)count / (count + evaluation.slot_count - requested);
    TRY(array_allocate(pool, &share, count * cells, array, error));
    TRY(make_room(&scratch, &evaluation, names, count, array->values, error));
    if (request->sought > 0 && request->sought <= array->count)
        evaluation.sought = find_slot(&evaluation, names[(request->sought - 1) / cells])->values +
                            (request->sought - 1) % cells;
    for (int64_t e = 0; e < deck->count; e++)
        if (evaluation.needed[e])
            TRY(apply(&evaluation, &deck->edits[e], error));

    for (int c = 0; c < count; c++) {
        const double *made = find_slot(&evaluation, names[c])->values;
        if (made != array->values + c * cells)
            memcpy(array->values + c * cells, made, (size_t)cells * sizeof *made);
    }
    array->components = count;
    if (evaluation.found_in) {
        array->found = deck_locate(evaluation.found_in, evaluation.found_at);
        array->found.file = pool_text(pool, array->found.file);
    }
    return pool_status(pool, error);
}
