/* Goes through a deck's keywords. Eclipse has a thousand, each with a layout of its own. Only those
 * that bear on arrays are known here; the rest are passed by the rule that a name at the start of
 * a line begins a keyword. */
#include "field/deck.h"

#include "field/array.h"
#include "field/deck_include.h"

#include <string.h>

enum { MAX_STEPS = 1000000, RECORD_ITEMS = 8 };

typedef struct {
    Pool *pool;
    Deck *deck;
    Includes includes;
    int depth, steps;
    DeckBox box;
    Word keyword; /* the latest */
    bool local;   /* within a local grid, whose arrays are its own */
    bool ended;
} Reader;

/* The first items of a record. One that is defaulted is empty. */
typedef struct {
    const char *at;
    Word items[RECORD_ITEMS];
    long long count;
} Record;

/* Starts with its keyword in hand, and ends with the token behind its data in hand. */
typedef Status Handler(Reader *reader, Lexer *lexer, Error *error);

static Status read_file(Reader *reader, const DeckFile *file, Error *error);

static const char operations[] = "EQUALS ADD MULTIPLY COPY"; /* in the order of EditKind */
static const char unknown_operations[] =
    "OPERATE OPERATER EQUALREG ADDREG MULTIREG COPYREG COPYBOX MINVALUE MAXVALUE";

static void take_note(Deck *deck, Word name)
{
    if (word_is_among(name, "COORD ZCORN GDFILE RADIAL"))
        word_list_add(&deck->geometry, name);
    else if (word_is_among(name, "MULTX MULTY MULTZ MULTX- MULTY- MULTZ- MULTFLT MULTREGT TRANX "
                                 "TRANY TRANZ NTG NNC EDITNNC EDITNNCR PINCH MINPV MINPVV PERMXY "
                                 "PERMYZ PERMZX DUALPORO DUALPERM"))
        word_list_add(&deck->flow, name);
    else if (word_is_among(name, "CARFIN RADFIN RADFIN4 COARSEN"))
        word_list_add(&deck->local, name);
}

static Edit new_edit(const Reader *reader, const Lexer *lexer, EditKind kind, Word target)
{
    return (Edit){.kind = kind,
                  .file = lexer->file,
                  .at = target.start,
                  .keyword = reader->keyword,
                  .target = target,
                  .box = reader->box};
}

static Status count_step(Reader *reader, const DeckFile *file, const char *at, Error *error)
{
    if (reader->steps++ == MAX_STEPS)
        return FAIL_INPUT(error, deck_locate(file, at),
                          "the deck has more keywords and operations than the limit of %d",
                          MAX_STEPS);
    return STATUS_OK;
}

static Status add_edit(Reader *reader, const Edit *edit, Error *error)
{
    Deck *deck = reader->deck;
    if (edit->kind != EDIT_VALUES)
        TRY(count_step(reader, edit->file, edit->at, error));
    if (reader->local)
        return STATUS_OK;
    deck->edits =
        pool_reserve(reader->pool, deck->edits, &deck->capacity, deck->count + 1, sizeof *edit);
    TRY(pool_status(reader->pool, error));
    deck->edits[deck->count++] = *edit;
    return STATUS_OK;
}

/* Whether a record has run into a keyword that must not be swallowed. */
static bool overruns(Token token)
{
    return token.kind == TOKEN_END || (token.kind == TOKEN_NAME && token.starts_line &&
                                       (word_is_among(token.word, operations) ||
                                        word_is_among(token.word, unknown_operations) ||
                                        word_is_among(token.word, "INCLUDE IMPORT BOX ENDBOX")));
}

/* Reads up to a slash, and leaves that in hand. */
static Status read_record(const Reader *reader, Lexer *lexer, Record *record, Error *error)
{
    *record = (Record){.at = lexer->token.word.start};
    for (; lexer->token.kind != TOKEN_SLASH; lexer_advance(lexer)) {
        const Token token = lexer->token;
        if (overruns(token))
            return FAIL_INPUT(error, deck_locate(lexer->file, token.word.start),
                              "%s lacks a closing slash before this point", SHOWN(reader->keyword));
        long long count;
        Word value;
        if (!token_repeat(token, &count, &value) || count > ARRAY_MAX_CELLS)
            return FAIL_INPUT(error, deck_locate(lexer->file, token.word.start),
                              "the repeat count in '%s' must be from 1 to %d", SHOWN(token.word),
                              ARRAY_MAX_CELLS);
        for (long long i = record->count; i < record->count + count && i < RECORD_ITEMS; i++)
            record->items[i] = value;
        record->count += count;
    }
    return STATUS_OK;
}

/* The same for the next record. An empty one ends a list. */
static Status next_record(const Reader *reader, Lexer *lexer, Record *record, Error *error)
{
    lexer_advance(lexer);
    return read_record(reader, lexer, record, error);
}

static Status read_index(const Reader *reader, const Lexer *lexer, const Record *record, int item,
                         int *index, Error *error)
{
    const Word word = record->items[item];
    long long value;
    if (!word_count(word, &value) || value < 1 || value > ARRAY_MAX_CELLS)
        return FAIL_INPUT(error, deck_locate(lexer->file, word.start ? word.start : record->at),
                          "item %d of %s is '%s'; it must be a number of cells from 1 to %d",
                          item + 1, SHOWN(reader->keyword), SHOWN(word), ARRAY_MAX_CELLS);
    *index = (int)value;
    return STATUS_OK;
}

/* Six limits from item `first` on. Those that are defaulted stay as they are in *box. */
static Status read_limits(const Reader *reader, const Lexer *lexer, const Record *record, int first,
                          DeckBox *box, Error *error)
{
    if (record->count > first + 6)
        return FAIL_INPUT(error, deck_locate(lexer->file, record->at),
                          "this record of %s has %lld items, and at most %d belong; is a slash "
                          "missing before it?",
                          SHOWN(reader->keyword), record->count, first + 6);
    for (int i = 0; i < 6; i++)
        if (!word_is_empty(record->items[first + i]))
            TRY(read_index(reader, lexer, record, first + i,
                           i % 2 ? &box->last[i / 2] : &box->first[i / 2], error));
    return STATUS_OK;
}

static Status handle_size(Reader *reader, Lexer *lexer, Error *error)
{
    Deck *deck = reader->deck;
    Record record;
    TRY(next_record(reader, lexer, &record, error));
    int64_t size[3];
    for (int a = 0; a < 3; a++) {
        int cells = 1;
        if (!word_is_empty(record.items[a]))
            TRY(read_index(reader, lexer, &record, a, &cells, error));
        size[a] = cells;
    }
    if (!reader->local && deck->size[0] == 0) {
        memcpy(deck->size, size, sizeof size);
        deck->size_at = deck_locate(lexer->file, record.at);
    }
    if (!reader->local && memcmp(deck->size, size, sizeof size) != 0)
        return FAIL_INPUT(error, deck_locate(lexer->file, record.at),
                          "%s gives %s cells, but the grid already has %s", SHOWN(reader->keyword),
                          SIZE_TEXT(size), SIZE_TEXT(deck->size));
    lexer_advance(lexer);
    return STATUS_OK;
}

static Status handle_box(Reader *reader, Lexer *lexer, Error *error)
{
    DeckBox box = {0};
    if (word_is(reader->keyword, "BOX")) {
        Record record;
        TRY(next_record(reader, lexer, &record, error));
        TRY(read_limits(reader, lexer, &record, 0, &box, error));
    }
    if (!reader->local)
        reader->box = box;
    lexer_advance(lexer);
    return STATUS_OK;
}

static Status read_operand(const Lexer *lexer, const Record *record, Edit *edit, Error *error)
{
    edit->source = record->items[1];
    const bool named = !word_is_empty(edit->target) && char_is_letter(*edit->target.start);
    if (named && (edit->kind == EDIT_COPY
                      ? !word_is_empty(edit->source) && char_is_letter(*edit->source.start)
                      : word_number(edit->source, &edit->number)))
        return STATUS_OK;
    return FAIL_INPUT(error, deck_locate(lexer->file, record->at),
                      "a record of %s starts with %s, not '%s' '%s'; a lone slash ends the list",
                      SHOWN(edit->keyword),
                      edit->kind == EDIT_COPY ? "two arrays" : "an array and a number",
                      SHOWN(edit->target), SHOWN(edit->source));
}

static Status handle_operation(Reader *reader, Lexer *lexer, Error *error)
{
    EditKind kind = EDIT_EQUALS;
    for (Word names = word_of(operations); !word_equal(word_next(&names), reader->keyword);)
        kind++;
    DeckBox box = reader->box; /* a record without limits keeps those of the one before */
    Record record;
    TRY(next_record(reader, lexer, &record, error));
    while (record.count > 0) {
        Edit edit = new_edit(reader, lexer, kind, record.items[0]);
        TRY(read_operand(lexer, &record, &edit, error));
        TRY(read_limits(reader, lexer, &record, 2, &box, error));
        edit.box = box;
        if (kind == EDIT_COPY) {
            edit.source = record.items[0];
            edit.target = record.items[1];
        }
        take_note(reader->deck, edit.target);
        TRY(add_edit(reader, &edit, error));
        TRY(next_record(reader, lexer, &record, error));
    }
    lexer_advance(lexer);
    return STATUS_OK;
}

/* A list whose records give no array, or give one in a way that is not understood. */
static Status handle_list(Reader *reader, Lexer *lexer, Error *error)
{
    const bool edits = word_is_among(reader->keyword, unknown_operations);
    const bool paths = word_is(reader->keyword, "PATHS");
    const int target = word_is(reader->keyword, "COPYREG");
    Includes *includes = &reader->includes;
    Record record;
    TRY(next_record(reader, lexer, &record, error));
    while (record.count > 0) {
        if (edits) {
            Edit edit = new_edit(reader, lexer, EDIT_UNKNOWN, record.items[target]);
            edit.at = record.at;
            take_note(reader->deck, edit.target);
            TRY(add_edit(reader, &edit, error));
        } else if (paths && record.count > 1 && includes->alias_count < INCLUDE_MAX_ALIASES) {
            memcpy(includes->aliases[includes->alias_count++], record.items, 2 * sizeof(Word));
        }
        TRY(next_record(reader, lexer, &record, error));
    }
    lexer_advance(lexer);
    return STATUS_OK;
}

/* One record whose words could be taken for keywords. */
static Status handle_record(Reader *reader, Lexer *lexer, Error *error)
{
    Record record;
    TRY(next_record(reader, lexer, &record, error));
    lexer_advance(lexer);
    return STATUS_OK;
}

/* A binary file: IMPORT may hold any array, and GDFILE holds ACTNUM. */
static Status handle_import(Reader *reader, Lexer *lexer, Error *error)
{
    const bool any = word_is(reader->keyword, "IMPORT");
    Edit edit = new_edit(reader, lexer, EDIT_UNKNOWN, any ? (Word){0} : word_of("ACTNUM"));
    edit.at = reader->keyword.start;
    TRY(add_edit(reader, &edit, error));
    return handle_record(reader, lexer, error);
}

static Status handle_include(Reader *reader, Lexer *lexer, Error *error)
{
    lexer_advance(lexer);
    lexer_take_path(lexer);
    const Word name = lexer->token.word;
    lexer_advance(lexer);
    if (lexer->token.kind != TOKEN_SLASH)
        return FAIL_INPUT(error, deck_locate(lexer->file, name.start),
                          "INCLUDE takes one file name, in quotes, and then a slash");
    const DeckFile *file;
    TRY(include_open(&reader->includes, lexer->file, name, reader->depth, &file, error));
    reader->depth++;
    TRY(read_file(reader, file, error));
    reader->depth--;
    include_close(&reader->includes, file);
    lexer_advance(lexer);
    return STATUS_OK;
}

/* Keywords that only steer the reading. False for any other. */
static bool steer(Reader *reader, Lexer *lexer)
{
    const Word keyword = reader->keyword;
    if (word_is(keyword, "TITLE")) {
        lexer_skip_title(lexer);
        return true;
    }
    if (word_is_among(keyword, "END SUMMARY SCHEDULE")) { /* no array is set in these sections */
        reader->ended = true;
    } else if (word_is(keyword, "ENDINC")) {
        lexer->at = lexer->file->text.end;
    } else if (word_is_among(keyword, "RUNSPEC GRID EDIT PROPS REGIONS SOLUTION")) {
        reader->box = (DeckBox){0};
        reader->local = false;
    } else if (word_is(keyword, "ENDFIN")) {
        reader->local = false;
    } else if (!word_is_among(keyword, "ECHO NOECHO")) {
        return false;
    }
    lexer_advance(lexer);
    return true;
}

static Status handle_local_grid(Reader *reader, Lexer *lexer, Error *error)
{
    reader->local = true;
    return handle_record(reader, lexer, error);
}

/* Passes a record of a keyword that is not known, and counts its values. Should it name an array,
 * it may well change it. */
static Status pass_record(Reader *reader, Lexer *lexer, Edit *values, Error *error)
{
    for (;; lexer_advance(lexer)) {
        const Token token = lexer->token;
        if (token.kind == TOKEN_SLASH) {
            lexer_advance(lexer);
            return STATUS_OK;
        }
        if (token.kind == TOKEN_END || (token.kind == TOKEN_NAME && token.starts_line)) {
            values->open = token.word.start;
            return STATUS_OK;
        }
        long long count;
        Word value;
        if (!token_repeat(token, &count, &value))
            count = 1;
        values->defaults = values->defaults || word_is_empty(value);
        values->count += values->count < INT64_MAX / 2 ? count : 0;
        if (token.kind != TOKEN_VALUE) {
            const Edit edit = new_edit(reader, lexer, EDIT_UNKNOWN, token.word);
            TRY(add_edit(reader, &edit, error));
        }
    }
}

static Status handle_other(Reader *reader, Lexer *lexer, Error *error)
{
    if (steer(reader, lexer))
        return STATUS_OK;
    Edit edit = new_edit(reader, lexer, EDIT_VALUES, reader->keyword);
    lexer_advance(lexer);
    TRY(pass_record(reader, lexer, &edit, error));
    return add_edit(reader, &edit, error);
}

static Handler *find_handler(Word keyword)
{
    static const struct {
        const char *keywords;
        Handler *handler;
    } handlers[] = {
        {"SPECGRID DIMENS", handle_size},
        {"BOX ENDBOX", handle_box},
        {operations, handle_operation},
        {unknown_operations, handle_list},
        {"PATHS FAULTS MULTFLT THPRESFT AMALGAM", handle_list},
        {"INCLUDE", handle_include},
        {"IMPORT GDFILE", handle_import},
        {"CARFIN RADFIN RADFIN4 REFINE", handle_local_grid},
        {"RPTGRID RPTGRIDL RPTINIT RPTISOL RPTPROPS RPTREGS RPTSOL RPTRST RPTSCHED", handle_record},
    };
    for (size_t i = 0; i < sizeof handlers / sizeof *handlers; i++)
        if (word_is_among(keyword, handlers[i].keywords))
            return handlers[i].handler;
    return handle_other;
}

static Status read_file(Reader *reader, const DeckFile *file, Error *error)
{
    Lexer lexer = lexer_start(file, file->text.start);
    while (lexer.token.kind != TOKEN_END && !reader->ended) {
        if (lexer.token.kind == TOKEN_NAME) {
            reader->keyword = lexer.token.word;
            TRY(count_step(reader, file, reader->keyword.start, error));
            take_note(reader->deck, reader->keyword);
            TRY(find_handler(reader->keyword)(reader, &lexer, error));
        } else {
            Edit unused = {0};
            TRY(pass_record(reader, &lexer, &unused, error));
        }
    }
    if (lexer.ignored && !reader->deck->ignored.file)
        reader->deck->ignored = deck_locate(file, lexer.ignored);
    return STATUS_OK;
}

Status deck_read(Pool *pool, const DeckFile *file, bool confined, Deck *deck, Error *error)
{
    *deck = (Deck){0};
    Reader reader = {
        .pool = pool, .deck = deck, .includes = {.pool = pool, .root = file, .confined = confined}};
    return read_file(&reader, file, error);
}
