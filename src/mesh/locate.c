#include "mesh/locate.h"

#include "mesh/bounds.h"
#include "mesh/layout_index.h"
#include "mesh/place.h"
#include "mesh/tree.h"

#include <stdlib.h>

/* A cell that may hold what is sought. */
typedef struct {
    int block, piece;
    int64_t cell;
    Bounds bounds; /* with the tolerance */
} Candidate;

/* The distance within which a point counts as on a face. */
static double tolerance_of(const Mesh *mesh)
{
    return 4 * mesh_rounding(mesh);
}

static void consider(const Layout *layout, int block, int64_t index, Bounds region, List *found)
{
    const Mesh *mesh = &layout->domain->meshes[block];
    Cell cell;
    mesh_cell(mesh, index, &cell);
    const Bounds bounds = bounds_widen(cell_bounds(&cell), tolerance_of(mesh));
    if (bounds_meet(&bounds, &region))
        list_add(found, &(Candidate){block, layout_piece(layout, block, index), index, bounds});
}

static void gather_active(const Layout *layout, int block, Bounds region, Bounds wider, List *found)
{
    const BlockIndex *index = &layout->index->blocks[block];
    for (int p = index->first_piece; p < index->first_piece + index->piece_count; p++)
        if (bounds_meet(&layout->index->pieces[p].bounds, &wider))
            for (int slot = 0; slot < layout->pieces[p].slot_count; slot++)
                consider(layout, block, layout->pieces[p].cells[slot], region, found);
}

/* Lists the cells near a region. Inactive cells of meshes are slow to find, and only a refusal
 * needs them, so they are left out unless `all` is set. */
static void gather(const Layout *layout, Bounds region, bool all, List *found)
{
    for (int b = 0; b < layout->domain->problem->block_count; b++) {
        const Mesh *mesh = &layout->domain->meshes[b];
        const Bounds wider = bounds_widen(region, tolerance_of(mesh));
        if (!bounds_meet(&mesh->bounds, &wider))
            continue;
        if (mesh_is_box(mesh))
            for (Walk w = walk_begin(mesh, range_meeting(mesh, wider)); w.more; walk_next(&w))
                consider(layout, b, w.cell, region, found);
        else if (all)
            for (int64_t cell = 0; cell < mesh->cell_count; cell++)
                consider(layout, b, cell, region, found);
        else
            gather_active(layout, b, region, wider, found);
    }
}

/* How far inside one side of a cell a point lies, and the direction in which that grows. */
typedef struct {
    double distance, tolerance;
    Point inward;
} Clearance;

static Clearance clearance_of(const Mesh *mesh, const Cell *cell, int side, Point reference)
{
    /* In the reference cell the side is where offset + slope·ξ vanishes. */
    Point slope = {{0}};
    double offset = 0;
    if (!shape_info(cell->shape)->simplex) {
        slope.x[side / 2] = side % 2 ? -1 : 1;
        offset = side % 2;
    } else if (side == 0) {
        slope = (Point){{-1, -1, mesh->dimension == 3 ? -1 : 0}};
        offset = 1;
    } else {
        slope.x[side - 1] = 1;
    }
    Tensor inverse;
    cell_jacobian(cell, reference, NULL, &inverse);
    Point gradient = {{0}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            gradient.x[j] += slope.x[i] * inverse.a[i][j];
    const double depth = 1 / point_norm(gradient);
    return (Clearance){.distance = depth * (offset + point_dot(slope, reference)),
                       .tolerance = fmin(tolerance_of(mesh) + 1e-12 * depth, 0.1 * depth),
                       .inward = point_scale(depth, gradient)};
}

enum { OUTSIDE = -1 };

/* OUTSIDE, or else 0 if the cell lies on the upper side of each face that the point is on, and more
 * the more it does not. Of a slanted face the upper side is that of greater z, or else y. */
static int rank_of(const Layout *layout, const Candidate *candidate, Point point, Point *reference)
{
    const Mesh *mesh = &layout->domain->meshes[candidate->block];
    Cell cell;
    mesh_cell(mesh, candidate->cell, &cell);
    *reference = cell_reference(&cell, point);
    if (!(point_norm(point_sub(cell_point(&cell, *reference), point)) <= tolerance_of(mesh)))
        return OUTSIDE; /* the inversion may fail far from a distorted cell */
    int rank = 0;
    for (int side = 0; side < shape_info(cell.shape)->side_count; side++) {
        const Clearance clearance = clearance_of(mesh, &cell, side, *reference);
        if (!(clearance.distance >= -clearance.tolerance))
            return OUTSIDE;
        if (clearance.distance > clearance.tolerance)
            continue;
        int axis = 2;
        while (axis > 0 && fabs(clearance.inward.x[axis]) < 1e-4)
            axis--;
        rank += clearance.inward.x[axis] < 0 ? 1 << axis : 0;
    }
    return rank;
}

/* What a search has come upon at best, from worse to better. */
typedef enum { FOUND_NOTHING, FOUND_INACTIVE, FOUND_STOKES, FOUND_CELL } Finding;

typedef struct {
    Finding finding;
    int rank;
    const Candidate *candidate;
    Point reference;
} Choice;

/* A well that keeps its column stays shut in an inactive cell, and does not step aside. */
typedef enum { FOR_PROBE, FOR_WELL, FOR_WELL_IN_COLUMN } Purpose;

static Finding worth_of(Finding finding, Purpose purpose)
{
    return purpose == FOR_WELL_IN_COLUMN && finding == FOUND_INACTIVE ? FOUND_CELL : finding;
}

static Finding finding_of(const Layout *layout, const Candidate *candidate, bool for_well)
{
    const Domain *domain = layout->domain;
    if (candidate->piece < 0)
        return FOUND_INACTIVE;
    if (!for_well)
        return FOUND_CELL;
    if (domain->problem->blocks[candidate->block].physics == PHYSICS_STOKES)
        return FOUND_STOKES;
    const bool open = domain_conducts(domain, candidate->block, (Facet){candidate->cell, 0}) &&
                      domain_conducts(domain, candidate->block, (Facet){candidate->cell, 2});
    return open ? FOUND_CELL : FOUND_INACTIVE;
}

static void weigh(const Layout *layout, const Candidate *candidate, Point point, Purpose purpose,
                  Choice *best)
{
    Choice choice = {.finding = finding_of(layout, candidate, purpose != FOR_PROBE),
                     .candidate = candidate};
    choice.rank = rank_of(layout, candidate, point, &choice.reference);
    const Finding worth = worth_of(choice.finding, purpose),
                  held = worth_of(best->finding, purpose);
    if (choice.rank == OUTSIDE || worth < held)
        return;
    /* Candidates may come in any order; a tie goes to the first in their list. */
    if (worth > held || choice.rank < best->rank ||
        (choice.rank == best->rank && candidate < best->candidate))
        *best = choice;
}

static Status choose_at(Pool *pool, const Layout *layout, Point point, Purpose purpose,
                        Choice *best, Error *error)
{
    *best = (Choice){0};
    for (int all = 0; all < 2 && best->finding == FOUND_NOTHING; all++) {
        List found = LIST(pool, Candidate);
        gather(layout, (Bounds){point, point}, all, &found);
        TRY(pool_status(pool, error));
        for (int k = 0; k < found.count; k++)
            weigh(layout, (const Candidate *)found.items + k, point, purpose, best);
    }
    return STATUS_OK;
}

Status locate_probe(const Layout *layout, const Probe *probe, Site *site, Error *error)
{
    SCRATCH(scratch);
    const Domain *domain = layout->domain;
    Choice best;
    TRY(choose_at(&scratch, layout, probe->at.value, FOR_PROBE, &best, error));
    const Place place = place_of(probe->at.value, domain->dimension);
    if (best.finding == FOUND_NOTHING)
        return FAIL_INPUT(error, probe->at.where,
                          "probe '%s' at %s is outside the domain; it must lie in a block, and "
                          "they span %s to %s",
                          probe->name, place.text,
                          place_of(domain->bounds.lower, domain->dimension).text,
                          place_of(domain->bounds.upper, domain->dimension).text);
    if (best.finding != FOUND_CELL)
        return FAIL_INPUT(
            error, probe->at.where,
            "probe '%s' at %s is in an inactive cell of block '%s', outside the flow; "
            "move it to an active cell",
            probe->name, place.text, domain->problem->blocks[best.candidate->block].name);
    *site = (Site){best.candidate->piece, best.candidate->cell, best.reference};
    return STATUS_OK;
}

/* A well being followed through the cells. */
typedef struct {
    const Layout *layout;
    int well;
    Point axis; /* at z = 0 */
    double from, to;
    Finding finding;
    List perforations;
} Trace;

static void perforate(Trace *trace, const Choice *choice, double length)
{
    if (choice->finding > trace->finding)
        trace->finding = choice->finding;
    if (choice->finding != FOUND_CELL)
        return;
    const Candidate *candidate = choice->candidate;
    Cell cell;
    mesh_cell(&trace->layout->domain->meshes[candidate->block], candidate->cell, &cell);
    Perforation perforation = {trace->well, candidate->piece, candidate->cell, length, trace->axis};
    perforation.centre.x[2] = cell_centre(&cell).x[2];
    list_add(&trace->perforations, &perforation);
}

/* A height at which the well enters or leaves a cell. */
typedef struct {
    double z, tolerance;
} Mark;

static void mark_sides(const Trace *trace, const Candidate *candidate, List *marks)
{
    enum { MAX_NEWTON_STEPS = 8 }; /* a flat side needs one */
    const Mesh *mesh = &trace->layout->domain->meshes[candidate->block];
    Cell cell;
    mesh_cell(mesh, candidate->cell, &cell);
    for (int side = 0; side < shape_info(cell.shape)->side_count; side++) {
        Point point = trace->axis, reference;
        point.x[2] = cell_side(&cell, side).centre.x[2];
        for (int k = 0; k < MAX_NEWTON_STEPS; k++) {
            const Clearance clearance =
                clearance_of(mesh, &cell, side, cell_reference(&cell, point));
            if (!(fabs(clearance.inward.x[2]) > 1e-9)) /* the side is upright */
                break;
            point.x[2] -= clearance.distance / clearance.inward.x[2];
            if (fabs(clearance.distance) > clearance.tolerance)
                continue;
            if (rank_of(trace->layout, candidate, point, &reference) != OUTSIDE)
                list_add(marks, &(Mark){fmin(fmax(point.x[2], trace->from), trace->to),
                                        2 * clearance.tolerance});
            break;
        }
    }
}

static int compare_marks(const void *left, const void *right)
{
    const Mark *a = left, *b = right;
    if (a->z != b->z)
        return a->z > b->z ? 1 : -1;
    return (a->tolerance < b->tolerance) - (a->tolerance > b->tolerance);
}

/* Cuts the axis wherever it passes a side, and gives each stretch to the cell at its middle. */
static Status follow_axis(Trace *trace, Purpose purpose, bool all, Error *error)
{
    SCRATCH(scratch);
    Bounds region = {trace->axis, trace->axis};
    region.lower.x[2] = trace->from;
    region.upper.x[2] = trace->to;
    List found = LIST(&scratch, Candidate), boxes = LIST(&scratch, Bounds);
    List list = LIST(&scratch, Mark);
    gather(trace->layout, region, all, &found);
    const Candidate *candidates = found.items;
    for (int k = 0; k < found.count; k++) {
        list_add(&boxes, &candidates[k].bounds);
        mark_sides(trace, &candidates[k], &list);
    }
    Tree tree;
    TRY(tree_create(&scratch, boxes.count, boxes.items, &tree, error));
    Mark *marks = list.items;
    if (list.count > 0)
        qsort(marks, (size_t)list.count, sizeof *marks, compare_marks);

    for (int low = 0, high = 1; high < list.count; high++) {
        const double length = marks[high].z - marks[low].z;
        if (length <= fmax(marks[low].tolerance, marks[high].tolerance))
            continue;
        Point middle = trace->axis;
        middle.x[2] = marks[low].z + length / 2;
        Choice best = {0};
        TreeSearch search = {.tree = &tree, .region = {middle, middle}};
        for (int k = tree_next(&search); k >= 0; k = tree_next(&search))
            weigh(trace->layout, &candidates[k], middle, purpose, &best);
        perforate(trace, &best, length);
        low = high;
    }
    return STATUS_OK;
}

static Status refuse_well(const Domain *domain, const Well *well, Finding finding, Error *error)
{
    const Place place = place_of(well->at.value, 2);
    if (finding == FOUND_STOKES)
        return FAIL_INPUT(error, well->at.where,
                          "well '%s' at %s is open only to Stokes blocks; a well must be open to a "
                          "Darcy block",
                          well->name, place.text);
    if (finding == FOUND_INACTIVE)
        return FAIL_INPUT(error, well->at.where,
                          "well '%s' at %s meets only cells that are inactive or closed along x or "
                          "y, outside the flow; move it to an active cell",
                          well->name, place.text);
    return FAIL_INPUT(error, well->at.where,
                      "well '%s' at %s is outside the domain%s; it must pass through a block, and "
                      "they span %s to %s",
                      well->name, place.text, well->has_range ? " within its range of z" : "",
                      place_of(domain->bounds.lower, domain->dimension).text,
                      place_of(domain->bounds.upper, domain->dimension).text);
}

static int compare_perforations(const void *left, const void *right)
{
    const Perforation *a = left, *b = right;
    if (a->piece != b->piece)
        return a->piece - b->piece;
    if (a->cell != b->cell)
        return a->cell > b->cell ? 1 : -1;
    return (a->length > b->length) - (a->length < b->length);
}

/* Sorts the stretches, adds up those within one cell, and returns how many are left. */
static int merge_stretches(Perforation *items, int count)
{
    qsort(items, (size_t)count, sizeof *items, compare_perforations);
    int last = 0;
    for (int k = 1; k < count; k++) {
        if (items[k].piece == items[last].piece && items[k].cell == items[last].cell)
            items[last].length += items[k].length;
        else
            items[++last] = items[k];
    }
    return last + 1;
}

Status locate_well(Pool *pool, const Layout *layout, int well, Perforation **perforations,
                   int *count, Error *error)
{
    SCRATCH(scratch);
    const Well *given = &layout->domain->problem->wells[well];
    Trace trace = {.layout = layout,
                   .well = well,
                   .axis = {{given->at.value.x[0], given->at.value.x[1], 0}},
                   .from = given->has_range ? given->range[0] : -INFINITY,
                   .to = given->has_range ? given->range[1] : INFINITY,
                   .perforations = LIST(pool, Perforation)};
    if (layout->domain->dimension == 2) {
        Choice best;
        TRY(choose_at(&scratch, layout, trace.axis, FOR_WELL, &best, error));
        perforate(&trace, &best, 1);
    } else {
        TRY(follow_axis(&trace, FOR_WELL_IN_COLUMN, false, error));
        if (trace.finding != FOUND_CELL)
            TRY(follow_axis(&trace, FOR_WELL, trace.finding == FOUND_NOTHING, error));
    }
    TRY(pool_status(pool, error));
    if (trace.finding != FOUND_CELL)
        return refuse_well(layout->domain, given, trace.finding, error);
    *perforations = trace.perforations.items;
    *count = merge_stretches(*perforations, trace.perforations.count);
    return STATUS_OK;
}
