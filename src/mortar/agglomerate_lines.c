/* Cells for two grids along the tangents. Lines that both grids have cut an axis into stretches
 * that are treated one by one, so that a jump of the flux at such a line is never smeared. */
#include "mortar/agglomerate.h"

#include "base/graph.h"
#include "mesh/bounds.h"

#include <stdlib.h>

/* A count of faces may fall short by this much through rounding. */
static const double SLACK = 1e-4;

/* A grid line, and the interval that follows it. */
typedef struct {
    double at;
    bool of[2];  /* whose line it is */
    int rank[2]; /* how many lines of each side lie up to here */
    double size; /* in faces; 0 if the interface has no part of the interval */
    int segment; /* the mortar's interval that holds it */
    int degree;  /* of the mortar there */
    bool nested;
} Line;

typedef struct {
    int count; /* of intervals */
    Line *lines;
} Axis;

static int ascending(const void *a, const void *b)
{
    const double left = ((const Line *)a)->at, right = ((const Line *)b)->at;
    return (left > right) - (left < right);
}

static int interval_at(const Axis *axis, double at)
{
    int first = 0;
    for (int count = axis->count; count > 1; count -= count / 2)
        first += axis->lines[first + count / 2].at <= at ? count / 2 : 0;
    return first;
}

static int interval_of(const Axis *axis, const Overlap *overlap, int a)
{
    const Bounds bounds = bounds_around(overlap->corner_count, overlap->corner);
    return interval_at(axis, (bounds.lower.x[a] + bounds.upper.x[a]) / 2);
}

static double width_of(const PlaneFace *face, int a)
{
    return face->bounds.upper.x[a] - face->bounds.lower.x[a];
}

/* Lines closer than this are one. Mesh generators round far more than arithmetic does. */
static double line_tolerance(const Overlay *overlay, int a)
{
    const double length = overlay->extent.upper.x[a] - overlay->extent.lower.x[a];
    return 1e-10 * length + (a < overlay->axes ? overlay->tolerance : 0);
}

static Status find_lines(Pool *pool, const Overlay *overlay, int a, Axis *axis, Error *error)
{
    const int64_t room = 2 * ((int64_t)overlay->side[0].count + overlay->side[1].count);
    Line *lines = NEW(pool, Line, room);
    TRY(pool_status(pool, error));
    Line *next = lines;
    for (int s = 0; s < 2; s++)
        for (int f = 0; f < overlay->side[s].count; f++, next += 2) {
            const Bounds *bounds = &overlay->side[s].faces[f].bounds;
            next[0].at = fmax(bounds->lower.x[a], overlay->extent.lower.x[a]);
            next[1].at = fmin(bounds->upper.x[a], overlay->extent.upper.x[a]);
            next[0].of[s] = next[1].of[s] = true;
        }
    qsort(lines, (size_t)room, sizeof *lines, ascending);
    int last = 0;
    for (int64_t k = 1; k < room; k++) {
        if (lines[k].at - lines[last].at > line_tolerance(overlay, a))
            lines[++last] = lines[k];
        for (int s = 0; s < 2; s++)
            lines[last].of[s] |= lines[k].of[s];
    }
    for (int l = 0; l <= last; l++)
        for (int s = 0; s < 2; s++)
            lines[l].rank[s] = (l ? lines[l - 1].rank[s] : 0) + lines[l].of[s];
    *axis = (Axis){last, lines};

    for (int k = 0; k < overlay->overlap_count && last > 0; k++) {
        Line *line = &lines[interval_of(axis, &overlay->overlaps[k], a)];
        line->size = (line[1].at - line->at) / fmax(width_of(overlay_face(overlay, 0, k), a),
                                                    width_of(overlay_face(overlay, 1, k), a));
    }
    return STATUS_OK;
}

static bool all_rectangles(const Overlay *overlay)
{
    for (int s = 0; s < 2; s++)
        for (int f = 0; f < overlay->side[s].count; f++) {
            const PlaneFace *face = &overlay->side[s].faces[f];
            if (face->area < (1 - 1e-6) * width_of(face, 0) * width_of(face, 1))
                return false;
        }
    return true;
}

/* Whether no line of a side runs through one of that side's faces. */
static bool is_grid(const Overlay *overlay, const Axis *axis, int a)
{
    const double margin = 2 * line_tolerance(overlay, a);
    for (int s = 0; s < 2; s++)
        for (int f = 0; f < overlay->side[s].count; f++) {
            const Bounds *bounds = &overlay->side[s].faces[f].bounds;
            const int first = interval_at(axis, bounds->lower.x[a] + margin);
            const int last = interval_at(axis, bounds->upper.x[a] - margin);
            if (axis->lines[last].rank[s] > axis->lines[first].rank[s])
                return false;
        }
    return axis->count > 0;
}

/* Cuts the intervals from `first` up to `end` into segments numbered from *count. */
static void cut_stretch(const Overlay *overlay, Line *first, const Line *end, int anchor, int width,
                        int *count)
{
    double left = 0, taken = 0;
    const Line *low = NULL, *high = NULL;
    for (const Line *line = first; line < end; line++)
        if (line->size > 0) {
            left += line->size;
            low = low ? low : line;
            high = line;
        }
    if (!low)
        return;
    int degree = overlay->side[anchor].degree + 1;
    bool nested = false;
    for (int s = 0; s < 2; s++)
        if (low->rank[s] == high->rank[s]) {
            degree = degree < overlay->side[s].degree ? degree : overlay->side[s].degree;
            nested = true;
        }
    /* Faces left over are spread over the segments where they can be. */
    const double whole = floor(left + SLACK), segments = floor(whole / width);
    const double enough = (segments > 0 ? floor(whole / segments) : width) - SLACK;
    for (Line *line = first; line < end; line++) {
        if (line->of[anchor] && taken >= enough && left >= enough) {
            ++*count;
            taken = 0;
        }
        line->segment = *count;
        line->degree = degree;
        line->nested = nested;
        taken += line->size;
        left -= line->size;
    }
    ++*count;
}

/* Gives the number of segments. */
static int cut_axis(const Overlay *overlay, const Axis *axis, int anchor, int width)
{
    Line *first = axis->lines, *const last = axis->lines + axis->count;
    int count = 0;
    for (Line *line = first + 1; line <= last; line++) {
        const bool ends = line->of[1 - anchor] || line->size == 0 || line[-1].size == 0;
        if (line == last || (line->of[anchor] && ends)) {
            cut_stretch(overlay, first, line, anchor, width, &count);
            first = line;
        }
    }
    return count;
}

/* The side that allows more cells, or else the one with fewer faces. */
static int choose_anchor(const Overlay *overlay, const Axis axes[2], int width)
{
    int64_t cells[2];
    for (int s = 0; s < 2; s++)
        cells[s] =
            (int64_t)cut_axis(overlay, &axes[0], s, width) * cut_axis(overlay, &axes[1], s, width);
    if (cells[0] != cells[1])
        return cells[1] > cells[0];
    return overlay->side[1].count < overlay->side[0].count;
}

static Status label_faces(Pool *pool, const Overlay *overlay, const Axis axes[2], int width,
                          Agglomerates *cells, Error *error)
{
    SCRATCH(scratch);
    const OverlaySide *side = &overlay->side[cells->anchor];
    const int64_t row = cut_axis(overlay, &axes[0], cells->anchor, width);
    const int64_t count = row * cut_axis(overlay, &axes[1], cells->anchor, width);
    int *member = NEW(&scratch, int, count); /* 1 + a face of each cell */
    cells->sets = sets_create(pool, side->count);
    cells->terms = NEW(pool, unsigned, side->count);
    TRY(pool_status(&scratch, error));
    TRY(pool_status(pool, error));
    for (int k = 0; k < overlay->overlap_count; k++) {
        const Line *u = &axes[0].lines[interval_of(&axes[0], &overlay->overlaps[k], 0)];
        const Line *v = &axes[1].lines[interval_of(&axes[1], &overlay->overlaps[k], 1)];
        const int face = side->face_of[k], across = overlay->axes == 2 ? v->degree : 0;
        int *known = &member[u->segment + row * v->segment];
        if (*known)
            sets_join(cells->sets, *known - 1, face);
        *known = 1 + face;
        if (!cells->terms[face])
            cells->terms[face] = terms_up_to(u->degree, across, u->degree + across);
        cells->nested &= u->nested && v->nested;
    }
    return STATUS_OK;
}

Status agglomerate_by_lines(Pool *pool, const Overlay *overlay, int width, Agglomerates *cells,
                            Error *error)
{
    SCRATCH(scratch);
    *cells = (Agglomerates){0};
    if (!all_rectangles(overlay))
        return STATUS_OK;
    Axis axes[2];
    for (int a = 0; a < 2; a++) {
        TRY(find_lines(&scratch, overlay, a, &axes[a], error));
        if (!is_grid(overlay, &axes[a], a))
            return STATUS_OK;
    }
    cells->anchor = choose_anchor(overlay, axes, width);
    cells->tensor = cells->nested = true;
    return label_faces(pool, overlay, axes, width, cells, error);
}
