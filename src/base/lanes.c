/* The numerical kernels of lanes.h. Each is the textbook algorithm, with a vector for a number. */
#include "base/lanes.h"
#include "base/vectorise.h"

#include <float.h>
#include <math.h>
#include <string.h>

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

typedef float LanesSingle __attribute__((vector_size(LANES * sizeof(float)), may_alias));

/* A compact factor has each column's inverse pivot and scale, and then all entries. */
static int64_t compact_heads(const LanesPlan *plan, int first)
{
    return 2 * (int64_t)(plan->size - first);
}

int64_t lanes_room(const LanesPlan *plan, int first, bool compact)
{
    const int64_t entries = plan->start[plan->size] - plan->start[first];
    return compact ? compact_heads(plan, first) + (entries - (plan->size - first) + 1) / 2
                   : entries;
}

VECTORISED static void keep_compact(const LanesPlan *plan, const Lanes *l, LanesFactor kept)
{
    Lanes *head = kept.room;
    LanesSingle *entry = (LanesSingle *)(kept.room + compact_heads(plan, kept.first));
    for (int j = kept.first; j < plan->size; j++) {
        const Lanes inverse = l[plan->start[j]];
        Lanes exact = {0}, rounded = {0};
        for (int k = plan->start[j] + 1; k < plan->start[j + 1]; k++) {
            *entry = __builtin_convertvector(l[k] * inverse, LanesSingle); /* between −1 and 0 */
            exact += l[k];
            rounded += __builtin_convertvector(*entry++, Lanes);
        }
        *head++ = inverse;
        *head++ = exact / (rounded - DBL_MIN);
    }
}

/* The entry of a column at a distance from its diagonal, less the column's scale. */
#define ENTRY(k) (compact ? __builtin_convertvector(singles[(k)-1], Lanes) : head[k])

INLINED void solve_either(const LanesPlan *plan, LanesFactor kept, bool compact, int first,
                          Lanes *restrict x)
{
    const int *start = plan->start, skipped = start[first] - start[kept.first];
    const Lanes *head = kept.room + (compact ? 2 * (first - kept.first) : skipped);
    const LanesSingle *singles =
        (const LanesSingle *)(kept.room + compact_heads(plan, kept.first) * compact) +
        (skipped - (first - kept.first));
    for (int j = first; j < plan->size; j++) {
        const uint16_t *row = plan->row + start[j];
        const int count = start[j + 1] - start[j];
        x[j] *= head[0];
        const Lanes value = compact ? x[j] * head[1] : x[j];
#pragma GCC unroll 2
        for (int k = 1; k < count; k++)
            x[row[k]] -= ENTRY(k) * value;
        head += compact ? 2 : count;
        singles += count - 1;
    }
    for (int j = plan->size - 1; j >= first; j--) {
        const uint16_t *row = plan->row + start[j];
        int k = start[j + 1] - start[j] - 1;
        head -= compact ? 2 : k + 1;
        singles -= k;
        /* Two sums, with the rows that were finished last at their end, hide the latency. */
        Lanes even = {0}, odd = {0};
        for (; k > 1; k -= 2) {
            even += ENTRY(k) * x[row[k]];
            odd += ENTRY(k - 1) * x[row[k - 1]];
        }
        if (k == 1)
            even += ENTRY(k) * x[row[k]];
        x[j] = (x[j] - (compact ? (even + odd) * head[1] : even + odd)) * head[0];
    }
}

VECTORISED static void solve(const LanesPlan *plan, LanesFactor kept, int first, Lanes *x)
{
    if (kept.compact)
        solve_either(plan, kept, true, first, x);
    else
        solve_either(plan, kept, false, first, x);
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
        const Lanes inverse = l[plan->start[panel->rows[r]]];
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

void lanes_keep(const LanesPlan *plan, const Lanes *l, LanesFactor kept)
{
    if (kept.compact)
        keep_compact(plan, l, kept);
    else
        memcpy(kept.room, l + plan->start[kept.first],
               (size_t)lanes_room(plan, kept.first, false) * sizeof *l);
}

void lanes_solve(const LanesPlan *plan, LanesFactor kept, int first, Lanes *x)
{
    solve(plan, kept, first, x);
}

void lanes_face_block(const LanesPlan *plan, const LanesFace *face, const Lanes *l, Lanes *work,
                      Lanes *block)
{
    face_block(plan, face, l, work, block);
}
