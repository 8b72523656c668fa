#include "result/report/png.h"

#include <string.h>
#include <zlib.h>

enum { EFFORT = 4 }; /* higher levels take several times as long to save a few percent */

static void store_word(uint8_t *bytes, uint32_t word)
{
    for (int i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(word >> (24 - 8 * i));
}

static void add_chunk(Buffer *file, const char *type, const void *data, size_t length)
{
    uint8_t word[4];
    store_word(word, (uint32_t)length);
    buffer_add_bytes(file, word, 4);
    buffer_add(file, type);
    buffer_add_bytes(file, data, length);
    store_word(word, (uint32_t)crc32(crc32(0, (const Bytef *)type, 4), data, (uInt)length));
    buffer_add_bytes(file, word, 4);
}

/* Rows go from the top down, each after a zero that says that it is not filtered. */
static void add_pixels(Buffer *file, const Picture *picture)
{
    const size_t width = (size_t)picture->width, height = (size_t)picture->height;
    const size_t size = (width + 1) * height;
    uLongf length = compressBound(size);
    uint8_t *rows = NEW(file->pool, uint8_t, size), *packed = NEW(file->pool, uint8_t, length);
    if (!rows || !packed)
        return;
    for (size_t j = 0; j < height; j++)
        memcpy(rows + j * (width + 1) + 1, picture->shades + (height - 1 - j) * width, width);
    file->pool->failed |= compress2(packed, &length, rows, size, EFFORT) != Z_OK;
    add_chunk(file, "IDAT", packed, length);
}

static void add_base64(Buffer *page, const Buffer *file)
{
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = NEW(file->pool, char, (file->length + 2) / 3 * 4 + 1), *at = text;
    if (!text)
        return;
    for (int64_t i = 0; i < file->length; i += 3) {
        const int64_t left = file->length - i;
        uint32_t bits = 0;
        for (int k = 0; k < 3; k++)
            bits = bits << 8 | (k < left ? (uint8_t)file->data[i + k] : 0);
        for (int k = 0; k < 4; k++)
            *at++ = (char)(k <= left ? letters[bits >> (18 - 6 * k) & 63] : '=');
    }
    buffer_add(page, text);
}

void png_add_address(Buffer *page, const Picture *picture)
{
    SCRATCH(scratch);
    Buffer file = {.pool = &scratch};
    uint8_t header[13] = {[8] = 8, [9] = 3}; /* eight bits to a pixel, which index a palette */
    uint8_t palette[SHADE_COUNT][3];
    store_word(header, (uint32_t)picture->width);
    store_word(header + 4, (uint32_t)picture->height);
    colour_palette(picture->colours, palette);
    buffer_add(&file, "\x89PNG\r\n\x1a\n");
    add_chunk(&file, "IHDR", header, sizeof header);
    add_chunk(&file, "PLTE", palette, sizeof palette);
    add_chunk(&file, "tRNS", (uint8_t[]){[SHADE_CLEAR] = 0}, 1);
    add_pixels(&file, picture);
    add_chunk(&file, "IEND", "", 0);
    buffer_add(page, "data:image/png;base64,");
    add_base64(page, &file);
    page->pool->failed |= scratch.failed;
}
