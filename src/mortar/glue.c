#include "mortar/glue.h"

#include "case/words.h"
#include "mortar/even.h"
#include "mortar/pairs.h"

#include <stdio.h>

enum { PHRASE_SIZE = 256 };

/* An interface, and the mortar that the case asks for there. */
typedef struct {
    const Layout *layout;
    const Interface *interface;
    int block[2];
    const MortarChoice *choice;
} Request;

static Request request_for(const Layout *layout, int interface)
{
    Request request = {.layout = layout, .interface = &layout->interfaces[interface]};
    for (int s = 0; s < 2; s++)
        request.block[s] = layout->pieces[request.interface->piece[s]].block;
    request.choice = case_mortar(layout->domain->problem, request.block[0], request.block[1]);
    return request;
}

static const char *name_blocks(const Request *request, char text[PHRASE_SIZE])
{
    const Block *blocks = request->layout->domain->problem->blocks;
    const char *first = blocks[request->block[0]].name, *second = blocks[request->block[1]].name;
    if (request->block[0] == request->block[1])
        (void)snprintf(text, PHRASE_SIZE, "inside block '%.100s'", first);
    else
        (void)snprintf(text, PHRASE_SIZE, "between blocks '%.100s' and '%.100s'", first, second);
    return text;
}

static const char *name_cells(const MortarChoice *choice, const int cells[2], char *text)
{
    (void)snprintf(text, PHRASE_SIZE, choice->cell_axes == 2 ? "[%d, %d]" : "%d", cells[0],
                   cells[1]);
    return text;
}

static Status refuse_too_fine(const Request *request, const Overlay *overlay, Error *error)
{
    const MortarChoice *choice = request->choice;
    int fewer[2];
    TRY(choose_fewer_cells(overlay, choice, request->layout->domain->refine, fewer, error));
    const Point middle =
        point_scale(0.5, point_add(overlay->extent.lower, 1, overlay->extent.upper));
    const Point at = overlay_point(overlay, middle);
    char blocks[PHRASE_SIZE], place[PHRASE_SIZE], given[PHRASE_SIZE], advice[PHRASE_SIZE];
    (void)snprintf(place, sizeof place, overlay->axes == 2 ? "%.9g, %.9g, %.9g" : "%.9g, %.9g",
                   at.x[0], at.x[1], at.x[2]);
    return FAIL_INPUT(error, choice->where,
                      "the mortar with cells: %s is too fine for the interface %s around (%s), "
                      "which has %d and %d faces: its mortar condition is 0; %s%s",
                      name_cells(choice, choice->cells, given), name_blocks(request, blocks), place,
                      overlay->side[0].count, overlay->side[1].count,
                      fewer[0] ? "there it works with cells: "
                               : "no number of cells works there, so lower the degree of its "
                                 "space, or leave out 'cells'",
                      fewer[0] ? name_cells(choice, fewer, advice) : "");
}

/* Whether inactive cells may have shaped a piece. */
static bool is_ragged(const Layout *layout, const Piece *piece)
{
    const Domain *domain = layout->domain;
    const Mesh *mesh = &domain->meshes[piece->block];
    if (!domain->open[piece->block] || !mesh_is_box(mesh))
        return domain->open[piece->block] != NULL;
    int from[3], to[3], at[3];
    for (int a = 0; a < 3; a++) {
        from[a] = piece->first[a] - (piece->first[a] > 0);
        to[a] = piece->first[a] + piece->size[a];
        to[a] += to[a] < mesh->size[a];
    }
    const unsigned all = (1U << domain->dimension) - 1;
    for (at[2] = from[2]; at[2] < to[2]; at[2]++)
        for (at[1] = from[1]; at[1] < to[1]; at[1]++)
            for (at[0] = from[0]; at[0] < to[0]; at[0]++)
                if ((domain_open(domain, piece->block, mesh_index(mesh, at)) & all) != all)
                    return true;
    return false;
}

static bool has_sibling(const Layout *layout, int piece)
{
    const Piece *own = &layout->pieces[piece];
    return (piece > 0 && own[-1].block == own->block) ||
           (piece + 1 < layout->piece_count && own[1].block == own->block);
}

/* Whether the interface is one of many that share the choice, and inactive cells have cut it down.
 * No count of cells could suit both it and the others. */
static bool is_remnant(const Request *request)
{
    const Layout *layout = request->layout;
    const int *piece = request->interface->piece;
    return (has_sibling(layout, piece[0]) || has_sibling(layout, piece[1])) &&
           (is_ragged(layout, &layout->pieces[piece[0]]) ||
            is_ragged(layout, &layout->pieces[piece[1]]));
}

static MortarFacts describe(const Mortar *mortar, const MortarChoice *choice)
{
    static const SpaceKind BY_DEGREE[] = {SPACE_P0, SPACE_DP1, SPACE_DP2};
    const Recipe *recipe = &mortar->recipe;
    const SpaceKind kind = recipe->kind ? recipe->kind : BY_DEGREE[mortar->space.degree];
    const bool sharp = choice->projection == PROJECTION_SHARP ||
                       (recipe->correction != CORRECT_NONE && !mortar->fit.nested);
    return (MortarFacts){mortar->fit.nested ? "trace" : words_of(WORDS_SPACE)->words[kind],
                         sharp ? "sharp" : "flat", mortar->space.cell_count,
                         mortar->space.basis.columns, mortar->condition};
}

/* A mortar whose cells the case gives is the plain method of the paper, so it allows detours. */
static Status share_mortar(Pool *pool, const Overlay *overlay, const Mortar *mortar, bool plain,
                           Share shares[2], Error *error)
{
    Sparse q[2];
    TRY(projection_ports(pool, overlay, &mortar->space, mortar->recipe.correction, NULL, q, error));
    for (int s = 0; s < 2; s++) {
        const OverlaySide *side = &overlay->side[s];
        shares[s] = (Share){.facet_count = side->count,
                            .facets = pool_copy(pool, side->facets, side->count, sizeof(Facet)),
                            .straddles = !overlay->interface->matching,
                            .q = q[s]};
        if (shares[s].straddles && !plain)
            shares[s].grams =
                pool_copy(pool, side->grams, sparse_entries(&side->modes), sizeof(double));
    }
    return pool_status(pool, error);
}

Status glue_overlay(Pool *pool, const Layout *layout, int interface, const Glue *glue,
                    Overlay *overlay, Error *error)
{
    const Bridge *bridge = glue->bridge;
    return overlay_create(pool, layout, bridge ? bridge->interfaces : &interface,
                          bridge ? bridge->interface_count : 1, overlay, error);
}

/* Sets glue->paired instead if the trace space has to stand in. */
static Status create_projected(Pool *pool, const Request *request, bool given, Glue *glue,
                               Share shares[2], Error *error)
{
    SCRATCH(scratch);
    const Layout *layout = request->layout;
    const MortarChoice *choice = request->choice;
    Overlay overlay;
    Mortar mortar = {0};
    TRY(glue_overlay(&scratch, layout, (int)(request->interface - layout->interfaces), glue,
                     &overlay, error));
    if (given) {
        TRY(choose_given(&scratch, &overlay, choice, layout->domain->refine, &mortar, error));
        if (mortar.condition == 0 && choice->cells[0] && !is_remnant(request))
            return refuse_too_fine(request, &overlay, error);
        if (mortar.condition == 0)
            glue->note = NOTE_REPLACED;
        else if (mortar.recipe.taming == TAMING_LEVELS - 1)
            glue->note = NOTE_LOWERED;
    }
    glue->paired = mortar.condition == 0 && request->interface->matching;
    if (glue->paired)
        return STATUS_OK;
    if (mortar.condition == 0)
        TRY(choose_automatic(&scratch, &overlay, choice->projection, &mortar, error));
    glue->recipe = mortar.recipe;
    glue->facts = describe(&mortar, choice);
    return share_mortar(pool, &overlay, &mortar, given && choice->cells[0], shares, error);
}

Status glue_create(Pool *pool, const Layout *layout, int interface, Glue *glue, Share shares[2],
                   Error *error)
{
    const Request request = request_for(layout, interface);
    const bool given = choose_is_given(request.choice);
    const int block = request.block[0];
    const bool jagged = block == request.block[1] && !mesh_is_box(&layout->domain->meshes[block]);
    const bool bent = jagged || !request.interface->flat;
    glue->note = !given || !bent ? NOTE_NONE : jagged ? NOTE_JAGGED : NOTE_BENT;
    glue->paired = request.interface->matching && (!given || bent);
    if (!glue->paired)
        TRY(create_projected(pool, &request, given, glue, shares, error));
    if (!glue->paired)
        return STATUS_OK;
    TRY(pairs_shares(pool, layout, interface, shares, error));
    glue->facts = (MortarFacts){"trace", shares[0].q.rows == shares[1].q.rows ? "exact" : "flat",
                                shares[0].facet_count, shares[0].q.columns, 1};
    return STATUS_OK;
}

static void warn_of(const Layout *layout, int interface, const char *text, Warnings *warnings)
{
    const Request request = request_for(layout, interface);
    char blocks[PHRASE_SIZE];
    warn(warnings, request.choice->where, "on an interface %s, and on any like it, %s",
         name_blocks(&request, blocks), text);
}

/* Each kind of warning names one interface: the first with that note, or the weakest. Their least
 * values over the ranks are found as the largest negatives. */
double glue_review(const Layout *layout, const Glue *glues, const Comm *comm, Warnings *warnings)
{
    static const char *const TEXTS[] = {
        [NOTE_BENT] = "the mortar is the exact trace space and not the one given, since the faces "
                      "match but do not lie in one plane",
        [NOTE_JAGGED] = "the mortar is the exact trace space and not the inner_mortar given, since "
                        "the split of a mesh is jagged; for a coarse one, mesh the parts as blocks "
                        "of their own and set 'mortar'",
        [NOTE_REPLACED] = "the mortar is the automatic one, since the faces are too few for the "
                          "one given",
        [NOTE_LOWERED] = "the mortar is constant over cells that the interface covers only in "
                         "part, since their faces are too few for the space given"};
    double condition = -1, first[NOTE_COUNT];
    for (int i = 0; i < layout->interface_count; i++)
        if (glues[i].facts.space)
            condition = fmax(condition, -glues[i].facts.condition);
    comm_max(comm, &condition, 1);
    condition = -condition;

    for (int note = 0; note < NOTE_COUNT; note++)
        first[note] = -INFINITY;
    for (int i = layout->interface_count - 1; i >= 0; i--) {
        if (glues[i].note != NOTE_NONE)
            first[glues[i].note] = -i;
        if (glues[i].facts.space && glues[i].facts.condition == condition)
            first[NOTE_NONE] = -i;
    }
    comm_max(comm, first, NOTE_COUNT);
    if (condition < WEAK_CONDITION) {
        char text[PHRASE_SIZE];
        (void)snprintf(text, sizeof text,
                       "the mortar condition is only %.2g, so the flux may oscillate; use fewer "
                       "mortar cells or a lower degree",
                       condition);
        warn_of(layout, (int)-first[NOTE_NONE], text, warnings);
    }
    for (int note = NOTE_NONE + 1; note < NOTE_COUNT; note++)
        if (isfinite(first[note]))
            warn_of(layout, (int)-first[note], TEXTS[note], warnings);
    return condition;
}
