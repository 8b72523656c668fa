#include "base/triangle.h"

#include "base/vectorise.h"

/* Each kernel is compiled once for each width, so that its loops over columns unroll and one
 * indirect access serves them all. Full panels take their rows a Quad at a time. */

INLINED void forward(const Panel *panel, int width, const double *value, double *x)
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
    int k = width - 1;
    for (; width == PANEL_WIDTH && k + QUAD <= panel->count; k += QUAD) {
        Quad sum = QUAD_AT(column[0] + k) * known[0];
        for (int c = 1; c < width; c++)
            sum += QUAD_AT(column[c] + k) * known[c];
        for (int i = 0; i < QUAD; i++)
            x[panel->row[k + i]] -= sum[i];
    }
    for (; k < panel->count; k++) {
        double sum = column[0][k] * known[0];
        for (int c = 1; c < width; c++)
            sum += column[c][k] * known[c];
        x[panel->row[k]] -= sum;
    }
}

INLINED void backward(const Panel *panel, int width, const double *value, double *x)
{
    const double *column[PANEL_WIDTH];
    double sum[PANEL_WIDTH];
    for (int c = 0; c < width; c++) {
        column[c] = value + panel_column(panel, c);
        sum[c] = x[panel->first + c];
    }
    /* From the bottom up: memory is read in one direction, and the newest x is needed last. */
    int k = panel->count - 1;
    if (width == PANEL_WIDTH && k >= width + QUAD) {
        Quad sums[PANEL_WIDTH] = {{0}};
        for (; k - QUAD + 1 >= width - 1; k -= QUAD) {
            const int *row = panel->row + k - QUAD + 1;
            const Quad known = {x[row[0]], x[row[1]], x[row[2]], x[row[3]]};
            for (int c = 0; c < width; c++)
                sums[c] += QUAD_AT(column[c] + k - QUAD + 1) * known;
        }
        for (int c = 0; c < width; c++)
            sum[c] -= QUAD_SUM(sums[c]);
    }
    for (; k >= width - 1; k--) {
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

VECTORISED static void sweep_forward(const Triangle *triangle, double *x)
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

VECTORISED static void sweep_back(const Triangle *triangle, double *x)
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

void triangle_solve(const Triangle *triangle, double *x)
{
    sweep_forward(triangle, x);
}

void triangle_solve_transposed(const Triangle *triangle, double *x)
{
    sweep_back(triangle, x);
}
