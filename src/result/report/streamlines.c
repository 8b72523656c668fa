/* With wells or sources there is no stream function to contour. Instead, rows and columns of pixels
 * serve as gates. The gate with the most flow gets lines at equal steps of that flow, traced both
 * ways. Each further gate gets lines only where too much passes between those that cross it
 * already. That also finds eddies, and regions that the first gate does not reach.
 *
 * Places are in pixels, so the centre of pixel (i, j) is at (i + ½, j + ½). */
#include "result/report/streamlines.h"

#include "mesh/list.h"

#include <stddef.h>
#include <stdlib.h>

enum { LINES_IN_MAIN_STREAM = 24, MOST_LINES = 300, MOST_BYTES = 400000, GATE_SPACING = 12 };

#define STEP 0.5
#define STRAIGHT 0.12 /* how far a drawn line may stray from the traced one */

typedef struct {
    int d, index;   /* the column (d = 0) or row (d = 1) of pixels */
    double stream;  /* the most that passes through a stretch of it in one direction */
    List crossings; /* of double: places along it */
} Gate;

typedef struct {
    const Slice *slice;
    double per_length[2]; /* pixels in a unit of length */
    int gate_count[2];
    Gate *gates[2];
    double *passed; /* [longest side + 1] the flow through a gate, up to each pixel */
    double *known;  /* [MOST_LINES] room for the flow up to each crossing of a stretch */
    Spot *trail;    /* [2 most_steps + 1] the current line, with its seed in the middle */
    int most_steps, line_count;
    Streamlines result;
} Tracer;

static double distance(Spot a, Spot b)
{
    const double x = a.x[0] - b.x[0], y = a.x[1] - b.x[1];
    return sqrt(x * x + y * y);
}

static Spot advance(Spot from, double length, Spot direction)
{
    return (Spot){{from.x[0] + length * direction.x[0], from.x[1] + length * direction.x[1]}};
}

static bool is_inside(const Slice *slice, Spot at)
{
    const int *size = slice->view.size;
    return at.x[0] >= 0 && at.x[0] < size[0] && at.x[1] >= 0 && at.x[1] < size[1] &&
           slice->piece[(int64_t)at.x[1] * size[0] + (int)at.x[0]] >= 0;
}

/* The direction of the flow, from the four nearest pixels; zero where there is none. */
static Spot heading(const Tracer *tracer, Spot at)
{
    const int *size = tracer->slice->view.size;
    int first[2];
    double part[2];
    for (int d = 0; d < 2; d++) {
        const double x = fmin(fmax(at.x[d] - 0.5, 0), size[d] - 1);
        first[d] = x < size[d] - 1 ? (int)x : size[d] - 2;
        part[d] = x - first[d];
    }
    Spot sum = {{0}};
    for (int k = 0; k < 4; k++) {
        const Sample *sample =
            &tracer->slice->samples[(int64_t)(first[1] + k / 2) * size[0] + first[0] + k % 2];
        const double weight = (k % 2 ? part[0] : 1 - part[0]) * (k / 2 ? part[1] : 1 - part[1]);
        for (int d = 0; d < 2; d++)
            sum.x[d] += weight * sample->velocity[d] * tracer->per_length[d];
    }
    const double length = distance(sum, (Spot){{0}});
    return length > 0 ? advance((Spot){{0}}, 1 / length, sum) : (Spot){{0}};
}

/* Follows the flow (way = 1) or goes against it (−1) by the midpoint rule, from trail[0] into
 * trail[way], trail[2 way] and so on. Returns the number of steps. */
static int follow(const Tracer *tracer, Spot *trail, int way, bool *closed)
{
    enum { LOOK_BACK = 8, SHORTEST_LOOP = 24 };
    const Spot seed = *trail;
    for (int steps = 0; steps < tracer->most_steps; steps++, trail += way) {
        const Spot middle = advance(*trail, way * STEP / 2, heading(tracer, *trail));
        const Spot next = advance(*trail, way * STEP, heading(tracer, middle));
        const bool stalled =
            steps >= LOOK_BACK && distance(next, trail[(ptrdiff_t)-way * LOOK_BACK]) < 2 * STEP;
        if (stalled || !is_inside(tracer->slice, next))
            return steps;
        *closed = steps > SHORTEST_LOOP && distance(next, seed) < 3 * STEP;
        trail[way] = *closed ? seed : next;
        if (*closed)
            return steps + 1;
    }
    return tracer->most_steps;
}

/* Gate g runs through the centres of the pixels g GATE_SPACING + GATE_SPACING / 2. */
static void note_crossings(Tracer *tracer, Spot from, Spot to)
{
    for (int d = 0; d < 2; d++) {
        const int g = (int)(from.x[d] / GATE_SPACING);
        if (g >= tracer->gate_count[d])
            continue;
        Gate *gate = &tracer->gates[d][g];
        const double a = from.x[d] - (gate->index + 0.5), b = to.x[d] - (gate->index + 0.5);
        if ((a > 0) != (b > 0))
            list_add(&gate->crossings,
                     &(double){from.x[1 - d] + a / (a - b) * (to.x[1 - d] - from.x[1 - d])});
    }
}

static Spot in_view(const Tracer *tracer, Spot at)
{
    const int *size = tracer->slice->view.size;
    return (Spot){{at.x[0] / size[0], at.x[1] / size[1]}};
}

static void draw_arrow(Tracer *tracer, Spot tip)
{
    const double size = sqrt((double)view_pixels(&tracer->slice->view)) / 110;
    const Spot ahead = heading(tracer, tip), aside = {{-ahead.x[1], ahead.x[0]}};
    const Spot base = advance(tip, -size, ahead);
    Path *arrows = &tracer->result.arrows;
    path_segment(arrows, in_view(tracer, advance(base, 0.45 * size, aside)), in_view(tracer, tip));
    path_line(arrows, in_view(tracer, advance(base, -0.45 * size, aside)));
}

/* An arc of length s over a chord c bulges by about √(3 s (s − c) / 8). */
static void draw_line(Tracer *tracer, const Spot *points, int count)
{
    Path *lines = &tracer->result.lines;
    path_move(lines, in_view(tracer, points[0]));
    for (int k = 1, drawn = 0; k < count; k++) {
        note_crossings(tracer, points[k - 1], points[k]);
        const double arc = (k - drawn) * STEP, chord = distance(points[drawn], points[k]);
        if (k == count - 1 || 3 * arc * (arc - chord) / 8 > STRAIGHT * STRAIGHT) {
            path_line(lines, in_view(tracer, points[k]));
            drawn = k;
        }
    }
    /* Steps of the golden ratio keep the arrows of neighbours apart. */
    if (count * STEP > 4 * GATE_SPACING)
        draw_arrow(tracer,
                   points[(int)(count * (0.2 + 0.6 * fmod(0.618 * tracer->line_count, 1)))]);
}

static void trace_line(Tracer *tracer, Spot seed)
{
    if (tracer->line_count == MOST_LINES || tracer->result.lines.text.length > MOST_BYTES)
        return;
    Spot *middle = tracer->trail + tracer->most_steps;
    bool closed = false;
    *middle = seed;
    const int ahead = follow(tracer, middle, 1, &closed);
    const int behind = closed ? 0 : follow(tracer, middle, -1, &closed);
    draw_line(tracer, middle - behind, behind + 1 + ahead);
    tracer->line_count++;
}

static double pixel_flow(const Tracer *tracer, const Gate *gate, int k)
{
    const int64_t width = tracer->slice->view.size[0];
    const int64_t pixel = gate->d == 0 ? k * width + gate->index : gate->index * width + k;
    return tracer->slice->samples[pixel].velocity[gate->d] / tracer->per_length[1 - gate->d];
}

/* The stretch from `first` on where the flow keeps its direction. Fills in `passed` over it. */
static Span next_stretch(Tracer *tracer, const Gate *gate, int first)
{
    Span stretch = {first, first};
    double sum = tracer->passed[first] = 0;
    while (stretch.end < tracer->slice->view.size[1 - gate->d]) {
        const double flow = pixel_flow(tracer, gate, stretch.end);
        if ((flow > 0 && sum < 0) || (flow < 0 && sum > 0))
            break;
        sum += flow;
        tracer->passed[++stretch.end] = fabs(sum);
    }
    return stretch;
}

/* Seeds the part of a stretch between two amounts of flow. Either end is a line, which wants a
 * whole step of room, or the end of the stretch, which wants half a step. */
static void seed_gap(Tracer *tracer, const Gate *gate, Span stretch, const double gap[2],
                     const bool is_line[2])
{
    const double *passed = tracer->passed, steps = (gap[1] - gap[0]) / tracer->result.flow;
    const double taken = (is_line[0] + is_line[1]) / 2.0;
    if (!(steps > (is_line[0] && is_line[1] ? 1.8 : 1.2)))
        return;
    const int count = (int)fmin(round(steps - taken), MOST_LINES);
    for (int n = 0, k = stretch.first; n < count; n++) {
        const double flow =
            gap[0] + (gap[1] - gap[0]) * (n + (is_line[0] ? 1 : 0.5)) / (count + taken);
        while (k < stretch.end - 1 && passed[k + 1] < flow)
            k++;
        Spot seed;
        seed.x[gate->d] = gate->index + 0.5;
        seed.x[1 - gate->d] = k + (flow - passed[k]) / (passed[k + 1] - passed[k]);
        if (is_inside(tracer->slice, seed))
            trace_line(tracer, seed);
    }
}

static int compare_numbers(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static void seed_stretch(Tracer *tracer, const Gate *gate, Span stretch)
{
    const double *passed = tracer->passed, *places = gate->crossings.items;
    if (!(passed[stretch.end] > tracer->result.flow))
        return;
    int count = 0;
    for (int c = 0; c < gate->crossings.count && count < MOST_LINES; c++) {
        const int k = (int)places[c];
        if (k >= stretch.first && k < stretch.end)
            tracer->known[count++] = passed[k] + (places[c] - k) * (passed[k + 1] - passed[k]);
    }
    qsort(tracer->known, (size_t)count, sizeof(double), compare_numbers);
    for (int c = 0; c <= count; c++)
        seed_gap(tracer, gate, stretch,
                 (double[]){c > 0 ? tracer->known[c - 1] : 0,
                            c < count ? tracer->known[c] : passed[stretch.end]},
                 (bool[]){c > 0, c < count});
}

/* Finds the gate's stream; and once the flow between lines is set, seeds it. */
static void walk_gate(Tracer *tracer, Gate *gate)
{
    for (Span stretch = {0, 0}; stretch.end < tracer->slice->view.size[1 - gate->d];) {
        stretch = next_stretch(tracer, gate, stretch.end);
        gate->stream = fmax(gate->stream, tracer->passed[stretch.end]);
        if (tracer->result.flow > 0)
            seed_stretch(tracer, gate, stretch);
    }
}

/* Of gates that are as good as equal it gives the first, so that rounding decides nothing. */
static Gate *busiest_gate(const Tracer *tracer)
{
    Gate *best = NULL;
    for (int d = 0; d < 2; d++)
        for (Gate *gate = tracer->gates[d]; gate < tracer->gates[d] + tracer->gate_count[d]; gate++)
            if (gate->stream > (best ? 1.001 * best->stream : 0))
                best = gate;
    return best;
}

Streamlines streamlines_create(Pool *pool, const Slice *slice)
{
    const View *view = &slice->view;
    const int sides = view->size[0] + view->size[1];
    Tracer tracer = {.slice = slice,
                     .most_steps = (int)(3 * sides / STEP),
                     .passed = NEW(pool, double, sides),
                     .known = NEW(pool, double, MOST_LINES),
                     .result = {.lines.text.pool = pool, .arrows.text.pool = pool}};
    tracer.trail = NEW(pool, Spot, 2 * tracer.most_steps + 1);
    for (int d = 0; d < 2; d++) {
        tracer.per_length[d] = view->size[d] / view->extent[d];
        tracer.gate_count[d] = view->size[d] / GATE_SPACING;
        tracer.gates[d] = NEW(pool, Gate, tracer.gate_count[d]);
    }
    if (pool->failed)
        return tracer.result;
    for (int d = 0; d < 2; d++)
        for (int g = 0; g < tracer.gate_count[d]; g++) {
            tracer.gates[d][g] = (Gate){.d = d,
                                        .index = g * GATE_SPACING + GATE_SPACING / 2,
                                        .crossings = LIST(pool, double)};
            walk_gate(&tracer, &tracer.gates[d][g]);
        }
    for (Gate *gate = busiest_gate(&tracer); gate; gate = busiest_gate(&tracer)) {
        if (tracer.result.flow == 0)
            tracer.result.flow = gate->stream / LINES_IN_MAIN_STREAM;
        walk_gate(&tracer, gate);
        gate->stream = 0;
    }
    return tracer.result;
}
