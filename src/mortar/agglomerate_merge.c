/* Merging cells that cannot stand alone. Two cells are neighbours as far as faces of the other side
 * lie in both. */
#include "mortar/agglomerate.h"

#include "base/graph.h"
#include "mortar/algebra.h"

/* The share of the squared norm of a cell's constant that the other side must show. */
static const double LEAST_SHOWN = 0.41;

int agglomerate_number(const Overlay *overlay, const Agglomerates *cells, int *number, int *cell_of)
{
    const OverlaySide *side = &overlay->side[cells->anchor];
    int count = 0;
    for (int f = 0; f < side->count; f++) {
        const int first = sets_find(cells->sets, f);
        number[f] = first == f ? count++ : number[first];
    }
    for (int k = 0; k < overlay->overlap_count; k++)
        cell_of[k] = number[side->face_of[k]];
    return count;
}

typedef struct {
    int face; /* any of its faces */
    double area, size;
    bool needy, busy;
} Candidate;

/* Describes the cells. `bonds` is the Gram matrix of their constants on the other side. */
static Status survey(Pool *pool, const Overlay *overlay, const Agglomerates *cells,
                     Candidate **candidates, Sparse *bonds, Error *error)
{
    const OverlaySide *side = &overlay->side[cells->anchor];
    const OverlaySide *other = &overlay->side[1 - cells->anchor];
    int *number = NEW(pool, int, side->count), *cell_of = NEW(pool, int, overlay->overlap_count);
    TRY(pool_status(pool, error));
    const int count = agglomerate_number(overlay, cells, number, cell_of);
    *candidates = NEW(pool, Candidate, count);
    TRY(pool_status(pool, error));
    Triplets list = {.pool = pool};
    for (int k = 0; k < overlay->overlap_count; k++) {
        const double area = overlay->overlaps[k].area;
        const PlaneFace *across = &other->faces[other->face_of[k]];
        Candidate *cell = &(*candidates)[cell_of[k]];
        cell->face = side->face_of[k];
        cell->area += area;
        cell->size += area / fmax(side->faces[cell->face].area, across->area);
        if (area > 0)
            triplets_add(&list, other->face_of[k], cell_of[k], area / sqrt(across->part));
    }
    Sparse means;
    TRY(sparse_assemble(pool, other->count, count, &list, &means, error));
    return algebra_inner(pool, &means, &means, bonds, error);
}

/* The neighbour with the strongest bond for its area, which keeps cells compact and even; or −1. */
static int best_partner(const Candidate *candidates, const Sparse *bonds, int cell)
{
    int best = -1;
    double strongest = 0;
    for (int k = bonds->start[cell]; k < bonds->start[cell + 1]; k++) {
        const Candidate *other = &candidates[bonds->row[k]];
        const double strength = bonds->value[k] / sqrt(other->area);
        if (bonds->row[k] != cell && strength > 1.001 * strongest) { /* not by rounding alone */
            best = bonds->row[k];
            strongest = strength;
        }
    }
    return best;
}

/* Needy cells join only in pairs, or they would all run together in one round. */
static Status merge_once(const Overlay *overlay, double least_size, Agglomerates *cells,
                         bool *changed, Error *error)
{
    SCRATCH(scratch);
    Candidate *candidates;
    Sparse bonds;
    TRY(survey(&scratch, overlay, cells, &candidates, &bonds, error));
    for (int c = 0; c < bonds.columns; c++) {
        Candidate *cell = &candidates[c];
        double shown;
        algebra_extract(&bonds, c, dense_view(&shown, 1, 1));
        cell->needy = cell->size < least_size || shown < LEAST_SHOWN * cell->area;
    }
    *changed = false;
    for (int c = 0; c < bonds.columns; c++) {
        Candidate *cell = &candidates[c];
        const int best = cell->needy && !cell->busy ? best_partner(candidates, &bonds, c) : -1;
        if (best < 0 || (candidates[best].needy && candidates[best].busy))
            continue;
        sets_join(cells->sets, cell->face, candidates[best].face);
        cell->busy = candidates[best].busy = *changed = true;
    }
    return STATUS_OK;
}

Status agglomerate_merge(const Overlay *overlay, double least_size, Agglomerates *cells,
                         Error *error)
{
    for (bool changed = true; changed;)
        TRY(merge_once(overlay, least_size, cells, &changed, error));
    return STATUS_OK;
}
