/* From the encodings and line ends that editors write to plain UTF-8. */
#include "base/character.h"
#include "base/file.h"

#include <string.h>

enum { CTRL_Z = 0x1a, REPLACEMENT = 0xfffd, LAST_CODE = 0x10ffff };

typedef struct {
    size_t width; /* of a code unit: 1, 2 or 4 bytes */
    bool big_endian;
} Encoding;

static uint32_t read_unit(const char *at, Encoding encoding)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | (unsigned char)at[encoding.big_endian ? i : encoding.width - 1 - i];
    return unit;
}

/* Without a mark, a wide encoding shows in that most of the first units are ASCII. */
static Encoding detect_encoding(Bytes bytes)
{
    static const Encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t w = 0; w < sizeof wide / sizeof *wide; w++) {
        size_t units = 0, ascii = 0;
        for (; units < 256 && (units + 1) * wide[w].width <= bytes.size; units++) {
            const uint32_t unit = read_unit(bytes.data + units * wide[w].width, wide[w]);
            if (units == 0 && unit == 0xfeff)
                return wide[w];
            ascii += unit >= '\t' && unit < 0x7f;
        }
        if (2 * ascii > units)
            return wide[w];
    }
    return (Encoding){1, false};
}

static bool is_surrogate(uint32_t code)
{
    return code >= 0xd800 && code <= 0xdfff;
}

/* The length of the valid UTF-8 sequence beyond ASCII at `at`, or 0. The final NUL ends any. */
static size_t read_utf8(const char *at, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char lead = (unsigned char)at[0];
    if (lead < 0xc0 || lead >= 0xf8)
        return 0;
    const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    *code = lead & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if (!char_continues(at[i]))
            return 0;
        *code = *code << 6 | ((unsigned char)at[i] & 0x3f);
    }
    return *code >= least[length] && *code <= LAST_CODE && !is_surrogate(*code) ? length : 0;
}

static size_t write_utf8(uint32_t code, char *at)
{
    static const unsigned char lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        at[i] = (char)(0x80 | (code & 0x3f));
    at[0] = (char)(lead[length] | code);
    return length;
}

static uint32_t from_windows_1252(uint32_t byte)
{
    static const uint16_t beyond_latin1[32] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? beyond_latin1[byte - 0x80] : byte;
}

/* Reads one character, and returns the bytes that it took. */
static size_t read_character(const char *at, size_t left, Encoding encoding, uint32_t *code)
{
    if (encoding.width == 1) {
        const size_t length = read_utf8(at, code);
        if (length == 0)
            *code = from_windows_1252((unsigned char)*at);
        return length > 0 ? length : 1;
    }
    *code = read_unit(at, encoding);
    if (encoding.width == 2 && left >= 4 && *code >> 10 == 0xd800 >> 10) {
        const uint32_t low = read_unit(at + 2, encoding);
        if (low >> 10 == 0xdc00 >> 10) {
            *code = 0x10000 + ((*code & 0x3ff) << 10 | (low & 0x3ff));
            return 4;
        }
    }
    if (is_surrogate(*code) || *code > LAST_CODE)
        *code = REPLACEMENT;
    return encoding.width;
}

/* Writes the UTF-8 to `out` unless that is NULL, and returns its size. */
static size_t transcode(Bytes bytes, Encoding encoding, char *out)
{
    size_t size = 0;
    for (size_t at = 0; at < bytes.size;) {
        uint32_t code;
        char discarded[4];
        at += read_character(bytes.data + at, bytes.size - at, encoding, &code);
        size += write_utf8(code, out ? out + size : discarded);
    }
    return size;
}

static bool is_utf8(Bytes bytes)
{
    for (size_t at = 0; at < bytes.size;) {
        uint64_t words[4];
        if (bytes.size - at >= sizeof words) {
            memcpy(words, bytes.data + at, sizeof words);
            if (((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U) == 0) {
                at += sizeof words;
                continue;
            }
        }
        uint32_t code;
        const size_t length =
            (unsigned char)bytes.data[at] < 0x80 ? 1 : read_utf8(bytes.data + at, &code);
        if (length == 0)
            return false;
        at += length;
    }
    return true;
}

/* Drops marks at the start and padding at the end, and makes every line end "\n". */
static void tidy(Bytes *bytes)
{
    const char *from = bytes->data, *end = from + bytes->size;
    while (end - from >= 3 && memcmp(from, "\xef\xbb\xbf", 3) == 0)
        from += 3;
    while (end > from && (end[-1] == CTRL_Z || end[-1] == '\0'))
        end--;
    char *to = bytes->data;
    while (from < end) {
        const char *stop = memchr(from, '\r', (size_t)(end - from));
        const size_t length = (size_t)((stop ? stop : end) - from);
        if (to != from)
            memmove(to, from, length);
        to += length;
        from += length;
        if (stop) {
            from += end - from > 1 && from[1] == '\n' ? 2 : 1;
            *to++ = '\n';
        }
    }
    *to = '\0';
    bytes->size = (size_t)(to - bytes->data);
}

Status text_decode(Pool *pool, Bytes *bytes, const char *path, Error *error)
{
    const Encoding encoding = detect_encoding(*bytes);
    if (bytes->size % encoding.width == 1 && bytes->data[bytes->size - 1] == CTRL_Z)
        bytes->size--;
    if (bytes->size % encoding.width != 0)
        return FAIL_INPUT(error, (Location){.file = path},
                          "this UTF-%d text ends within a character; save it again, as UTF-8",
                          8 * (int)encoding.width);
    if (encoding.width > 1 || !is_utf8(*bytes)) {
        char *text = NEW(pool, char, transcode(*bytes, encoding, NULL) + 1);
        TRY(pool_status(pool, error));
        *bytes = (Bytes){text, transcode(*bytes, encoding, text)};
    }
    tidy(bytes);
    if (strlen(bytes->data) < bytes->size)
        return FAIL_INPUT(error, (Location){.file = path},
                          "this is a binary file (it holds a NUL byte), where text is expected");
    return STATUS_OK;
}
