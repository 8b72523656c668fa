#include "base/number.h"

#include "base/character.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXACT_POWER = 22,      /* the largest power of ten that a double holds exactly */
    INTEGER_DIGITS = 19,   /* so many digits always fit 64 bits */
    DECIDING_DIGITS = 768, /* no tie between two doubles has more */
};

static const double POWERS[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                               1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static const char *read_digits(const char *text, const char *end, uint64_t *integer)
{
    uint64_t sum = *integer;
    for (; text < end && char_is_digit(*text); text++)
        sum = 10 * sum + (uint64_t)(*text - '0');
    *integer = sum;
    return text;
}

/* Returns `text` itself unless a whole exponent stands there. */
static const char *read_exponent(const char *text, const char *end, int64_t *exponent)
{
    *exponent = 0;
    if (text == end || (*text != 'e' && *text != 'E' && *text != 'd' && *text != 'D'))
        return text;
    const char *at = text + 1;
    const bool negative = at < end && *at == '-';
    if (at < end && (*at == '-' || *at == '+'))
        at++;
    if (at == end || !char_is_digit(*at))
        return text;
    for (; at < end && char_is_digit(*at); at++)
        if (*exponent < INT64_MAX / 100)
            *exponent = 10 * *exponent + (*at - '0');
    if (negative)
        *exponent = -*exponent;
    return at;
}

/* The digits up to `end`, read as one integer, times 10^exponent. Written without a decimal point,
 * the number means the same to strtod in every locale. */
static double round_long_number(const char *digit, const char *end, int64_t exponent)
{
    char plain[DECIDING_DIGITS + NUMBER_SIZE];
    int used = 0;
    bool dropped = false;
    for (; digit < end; digit++) {
        if (!char_is_digit(*digit) || (used == 0 && *digit == '0'))
            continue;
        if (used < DECIDING_DIGITS) {
            plain[used++] = *digit;
        } else {
            dropped = dropped || *digit != '0';
            exponent++;
        }
    }
    plain[used++] = dropped ? '1' : '0';
    exponent--;

    plain[used++] = 'e';
    plain[used++] = exponent < 0 ? '-' : '+';
    const int size = llabs(exponent) > 9999 ? 9999 : (int)llabs(exponent);
    for (int unit = 1000; unit > 0; unit /= 10)
        plain[used++] = (char)('0' + size / unit % 10);
    plain[used] = '\0';
    return strtod(plain, NULL);
}

const char *number_parse(const char *text, const char *end, double *value)
{
    const bool negative = text < end && *text == '-';
    if (text < end && (*text == '-' || *text == '+'))
        text++;

    uint64_t integer = 0;
    const char *last = read_digits(text, end, &integer);
    int64_t digits = last - text, decimals = 0;
    if (last < end && *last == '.') {
        const char *fraction = last + 1;
        last = read_digits(fraction, end, &integer);
        decimals = last - fraction;
        digits += decimals;
    }
    if (digits == 0)
        return NULL;
    int64_t exponent;
    const char *after = read_exponent(last, end, &exponent);
    exponent -= decimals;

    /* With two exact operands, one operation rounds correctly (Clinger). */
    double size;
    if (FLT_EVAL_METHOD == 0 && digits <= INTEGER_DIGITS && integer >> DBL_MANT_DIG == 0 &&
        llabs(exponent) <= EXACT_POWER)
        size =
            exponent < 0 ? (double)integer / POWERS[-exponent] : (double)integer * POWERS[exponent];
    else
        size = round_long_number(text, last, exponent);
    *value = negative ? -size : size;
    return after;
}

enum { DIGITS = DBL_DECIMAL_DIG };
static const double DOUBT = 1e-6;
static const int64_t LEAST = 10000000000000000; /* with DIGITS digits */

/* high + low */
typedef struct {
    double high, low;
} Wide;

static Wide times_power_of_ten(Wide x, int exponent)
{
    for (int left = abs(exponent); left > 0; left -= EXACT_POWER) {
        const double power = POWERS[left < EXACT_POWER ? left : EXACT_POWER];
        const double high = exponent > 0 ? x.high * power : x.high / power;
        x.low = exponent > 0 ? fma(x.high, power, -high) + x.low * power
                             : (fma(-high, power, x.high) + x.low) / power;
        x.high = high;
    }
    return x;
}

/* Rounds `size` to the first of 15, 16 and 17 digits that stays closer to it than to the doubles
 * beside it: digits × 10^(exponent − 16). False in doubt.
 *
 * The number is scaled to 17 digits before the point, in twice the precision of a double. That
 * leaves it off by less than 1e-12 of the last digit, so all but near ties are decided right. */
static bool round_shortest(double size, int64_t *digits, int *exponent)
{
    int binary;
    const double mantissa = frexp(size, &binary);
    *exponent = (int)floor((binary - 1) * M_LN2 / M_LN10);
    Wide scaled = times_power_of_ten((Wide){size, 0}, DIGITS - 1 - *exponent);
    if (scaled.high >= 10 * (double)LEAST) {
        scaled = times_power_of_ten(scaled, -1);
        ++*exponent;
    }
    const int64_t whole = (int64_t)scaled.high + (int64_t)floor(scaled.low);
    const double half_gap = scaled.high / mantissa * 0x1p-54;
    for (int unit = 100; unit >= 1; unit /= 10) {
        const double rest = (double)(whole % unit) + (scaled.low - floor(scaled.low));
        const bool up = 2 * rest > unit;
        const double miss = up ? unit - rest : rest;
        const double reach = !up && mantissa == 0.5 ? half_gap / 2 : half_gap;
        if (miss > reach + DOUBT)
            continue;
        *digits = whole - whole % unit + (up ? unit : 0);
        return miss < fmin(reach, unit / 2.0) - DOUBT && whole >= LEAST && *digits < 10 * LEAST;
    }
    return false;
}

/* Writes the digits with a point after the first `before` of them, and no zeros at their end. */
static char *write_digits(char *at, int64_t digits, int before)
{
    char all[DIGITS];
    for (int i = DIGITS - 1; i >= 0; i--, digits /= 10)
        all[i] = (char)('0' + digits % 10);
    int count = DIGITS;
    while (count > before && count > 1 && all[count - 1] == '0')
        count--;
    for (int i = before > 0 ? 0 : before - 1; i < count; i++) {
        if (i == before)
            *at++ = '.';
        *at++ = (char)(i < 0 ? '0' : all[i]);
    }
    return at;
}

/* Writes ±digits × 10^(exponent − 16). */
static char *write_number(bool negative, int64_t digits, int exponent, char text[NUMBER_SIZE])
{
    const bool scientific = exponent < -4 || exponent > DBL_DIG;
    text[0] = '-';
    char *at = write_digits(negative ? text + 1 : text, digits, scientific ? 1 : exponent + 1);
    if (scientific) {
        const int size = abs(exponent);
        *at++ = 'e';
        *at++ = exponent < 0 ? '-' : '+';
        if (size >= 100)
            *at++ = (char)('0' + size / 100);
        *at++ = (char)('0' + size / 10 % 10);
        *at++ = (char)('0' + size % 10);
    }
    *at = '\0';
    return text;
}

/* Has the C library round `size` to `count` digits, and pads them with zeros to DIGITS. */
static void round_to_digits(double size, int count, int64_t *digits, int *exponent)
{
    char printed[2 * NUMBER_SIZE];
    (void)snprintf(printed, sizeof printed, "%.*e", count - 1, size);
    const char *mark = strrchr(printed, 'e');
    *exponent = (int)strtol(mark + 1, NULL, 10);
    *digits = 0;
    for (const char *at = printed; at < mark; at++)
        if (char_is_digit(*at))
            *digits = 10 * *digits + (*at - '0');
    for (int i = count; i < DIGITS; i++)
        *digits *= 10;
}

char *number_format_by_trial(double value, char text[NUMBER_SIZE])
{
    if (!isfinite(value)) {
        (void)snprintf(text, NUMBER_SIZE, "%s", isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
        return text;
    }
    /* A normal double that needs under DBL_DIG digits shows that by trailing zeros. */
    for (int count = isnormal(value) ? DBL_DIG : 1;; count++) {
        int64_t digits;
        int exponent;
        round_to_digits(fabs(value), count, &digits, &exponent);
        write_number(signbit(value), digits, exponent, text);
        double again = 0;
        if (count == DIGITS || (number_parse(text, text + strlen(text), &again) && again == value))
            return text;
    }
}

char *number_format(double value, char text[NUMBER_SIZE])
{
    int64_t digits = 0;
    int exponent = 0;
    const double size = fabs(value);
    if (value != 0 && !(size > 1e-99 && size < 1e99 && round_shortest(size, &digits, &exponent)))
        return number_format_by_trial(value, text);
    return write_number(signbit(value), digits, exponent, text);
}
