#include "subdomain/stokes_rigid.h"

#include "base/dense.h"
#include "base/graph.h"
#include "mesh/place.h"

enum { MOTIONS = 6 };

/* A connected body of fluid, and the Gram matrix of what holds its translations and rotations. */
typedef struct {
    bool seen;
    Point origin;
    double area; /* where the fluid is held */
    double gram[MOTIONS * MOTIONS];
} Fluid;

typedef enum { HOLDS_NOTHING = 0, HOLDS_NORMAL = 1, HOLDS_TANGENTS = 2, HOLDS_BOTH = 3 } Grip;

static void add_face(Fluid *fluid, const Sheet *sheet, Grip grip)
{
    if (!fluid->seen)
        fluid->origin = sheet_centre(sheet);
    fluid->seen = true;
    fluid->area += grip & HOLDS_NORMAL ? sheet->area : 0;
    for (int k = 0; k < sheet->corner_count; k++) {
        Point held[MOTIONS];
        for (int m = 0; m < MOTIONS; m++) {
            Point motion = {{0}};
            motion.x[m % 3] = 1;
            if (m >= 3)
                motion = point_cross(motion, point_sub(sheet->corner[k], fluid->origin));
            const Point normal = point_scale(point_dot(motion, sheet->normal), sheet->normal);
            held[m] = point_add(point_scale(grip & HOLDS_NORMAL, normal),
                                (grip & HOLDS_TANGENTS) != 0, point_sub(motion, normal));
        }
        for (int i = 0; i < MOTIONS * MOTIONS; i++)
            fluid->gram[i] += sheet->area * point_dot(held[i / MOTIONS], held[i % MOTIONS]);
    }
}

/* Translations are measured against each other, and so are rotations. */
static bool is_held(const Fluid *fluid, int dimension)
{
    static const int PLANE[] = {0, 1, 5};
    const int count = dimension == 3 ? MOTIONS : 3;
    double entries[MOTIONS * MOTIONS], scale[2] = {0, 0};
    const Dense gram = dense_view(entries, count, count);
    for (int i = 0; i < count * count; i++)
        entries[i] = dimension == 3 ? fluid->gram[i]
                                    : fluid->gram[PLANE[i / count] * MOTIONS + PLANE[i % count]];
    for (int m = 0; m < count; m++)
        scale[m >= dimension] += AT(gram, m, m);
    for (int m = 0; m < count; m++)
        AT(gram, m, m) -= 1e-11 * scale[m >= dimension];
    return dense_cholesky(gram);
}

static bool is_stokes(const Layout *layout, int piece)
{
    return layout->domain->problem->blocks[layout->pieces[piece].block].physics == PHYSICS_STOKES;
}

static Status add_bed(const Layout *layout, int interface, int side, Fluid *fluid, Error *error)
{
    SCRATCH(scratch);
    Overlap *overlaps;
    int count;
    TRY(layout_overlaps(&scratch, layout, interface, &overlaps, &count, error));
    const int block = layout->pieces[layout->interfaces[interface].piece[side]].block;
    for (int k = 0; k < count; k++) {
        Sheet sheet;
        sheet_create(&layout->domain->meshes[block], overlaps[k].facet[side], &sheet);
        sheet.area = overlaps[k].area;
        add_face(fluid, &sheet, layout->domain->problem->slip > 0 ? HOLDS_BOTH : HOLDS_NORMAL);
    }
    return STATUS_OK;
}

/* Fills in the entry of the first piece of each body of fluid. */
static Status survey(const Layout *layout, const Restraints *restraints, int *sets, Fluid *fluids,
                     Error *error)
{
    for (int i = 0; i < layout->interface_count; i++) {
        const int *piece = layout->interfaces[i].piece;
        if (is_stokes(layout, piece[0]) && is_stokes(layout, piece[1]))
            sets_join(sets, piece[0], piece[1]);
    }
    for (int i = 0; i < 2 * layout->interface_count; i++) {
        const int *piece = layout->interfaces[i / 2].piece, side = i % 2;
        if (is_stokes(layout, piece[side]) && !is_stokes(layout, piece[1 - side]))
            TRY(add_bed(layout, i / 2, side, &fluids[sets_find(sets, piece[side])], error));
    }
    for (int p = 0; p < layout->piece_count; p++)
        for (int f = restraints->first[p]; f < restraints->first[p + 1]; f++) {
            const RestrainedFace *face = &restraints->faces[f];
            const Grip open =
                face->condition == CONDITION_PRESSURE ? HOLDS_TANGENTS : HOLDS_NOTHING;
            add_face(&fluids[sets_find(sets, p)], &face->sheet,
                     prescribes_velocity(face->condition) ? HOLDS_BOTH : open);
        }
    return STATUS_OK;
}

/* The depth of a channel with that much wall, or else the size of the fluid. */
static double find_reach(const Domain *domain, double area)
{
    double volume = 0, size = 0;
    for (int b = 0; b < domain->problem->block_count; b++) {
        if (domain->problem->blocks[b].physics != PHYSICS_STOKES)
            continue;
        const Point edge =
            point_sub(domain->meshes[b].bounds.upper, domain->meshes[b].bounds.lower);
        const double height = domain->dimension == 3 ? edge.x[2] : 0;
        volume += edge.x[0] * edge.x[1] * (height > 0 ? height : 1);
        size += point_norm((Point){{edge.x[0], edge.x[1], height}});
    }
    return area * size > 2 * volume ? 2 * volume / area : size;
}

Status stokes_check_held(const Layout *layout, const Restraints *restraints, double *reach,
                         Error *error)
{
    SCRATCH(scratch);
    const Domain *domain = layout->domain;
    int *sets = sets_create(&scratch, layout->piece_count);
    Fluid *fluids = NEW(&scratch, Fluid, layout->piece_count);
    TRY(pool_status(&scratch, error));
    TRY(survey(layout, restraints, sets, fluids, error));
    double area = 0;
    for (int p = 0; p < layout->piece_count; p++) {
        const Block *block = &domain->problem->blocks[layout->pieces[p].block];
        area += fluids[p].area;
        if (fluids[p].seen && !is_held(&fluids[p], domain->dimension))
            return FAIL_INPUT(error, block->where,
                              "the fluid of the Stokes block '%s' at %s can move as a rigid body, "
                              "so its velocity is not determined: a traction holds nothing, a "
                              "pressure no normal motion, and a bed without friction no tangential "
                              "one; leave some face a wall, or give it a velocity",
                              block->name, place_of(fluids[p].origin, domain->dimension).text);
    }
    *reach = find_reach(domain, area);
    return STATUS_OK;
}
