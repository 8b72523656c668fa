#include "result/report/axis.h"

#include "result/report/markup.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SLACK 1e-6 /* of an axis or a step, so that rounding drops no tick at an end */
#define POWER "10<tspan class=\"power\" dy=\"-5\">%s%d</tspan>"
#define MINUS(value) ((value) < 0 ? "−" : "")

Axis axis_around(AxisKind kind, double least, double most, const char *title)
{
    if (kind == AXIS_LOG) {
        least = log10(least);
        most = log10(most);
    }
    if (!(isfinite(least) && isfinite(most)))
        least = most = 0;
    const double size = kind == AXIS_LOG ? 1 : fmax(fabs(least), fabs(most));
    double margin = 0.06 * (most - least);
    if (most - least <= 1e-6 * size) /* an iteration leaves so much noise on a constant */
        margin = size > 0 ? size / 2 : 1;
    return (Axis){kind, least - margin, most + margin, title};
}

double axis_round_step(double least)
{
    const double power = pow(10, floor(log10(least))), lead = least / power * (1 - SLACK);
    if (lead <= 2)
        return lead <= 1 ? power : 2 * power;
    return lead <= 5 ? 5 * power : 10 * power;
}

PRINTF_LIKE(3, 4) static void add_tick(Ticks *ticks, double fraction, const char *format, ...)
{
    if (ticks->count == MAX_TICKS || !(fraction >= -SLACK && fraction <= 1 + SLACK))
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(ticks->label[ticks->count], LABEL_SIZE, format, arguments);
    va_end(arguments);
    ticks->fraction[ticks->count++] = fraction;
}

/* Labels stay short: what they would all share, an offset or a power of ten, goes to the note. */
static void even_ticks(const Axis *axis, double low, double high, int parts, Ticks *ticks)
{
    const double span = high - low, unit = pow(10, ceil(log10(span)));
    const double offset = fabs(low) > 300 * span ? unit * floor(low / unit + SLACK) : 0;
    low -= offset;
    high -= offset;
    double step = axis_round_step(span / parts);
    if (floor(high / step + SLACK) - ceil(low / step - SLACK) < 1)
        step = axis_round_step(step / 2.5);
    if (axis->kind == AXIS_COUNT)
        step = fmax(step, 1);
    const double size = fmax(fabs(low), fabs(high));
    const int power = size >= 1e5 || step < 1e-3 ? 3 * (int)floor(log10(size) / 3) : 0;
    for (int k = 0; k < MAX_TICKS; k++) {
        const double value = (ceil(low / step - SLACK) + k) * step;
        add_tick(ticks, axis_fraction(axis, offset + value), "%s%s", MINUS(value),
                 ROUNDED(fabs(value) / pow(10, power), 8));
    }
    int used = 0;
    if (power != 0)
        used = snprintf(ticks->note, LABEL_SIZE, "×" POWER, MINUS(power), abs(power));
    if (offset != 0)
        (void)snprintf(ticks->note + used, (size_t)(LABEL_SIZE - used),
                       "<tspan dy=\"%d\"> %s %s</tspan>", power ? 5 : 0, offset < 0 ? "−" : "+",
                       ROUNDED(fabs(offset), 15));
}

static void decade_ticks(const Axis *axis, int parts, Ticks *ticks)
{
    static const int leads[] = {1, 3};
    const double span = axis->high - axis->low;
    const int stride = (int)ceil(span / (parts + 1));
    const bool plain = axis->low > -3.5 && axis->high < 4.5;
    for (int power = (int)floor(axis->low); power <= (int)ceil(axis->high); power++)
        for (int k = 0; k < (span < 2.2 ? 2 : 1) && power % stride == 0; k++) {
            const double value = leads[k] * pow(10, power), at = axis_fraction(axis, value);
            if (plain)
                add_tick(ticks, at, "%s", ROUNDED(value, 1));
            else
                add_tick(ticks, at, "%s" POWER, k ? "3×" : "", MINUS(power), abs(power));
        }
}

void axis_ticks(const Axis *axis, int parts, Ticks *ticks)
{
    memset(ticks, 0, sizeof *ticks);
    const double span = axis->high - axis->low;
    if (!(span > 0 && isfinite(span)))
        return;
    if (axis->kind == AXIS_HALVINGS)
        for (int n = 0; n <= -axis->low && n < 31; n += (int)ceil(span / (parts + 2)))
            add_tick(ticks, axis_fraction(axis, -n), "%s%d", n ? "1/" : "", 1 << n);
    else if (axis->kind != AXIS_LOG)
        even_ticks(axis, axis->low, axis->high, parts, ticks);
    else if (span < 1.05)
        even_ticks(axis, pow(10, axis->low), pow(10, axis->high), parts - 1, ticks);
    else
        decade_ticks(axis, parts, ticks);
}
