/* NumPy's .npy: a magic string, a version, a header that is a Python dictionary, and the items. */
#include "field/array.h"

#include <string.h>

static const char magic[] = "\x93NUMPY";
enum { MAGIC_SIZE = sizeof magic - 1 };

typedef struct {
    char kind; /* f, i, u or b */
    int width; /* in bytes */
    bool big_endian, fortran_order;
    int rank;
    int64_t shape[4]; /* x first: the reverse of NumPy's */
    size_t offset;    /* of the items */
} Header;

bool npy_recognise(Word content)
{
    return content.end - content.start >= MAGIC_SIZE &&
           memcmp(content.start, magic, MAGIC_SIZE) == 0;
}

static bool machine_is_big_endian(void)
{
    const uint16_t one = 1;
    return *(const unsigned char *)&one == 0;
}

static uint64_t read_bits(const char *at, int width, bool big_endian)
{
    uint64_t bits = 0;
    for (int i = 0; i < width; i++)
        bits = bits << 8 | (unsigned char)at[big_endian ? i : width - 1 - i];
    return bits;
}

static bool is_quote(char c)
{
    return c == '\'' || c == '"';
}

/* The dictionary's text from the value of `key` on; empty if there is no such key. */
static Word find_entry(Word dictionary, const char *key)
{
    const ptrdiff_t length = (ptrdiff_t)strlen(key);
    for (const char *at = dictionary.start; dictionary.end - at > length + 2; at++) {
        if (!is_quote(*at) || at[length + 1] != *at || memcmp(at + 1, key, (size_t)length) != 0)
            continue;
        const Word rest = word_trim((Word){at + length + 2, dictionary.end});
        if (!word_is_empty(rest) && *rest.start == ':')
            return word_trim((Word){rest.start + 1, rest.end});
        break;
    }
    return (Word){dictionary.end, dictionary.end};
}

/* What lies between the first character of `entry` and the next `close`. */
static bool enclosed(Word entry, char close, Word *inside)
{
    *inside = (Word){entry.start + 1, word_find((Word){entry.start + 1, entry.end}, close)};
    return inside->end != NULL;
}

static bool parse_type(Word type, Header *header)
{
    header->big_endian = machine_is_big_endian();
    if (!word_is_empty(type) && word_find(word_of("<>|="), *type.start)) {
        if (*type.start == '<' || *type.start == '>')
            header->big_endian = *type.start == '>';
        type.start++;
    }
    /* Capitals mean other things: U is text. */
    if (!word_is_among(type, "f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8 b1") || *type.start < 'a')
        return false;
    header->kind = type.start[0];
    header->width = type.start[1] - '0';
    return true;
}

static bool parse_shape(Word tuple, Header *header)
{
    while (!word_is_empty(word_trim(tuple))) {
        const char *comma = word_find(tuple, ',');
        Word item = word_trim((Word){tuple.start, comma ? comma : tuple.end});
        tuple.start = comma ? comma + 1 : tuple.end;
        if (!word_is_empty(item) && item.end[-1] == 'L') /* Python 2 */
            item.end--;
        long long size;
        if (!word_count(item, &size) || header->rank == 4)
            return false;
        memmove(header->shape + 1, header->shape, 3 * sizeof *header->shape);
        header->shape[0] = size;
        header->rank++;
    }
    return true;
}

static Status parse_header(const FieldFile *file, Bytes bytes, Header *header, Error *error)
{
    const int version = bytes.size > MAGIC_SIZE ? (unsigned char)bytes.data[MAGIC_SIZE] : 1;
    if (version < 1 || version > 3)
        return FAIL_INPUT(error, file->where,
                          "'%s' has version %d of the .npy format; versions 1 to 3 are read",
                          file->path, version);
    const int field = version == 1 ? 2 : 4;
    const size_t start = MAGIC_SIZE + 2 + (size_t)field;
    const size_t length = bytes.size < start ? 0 : read_bits(bytes.data + start - field, field, 0);
    if (bytes.size < start || length > bytes.size - start)
        return FAIL_INPUT(error, file->where, "'%s' is cut off within its .npy header", file->path);
    *header = (Header){.offset = start + length};

    const Word dictionary = {bytes.data + start, bytes.data + header->offset};
    const Word type = find_entry(dictionary, "descr"), shape = find_entry(dictionary, "shape");
    const Word order = find_entry(dictionary, "fortran_order");
    Word inside;
    if (word_is_empty(type) || word_is_empty(order) || !word_find(word_of("TF"), *order.start) ||
        word_is_empty(shape) || *shape.start != '(' || !enclosed(shape, ')', &inside))
        return FAIL_INPUT(
            error, file->where,
            "the .npy header of '%s' is damaged: it needs descr, fortran_order and shape",
            file->path);
    header->fortran_order = *order.start == 'T';
    if (!parse_shape(inside, header))
        return FAIL_INPUT(error, file->where,
                          "the shape of '%s' is not [z, y, x], [y, x] or flat, with at most one "
                          "axis of components in front",
                          file->path);
    if (!is_quote(*type.start) || !enclosed(type, *type.start, &inside) ||
        !parse_type(inside, header))
        return FAIL_INPUT(error, file->where,
                          "'%s' does not hold floats of up to 64 bits, integers or booleans; "
                          "convert it with astype(float)",
                          file->path);
    return STATUS_OK;
}

static double from_half(uint64_t bits)
{
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023);
    double size = fraction == 0 ? INFINITY : NAN;
    if (exponent < 31)
        size = exponent == 0 ? ldexp(fraction, -24) : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

static double read_item(const Header *header, const char *at)
{
    union {
        uint64_t bits;
        double value;
    } wide;
    union {
        uint32_t bits;
        float value;
    } single;
    if (header->kind == 'f' && header->width == 4) { /* a constant width makes it one load */
        single.bits = (uint32_t)read_bits(at, 4, header->big_endian);
        return single.value;
    }
    wide.bits = read_bits(at, header->width, header->big_endian);
    if (header->kind == 'f')
        return header->width == 8 ? wide.value : from_half(wide.bits);
    const uint64_t sign = (uint64_t)1 << (8 * header->width - 1);
    if (header->kind == 'i' && wide.bits & sign)
        return -(double)((~wide.bits & (sign - 1)) + 1);
    return header->kind == 'b' ? wide.bits != 0 : (double)wide.bits;
}

static void convert(const Header *header, const char *items, double *values)
{
    int64_t size[4] = {1, 1, 1, 1}, stride[4] = {0}, step = header->width;
    for (int i = 0; i < header->rank; i++) {
        const int axis = header->fortran_order ? header->rank - 1 - i : i;
        size[axis] = header->shape[axis];
        stride[axis] = step;
        step *= size[axis];
    }
    for (int64_t row = 0; row < size[1] * size[2] * size[3]; row++) {
        const int64_t j = row % size[1], k = row / size[1] % size[2], c = row / size[1] / size[2];
        const char *first = items + j * stride[1] + k * stride[2] + c * stride[3];
        for (int64_t i = 0; i < size[0]; i++)
            *values++ = read_item(header, first + i * stride[0]);
    }
}

Status npy_read(Pool *pool, const ArrayRequest *request, Bytes bytes, Array *array, Error *error)
{
    const FieldFile *file = request->file;
    if (file->keyword_count > 0)
        return FAIL_INPUT(error, file->where,
                          "'%s' is a .npy file, which has no array named '%s'; leave `keyword` out",
                          file->path, file->keywords[0]);
    Header header;
    TRY(parse_header(file, bytes, &header, error));
    double count = 1;
    for (int a = 0; a < header.rank; a++)
        count *= (double)header.shape[a];
    const size_t present = (bytes.size - header.offset) / (size_t)header.width;
    if (count != (double)present)
        return FAIL_INPUT(error, file->where,
                          "'%s' has %zu values where its header promises %.0f; it is cut off, or "
                          "holds more than one array",
                          file->path, present, count);
    if (present == 0)
        return STATUS_OK;

    array->kind = header.rank > 1 ? SHAPE_STATED : SHAPE_FLAT;
    array->rank = header.rank;
    memcpy(array->shape, header.shape, sizeof array->shape);
    char *items = bytes.data + header.offset;
    if (header.kind == 'f' && header.width == 8 && header.big_endian == machine_is_big_endian() &&
        !header.fortran_order && (uintptr_t)items % sizeof(double) == 0) {
        array->storage = bytes.data;
        array->values = (void *)items;
        array->count = (int64_t)present;
        return STATUS_OK;
    }
    TRY(array_allocate(pool, request, (int64_t)present, array, error));
    convert(&header, items, array->values);
    return STATUS_OK;
}
