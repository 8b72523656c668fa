/* Picks the reader for a file's content, and holds what the readers share. */
#include "field/array.h"

#include <string.h>

/* The binary formats that users are most likely to try. */
static Status refuse_foreign(const FieldFile *file, Bytes bytes, Error *error)
{
    static const struct {
        const char *magic, *kind;
    } formats[] = {
        {"PK\3\4", "a zip archive, such as .npz or .xlsx"},
        {"\xd0\xcf\x11\xe0", "an Excel workbook"},
        {"\x89HDF", "an HDF5 or NetCDF file"},
        {"MATLAB 5.0 MAT", "a MATLAB file"},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (strncmp(bytes.data, formats[i].magic, strlen(formats[i].magic)) == 0)
            return FAIL_INPUT(error, file->where,
                              "'%s' is %s; save the array as .npy, CSV, plain numbers, GSLIB or "
                              "GRDECL",
                              file->path, formats[i].kind);
    return STATUS_OK;
}

static ArrayReader *choose_reader(const FieldFile *file, Word text)
{
    if (gslib_recognise(text))
        return gslib_read;
    if (grdecl_recognise(text))
        return grdecl_read;
    return file->keyword_count == 0 && plain_recognise(text) ? plain_read : csv_read;
}

Status array_parse(Pool *pool, const ArrayRequest *request, Bytes bytes, Array *array, Error *error)
{
    const FieldFile *file = request->file;
    *array = (Array){.found = {.file = file->path}};
    if (npy_recognise((Word){bytes.data, bytes.data + bytes.size}))
        return npy_read(pool, request, bytes, array, error);
    TRY(refuse_foreign(file, bytes, error));
    SCRATCH(decoded);
    TRY(text_decode(&decoded, &bytes, file->path, error));
    const Word text = {bytes.data, bytes.data + bytes.size};
    return choose_reader(file, text)(pool, request, text, array, error);
}

Status array_allocate(Pool *pool, const ArrayRequest *request, int64_t count, Array *array,
                      Error *error)
{
    const double bytes = (double)count * sizeof(double);
    if (bytes > request->memory)
        return FAIL_INPUT(error, request->file->where,
                          "the %lld values of '%s' need %.0f MB of memory, and %.0f MB are at hand",
                          (long long)count, request->file->path, bytes / 1e6,
                          request->memory / 1e6);
    array->storage = array->values = NEW(pool, double, count);
    array->count = count;
    return pool_status(pool, error);
}

Status array_refuse_word(const char *path, const char *text, Word word, Error *error)
{
    const char *hint = "write it like 12, 0.5 or 1.5e-3";
    if (word_find(word, '*'))
        hint = "a repeat count such as 3*0.5 needs a GRDECL keyword before the values and a slash "
               "after them";
    else if (word_find(word, ',') || word_find(word, ' ') || word_find(word, '\''))
        hint = "write it like 1234.5, without a thousands separator or a unit";
    return FAIL_INPUT(error, word_locate(path, text, word.start), "'%s' is not a number; %s",
                      SHOWN(word), hint);
}
