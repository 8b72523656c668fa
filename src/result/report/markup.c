#include "result/report/markup.h"

#include "base/character.h"
#include "base/file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DASH "–"

void markup_text(Buffer *page, const char *text, int most)
{
    /* Warnings quote paths, which may be in any encoding. */
    SCRATCH(scratch);
    Bytes bytes = {pool_text(&scratch, text), strlen(text)};
    Error unused;
    if (!bytes.data || text_decode(&scratch, &bytes, "", &unused) != STATUS_OK) {
        page->pool->failed |= scratch.failed;
        return;
    }
    for (const unsigned char *at = (const unsigned char *)bytes.data; *at; at++) {
        const bool starts_character = !char_continues((char)*at);
        if (starts_character && most-- == 0) {
            buffer_add(page, "…");
            return;
        }
        if (strchr("&<>\"'", *at))
            buffer_format(page, "&#%d;", *at);
        else if (*at < ' ' || *at == 0x7f)
            buffer_add(page, " ");
        else
            buffer_add_bytes(page, at, 1);
    }
}

/* printf's %e, with a point in place of whatever the locale puts there. */
static char *exponential(double value, int digits, char text[NUMBER_SIZE])
{
    (void)snprintf(text, NUMBER_SIZE, "%.*e", digits - 1, value + 0.0);
    char *point = text + strspn(text, "-0123456789");
    if (digits > 1) {
        const char *rest = point + strcspn(point, "0123456789");
        *point = '.';
        memmove(point + 1, rest, strlen(rest) + 1);
    }
    return text;
}

const char *markup_round(double value, int digits, char text[NUMBER_SIZE])
{
    if (!isfinite(value))
        return DASH;
    exponential(value, digits, text);
    number_parse(text, text + strlen(text), &value);
    return number_format(value, text);
}

const char *markup_hundredths(double value, char text[NUMBER_SIZE])
{
    if (!(fabs(value) < 1e6))
        return DASH;
    const int hundredths = (int)lround(100 * value);
    (void)snprintf(text, NUMBER_SIZE, "%s%d.%02d", hundredths < 0 ? "-" : "", abs(hundredths) / 100,
                   abs(hundredths) % 100);
    return text;
}

const char *markup_scientific(double value, char text[NUMBER_SIZE])
{
    if (!isfinite(value))
        return DASH;
    return value == 0 ? "0" : exponential(value, 3, text);
}

void markup_count(Buffer *page, double count)
{
    char digits[NUMBER_SIZE];
    const int length = snprintf(digits, sizeof digits, "%lld", llround(count));
    for (int i = 0; i < length; i++)
        buffer_format(page, "%s%c", i > 0 && (length - i) % 3 == 0 ? "," : "", digits[i]);
}

int markup_digits(double value, double span)
{
    return span > 0 && fabs(value) > span ? (int)fmin(15, 4 + ceil(log10(fabs(value) / span))) : 4;
}
