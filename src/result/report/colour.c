/* Each map is a curve in Oklab, a colour space made so that equal steps look equal. */
#include "result/report/colour.h"

#include <math.h>
#include <string.h>

enum { KNOTS = 5, NEUTRAL_GREY = 205 };

/* Lightness, chroma, and hue in degrees, at even steps along the map. */
static const double CURVES[][KNOTS][3] = {
    [COLOURS_SEA] = {{0.29, 0.105, 282},
                     {0.44, 0.115, 252},
                     {0.59, 0.10, 208},
                     {0.74, 0.125, 162},
                     {0.89, 0.14, 102}},
    [COLOURS_EMBER] = {{0.19, 0.055, 275},
                       {0.375, 0.135, 305},
                       {0.56, 0.17, 360},
                       {0.745, 0.15, 412},
                       {0.93, 0.105, 458}},
    [COLOURS_EARTH] = {{0.28, 0.035, 20},
                       {0.44, 0.075, 42},
                       {0.60, 0.10, 62},
                       {0.76, 0.10, 80},
                       {0.92, 0.055, 95}},
    [COLOURS_SIGNED] =
        {{0.42, 0.13, 258}, {0.69, 0.10, 240}, {0.96, 0, 0}, {0.69, 0.125, 45}, {0.42, 0.145, 25}},
};

static uint8_t encode(double light)
{
    light = fmin(fmax(light, 0), 1);
    return (uint8_t)lround(
        255 * (light < 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055));
}

/* The matrices are those of Björn Ottosson's definition of Oklab. */
static void to_srgb(const double polar[3], uint8_t rgb[3])
{
    static const double to_cones[3][2] = {{0.3963377774, 0.2158037573},
                                          {-0.1055613458, -0.0638541728},
                                          {-0.0894841775, -1.2914855480}};
    static const double to_light[3][3] = {{4.0767416621, -3.3077115913, 0.2309699292},
                                          {-1.2684380046, 2.6097574011, -0.3413193965},
                                          {-0.0041960863, -0.7034186147, 1.7076147010}};
    const double a = polar[1] * cos(polar[2] * M_PI / 180),
                 b = polar[1] * sin(polar[2] * M_PI / 180);
    double cones[3];
    for (int i = 0; i < 3; i++)
        cones[i] = pow(polar[0] + to_cones[i][0] * a + to_cones[i][1] * b, 3);
    for (int i = 0; i < 3; i++)
        rgb[i] = encode(to_light[i][0] * cones[0] + to_light[i][1] * cones[1] +
                        to_light[i][2] * cones[2]);
}

void colour_palette(ColourMap map, uint8_t palette[SHADE_COUNT][3])
{
    memset(palette, NEUTRAL_GREY, SHADE_FIRST * sizeof *palette);
    for (int shade = SHADE_FIRST; shade < SHADE_COUNT; shade++) {
        const double place =
            (KNOTS - 1.0) * (shade - SHADE_FIRST) / (SHADE_COUNT - 1 - SHADE_FIRST);
        const int knot = (int)fmin(place, KNOTS - 2);
        const double *from = CURVES[map][knot], *to = CURVES[map][knot + 1];
        double polar[3];
        for (int i = 0; i < 3; i++)
            polar[i] = from[i] + (place - knot) * (to[i] - from[i]);
        if (from[1] == 0 || to[1] == 0) /* a grey has no hue to turn towards */
            polar[2] = from[1] == 0 ? to[2] : from[2];
        to_srgb(polar, palette[shade]);
    }
}
