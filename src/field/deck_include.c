#include "field/deck_include.h"

#include "base/file.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

typedef struct IncludedFile {
    DeckFile file;
    dev_t device;
    ino_t inode;
    bool open;
    struct IncludedFile *older;
} IncludedFile;

/* The name with its $ALIAS replaced, and with slashes for the backslashes of Windows. */
static char *expand(const Includes *includes, Word name)
{
    Word folder = word_of("");
    if (*name.start == '$') {
        const char *stop = name.start;
        while (stop < name.end && *stop != '/' && *stop != '\\')
            stop++;
        const Word alias = {name.start + 1, stop};
        for (int i = 0; i < includes->alias_count; i++) {
            if (word_equal(alias, includes->aliases[i][0])) {
                folder = includes->aliases[i][1];
                name.start = stop;
            }
        }
    }
    const ptrdiff_t length = folder.end - folder.start;
    char *path = pool_format(includes->pool, "%.*s%.*s", length < PATH_MAX ? (int)length : PATH_MAX,
                             folder.start, (int)(name.end - name.start), name.start);
    for (char *at = path; at && (at = strchr(at, '\\'));)
        *at = '/';
    return path;
}

/* Eclipse looks beside the main file. Files that are put together by hand often mean their own
 * folder, so that is tried next. */
static const char *find_file(const Includes *includes, const DeckFile *from, Word name,
                             struct stat *facts)
{
    const char *relative = expand(includes, name);
    if (!relative)
        return NULL;
    const char *usual = path_beside(includes->pool, includes->root->path, relative);
    const char *other = path_beside(includes->pool, from->path, relative);
    if (!usual || !other)
        return NULL;
    if (stat(usual, facts) == 0)
        return usual;
    if (stat(other, facts) == 0)
        return other;
    *facts = (struct stat){0};
    return usual;
}

static Status read_file(Includes *includes, const char *path, const struct stat *facts,
                        const DeckFile *from, Word name, Error *error)
{
    Bytes bytes;
    const Status status = file_read(includes->pool, path, (Location){0}, &bytes, error);
    if (status != STATUS_OK) {
        error_write(error, deck_locate(from, name.start), "INCLUDE: %s", error->message);
        return status;
    }
    TRY(text_decode(includes->pool, &bytes, path, error));
    const IncludedFile file = {{path, {bytes.data, bytes.data + bytes.size}},
                               facts->st_dev,
                               facts->st_ino,
                               false,
                               includes->newest};
    includes->newest = pool_copy(includes->pool, &file, 1, sizeof file);
    return pool_status(includes->pool, error);
}

Status include_open(Includes *includes, const DeckFile *from, Word name, int depth,
                    const DeckFile **file, Error *error)
{
    if (includes->confined || word_is_empty(name) || name.end - name.start >= PATH_MAX)
        return FAIL_INPUT(error, deck_locate(from, name.start),
                          "INCLUDE cannot open '%s'; it takes a file's name in quotes",
                          SHOWN(name));
    if (depth == INCLUDE_MAX_DEPTH || includes->count++ == INCLUDE_MAX_COUNT)
        return FAIL_INPUT(error, deck_locate(from, name.start),
                          "this INCLUDE is beyond the limit: a depth of %d, and %d in all",
                          INCLUDE_MAX_DEPTH, INCLUDE_MAX_COUNT);
    struct stat facts;
    const char *path = find_file(includes, from, name, &facts);
    if (!path)
        return FAIL(error, "out of memory");

    IncludedFile *known = includes->newest;
    while (known && (known->device != facts.st_dev || known->inode != facts.st_ino))
        known = known->older;
    if (known) {
        includes->repeated += known->file.text.end - known->file.text.start;
    } else {
        TRY(read_file(includes, path, &facts, from, name, error));
        known = includes->newest;
    }
    if (known->open)
        return FAIL_INPUT(error, deck_locate(from, name.start),
                          "this INCLUDE closes a cycle: '%s' includes itself, to endless depth",
                          path);
    if (includes->repeated > (int64_t)INCLUDE_MAX_REPEATED_MIB << 20)
        return FAIL_INPUT(error, deck_locate(from, name.start),
                          "INCLUDE repeats files beyond the limit of %d MiB",
                          INCLUDE_MAX_REPEATED_MIB);
    known->open = true;
    *file = &known->file;
    return STATUS_OK;
}

void include_close(Includes *includes, const DeckFile *file)
{
    for (IncludedFile *known = includes->newest; known; known = known->older)
        known->open = known->open && &known->file != file;
}
