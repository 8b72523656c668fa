/* The numerical kernels of lanes.h. Each is the textbook algorithm, with a vector for a number. */
#include "base/lanes.h"
#include "base/vectorise.h"

#include <math.h>

/* Left-looking: column j takes the updates of the columns that have an entry in row j. The leaks
 * are one more row, that of the ground, and a pivot is the sum of all else in its column. */
VECTORISED static void factor(const LanesPlan *plan, Lanes *restrict l)
{
    Lanes column[LANES_MOST_UNKNOWNS], ground[LANES_MOST_UNKNOWNS];
    const uint16_t *row = plan->row;
    for (int j = 0; j < plan->size; j++) {
        const int first = plan->start[j], end = plan->start[j + 1];
        Lanes leak = l[first];
        for (int k = first + 1; k < end; k++)
            column[row[k]] = l[k];
        for (int t = plan->left_start[j]; t < plan->left_start[j + 1]; t++) {
            const LanesTerm term = plan->left[t];
            const Lanes multiplier = l[term.entry];
            const int stop = plan->start[term.source + 1];
            leak -= ground[term.source] * multiplier;
#pragma GCC unroll 2
            for (int k = term.entry + 1; k < stop; k++)
                column[row[k]] -= l[k] * multiplier;
        }
        Lanes pivot = leak, inverse;
        for (int k = first + 1; k < end; k++)
            pivot -= column[row[k]];
        for (int lane = 0; lane < LANES; lane++)
            inverse[lane] = sqrt(pivot[lane]);
        l[first] = inverse = 1 / inverse;
        ground[j] = leak * inverse;
        for (int k = first + 1; k < end; k++)
            l[k] = column[row[k]] * inverse;
    }
}

VECTORISED static void solve(const LanesPlan *plan, int first, const Lanes *restrict l,
                             Lanes *restrict x)
{
    const int *start = plan->start, base = start[first];
    const uint16_t *row = plan->row + base;
    for (int j = first; j < plan->size; j++) {
        const int diagonal = start[j] - base, end = start[j + 1] - base;
        const Lanes value = x[j] *= l[diagonal];
#pragma GCC unroll 2
        for (int k = diagonal + 1; k < end; k++)
            x[row[k]] -= l[k] * value;
    }
    for (int j = plan->size - 1; j >= first; j--) {
        /* Two sums, with the rows that were finished last at their end, hide the latency. */
        const int diagonal = start[j] - base;
        Lanes even = x[j], odd = {0};
        int k = start[j + 1] - base - 1;
        for (; k > diagonal + 1; k -= 2) {
            even -= l[k] * x[row[k]];
            odd -= l[k - 1] * x[row[k - 1]];
        }
        if (k > diagonal)
            even -= l[k] * x[row[k]];
        x[j] = (even + odd) * l[diagonal];
    }
}

/* Y = L⁻¹ E by rows, with one row of the panel in registers. */
INLINED void solve_panel(const LanesPlan *plan, const LanesPanel *panel, const Lanes *restrict l,
                         Lanes *restrict y)
{
    for (int r = 0, next_unit = 0; r < panel->row_count; r++) {
        Lanes sum[LANES_PANEL] = {{0}};
        for (int t = panel->term_start[r]; t < panel->term_start[r + 1]; t++) {
            const Lanes entry = l[panel->terms[t].entry];
            const Lanes *source = y + (ptrdiff_t)LANES_PANEL * panel->terms[t].source;
            for (int c = 0; c < LANES_PANEL; c++)
                sum[c] -= entry * source[c];
        }
        const Lanes inverse = l[plan->start[panel->rows[r]] - plan->start[plan->tail]];
        for (int c = 0; c < LANES_PANEL; c++)
            y[LANES_PANEL * r + c] = sum[c] * inverse;
        if (next_unit < panel->unit_count && panel->unit[next_unit] == r)
            y[LANES_PANEL * r + next_unit++] += inverse;
    }
}

enum { TILE_ROWS = 4, TILE_COLUMNS = 2 };

/* One tile of YₐᵀY_b, in registers, and its mirror image. */
INLINED void multiply_tile(const Lanes *a, const Lanes *b, const uint16_t (*shared)[2], int count,
                           Lanes *tile, Lanes *mirrored, ptrdiff_t stride)
{
    Lanes sum[TILE_ROWS][TILE_COLUMNS] = {{{0}}};
    for (int r = 0; r < count; r++) {
        const Lanes *row_a = a + (ptrdiff_t)LANES_PANEL * shared[r][0];
        const Lanes *row_b = b + (ptrdiff_t)LANES_PANEL * shared[r][1];
        for (int i = 0; i < TILE_ROWS; i++)
            for (int j = 0; j < TILE_COLUMNS; j++)
                sum[i][j] += row_a[i] * row_b[j];
    }
    for (int i = 0; i < TILE_ROWS; i++)
        for (int j = 0; j < TILE_COLUMNS; j++)
            tile[i * stride + j] = mirrored[j * stride + i] = sum[i][j];
}

VECTORISED static void face_block(const LanesPlan *plan, const LanesFace *face, const Lanes *l,
                                  Lanes *work, Lanes *block)
{
    const ptrdiff_t order = (ptrdiff_t)LANES_PANEL * face->panel_count;
    const int *start = face->shared_start;
    for (int a = 0; a < face->panel_count; a++) {
        Lanes *ya = work + (ptrdiff_t)LANES_PANEL * face->panels[a].first_row;
        solve_panel(plan, &face->panels[a], l, ya);
        for (int b = 0; b <= a; b++, start++) {
            const Lanes *yb = work + (ptrdiff_t)LANES_PANEL * face->panels[b].first_row;
            Lanes *lower = block + LANES_PANEL * (a * order + b);
            Lanes *upper = block + LANES_PANEL * (b * order + a);
            for (int i = 0; i < face->panels[a].unit_count; i += TILE_ROWS)
                for (int j = 0; j < (a == b ? i + TILE_ROWS : LANES_PANEL); j += TILE_COLUMNS)
                    multiply_tile(ya + i, yb + j, face->shared + start[0], start[1] - start[0],
                                  &lower[i * order + j], &upper[j * order + i], order);
        }
    }
}

void lanes_factor(const LanesPlan *plan, Lanes *l)
{
    factor(plan, l);
}

void lanes_solve(const LanesPlan *plan, int first, const Lanes *l, Lanes *x)
{
    solve(plan, first, l, x);
}

void lanes_face_block(const LanesPlan *plan, const LanesFace *face, const Lanes *l, Lanes *work,
                      Lanes *block)
{
    face_block(plan, face, l, work, block);
}
