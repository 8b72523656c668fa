#include "base/triangle.h"

/* Each kernel is compiled once for each width, so that its loops over columns unroll and one
 * indirect access serves them all. */
#define KERNEL static inline __attribute__((always_inline)) void

KERNEL forward(const Panel *panel, int width, const double *value, double *x)
{
    const double *column[PANEL_WIDTH];
    double known[PANEL_WIDTH];
    for (int c = 0; c < width; c++) {
        column[c] = value + panel_column(panel, c);
        known[c] = x[panel->first + c];
        for (int b = 0; b < c; b++)
            known[c] -= column[b][c - 1] * known[b];
        x[panel->first + c] = known[c];
    }
    for (int k = width - 1; k < panel->count; k++) {
        double sum = column[0][k] * known[0];
        for (int c = 1; c < width; c++)
            sum += column[c][k] * known[c];
        x[panel->row[k]] -= sum;
    }
}

KERNEL backward(const Panel *panel, int width, const double *value, double *x)
{
    const double *column[PANEL_WIDTH];
    double sum[PANEL_WIDTH];
    for (int c = 0; c < width; c++) {
        column[c] = value + panel_column(panel, c);
        sum[c] = x[panel->first + c];
    }
    /* From the bottom up: memory is read in one direction, and the newest x is needed last. */
    for (int k = panel->count - 1; k >= width - 1; k--) {
        const double known = x[panel->row[k]];
        for (int c = 0; c < width; c++)
            sum[c] -= column[c][k] * known;
    }
    for (int c = width - 1; c >= 0; c--) {
        x[panel->first + c] = sum[c];
        for (int b = 0; b < c; b++)
            sum[b] -= column[b][c - 1] * sum[c];
    }
}

void triangle_solve(const Triangle *triangle, double *x)
{
    for (int p = 0; p < triangle->shape.panel_count; p++) {
        const Panel *panel = &triangle->shape.panels[p];
        if (panel->width == 1)
            forward(panel, 1, triangle->value, x);
        else if (panel->width == 2)
            forward(panel, 2, triangle->value, x);
        else if (panel->width == 3)
            forward(panel, 3, triangle->value, x);
        else
            forward(panel, PANEL_WIDTH, triangle->value, x);
    }
}

void triangle_solve_transposed(const Triangle *triangle, double *x)
{
    for (int p = triangle->shape.panel_count - 1; p >= 0; p--) {
        const Panel *panel = &triangle->shape.panels[p];
        if (panel->width == 1)
            backward(panel, 1, triangle->value, x);
        else if (panel->width == 2)
            backward(panel, 2, triangle->value, x);
        else if (panel->width == 3)
            backward(panel, 3, triangle->value, x);
        else
            backward(panel, PANEL_WIDTH, triangle->value, x);
    }
}
