#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

static const int64_t max_size = (int64_t)FILE_MAX_GIB << 30;

enum { READ_STEP = 1 << 30, INFLATE_STEP = 4 << 20 };

static Status refuse_unreadable(const char *path, Location where, int cause, Error *error)
{
    char reason[128] = "unknown cause";
    (void)strerror_r(cause, reason, sizeof reason);
    error_write(error, where, "cannot read '%s': %s", path, reason);
    const bool outside = cause == EIO || cause == ENOMEM || cause == EMFILE || cause == ENFILE;
    return outside ? STATUS_FAILURE : STATUS_INPUT;
}

static Status read_open_file(Pool *pool, int file, const char *path, Location where, Bytes *bytes,
                             Error *error)
{
    struct stat facts;
    if (fstat(file, &facts) != 0)
        return refuse_unreadable(path, where, errno, error);
    if (!S_ISREG(facts.st_mode))
        return FAIL_INPUT(error, where, "cannot read '%s': it is %s, not a regular file", path,
                          S_ISDIR(facts.st_mode) ? "a directory" : "a pipe or a device");
    if (facts.st_size > max_size)
        return FAIL_INPUT(error, where, "'%s' has %lld bytes; the limit is %d GiB", path,
                          (long long)facts.st_size, FILE_MAX_GIB);

    *bytes = (Bytes){NEW(pool, char, facts.st_size + 1), 0};
    TRY(pool_status(pool, error));
    while (bytes->size < (size_t)facts.st_size) {
        const size_t left = (size_t)facts.st_size - bytes->size;
        const ssize_t got =
            read(file, bytes->data + bytes->size, left < READ_STEP ? left : READ_STEP);
        if (got == 0)
            break;
        if (got > 0)
            bytes->size += (size_t)got;
        else if (errno != EINTR)
            return refuse_unreadable(path, where, errno, error);
    }
    return STATUS_OK;
}

static bool is_gzip(const char *data, size_t size)
{
    return size >= 2 && memcmp(data, "\x1f\x8b", 2) == 0;
}

static int64_t expansion_limit(size_t packed)
{
    const int64_t limit = ((int64_t)GZIP_FREE_MIB << 20) + GZIP_MAX_RATIO * (int64_t)packed;
    return limit < max_size ? limit : max_size;
}

/* A gzip file ends with the size of its last member, modulo 2³²: a good guess, if it is whole. */
static int64_t guess_unpacked_size(Bytes packed)
{
    int64_t size = 0;
    for (size_t i = 1; i <= 4 && i <= packed.size; i++)
        size = size << 8 | (unsigned char)packed.data[packed.size - i];
    const int64_t plausible = GZIP_MAX_RATIO * (int64_t)packed.size;
    return size < plausible ? size : plausible;
}

/* Inflates a few megabytes more, and returns zlib's verdict. */
static int inflate_step(Pool *pool, z_stream *stream, Bytes packed, Bytes *out, int64_t *capacity)
{
    out->data = pool_reserve(pool, out->data, capacity, (int64_t)out->size + 2, 1);
    if (!out->data)
        return Z_MEM_ERROR;
    const size_t left = packed.size - (size_t)((char *)stream->next_in - packed.data);
    const size_t room = (size_t)*capacity - 1 - out->size;
    stream->avail_in = (uInt)(left < INFLATE_STEP ? left : INFLATE_STEP);
    stream->avail_out = (uInt)(room < INFLATE_STEP ? room : INFLATE_STEP);
    stream->next_out = (Bytef *)out->data + out->size;
    const int verdict = inflate(stream, Z_NO_FLUSH);
    out->size = (size_t)((char *)stream->next_out - out->data);
    out->data[out->size] = '\0';
    return verdict;
}

static Status inflate_members(Pool *pool, z_stream *stream, Bytes packed, const char *path,
                              Location where, Bytes *out, Error *error)
{
    int64_t capacity = 0;
    *out = (Bytes){pool_reserve(pool, NULL, &capacity, guess_unpacked_size(packed) + 2, 1), 0};
    stream->next_in = (Bytef *)packed.data;
    for (;;) {
        const int verdict = inflate_step(pool, stream, packed, out, &capacity);
        size_t used = (size_t)((char *)stream->next_in - packed.data);
        if (verdict == Z_MEM_ERROR)
            return FAIL(error, "out of memory");
        if (verdict == Z_BUF_ERROR)
            return FAIL_INPUT(error, where, "the gzip file '%s' is cut off; copy it again", path);
        if (verdict != Z_OK && verdict != Z_STREAM_END)
            return FAIL_INPUT(error, where, "the gzip file '%s' is damaged (%s); copy it again",
                              path, stream->msg ? stream->msg : "bad data");
        if ((int64_t)out->size > expansion_limit(used))
            return FAIL_INPUT(error, where,
                              "the gzip file '%s' expands past the limit of %d MiB plus %d times "
                              "its size, and %d GiB in all; unpack it first",
                              path, GZIP_FREE_MIB, GZIP_MAX_RATIO, FILE_MAX_GIB);
        if (verdict == Z_STREAM_END) {
            while (used < packed.size && packed.data[used] == '\0') /* padding to a block */
                used++;
            if (used == packed.size)
                return STATUS_OK;
            (void)inflateReset(stream);
            stream->next_in = (Bytef *)packed.data + used;
        }
    }
}

Status file_read(Pool *pool, const char *path, Location where, Bytes *bytes, Error *error)
{
    /* Without O_NONBLOCK, opening a pipe would wait for a writer. */
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (file < 0)
        return refuse_unreadable(path, where, errno, error);
    Status status = read_open_file(pool, file, path, where, bytes, error);
    (void)close(file);
    if (status != STATUS_OK || !is_gzip(bytes->data, bytes->size))
        return status;

    const Bytes packed = *bytes;
    z_stream stream = {0};
    if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) /* 16 asks for the gzip wrapper */
        return FAIL(error, "out of memory");
    status = inflate_members(pool, &stream, packed, path, where, bytes, error);
    (void)inflateEnd(&stream);
    pool_release(pool, packed.data);
    return status;
}

char *path_beside(Pool *pool, const char *file, const char *relative)
{
    const char *slash = file ? strrchr(file, '/') : NULL;
    if (!slash || relative[0] == '/')
        return pool_text(pool, relative);
    return pool_format(pool, "%.*s%s", (int)(slash + 1 - file), file, relative);
}
