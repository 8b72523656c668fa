/* Classes of the bytes of UTF-8 text. Unlike those of ctype.h, they ignore the locale. */
#ifndef FMSOLVE_BASE_CHARACTER_H
#define FMSOLVE_BASE_CHARACTER_H

#include <stdbool.h>

static inline bool char_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool char_is_letter(char c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

/* Whether a byte belongs to the same character as the one before it. */
static inline bool char_continues(char c)
{
    return ((unsigned char)c & 0xc0) == 0x80;
}

#endif
