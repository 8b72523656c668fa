/* Decides which patch each outer face belongs to. */
#include "mesh/place.h"
#include "mortar/skeleton.h"
#include "subdomain/boundary_face.h"

/* The flags in `selected`. */
enum { SELECTS_FACE = 1, SELECTS_CLOSED_PART = 2 };

/* The faces of one piece, while patches take them in turn. */
typedef struct {
    const Medium *medium;
    const Domain *domain;
    const Mesh *mesh;
    BoundaryFace *faces;
    int left_count;
    int *left;      /* the faces that no patch has taken yet */
    Point *centres; /* of those faces */
    uint8_t *sides; /* per face, a bit for each side of the domain's bounding box that it lies on */
    uint8_t *block_sides; /* the same for the block's */
    double *tests;        /* room for the values of `where` */
} Matcher;

static void describe_face(Matcher *matcher, int i, const OuterFace *outer)
{
    Cell cell;
    mesh_cell(matcher->mesh, outer->facet.cell, &cell);
    matcher->faces[i].outer = *outer;
    matcher->left[i] = i;
    matcher->centres[i] = face_outer_centre(&cell, outer);
    const int face = outer->facet.side;
    for (int side = 0; !outer->inner && side < 2 * matcher->mesh->dimension; side++) {
        /* The block lies within the domain, so only its own sides can be the domain's. */
        if ((cell.aligned && side != face) ||
            !domain_face_on_side(&cell, face, matcher->mesh->bounds, side))
            continue;
        matcher->block_sides[i] |= 1U << side;
        if (domain_face_on_side(&cell, face, matcher->domain->bounds, side))
            matcher->sides[i] |= 1U << side;
    }
}

/* Whether a patch takes a face, `where` apart. */
static bool name_selects(const Matcher *matcher, int p, int i)
{
    const Patch *patch = &matcher->medium->block->patches[p];
    const PatchFields *fields = &matcher->medium->fields->patches[p];
    const OuterFace *outer = &matcher->faces[i].outer;
    if (patch->kind == PATCH_SIDE)
        return (patch->in_block ? matcher->block_sides : matcher->sides)[i] >> patch->side & 1;
    if (patch->kind == PATCH_DEFAULT)
        return !outer->inner || patch->exact;
    return !fields->by_name ||
           (!outer->inner && mesh_side_is_named(matcher->mesh, outer->facet, fields->name));
}

static Status check_physics(const Medium *medium, const Patch *patch, Point centre, Error *error)
{
    static const char *const words[] = {[CONDITION_FLUX] = "flux",
                                        [CONDITION_LEAKAGE] = "leakage",
                                        [CONDITION_VELOCITY] = "velocity",
                                        [CONDITION_TRACTION] = "traction"};
    const ConditionKind condition = patch->condition;
    const bool stokes = medium->block->physics == PHYSICS_STOKES;
    if (stokes ? condition != CONDITION_FLUX && condition != CONDITION_LEAKAGE
               : condition != CONDITION_VELOCITY && condition != CONDITION_TRACTION)
        return STATUS_OK;
    return FAIL_INPUT(error, patch->where,
                      "patch '%s' puts the %s condition '%s' on the face at %s of the %s block "
                      "'%s', which takes %s; change the condition, narrow the patch with 'where', "
                      "or move it into the 'boundary' of the block that it is meant for",
                      patch->name, stokes ? "Darcy" : "Stokes", words[condition],
                      place_of(centre, medium->dimension).text, stokes ? "Stokes" : "Darcy",
                      medium->block->name,
                      stokes ? "velocity, traction or pressure" : "pressure, flux or leakage");
}

static Status assign(const Matcher *matcher, const Patch *patch, Point centre, BoundaryFace *face,
                     uint8_t *selected, Error *error)
{
    const Medium *medium = matcher->medium;
    TRY(check_physics(medium, patch, centre, error));
    const bool closed = face->outer.covered_count > 0 && patch->condition != CONDITION_FLUX &&
                        medium->block->physics == PHYSICS_DARCY;
    face->patch = patch;
    face->condition = closed ? CONDITION_WALL : patch->condition;
    if (patch->index >= 0)
        selected[patch->index] |= closed ? SELECTS_CLOSED_PART : SELECTS_FACE;
    if (face->condition != CONDITION_LEAKAGE)
        return STATUS_OK;
    Cell cell;
    bool leaks = false;
    mesh_cell(matcher->mesh, face->outer.facet.cell, &cell);
    TRY(face_leaks(medium, &cell, face, &leaks, error));
    if (!leaks)
        face->condition = CONDITION_WALL;
    return STATUS_OK;
}

static Status apply_patch(Matcher *matcher, int p, uint8_t *selected, Error *error)
{
    const Patch *patch = &matcher->medium->block->patches[p];
    if (patch->selects)
        formula_evaluate(patch->selects, matcher->left_count, matcher->centres, matcher->tests);
    int kept = 0;
    for (int k = 0; k < matcher->left_count; k++) {
        const int i = matcher->left[k];
        const Point centre = matcher->centres[k];
        const double test = patch->selects ? matcher->tests[k] : 1;
        if (test == 0 || !name_selects(matcher, p, i)) {
            matcher->left[kept] = i;
            matcher->centres[kept++] = centre;
            continue;
        }
        if (isnan(test))
            return FAIL_INPUT(error, patch->where,
                              "the 'where' of patch '%s' is undefined at %s; make it a comparison",
                              patch->name, place_of(centre, matcher->mesh->dimension).text);
        TRY(assign(matcher, patch, centre, &matcher->faces[i], selected, error));
    }
    matcher->left_count = kept;
    return STATUS_OK;
}

/* Keeps the faces that a scheme or a budget needs. Those that no patch took lie beside inactive
 * cells, and are walls. */
static Status list_faces(Pool *pool, const Block *block, BoundaryFace *faces, int count,
                         Boundary *boundary, Error *error)
{
    int kept = 0;
    for (int i = 0; i < count; i++) {
        BoundaryFace face = faces[i];
        const bool named = face.patch && face.patch->index >= 0;
        if (!face.patch)
            face.patch = &block->patches[block->patch_count - 1];
        if (named || face.condition != CONDITION_WALL || block->physics == PHYSICS_STOKES)
            faces[kept++] = face;
    }
    BoundaryFace *list = pool_copy(pool, faces, kept, sizeof *faces);
    for (int i = 0; list && i < kept; i++) {
        OuterFace *outer = &list[i].outer;
        if (outer->covered_count == 0)
            continue;
        Overlap *parts = NEW(pool, Overlap, outer->covered_count);
        const Overlap **covered = NEW(pool, const Overlap *, outer->covered_count);
        for (int k = 0; covered && k < outer->covered_count; k++) {
            parts[k] = *outer->covered[k];
            covered[k] = &parts[k];
        }
        outer->covered = covered;
    }
    *boundary = (Boundary){.count = kept, .faces = list};
    return pool_status(pool, error);
}

static bool anchors(ConditionKind condition)
{
    return condition == CONDITION_PRESSURE || condition == CONDITION_LEAKAGE ||
           condition == CONDITION_TRACTION;
}

static Status find_level(const Medium *medium, const Mesh *mesh, Boundary *boundary, Error *error)
{
    const BoundaryFace *face = boundary->faces, *end = face + boundary->count;
    while (face < end && !anchors(face->condition))
        face++;
    boundary->anchored = face < end;
    if (!boundary->anchored)
        return STATUS_OK;
    SCRATCH(scratch);
    Cell cell;
    FaceData data;
    mesh_cell(mesh, face->outer.facet.cell, &cell);
    TRY(trace_is_constant(medium->block->scheme)
            ? boundary_sample_trace(&scratch, medium, &cell, face, 0, &data, error)
            : boundary_sample(&scratch, medium, &cell, face, 1, 0, &data, error));
    boundary->level =
        face->condition == CONDITION_TRACTION
            ? -point_dot(data.vector[0], cell_side(&cell, face->outer.facet.side).normal)
            : data.value[0];
    return STATUS_OK;
}

Status boundary_create(Pool *pool, const Medium *medium, const Layout *layout, int piece,
                       uint8_t *selected, Boundary *boundary, Error *error)
{
    SCRATCH(scratch);
    OuterFace *outer;
    int count;
    *boundary = (Boundary){0};
    TRY(layout_outer_faces(&scratch, layout, piece, &outer, &count, error));
    if (count == 0)
        return STATUS_OK;
    Matcher matcher = {.medium = medium,
                       .domain = layout->domain,
                       .mesh = &layout->domain->meshes[layout->pieces[piece].block],
                       .faces = NEW(&scratch, BoundaryFace, count),
                       .left_count = count,
                       .left = NEW(&scratch, int, count),
                       .centres = NEW(&scratch, Point, count),
                       .sides = NEW(&scratch, uint8_t, count),
                       .block_sides = NEW(&scratch, uint8_t, count),
                       .tests = NEW(&scratch, double, count)};
    TRY(pool_status(&scratch, error));
    for (int i = 0; i < count; i++)
        describe_face(&matcher, i, &outer[i]);
    for (int p = 0; p < medium->block->patch_count && matcher.left_count > 0; p++)
        TRY(apply_patch(&matcher, p, selected, error));
    TRY(list_faces(pool, medium->block, matcher.faces, count, boundary, error));
    return find_level(medium, matcher.mesh, boundary, error);
}

static const char *why_unselected(const Patch *patch, uint8_t flags)
{
    if (flags & SELECTS_CLOSED_PART)
        return "it reaches only faces that lie partly on an interface, and those take no condition "
               "but a flux; refine the grid, or put a grid line where the interface ends";
    if (patch->selects)
        return "its 'where' must hold at the centre of an outer face that no earlier patch takes; "
               "allow for rounding, as in x < 1e-9 rather than x == 0";
    return "the faces of that name are taken by earlier patches, lie on an interface, or belong to "
           "cells that are inactive or closed there; remove it, or choose other faces";
}

Status boundary_check_selected(const Domain *domain, const uint8_t *selected, Error *error)
{
    for (int p = 0; p < domain->problem->patch_count; p++) {
        const Patch *patch = &domain->problem->patches[p];
        const bool spare = patch->kind == PATCH_DEFAULT && selected[p] == 0;
        if (!(selected[p] & SELECTS_FACE) && !spare)
            return FAIL_INPUT(error, patch->where, "patch '%s' selects no face: %s", patch->name,
                              why_unselected(patch, selected[p]));
    }
    return STATUS_OK;
}
