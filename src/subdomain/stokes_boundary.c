#include "subdomain/stokes_boundary.h"

#include "mesh/list.h"
#include "subdomain/boundary.h"
#include "subdomain/stokes_rigid.h"

/* A piece's overlaps in interfaces that do not match, with its own facet first. */
static Status list_overlaps(const Layout *layout, int piece, List *list, Error *error)
{
    const Piece *own = &layout->pieces[piece];
    for (int k = 0; k < own->interface_count; k++) {
        const Interface *interface = &layout->interfaces[own->interfaces[k]];
        Overlap *overlaps = NULL;
        int count = 0;
        if (!interface->matching)
            TRY(layout_overlaps(list->pool, layout, own->interfaces[k], &overlaps, &count, error));
        for (int i = 0; i < count; i++) {
            overlaps[i].facet[0] = overlaps[i].facet[interface->piece[1] == piece];
            list_add(list, &overlaps[i]);
        }
    }
    return pool_status(list->pool, error);
}

static bool overlap_holds(const Overlap *overlap, Point point, double rounding)
{
    const Point *c = overlap->corner;
    double values[MAX_SHEET_NODES];
    if (overlap->corner_count == 2)
        return sheet_locate(&(Sheet){2, .corner = {c[0], c[1]}}, point, rounding, values);
    for (int k = 2; k < overlap->corner_count; k++)
        if (sheet_locate(&(Sheet){3, .corner = {c[0], c[k - 1], c[k]}}, point, rounding, values))
            return true;
    return false;
}

static void mark_inner_nodes(const List *overlaps, double rounding, RestrainedFace *face)
{
    for (int i = 0; i < overlaps->count; i++) {
        const Overlap *overlap = (const Overlap *)overlaps->items + i;
        if (overlap->facet[0].cell != face->facet.cell ||
            overlap->facet[0].side != face->facet.side)
            continue;
        face->straddles = true;
        for (int k = 0; k < sheet_node_count(&face->sheet); k++)
            if (overlap_holds(overlap, sheet_node(&face->sheet, k), rounding))
                face->outer_nodes &= ~(1U << k);
    }
}

static Status sample_velocity(const Medium *medium, const Mesh *mesh, const BoundaryFace *given,
                              RestrainedFace *face, Error *error)
{
    SCRATCH(scratch);
    Cell cell;
    mesh_cell(mesh, face->facet.cell, &cell);
    for (int k = 0; k < sheet_node_count(&face->sheet); k++) {
        const Point at = sheet_node(&face->sheet, k);
        if (face->outer_nodes >> k & 1)
            TRY(boundary_velocity(medium, &cell, given, 1, &at, &face->node[k].vector, error));
    }
    FaceData data;
    TRY(boundary_sample(&scratch, medium, &cell, given, 3, 0, &data, error));
    for (int q = 0; q < data.count; q++) {
        /* The sides of a hexahedron may be warped. */
        Point duals[2];
        sheet_duals(&face->sheet, sheet_reference(&face->sheet, data.point[q]), duals);
        Point normal =
            medium->dimension == 3 ? point_cross(duals[0], duals[1]) : face->sheet.normal;
        normal = point_scale(
            copysign(1, point_dot(normal, face->sheet.normal)) / point_norm(normal), normal);
        face->integral = point_add(face->integral, data.weight[q], data.vector[q]);
        face->flow += data.weight[q] * point_dot(data.vector[q], normal);
    }
    return STATUS_OK;
}

static Status add_faces(const Layout *layout, const Medium *medium, int piece, double rounding,
                        List *faces, Error *error)
{
    SCRATCH(scratch);
    const int block = layout->pieces[piece].block;
    const Mesh *mesh = &layout->domain->meshes[block];
    uint8_t *selected = NEW(&scratch, uint8_t, layout->domain->problem->patch_count);
    TRY(pool_status(&scratch, error));
    Boundary boundary;
    List overlaps = LIST(&scratch, Overlap);
    TRY(boundary_create(&scratch, medium, layout, piece, selected, &boundary, error));
    for (const BoundaryFace *given = boundary.faces; boundary.count-- > 0; given++) {
        RestrainedFace face = {.block = block,
                               .facet = given->outer.facet,
                               .patch = given->patch,
                               .condition = given->condition,
                               .outer_nodes = ~0U};
        sheet_create(mesh, face.facet, &face.sheet);
        if (given->outer.covered_count > 0 && overlaps.count == 0)
            TRY(list_overlaps(layout, piece, &overlaps, error));
        if (given->outer.covered_count > 0)
            mark_inner_nodes(&overlaps, rounding, &face);
        if (face.condition == CONDITION_VELOCITY)
            TRY(sample_velocity(medium, mesh, given, &face, error));
        list_add(faces, &face);
    }
    return pool_status(faces->pool, error);
}

Status stokes_boundary_create(Pool *pool, const Layout *layout, const Medium *media,
                              const Restraints **result, Error *error)
{
    const Domain *domain = layout->domain;
    double rounding = 0;
    bool any = false;
    for (int b = 0; b < domain->problem->block_count; b++) {
        any |= media[b].block->physics == PHYSICS_STOKES;
        rounding = fmax(rounding, mesh_rounding(&domain->meshes[b]));
    }
    *result = NULL;
    if (!any)
        return STATUS_OK;
    Restraints *restraints = NEW(pool, Restraints, 1);
    int *first = NEW(pool, int, layout->piece_count + 1);
    TRY(pool_status(pool, error));
    List faces = LIST(pool, RestrainedFace);
    for (int p = 0; p < layout->piece_count; p++) {
        const Medium *medium = &media[layout->pieces[p].block];
        if (medium->block->physics == PHYSICS_STOKES)
            TRY(add_faces(layout, medium, p, rounding, &faces, error));
        first[p + 1] = faces.count;
    }
    *restraints = (Restraints){faces.count, faces.items, first, .rounding = rounding};
    *result = restraints;
    TRY(stokes_check_held(layout, restraints, &restraints->reach, error));
    return restraints_resolve(pool, restraints, error);
}
