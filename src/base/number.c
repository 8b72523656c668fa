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
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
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
            exponent < 0 ? (double)integer / powers[-exponent] : (double)integer * powers[exponent];
    else
        size = round_long_number(text, last, exponent);
    *value = negative ? -size : size;
    return after;
}

/* digits[0].digits[1]… × 10^exponent */
typedef struct {
    char digits[DBL_DECIMAL_DIG];
    int count, exponent;
} Decimal;

static Decimal round_to_digits(double size, int count)
{
    char printed[2 * NUMBER_SIZE];
    (void)snprintf(printed, sizeof printed, "%.*e", count - 1, size);
    Decimal decimal = {0};
    const char *at = printed;
    for (; decimal.count < count; at++)
        if (char_is_digit(*at))
            decimal.digits[decimal.count++] = *at;
    decimal.exponent = (int)strtol(strrchr(printed, 'e') + 1, NULL, 10);
    while (decimal.count > 1 && decimal.digits[decimal.count - 1] == '0')
        decimal.count--;
    return decimal;
}

static void write_decimal(const Decimal *decimal, char *text, size_t room)
{
    const bool scientific = decimal->exponent < -4 || decimal->exponent > DBL_DIG;
    const int units = scientific ? 0 : decimal->exponent; /* the digit before the point */
    size_t used = 0;
    for (int i = units < 0 ? units : 0; i < decimal->count || i <= units; i++) {
        if (i == units + 1)
            text[used++] = '.';
        text[used++] = (char)(i >= 0 && i < decimal->count ? decimal->digits[i] : '0');
    }
    text[used] = '\0';
    if (scientific)
        (void)snprintf(text + used, room - used, "e%+03d", decimal->exponent);
}

char *number_format(double value, char text[NUMBER_SIZE])
{
    if (!isfinite(value)) {
        (void)snprintf(text, NUMBER_SIZE, "%s", isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
        return text;
    }
    text[0] = '-';
    char *unsigned_text = signbit(value) ? text + 1 : text;
    /* A normal double that needs under DBL_DIG digits shows that by trailing zeros. */
    for (int count = isnormal(value) ? DBL_DIG : 1;; count++) {
        const Decimal decimal = round_to_digits(fabs(value), count);
        write_decimal(&decimal, unsigned_text, NUMBER_SIZE - 1);
        double again = 0;
        if (count == DBL_DECIMAL_DIG ||
            (number_parse(text, text + strlen(text), &again) && again == value))
            return text;
    }
}
