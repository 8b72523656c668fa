/* A number is scaled to 17 digits before the point, in twice the precision of a double. That
 * leaves it off by less than 1e-12 of the last digit, so all but near ties are decided right. */
#include "result/decimal.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

enum { DIGITS = 17, EXACT_POWER = 22 };
static const double DOUBT = 1e-6;
static const int64_t LEAST = 10000000000000000; /* with DIGITS digits */

/* high + low */
typedef struct {
    double high, low;
} Wide;

static Wide times_power_of_ten(Wide x, int exponent)
{
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    for (int left = abs(exponent); left > 0; left -= EXACT_POWER) {
        const double power = powers[left < EXACT_POWER ? left : EXACT_POWER];
        const double high = exponent > 0 ? x.high * power : x.high / power;
        x.low = exponent > 0 ? fma(x.high, power, -high) + x.low * power
                             : (fma(-high, power, x.high) + x.low) / power;
        x.high = high;
    }
    return x;
}

/* Rounds `size` to the first of 15, 16 and 17 digits that stays closer to it than to the doubles
 * beside it: digits × 10^(exponent − 16). False in doubt. */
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

char *decimal_format(double value, char text[NUMBER_SIZE])
{
    int64_t digits = 0;
    int exponent = 0;
    const double size = fabs(value);
    if (value != 0 && !(size > 1e-99 && size < 1e99 && round_shortest(size, &digits, &exponent)))
        return number_format(value, text);
    const bool scientific = exponent < -4 || exponent >= DIGITS - 1;
    text[0] = '-';
    char *at =
        write_digits(signbit(value) ? text + 1 : text, digits, scientific ? 1 : exponent + 1);
    if (scientific) {
        *at++ = 'e';
        *at++ = exponent < 0 ? '-' : '+';
        *at++ = (char)('0' + abs(exponent) / 10);
        *at++ = (char)('0' + abs(exponent) % 10);
    }
    *at = '\0';
    return text;
}
