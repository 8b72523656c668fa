#include "support_layout.h"

#include "base/graph.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void tiling_free(Tiling *tiling)
{
    pool_free(&tiling->pool);
    pool_free(&tiling->warnings.pool);
}

Point unit_place(const Unit *unit, Point point)
{
    const double c = cos(unit->turn), s = sin(unit->turn);
    for (int a = 0; a < (unit->sample.dimension == 2 ? 1 : 3); a++) {
        const double u = point.x[a], v = point.x[(a + 1) % 3];
        point.x[a] = c * u - s * v;
        point.x[(a + 1) % 3] = s * u + c * v;
    }
    return point_add(unit->shift, unit->scale == 0 ? 1 : unit->scale, point);
}

static void write_nodes(FILE *file, int digits, const Unit *unit, const Mesh *mesh, int first)
{
    for (int v = 0; v < mesh->vertex_count; v++) {
        const Point p =
            unit_place(unit, unit->bend ? unit->bend(mesh->vertices[v]) : mesh->vertices[v]);
        (void)fprintf(file, "%d %.*g %.*g %.*g\n", first + v, digits, p.x[0], digits, p.x[1],
                      digits, p.x[2]);
    }
}

static void write_cells(FILE *file, const Mesh *mesh, int group, int first_node, int first)
{
    static const int AROUND[] = {0, 1, 3, 2, 4, 5, 7, 6};
    for (int c = 0; c < mesh->cell_count; c++) {
        Cell cell;
        mesh_cell(mesh, c, &cell);
        const ShapeInfo *info = shape_info(cell.shape);
        (void)fprintf(file, "%d %d 2 %d %d", first + c, 2 + (int)cell.shape, group, group);
        for (int k = 0; k < info->corner_count; k++)
            (void)fprintf(file, " %d",
                          first_node + (int)cell.vertex[info->simplex ? k : AROUND[k]]);
        (void)fprintf(file, "\n");
    }
}

const char *tiling_file(Tiling *tiling, int digits, int count, const Unit *units)
{
    SCRATCH(scratch);
    const char *path = temporary_file(&tiling->pool, "", 0);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    (void)fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n%d\n", count);
    Mesh *meshes = NEW(&scratch, Mesh, count);
    int *nodes = NEW(&scratch, int, count + 1), *cells = NEW(&scratch, int, count + 1);
    for (int u = 0; u < count; u++) {
        meshes[u] = msh_mesh(&scratch, units[u].sample);
        nodes[u + 1] = nodes[u] + (int)meshes[u].vertex_count;
        cells[u + 1] = cells[u] + (int)meshes[u].cell_count;
        (void)fprintf(file, "%d %d \"g%d\"\n", meshes[u].dimension, u + 1, u);
    }
    (void)fprintf(file, "$EndPhysicalNames\n$Nodes\n%d\n", nodes[count]);
    for (int u = 0; u < count; u++)
        write_nodes(file, digits, &units[u], &meshes[u], nodes[u] + 1);
    (void)fprintf(file, "$EndNodes\n$Elements\n%d\n", cells[count]);
    for (int u = 0; u < count; u++)
        write_cells(file, &meshes[u], u + 1, nodes[u] + 1, cells[u] + 1);
    (void)fprintf(file, "$EndElements\n");
    assert_int_equal(fclose(file), 0);
    return path;
}

Status tiling_domain(Tiling *tiling, int refine, Error *error, const char *format, ...)
{
    enum { ROOM = 1 << 18 };
    char *text = NEW(&tiling->pool, char, ROOM);
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, ROOM, format, arguments);
    va_end(arguments);
    assert_in_range(length, 1, ROOM - 1);
    const Case *problem;
    TRY(case_parse(&tiling->pool, "case.yaml", text, (size_t)length, NULL, 0, &tiling->warnings,
                   &problem, error));
    TRY(domain_create(&tiling->pool, problem, &tiling->warnings, &tiling->domain, error));
    return domain_refine(&tiling->pool, &tiling->domain, refine, error);
}

void tiling_mark(Tiling *tiling, int block, unsigned (*open)(Point))
{
    const Mesh *mesh = &tiling->domain.meshes[block];
    tiling->domain.open[block] = NEW(&tiling->pool, uint8_t, mesh->cell_count);
    for (int64_t c = 0; c < mesh->cell_count; c++) {
        Cell cell;
        mesh_cell(mesh, c, &cell);
        tiling->domain.open[block][c] = (uint8_t)open(cell_centre(&cell));
    }
}

Status tiling_layout(Tiling *tiling, Error *error)
{
    return layout_create(&tiling->pool, &tiling->domain, &tiling->warnings, &tiling->layout, error);
}

bool tiling_warns(const Tiling *tiling, const char *text)
{
    for (int64_t k = 0; k < tiling->warnings.count; k++)
        if (strstr(tiling->warnings.texts[k], text))
            return true;
    return false;
}

/* One piece, with the area of each of its cells' sides that is accounted for so far. */
typedef struct {
    const Layout *layout;
    int piece, block;
    const Mesh *mesh;
    double tolerance;
    double *area; /* [slot × MAX_SIDES + side] */
    Totals *totals;
} Audit;

static SideGeometry side_of(const Mesh *mesh, Facet facet)
{
    Cell cell;
    mesh_cell(mesh, facet.cell, &cell);
    return cell_side(&cell, facet.side);
}

static double *area_of(const Audit *audit, Facet facet)
{
    assert_int_equal(layout_piece(audit->layout, audit->block, facet.cell), audit->piece);
    assert_true(domain_conducts(audit->layout->domain, audit->block, facet));
    const int64_t slot = layout_slot(audit->layout, audit->piece, facet.cell);
    return &audit->area[slot * MAX_SIDES + facet.side];
}

static void check_frame(const Interface *interface, int dimension)
{
    const Point axes[3] = {interface->normal, interface->tangent[0], interface->tangent[1]};
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++)
            assert_near(point_dot(axes[i], axes[j]), i == j, 1e-14);
}

static void check_overlap(const Audit *audit, const Interface *interface, const Overlap *overlap)
{
    const int s = interface->piece[1] == audit->piece;
    const SideGeometry side = side_of(audit->mesh, overlap->facet[s]);
    const double size = audit->mesh->dimension == 2 ? side.area : sqrt(side.area);
    *area_of(audit, overlap->facet[s]) += overlap->area;
    assert_true(overlap->area > 0);
    if (interface->matching)
        assert_near(overlap->area / side.area, 1, audit->tolerance);
    if (!interface->flat)
        return;
    assert_near(point_dot(side.normal, interface->normal), s ? -1 : 1, audit->tolerance);
    for (int c = 0; c < overlap->corner_count; c++) {
        const Point arm = point_sub(overlap->corner[c], interface->origin);
        assert_near(point_dot(arm, interface->normal) / size, 0, audit->tolerance);
    }
}

static void check_interface(Pool *pool, const Audit *audit, int index)
{
    const Layout *layout = audit->layout;
    const Interface *interface = &layout->interfaces[index];
    assert_true(interface->piece[0] < interface->piece[1]);
    assert_true(interface->flat || interface->matching);
    if (interface->flat)
        check_frame(interface, audit->mesh->dimension);
    Error error;
    Overlap *overlaps;
    int count;
    assert_ok(layout_overlaps(pool, layout, index, &overlaps, &count, &error));
    assert_true(count > 0);
    const bool contact = layout->pieces[interface->piece[1]].block != audit->block;
    audit->totals->nonmatching += contact && !interface->matching;
    for (int k = 0; k < count; k++) {
        check_overlap(audit, interface, &overlaps[k]);
        audit->totals->contact += contact ? overlaps[k].area : 0;
    }
}

static void check_outer_faces(Pool *pool, const Audit *audit)
{
    Error error;
    OuterFace *faces;
    int count;
    assert_ok(layout_outer_faces(pool, audit->layout, audit->piece, &faces, &count, &error));
    bool all_open = true;
    for (int b = 0; b < audit->layout->domain->problem->block_count; b++)
        all_open &= !audit->layout->domain->open[b];
    for (int k = 0; k < count; k++) {
        const double whole = side_of(audit->mesh, faces[k].facet).area;
        double rest = whole, *area = area_of(audit, faces[k].facet);
        for (int c = 0; c < faces[k].covered_count; c++) {
            assert_int_equal(faces[k].covered[c]->facet[0].cell, faces[k].facet.cell);
            rest -= faces[k].covered[c]->area;
        }
        assert_true(rest > 1e-7 * whole);
        *(faces[k].inner ? &audit->totals->inner : &audit->totals->outer) += rest;
        /* The part against inactive cells of a face that also borders the outside is in neither. */
        const double unlisted = all_open || faces[k].inner ? 0 : whole - rest - *area;
        *area += rest + fmax(unlisted, 0);
    }
}

static void check_cells(Pool *pool, const Audit *audit)
{
    const Layout *layout = audit->layout;
    const Piece *piece = &layout->pieces[audit->piece];
    int *sets = sets_create(pool, piece->slot_count), cell_count = 0, joins = 0;
    for (int slot = 0; slot < piece->slot_count; slot++) {
        const int64_t cell = layout_cell(layout, audit->piece, slot);
        const int sides = cell < 0 ? 0 : shape_info(mesh_shape(audit->mesh, cell))->side_count;
        cell_count += cell >= 0;
        for (int side = 0; side < sides; side++) {
            const Facet facet = {cell, side}, across = mesh_across(audit->mesh, facet);
            assert_int_equal(layout_slot(layout, audit->piece, cell), slot);
            if (!domain_conducts(layout->domain, audit->block, facet))
                continue;
            const bool within = across.cell >= 0 &&
                                domain_conducts(layout->domain, audit->block, across) &&
                                layout_piece(layout, audit->block, across.cell) == audit->piece;
            assert_near(*area_of(audit, facet) / side_of(audit->mesh, facet).area, !within,
                        audit->tolerance);
            const int other = within ? layout_slot(layout, audit->piece, across.cell) : slot;
            joins += sets_find(sets, slot) != sets_find(sets, other);
            sets_join(sets, slot, other);
        }
    }
    assert_int_equal(cell_count, piece->cell_count);
    assert_int_equal(joins, cell_count - 1);
}

Totals tiling_check(const Tiling *tiling, double tolerance)
{
    const Layout *layout = &tiling->layout;
    Totals totals = {0};
    int64_t unplaced = 0;
    for (int b = 0; b < tiling->domain.problem->block_count; b++)
        for (int64_t cell = 0; cell < tiling->domain.meshes[b].cell_count; cell++)
            unplaced += domain_open(&tiling->domain, b, cell) != 0;
    for (int p = 0; p < layout->piece_count; p++) {
        SCRATCH(scratch);
        const Piece *piece = &layout->pieces[p];
        const Audit audit = {.layout = layout,
                             .piece = p,
                             .block = piece->block,
                             .mesh = &tiling->domain.meshes[piece->block],
                             .tolerance = tolerance,
                             .area = NEW(&scratch, double, (int64_t)piece->slot_count *MAX_SIDES),
                             .totals = &totals};
        for (int k = 0; k < piece->interface_count; k++) {
            assert_true(k == 0 || piece->interfaces[k - 1] < piece->interfaces[k]);
            check_interface(&scratch, &audit, piece->interfaces[k]);
        }
        check_outer_faces(&scratch, &audit);
        check_cells(&scratch, &audit);
        unplaced -= piece->cell_count;
    }
    assert_int_equal(unplaced, 0);
    return totals;
}
