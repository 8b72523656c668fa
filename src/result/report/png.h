/* Pictures as PNG files with a palette, inside the page. */
#ifndef FMSOLVE_RESULT_REPORT_PNG_H
#define FMSOLVE_RESULT_REPORT_PNG_H

#include "result/buffer.h"
#include "result/report/colour.h"

typedef struct {
    int width, height;
    ColourMap colours;
    const uint8_t *shades; /* [height × width], the bottom row first */
} Picture;

/* Adds the picture as a data: address. */
void png_add_address(Buffer *page, const Picture *picture);

#endif
