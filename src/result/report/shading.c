#include "result/report/shading.h"

#include "result/report/colour.h"

/* Speeds are counted in bins of a quarter of a decade, down from the highest. Anything slower than
 * the last bin is as good as stagnant. */
enum { BINS_PER_DECADE = 4, SPEED_BINS = 8 * BINS_PER_DECADE, STRIDE = 7 };

/* The relative variation that is only noise: rounding, or for the speed what an iteration leaves.
 */
static const double NOISE[SHOWN_COUNT] = {1e-13, 1e-6, 1e-12};

/* How many decades below the highest speed it takes to cover a share of the moving fluid. */
static double decades_covering(const int64_t bins[SPEED_BINS], double share)
{
    int64_t total = 0, sum = 0;
    for (int k = 0; k < SPEED_BINS; k++)
        total += bins[k];
    int used = 0;
    while (used < SPEED_BINS && (double)sum < share * (double)total)
        sum += bins[used++];
    return (double)used / BINS_PER_DECADE;
}

/* Takes a log scale if a linear one would leave much of the map dark. It then stops short of the
 * slowest corners, which would use up the colours. */
static void fit_speeds(const Slice *slices, int count, Shading *shading)
{
    int64_t bins[SPEED_BINS] = {0};
    for (const Slice *slice = slices; slice < slices + count; slice++)
        for (int64_t i = 0; i < view_pixels(&slice->view); i += STRIDE) {
            const double speed = slice->samples[i].value[SHOWN_SPEED];
            const double bin =
                speed > 0 ? BINS_PER_DECADE * log10(shading->most / speed) : INFINITY;
            if (bin >= 0 && bin < SPEED_BINS)
                bins[(int)bin]++;
        }
    if (decades_covering(bins, 0.7) <= 1)
        return;
    const double high = log10(shading->most);
    shading->scale = (Axis){
        AXIS_LOG, fmax(high - decades_covering(bins, 0.98), log10(shading->least)), high, ""};
}

Shading shading_choose(const Slice *slices, int count, Shown shown)
{
    double least = INFINITY, most = -INFINITY;
    for (const Slice *slice = slices; slice < slices + count; slice++)
        for (int64_t i = 0; i < view_pixels(&slice->view); i++) {
            const double value = slice->samples[i].value[shown];
            if (slice->piece[i] >= 0 && isfinite(value)) {
                least = value < least ? value : least;
                most = value > most ? value : most;
            }
        }
    Shading shading = {shown, least, most, {AXIS_LINEAR, least, most, ""}};
    if (!(most - least > NOISE[shown] * fabs(most)))
        shading.scale.low = most;
    else if (shown == SHOWN_PERMEABILITY && least > 0)
        shading.scale = (Axis){AXIS_LOG, log10(least), log10(most), ""};
    else if (shown == SHOWN_SPEED)
        fit_speeds(slices, count, &shading);
    return shading;
}

/* A uniform field takes a pale colour, on which the lines over it show well. */
static uint8_t shade_of(const Axis *scale, double value)
{
    if (isnan(value))
        return SHADE_NEUTRAL;
    return colour_shade(scale->high > scale->low ? axis_fraction(scale, value) : 0.85);
}

uint8_t *shading_apply(Pool *pool, const Shading *shading, const Slice *slice)
{
    const int64_t count = view_pixels(&slice->view);
    uint8_t *shades = NEW(pool, uint8_t, count), shade = SHADE_NEUTRAL;
    double last = NAN;
    for (int64_t i = 0; i < count && shades; i++) {
        const double value = slice->samples[i].value[shading->shown];
        if (value != last)
            shade = shade_of(&shading->scale, value);
        last = value;
        shades[i] = slice->piece[i] < 0 ? SHADE_CLEAR : shade;
    }
    return shades;
}
