/* Cells for unstructured faces. The faces around a vertex make a cell that extends both ways
 * however stretched they are, so that they show every linear function. */
#include "mortar/agglomerate.h"

#include "base/graph.h"

#include <stdlib.h>

enum { SEVERAL = -1 };

typedef struct {
    const Overlay *overlay;
    Agglomerates *cells;
    bool *taken; /* for each face of the anchor */
    int *member; /* for each face of the other side: 1 + a face of the anchor gathered under it */
} Gathering;

static void gather_under(Gathering *gathering, int overlap)
{
    const int anchor = gathering->cells->anchor;
    const int face = gathering->overlay->side[anchor].face_of[overlap];
    int *member = &gathering->member[gathering->overlay->side[1 - anchor].face_of[overlap]];
    if (*member)
        sets_join(gathering->cells->sets, *member - 1, face);
    *member = 1 + face;
    gathering->taken[face] = true;
}

/* Sets shares[f] for the faces of a side that overlap a face which reaches beyond them. */
static Status find_sharing(const Overlay *overlay, int s, bool *shares, Error *error)
{
    SCRATCH(scratch);
    const int *mine = overlay->side[s].face_of, *theirs = overlay->side[1 - s].face_of;
    int *sole = NEW(&scratch, int, overlay->side[1 - s].count); /* 1 + the one face across */
    TRY(pool_status(&scratch, error));
    for (int k = 0; k < overlay->overlap_count; k++) {
        int *known = &sole[theirs[k]];
        *known = *known == 0 || *known == 1 + mine[k] ? 1 + mine[k] : SEVERAL;
    }
    for (int k = 0; k < overlay->overlap_count; k++)
        shares[mine[k]] |= sole[theirs[k]] == SEVERAL;
    return STATUS_OK;
}

/* Sets the terms of all faces, and makes the cells that have a trace space. */
static Status gather_nested(Gathering *gathering, Error *error)
{
    SCRATCH(scratch);
    const Overlay *overlay = gathering->overlay;
    Agglomerates *cells = gathering->cells;
    bool *shares[2];
    for (int s = 0; s < 2; s++) {
        shares[s] = NEW(&scratch, bool, overlay->side[s].count);
        TRY(pool_status(&scratch, error));
        TRY(find_sharing(overlay, s, shares[s], error));
    }
    for (int k = 0; k < overlay->overlap_count; k++) {
        int degree = overlay->side[cells->anchor].degree + 1;
        bool nested = false;
        for (int s = 0; s < 2; s++)
            if (!shares[s][overlay->side[s].face_of[k]]) {
                degree = degree < overlay->side[s].degree ? degree : overlay->side[s].degree;
                nested = true;
            }
        if (nested)
            gather_under(gathering, k);
        cells->nested &= nested;
        cells->terms[overlay->side[cells->anchor].face_of[k]] =
            terms_up_to(degree, overlay->axes == 2 ? degree : 0, degree);
    }
    return STATUS_OK;
}

/* Where the other side is much the coarser, its faces shape the cells. */
static void gather_small(Gathering *gathering)
{
    const Overlay *overlay = gathering->overlay;
    const int anchor = gathering->cells->anchor;
    for (int k = 0; k < overlay->overlap_count; k++) {
        const PlaneFace *face = overlay_face(overlay, anchor, k);
        if (overlay_face(overlay, 1 - anchor, k)->area > 3.1 * face->area &&
            overlay->overlaps[k].area > 0.51 * face->part)
            gather_under(gathering, k);
    }
}

typedef struct {
    int64_t vertex;
    int face;
} Corner;

static int by_vertex(const void *a, const void *b)
{
    const Corner *left = a, *right = b;
    if (left->vertex != right->vertex)
        return left->vertex < right->vertex ? -1 : 1;
    return left->face - right->face;
}

/* Makes a cell at each vertex that has at least `least` faces, none of them taken. */
static void gather_around(Gathering *gathering, const Corner *corners, int64_t count, int least)
{
    for (int64_t first = 0, end = 0; first < count; first = end) {
        bool available = true;
        for (; end < count && corners[end].vertex == corners[first].vertex; end++)
            available &= !gathering->taken[corners[end].face];
        for (int64_t k = first; available && end - first >= least && k < end; k++) {
            sets_join(gathering->cells->sets, corners[first].face, corners[k].face);
            gathering->taken[corners[k].face] = true;
        }
    }
}

Status agglomerate_by_vertices(Pool *pool, const Overlay *overlay, int anchor, Agglomerates *cells,
                               Error *error)
{
    SCRATCH(scratch);
    const OverlaySide *side = &overlay->side[anchor];
    *cells = (Agglomerates){.anchor = anchor, .nested = true};
    cells->sets = sets_create(pool, side->count);
    cells->terms = NEW(pool, unsigned, side->count);
    Gathering gathering = {overlay, cells, NEW(&scratch, bool, side->count), NULL};
    gathering.member = NEW(&scratch, int, overlay->side[1 - anchor].count);
    Corner *corners = NEW(&scratch, Corner, (int64_t)MAX_SIDE_CORNERS * side->count);
    TRY(pool_status(pool, error));
    TRY(pool_status(&scratch, error));
    TRY(gather_nested(&gathering, error));
    gather_small(&gathering);

    int64_t count = 0;
    for (int f = 0; f < side->count; f++)
        for (int k = 0; k < side->faces[f].corner_count; k++)
            corners[count++] = (Corner){side->faces[f].vertex[k], f};
    qsort(corners, (size_t)count, sizeof *corners, by_vertex);
    for (int least = 4; least >= 3; least--)
        gather_around(&gathering, corners, count, least);
    return STATUS_OK;
}
