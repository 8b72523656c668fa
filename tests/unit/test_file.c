#include "base/file.h"
#include "support_array.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

static const Location where = {"case.yaml", 7, 3};

/* Adds a gzip member to a file. */
static void append_member(const char *path, const void *data, size_t size)
{
    gzFile file = gzopen(path, "ab");
    assert_non_null(file);
    assert_int_equal(gzwrite(file, data, (unsigned)size), size);
    assert_int_equal(gzclose(file), Z_OK);
}

static void unpacks_all_members(void **state)
{
    Bench *bench = *state;
    Error error;
    enum { LONG = 9 << 20 };
    char *first = NEW(&bench->pool, char, LONG);
    for (int i = 0; i < LONG; i++)
        first[i] = (char)('0' + i % 7);
    const char *path = bench_write_text(bench, "values.txt", "");
    append_member(path, first, LONG);
    append_member(path, "end", 3);
    struct stat facts;
    assert_int_equal(stat(path, &facts), 0);

    Bytes bytes;
    for (int padding = 0; padding <= 100; padding += 100) {
        assert_int_equal(truncate(path, facts.st_size + padding), 0);
        assert_ok(file_read(&bench->pool, path, where, &bytes, &error));
        assert_int_equal(bytes.size, LONG + 3);
        assert_true(memcmp(bytes.data, first, LONG) == 0);
        assert_string_equal(bytes.data + LONG, "end");
    }
    assert_int_equal(truncate(path, facts.st_size - 1), 0);
    assert_refused(file_read(&bench->pool, path, where, &bytes, &error), "is cut off");
    path = bench_write_text(bench, "bad.gz", "\x1f\x8b and then text");
    assert_refused(file_read(&bench->pool, path, where, &bytes, &error), "is damaged");
}

static void limits_the_size(void **state)
{
    Bench *bench = *state;
    Error error;
    Bytes bytes;
    const char *path = bench_write_text(bench, "zeros.gz", "");
    append_member(path, NEW(&bench->pool, char, 4 << 20), 4 << 20);
    char member[8192];
    FILE *file = fopen(path, "r+b");
    assert_non_null(file);
    const size_t size = fread(member, 1, sizeof member, file);
    for (int i = 0; i < GZIP_FREE_MIB; i++)
        assert_int_equal(fwrite(member, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    assert_refused(file_read(&bench->pool, path, where, &bytes, &error), "expands past the limit");

    assert_int_equal(truncate(path, ((off_t)FILE_MAX_GIB << 30) + 1), 0);
    assert_refused(file_read(&bench->pool, path, where, &bytes, &error), "the limit is 8 GiB");
}

static void refuses_what_is_not_a_file(void **state)
{
    Bench *bench = *state;
    Error error;
    Bytes bytes;
    const char *path = bench_write_text(bench, "pipe", "");
    assert_ok(file_read(&bench->pool, path, where, &bytes, &error));
    assert_string_equal(bytes.data, "");
    assert_int_equal(remove(path), 0);
    assert_refused(file_read(&bench->pool, path, where, &bytes, &error), "case.yaml:7:3: cannot");
    assert_int_equal(mkfifo(path, 0600), 0);
    assert_refused(file_read(&bench->pool, path, where, &bytes, &error), "a pipe");
    assert_refused(file_read(&bench->pool, "/dev/zero", where, &bytes, &error), "a device");
    assert_refused(file_read(&bench->pool, bench->folder, where, &bytes, &error), "a directory");
}

static Status decode(Pool *pool, const char *data, size_t size, Bytes *bytes, Error *error)
{
    *bytes = (Bytes){NEW(pool, char, size + 1), size};
    memcpy(bytes->data, data, size);
    return text_decode(pool, bytes, "text", error);
}

#define DECODE(literal) decode(&pool, literal, sizeof(literal) - 1, &bytes, &error)

static void decodes_bytewise_text(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    Bytes bytes;
    assert_ok(DECODE("\xef\xbb\xbfk: µ\r\nl\rm\n\r\n\x1a"));
    assert_string_equal(bytes.data, "k: µ\nl\nm\n\n");
    assert_int_equal(bytes.size, strlen(bytes.data));
    assert_ok(DECODE("a comment that is long enough for whole words: \xb5m \x80 é \xed\xa0\x80"));
    assert_string_equal(bytes.data,
                        "a comment that is long enough for whole words: µm € é í\u00a0€");
    assert_refused(DECODE("some text\0and more"), "binary");
    assert_refused(DECODE("\xff\xfek\0l"), "UTF-16");
}

static void decodes_wide_text(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    static const uint32_t units[2][10] = {
        {0xfeff, 0xb5, 'k', ':', ' ', '1', '\r', '\n', 0xd835, 0xdf07},
        {0xfeff, 0xb5, 'k', ':', ' ', '1', '\r', '\n', 0x1d707, '\0'}};
    for (int form = 0; form < 8; form++) {
        const int width = form & 1 ? 4 : 2;
        char data[40];
        size_t size = 0;
        for (int i = form & 2 ? 1 : 0; i < 10; i++) /* with the mark, or without */
            for (int b = 0; b < width; b++)
                data[size++] = (char)(units[form & 1][i] >> 8 * (form & 4 ? width - 1 - b : b));
        Bytes bytes;
        assert_ok(decode(&pool, data, size, &bytes, &error));
        assert_string_equal(bytes.data, "µk: 1\n\U0001d707");
    }
}

static void finds_paths_beside_a_file(void **state)
{
    (void)state;
    SCRATCH(pool);
    assert_string_equal(path_beside(&pool, "a/b/case.yaml", "../k.npy"), "a/b/../k.npy");
    assert_string_equal(path_beside(&pool, "case.yaml", "k.npy"), "k.npy");
    assert_string_equal(path_beside(&pool, "a/case.yaml", "/data/k.npy"), "/data/k.npy");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(unpacks_all_members),        BENCH_TEST(limits_the_size),
        BENCH_TEST(refuses_what_is_not_a_file), cmocka_unit_test(decodes_bytewise_text),
        cmocka_unit_test(decodes_wide_text),    cmocka_unit_test(finds_paths_beside_a_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
