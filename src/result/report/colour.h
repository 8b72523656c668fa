/* Colour maps whose lightness changes evenly with the value, so that they also read in grey. */
#ifndef FMSOLVE_RESULT_REPORT_COLOUR_H
#define FMSOLVE_RESULT_REPORT_COLOUR_H

#include <stdint.h>

typedef enum { COLOURS_SEA, COLOURS_EMBER, COLOURS_EARTH, COLOURS_SIGNED } ColourMap;

/* A pixel is a shade: clear, a grey for "no such value here", or a step of the map. */
enum { SHADE_CLEAR, SHADE_NEUTRAL, SHADE_FIRST, SHADE_COUNT = 256 };

/* The sRGB colour of each shade. */
void colour_palette(ColourMap map, uint8_t palette[SHADE_COUNT][3]);

/* The shade at a fraction of the map; past an end, that end's. */
static inline uint8_t colour_shade(double fraction)
{
    fraction = fraction > 0 ? fraction : 0;
    fraction = fraction < 1 ? fraction : 1;
    return (uint8_t)(SHADE_FIRST + 0.5 + fraction * (SHADE_COUNT - 1 - SHADE_FIRST));
}

#endif
