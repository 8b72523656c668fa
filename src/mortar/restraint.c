#include "mortar/restraint.h"

enum { MAX_HITS = 48 };

/* Normals closer than this cosine belong to one smooth surface. */
static const double SMOOTH = 0.85;

/* A face that restrains a point. */
typedef struct {
    RestrainedFace *face;
    int node; /* at the point, or −1 */
    Point velocity;
} Hit;

/* Walls go first, and then what is given at the very point goes before what is interpolated. */
static bool precedes(const Hit *a, const Hit *b)
{
    const bool wall = a->face->condition == CONDITION_WALL;
    if (wall != (b->face->condition == CONDITION_WALL))
        return wall;
    if ((a->node < 0) != (b->node < 0))
        return b->node < 0;
    if (a->face->block != b->face->block)
        return a->face->block < b->face->block;
    return a->face->patch < b->face->patch;
}

static bool take_hit(const Restraints *restraints, RestrainedFace *face, Point point, Hit *hit)
{
    double values[MAX_SHEET_NODES];
    if (face->condition == CONDITION_TRACTION ||
        !sheet_locate(&face->sheet, point, restraints->rounding, values))
        return false;
    *hit = (Hit){.face = face, .node = -1};
    for (int k = 0; k < sheet_node_count(&face->sheet); k++) {
        hit->node = values[k] == 1 ? k : hit->node;
        hit->velocity = point_add(hit->velocity, values[k], face->node[k].vector);
    }
    return !face->straddles || (hit->node >= 0 && face->outer_nodes >> hit->node & 1);
}

static int find_hits(const Restraints *restraints, Point point, Hit hits[MAX_HITS])
{
    int count = 0;
    TreeSearch search = {.tree = &restraints->tree, .region = {point, point}};
    for (int f; count < MAX_HITS && (f = tree_next(&search)) >= 0;) {
        Hit hit;
        if (!take_hit(restraints, &restraints->faces[f], point, &hit))
            continue;
        int k = count++;
        for (; k > 0 && precedes(&hit, &hits[k - 1]); k--)
            hits[k] = hits[k - 1];
        hits[k] = hit;
    }
    return count;
}

static Restraint join_velocities(const Hit *hits, int count)
{
    Restraint result = {HOLD_NONE, {{0}}};
    Point settled[3];
    int rank = 0;
    for (const Hit *hit = hits; hit < hits + count && rank < 3; hit++) {
        if (!prescribes_velocity(hit->face->condition))
            continue;
        if (result.hold == HOLD_NONE)
            result = (Restraint){HOLD_ALL, hit->velocity};
        const Point normal = hit->face->sheet.normal;
        Point rest = normal;
        for (int k = 0; k < rank; k++)
            rest = point_add(rest, -point_dot(rest, settled[k]), settled[k]);
        const double length = point_norm(rest);
        if (length * length < 1 - SMOOTH * SMOOTH)
            continue;
        settled[rank] = point_scale(1 / length, rest);
        const double miss = point_dot(point_sub(hit->velocity, result.vector), normal);
        result.vector = point_add(result.vector, miss / length, settled[rank++]);
    }
    return result;
}

/* At a sharp edge between pressure faces, no direction is normal to both. */
static Restraint join_pressures(const Hit *hits, int count)
{
    Point sum = {{0}};
    for (int k = 0; k < count; k++) {
        const Sheet *sheet = &hits[k].face->sheet;
        const double cosine = point_dot(sheet->normal, hits[0].face->sheet.normal);
        if (fabs(cosine) < SMOOTH)
            return (Restraint){HOLD_ALL, {{0}}};
        sum = point_add(sum, copysign(sheet->area, cosine), sheet->normal);
    }
    return (Restraint){HOLD_TANGENTS, point_scale(1 / point_norm(sum), sum)};
}

static Restraint join(const Hit *hits, int count)
{
    const Restraint fixed = join_velocities(hits, count);
    return fixed.hold == HOLD_ALL || count == 0 ? fixed : join_pressures(hits, count);
}

Restraint restraint_at(const Restraints *restraints, int block, Point point)
{
    Hit hits[MAX_HITS];
    const int count = find_hits(restraints, point, hits);
    for (int k = 0; k < count; k++)
        if (hits[k].face->block == block && hits[k].node >= 0)
            return hits[k].face->node[hits[k].node];
    return join(hits, count);
}

static Status settle_nodes(Restraints *restraints, Error *error)
{
    SCRATCH(scratch);
    Restraint *settled = NEW(&scratch, Restraint, (int64_t)restraints->count * MAX_SHEET_NODES);
    TRY(pool_status(&scratch, error));
    for (int64_t f = 0; f < restraints->count; f++) {
        const RestrainedFace *face = &restraints->faces[f];
        for (int k = 0; k < sheet_node_count(&face->sheet); k++) {
            Hit hits[MAX_HITS];
            if (face->condition != CONDITION_TRACTION && face->outer_nodes >> k & 1)
                settled[f * MAX_SHEET_NODES + k] =
                    join(hits, find_hits(restraints, sheet_node(&face->sheet, k), hits));
        }
    }
    for (int64_t i = 0; i < (int64_t)restraints->count * MAX_SHEET_NODES; i++)
        restraints->faces[i / MAX_SHEET_NODES].node[i % MAX_SHEET_NODES] = settled[i];
    return STATUS_OK;
}

/* A node that can change the flow through its patch and no other: the centre of a segment or a
 * quadrilateral, or the middle of an edge between two triangles of the patch. */
typedef struct {
    Hit hits[2];
    int count;
    Point outflow;
} Valve;

static bool find_valve(const Restraints *restraints, const RestrainedFace *face, int node,
                       Valve *valve)
{
    const Sheet *sheet = &face->sheet;
    const bool triangle = sheet->corner_count == 3;
    int ends[2];
    quadratic_ends(sheet_lattice(sheet), node, ends);
    if (triangle ? ends[0] == ends[1] : node != sheet_node_count(sheet) / 2)
        return false;
    Hit hits[MAX_HITS];
    *valve = (Valve){.count = find_hits(restraints, sheet_node(sheet, node), hits)};
    if (valve->count != 1 + triangle)
        return false;
    for (int k = 0; k < valve->count; k++) {
        const RestrainedFace *other = hits[k].face;
        if (other->patch != face->patch || other->condition != face->condition ||
            other->straddles || hits[k].node < 0)
            return false;
        Point outflows[MAX_SHEET_NODES];
        sheet_outflows(&other->sheet, outflows);
        valve->hits[k] = hits[k];
        valve->outflow = point_add(valve->outflow, 1, outflows[hits[k].node]);
    }
    return point_norm(valve->outflow) > 0.1 * sheet->area;
}

static double missing_flow(const RestrainedFace *face)
{
    if (!prescribes_velocity(face->condition) || face->straddles)
        return 0;
    Point outflows[MAX_SHEET_NODES];
    sheet_outflows(&face->sheet, outflows);
    double missing = face->flow;
    for (int k = 0; k < sheet_node_count(&face->sheet); k++)
        missing -= point_dot(outflows[k], face->node[k].vector);
    return missing;
}

static void make_up_flow(const Restraints *restraints, const RestrainedFace *face, double missing)
{
    Valve valves[MAX_SHEET_NODES];
    int count = 0;
    for (int k = 0; k < sheet_node_count(&face->sheet); k++)
        count += find_valve(restraints, face, k, &valves[count]);
    for (const Valve *valve = valves; valve < valves + count; valve++) {
        const double amount = missing / count / point_dot(valve->outflow, valve->outflow);
        for (const Hit *hit = valve->hits; hit < valve->hits + valve->count; hit++) {
            Point *velocity = &hit->face->node[hit->node].vector;
            *velocity = point_add(*velocity, amount, valve->outflow);
        }
    }
}

Status restraints_resolve(Pool *pool, Restraints *restraints, Error *error)
{
    SCRATCH(scratch);
    Bounds *boxes = NEW(&scratch, Bounds, restraints->count);
    double *missing = NEW(&scratch, double, restraints->count);
    TRY(pool_status(&scratch, error));
    for (int f = 0; f < restraints->count; f++)
        boxes[f] = sheet_bounds(&restraints->faces[f].sheet, restraints->rounding);
    TRY(tree_create(pool, restraints->count, boxes, &restraints->tree, error));
    TRY(settle_nodes(restraints, error));
    for (int f = 0; f < restraints->count; f++)
        missing[f] = missing_flow(&restraints->faces[f]);
    for (int f = 0; f < restraints->count; f++)
        if (missing[f] != 0)
            make_up_flow(restraints, &restraints->faces[f], missing[f]);
    return STATUS_OK;
}
