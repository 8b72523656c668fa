#include "mortar/choose.h"

#include "mortar/condition.h"
#include "mortar/even.h"

/* What is chosen automatically aims for this condition. */
static const double GOOD_CONDITION = 0.25;

/* Cells are widened no further than this only to carry uniform flow exactly. */
enum { MOST_WIDTH_FOR_EXACTNESS = 4 };

Status choose_rebuild(Pool *pool, const Overlay *overlay, Recipe recipe, Mortar *mortar,
                      Error *error)
{
    *mortar = (Mortar){.recipe = recipe, .fit = {.complete = true}};
    if (recipe.kind == SPACE_AUTO)
        return fitted_space(pool, overlay, recipe.plan, recipe.correction, &mortar->space,
                            &mortar->fit, error);
    return even_space(pool, overlay, recipe.kind, recipe.cells, recipe.taming, &mortar->space,
                      error);
}

typedef struct {
    const Overlay *overlay;
    Pool *pool; /* holds the best mortar and nothing else */
    Mortar *best;
    bool tensor; /* of the last one tried */
} Search;

static Status start_search(Pool *pool, const Overlay *overlay, Mortar *best, Search *search,
                           Error *error)
{
    *best = (Mortar){0};
    *search = (Search){overlay, pool_children(pool, 1), best, false};
    return pool_status(pool, error);
}

/* All conditions that are good count the same, so that the first good mortar stays. */
static double merit(const Mortar *mortar)
{
    if (mortar->condition < GOOD_CONDITION)
        return mortar->condition;
    return GOOD_CONDITION + mortar->fit.complete;
}

static bool is_good(const Search *search)
{
    return search->best->condition >= GOOD_CONDITION;
}

static Status consider(Search *search, Recipe recipe, Error *error)
{
    SCRATCH(scratch);
    Mortar mortar;
    TRY(choose_rebuild(&scratch, search->overlay, recipe, &mortar, error));
    TRY(condition_find(search->overlay, &mortar.space, recipe.correction, &mortar.condition,
                       error));
    if (merit(&mortar) > merit(search->best)) {
        const Pool beaten = *search->pool;
        *search->pool = scratch;
        *search->best = mortar;
        scratch = beaten;
    }
    search->tensor = mortar.fit.tensor;
    return STATUS_OK;
}

Status choose_automatic(Pool *pool, const Overlay *overlay, ProjectionKind projection,
                        Mortar *mortar, Error *error)
{
    Search search;
    TRY(start_search(pool, overlay, mortar, &search, error));
    Recipe recipe = {.correction = projection == PROJECTION_FLAT ? CORRECT_NONE : CORRECT_LOCAL};
    const double faces = (double)overlay->side[0].count + overlay->side[1].count;
    for (int width = 2; width <= 2 * faces; width += width / 2) {
        for (int variant = 0; variant < (search.tensor ? 2 : 4); variant++) {
            recipe.plan = (FitPlan){width, .swap = variant / 2, .strict = variant % 2};
            TRY(consider(&search, recipe, error));
            if (is_good(&search) && mortar->fit.complete)
                return STATUS_OK;
        }
        if (is_good(&search) && width >= MOST_WIDTH_FOR_EXACTNESS)
            return STATUS_OK;
    }
    return consider(&search, (Recipe){.kind = SPACE_P0, .cells = {1, 1}}, error);
}

static int lower_degree(const Overlay *overlay)
{
    return overlay->side[0].degree && overlay->side[1].degree;
}

/* With the same trace space on both sides there is nothing to correct. */
static Correction correction_for(const Overlay *overlay, const MortarChoice *choice, SpaceKind kind)
{
    if (overlay->interface->matching && overlay->side[0].degree == overlay->side[1].degree)
        return CORRECT_NONE;
    if (choice->projection != PROJECTION_AUTO)
        return choice->projection == PROJECTION_SHARP ? CORRECT_GLOBAL : CORRECT_NONE;
    return choice->space == SPACE_AUTO && kind != SPACE_P0 ? CORRECT_GLOBAL : CORRECT_NONE;
}

/* Tries the choice's space, or without one ever smaller spaces, on the given cells. */
static Status consider_spaces(Search *search, const MortarChoice *choice, Recipe recipe,
                              Error *error)
{
    static const SpaceKind SPACES[] = {SPACE_DP2, SPACE_P2, SPACE_DP1, SPACE_P1, SPACE_P0};
    const int first = choice->space != SPACE_AUTO || lower_degree(search->overlay) ? 0 : 2;
    for (size_t k = (size_t)first; k < sizeof SPACES / sizeof *SPACES && !is_good(search); k++)
        if (choice->space == SPACE_AUTO || choice->space == SPACES[k]) {
            recipe.kind = SPACES[k];
            recipe.correction = correction_for(search->overlay, choice, recipe.kind);
            TRY(consider(search, recipe, error));
        }
    return STATUS_OK;
}

/* Tames the cells at gaps as little as possible. The last level gives up the degree, and serves
 * only cells that the case insists on. */
static Status consider_cells(Search *search, const MortarChoice *choice, const int cells[2],
                             int refine, Error *error)
{
    const Overlay *overlay = search->overlay;
    const double count[] = {ldexp(cells[0], refine),
                            overlay->axes == 2 ? ldexp(cells[1], refine) : 1};
    if (even_is_hopeless(overlay, count))
        return STATUS_OK;
    Recipe recipe = {.cells = {(int)count[0], (int)count[1]}};
    const int levels = even_has_gaps(overlay) ? TAMING_LEVELS - !choice->cells[0] : 1;
    for (; recipe.taming < levels; recipe.taming++) {
        TRY(consider_spaces(search, choice, recipe, error));
        const double condition = search->best->condition;
        if (condition >= (choice->cells[0] ? WEAK_CONDITION : GOOD_CONDITION) ||
            (condition > 0 && recipe.taming == TAMING_LEVELS - 2))
            break;
    }
    return STATUS_OK;
}

/* How many cells along an axis the coarser faces would usually support. */
static double usual_cells(const Overlay *overlay, SpaceKind kind, int axis)
{
    double mean = 0;
    for (int k = 0; k < overlay->overlap_count; k++) {
        const Bounds *a = &overlay_face(overlay, 0, k)->bounds;
        const Bounds *b = &overlay_face(overlay, 1, k)->bounds;
        mean += overlay->overlaps[k].area / overlay->area *
                fmax(a->upper.x[axis] - a->lower.x[axis], b->upper.x[axis] - b->lower.x[axis]);
    }
    const int faces = lower_degree(overlay) ? 2 : kind == SPACE_DP2 ? 4 : kind == SPACE_P2 ? 3 : 2;
    const double length = overlay->extent.upper.x[axis] - overlay->extent.lower.x[axis];
    return length / (faces * mean) + 1e-4;
}

/* Lowers the counts, which are taken before refinement, until the mortar is good or they are 1. */
static Status search_cells(Search *search, const MortarChoice *choice, int refine, int cells[2],
                           Error *error)
{
    for (int a = 0; a < 2; a++) {
        double usual = ldexp(usual_cells(search->overlay, choice->space, a), -refine);
        usual = choice->cells[a] ? fmin(usual, choice->cells[a]) : usual;
        cells[a] = a < search->overlay->axes ? (int)fmin(fmax(usual, 1), 1e9) : 1;
    }
    if (choice->cell_axes == 1 && search->overlay->axes == 2)
        cells[0] = cells[1] = cells[0] < cells[1] ? cells[0] : cells[1];
    for (;;) {
        TRY(consider_cells(search, choice, cells, refine, error));
        if (is_good(search) || (cells[0] == 1 && cells[1] == 1))
            return STATUS_OK;
        for (int a = 0; a < 2; a++)
            cells[a] -= cells[a] > 1 ? (cells[a] + 3) / 4 : 0;
    }
}

Status choose_given(Pool *pool, const Overlay *overlay, const MortarChoice *choice, int refine,
                    Mortar *mortar, Error *error)
{
    Search search;
    TRY(start_search(pool, overlay, mortar, &search, error));
    if (choice->cells[0])
        return consider_cells(&search, choice, choice->cells, refine, error);
    int cells[2];
    TRY(search_cells(&search, choice, 0, cells, error));
    if (mortar->condition < WEAK_CONDITION)
        *mortar = (Mortar){0};
    return STATUS_OK;
}

Status choose_fewer_cells(const Overlay *overlay, const MortarChoice *choice, int refine,
                          int cells[2], Error *error)
{
    SCRATCH(scratch);
    Search search;
    Mortar best;
    TRY(start_search(&scratch, overlay, &best, &search, error));
    TRY(search_cells(&search, choice, refine, cells, error));
    for (int a = 0; a < 2; a++)
        cells[a] = best.recipe.cells[a] >> refine;
    return STATUS_OK;
}
