/* The Gmsh reader, and the refinement of what it reads. */
#include "mesh/gmsh.h"
#include "support.h"
#include "support_msh.h"

#include <stdlib.h>
#include <string.h>

static const MshSample kinds[] = {
    {.dimension = 2, .n = 3, .fill = FILL_SIMPLICES, .jitter = 0.2},
    {.dimension = 2, .n = 3, .fill = FILL_BOXES, .jitter = 0.2},
    {.dimension = 2, .n = 4, .fill = FILL_MIXED, .jitter = 0.2},
    {.dimension = 3, .n = 2, .fill = FILL_SIMPLICES, .jitter = 0.2},
    {.dimension = 3, .n = 2, .fill = FILL_BOXES, .jitter = 0.2},
};
enum { KIND_COUNT = sizeof kinds / sizeof *kinds };

static double total_volume(const Mesh *mesh)
{
    double volume = 0;
    for (int64_t i = 0; i < mesh->cell_count; i++) {
        Cell cell;
        mesh_cell(mesh, i, &cell);
        assert_true(cell_volume(&cell) > 0);
        volume += cell_volume(&cell);
    }
    return volume;
}

/* The mesh fills the unit square or cube without gaps, and has MshSample's names. */
static void check_sample(const Mesh *mesh)
{
    assert_near(total_volume(mesh), 1, 1e-12);
    assert_int_equal(mesh->name_count, 2);
    assert_string_equal(mesh->names[0], "2");
    assert_string_equal(mesh->names[1], "west");
    double outer_area = 0;
    for (int64_t i = 0; i < mesh->cell_count; i++) {
        Cell cell, other;
        mesh_cell(mesh, i, &cell);
        for (int side = 0; side < shape_info(cell.shape)->side_count; side++) {
            const Facet facet = {i, side}, across = mesh_across(mesh, facet);
            const SideGeometry own = cell_side(&cell, side);
            assert_int_equal(mesh_side_is_named(mesh, facet, 1), own.centre.x[0] == 0);
            assert_int_equal(mesh_side_is_named(mesh, facet, 0),
                             own.centre.x[0] == 0 || own.centre.x[1] == 0);
            if (across.cell < 0) {
                outer_area += own.area;
                continue;
            }
            mesh_cell(mesh, across.cell, &other);
            assert_near(point_norm(point_sub(own.centre, cell_side(&other, across.side).centre)), 0,
                        1e-14);
        }
    }
    assert_near(outer_area, 2 * mesh->dimension, 1e-12);
}

static void every_encoding_gives_the_same_mesh(void **state)
{
    (void)state;
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        SCRATCH(pool);
        const Mesh plain = msh_mesh(&pool, kinds[kind]);
        check_sample(&plain);
        for (int bits = 1; bits < 128; bits++) {
            MshSample sample = kinds[kind];
            sample.modern = bits & 1;
            sample.binary = bits & 2;
            sample.swapped = bits & 4;
            sample.narrow = bits & 8;
            sample.crlf = bits & 16;
            sample.parametric = bits & 32;
            sample.tag_step = bits & 64 ? -977 : 1;
            const Mesh mesh = msh_mesh(&pool, sample);
            assert_int_equal(mesh.cell_count, plain.cell_count);
            assert_memory_equal(mesh.vertices, plain.vertices, plain.vertex_count * sizeof(Point));
            check_sample(&mesh);
        }
    }
}

static Status load(Pool *pool, const char *data, size_t size, const char *group, Mesh *mesh,
                   Error *error)
{
    Warnings warnings = {0};
    const Status status = gmsh_load(pool, "a.msh", data, size, group, (Location){"a.yaml", 3, 7},
                                    &warnings, mesh, error);
    pool_free(&warnings.pool);
    return status;
}

static void a_group_chooses_cells_by_name_or_number(void **state)
{
    (void)state;
    SCRATCH(pool);
    Error error;
    Mesh mesh;
    for (int modern = 0; modern < 2; modern++) {
        size_t size = 0;
        const char *data =
            msh_write(&pool, (MshSample){.dimension = 2, .n = 4, .modern = modern}, &size);
        assert_ok(load(&pool, data, size, "strip", &mesh, &error));
        assert_near(total_volume(&mesh), 0.25, 1e-15);
        assert_int_equal(mesh.vertex_count, 10);
        assert_near(mesh.bounds.upper.x[0], 0.25, 0);
        assert_ok(load(&pool, data, size, "2", &mesh, &error));
        check_sample(&mesh);
        assert_refused(load(&pool, data, size, "stripe", &mesh, &error),
                       "a.yaml:3:7: a.msh has no cells in a physical surface 'stripe'; it has "
                       "'all', 'strip'; did you mean 'strip'?");
        assert_refused(load(&pool, data, size, "west", &mesh, &error), "surface 'west'");
    }
}

static void a_file_cut_anywhere_is_refused(void **state)
{
    (void)state;
    for (int bits = 0; bits < 4; bits++) {
        SCRATCH(pool);
        Error error;
        Mesh mesh;
        size_t size = 0;
        const MshSample sample = {.dimension = 2, .n = 1, .modern = bits & 1, .binary = bits & 2};
        const char *data = msh_write(&pool, sample, &size);
        for (size_t cut = 0; cut + 1 < size; cut++) {
            const char *part = pool_copy(&pool, data, (int64_t)cut, 1);
            assert_refused(load(&pool, part, cut, NULL, &mesh, &error), "a.msh");
        }
        assert_refused(load(&pool, data, size - 20, NULL, &mesh, &error),
                       "ends inside $Elements; it is cut off");
    }
}

#define FORMAT "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES(count, lines) "$Nodes\n" #count "\n" lines "$EndNodes\n"
#define ELEMENTS(count, lines) "$Elements\n" #count "\n" lines "$EndElements\n"
#define SQUARE "1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
#define CUBE SQUARE "5 0 0 1\n6 1 0 1\n7 1 1 1\n8 0 1 1\n"

static void faults_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"Point(1) = {0, 0, 0};\n", "not a Gmsh mesh"},
        {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "a.msh:2: version 4 "},
        {"$MeshFormat\n4.1 1 2\n", "numbers of 2 bytes"},
        {"$MeshFormat\n4.1 1 8\nabcd\n", "at byte 24: expected the number 1"},
        {FORMAT NODES(4, SQUARE) ELEMENTS(1, "1 1 0 1 2\n"), "has no cells"},
        {FORMAT NODES(999999999999999, SQUARE), "a.msh:10: expected a node tag"},
        {FORMAT NODES(3, SQUARE), "a.msh:9: expected the end of the section"},
        {FORMAT NODES(1, "1 0,5 0 0\n"),
         "a.msh:6: expected a coordinate in $Nodes, but found '0,5'"},
        {FORMAT NODES(1, "1 1e999 0 0\n"), "node 1 has the coordinate inf"},
        {FORMAT NODES(5, SQUARE "2 3 0 0\n"), "two different nodes have the tag 2"},
        {FORMAT NODES(4, SQUARE) ELEMENTS(2, "7 2 0 1 2\n8 2 0 1 3 4\n"),
         "a.msh:13: expected a node tag, but the line ends"},
        {FORMAT NODES(4, SQUARE) ELEMENTS(1, "7 2 0 1 2 3 4\n"), "expected the end of the line"},
        {FORMAT NODES(4, SQUARE) ELEMENTS(1, "7 2 0 1 2 9\n"), "element 7 has the node 9"},
        {FORMAT NODES(4, SQUARE) ELEMENTS(1, "7 34 0 1 2 3\n"), "a.msh:13: elements of type 34"},
        {FORMAT NODES(8, CUBE) ELEMENTS(1, "7 7 0 1 2 3 4 5\n"), "element 7, a pyramid, is not"},
        {FORMAT NODES(4, SQUARE) ELEMENTS(1, "7 2 0 1 2 2\n"),
         "a.msh:13: element 7, a triangle, is degenerate"},
        {FORMAT NODES(3, "1 7000000.1 7000000.3 0\n2 7000000.2 7000000.6 0\n"
                         "3 7000000.4 7000001.2 0\n") ELEMENTS(1, "7 2 0 1 2 3\n"),
         "is degenerate"},
        {FORMAT NODES(4, SQUARE) ELEMENTS(1, "7 4 0 1 2 3 4\n"), "a tetrahedron, is degenerate"},
        {FORMAT NODES(5, SQUARE "5 .2 .2 0\n") ELEMENTS(1, "7 3 0 1 2 5 4\n"), "is not convex"},
        {FORMAT NODES(8, CUBE) ELEMENTS(1, "7 5 0 1 2 4 3 5 6 8 7\n"), "or is twisted"},
        {FORMAT NODES(8, CUBE) ELEMENTS(1, "7 2 0 1 2 7\n"), "z runs from 0 to 1"},
        {FORMAT NODES(5, SQUARE "5 0 2 0\n") ELEMENTS(3, "7 2 0 1 2 3\n8 2 0 1 3 4\n9 2 0 1 3 5\n"),
         "elements 7, 8 and 9 share one side"},
        {FORMAT NODES(4, SQUARE) ELEMENTS(2, "7 2 0 1 2 3\n8 2 0 1 2 4\n"), "7 and 8 overlap"},
        {FORMAT NODES(9, CUBE "9 0 0 2\n") ELEMENTS(2, "7 5 0 1 2 3 4 5 6 7 8\n8 4 0 5 6 7 9\n"),
         "7 and 8 put a triangle against a quadrilateral"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        SCRATCH(pool);
        Error error;
        Mesh mesh;
        assert_refused(load(&pool, cases[i][0], strlen(cases[i][0]), NULL, &mesh, &error),
                       cases[i][1]);
    }
}

static void odd_but_sound_files_are_read(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "\xEF\xBB\xBF" ELEMENTS(1, "1 3 0 1 2 3 4\n") "$Notes\n$Nodes\n$EndNotes\n\n" NODES(
            4, SQUARE) FORMAT,
        FORMAT NODES(2, "4 0 1 5\n3 1 1 5\n") NODES(3, "1 0 0 5\n2 1 0 5\n3 1 1 5\n")
            ELEMENTS(3, "1 15 0 1\n2 3 2 1 1 1 2 3 4\n3 3 2 2 1 4 3 2 1\n"),
        FORMAT NODES(3, "1 7e6 7e6 0\n2 7002000 7e6 0\n3 7e6 7000000.001 0\n")
            ELEMENTS(1, "1 2 0 1 2 3\n"),
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        SCRATCH(pool);
        Error error;
        Mesh mesh;
        assert_ok(load(&pool, texts[i], strlen(texts[i]), NULL, &mesh, &error));
        assert_int_equal(mesh.cell_count, 1);
        assert_near(total_volume(&mesh), 1, 1e-6);
        assert_near(mesh.vertices[0].x[2], 0, 0);
    }
}

static void what_is_left_out_is_warned_of(void **state)
{
    (void)state;
    const char *text = FORMAT NODES(7, SQUARE "5 .5 -.1 0\n6 1 .5 0\n7 .5 .5 0\n")
        ELEMENTS(1, "1 9 0 1 2 3 5 6 7\n") "$Periodic\n0\n$EndPeriodic\n";
    SCRATCH(pool);
    Error error;
    Warnings warnings = {0};
    Mesh mesh;
    assert_ok(gmsh_load(&pool, "a.msh", text, strlen(text), NULL, (Location){0}, &warnings, &mesh,
                        &error));
    assert_int_equal(mesh.vertex_count, 3);
    assert_int_equal(warnings.count, 2);
    assert_non_null(strstr(warnings.texts[0], "by their corners"));
    assert_non_null(strstr(warnings.texts[1], "$Periodic"));
    pool_free(&warnings.pool);
}

static void published_meshes_are_read(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        int cells;
    } files[] = {{"mfem_periodic-cube", 64},  {"petsc_gmsh-3d-binary-64", 364},
                 {"petsc_hybrid_3d_cube", 0}, {"petsc_square_bin_physnames", 242},
                 {"petsc_square_quad", 196},  {"skfem_box", 1105},
                 {"skfem_cuubat", 1391},      {"skfem_cylinder_stokes", 293},
                 {"skfem_mixedtriquad", 52},  {"skfem_quadratic_tri", 119},
                 {"skfem_square", 184}};
    const char *folder = getenv("FMSOLVE_DATA");
    if (!folder) {
        print_message("FMSOLVE_DATA is not set\n");
        skip();
    }
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        SCRATCH(pool);
        Error error;
        Warnings warnings = {0};
        Mesh mesh = {0};
        const char *path = pool_format(&pool, "%s/msh/%s.msh", folder, files[i].name);
        const Status status =
            mesh_read_gmsh(&pool, path, NULL, (Location){0}, &warnings, &mesh, &error);
        if (files[i].cells > 0)
            assert_ok(status);
        else
            assert_refused(status, "a prism");
        assert_int_equal(mesh.cell_count, files[i].cells);
        pool_free(&warnings.pool);
    }
}

static void refinement_keeps_the_domain_and_its_names(void **state)
{
    (void)state;
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        SCRATCH(coarse_pool);
        SCRATCH(pool);
        Error error;
        const Mesh coarse = msh_mesh(&coarse_pool, kinds[kind]);
        Mesh middle, fine;
        assert_ok(mesh_refine(&coarse_pool, &coarse, &middle, &error));
        assert_ok(mesh_refine(&pool, &middle, &fine, &error));
        const int shift = 2 * fine.dimension;
        assert_int_equal(fine.cell_count, coarse.cell_count << shift);
        assert_int_equal(fine.vertex_count, pow(4 * kinds[kind].n + 1, fine.dimension));
        for (int64_t i = 0; i < fine.cell_count; i++) {
            Cell child, parent;
            mesh_cell(&fine, i, &child);
            mesh_cell(&coarse, i >> shift, &parent);
            const Point at = cell_reference(&parent, cell_centre(&child));
            for (int a = 0; a < fine.dimension; a++)
                assert_near(at.x[a], 0.5, 0.49);
        }
        pool_free(&coarse_pool);
        check_sample(&fine);
    }
}

/* The least ratio of volume to longest edge cubed. */
static double worst_shape(const Mesh *mesh)
{
    double worst = INFINITY;
    for (int64_t i = 0; i < mesh->cell_count; i++) {
        Cell cell;
        mesh_cell(mesh, i, &cell);
        double longest = 0;
        for (int k = 0; k < 16; k++)
            longest = fmax(longest, point_norm(point_sub(cell.corner[k / 4], cell.corner[k % 4])));
        worst = fmin(worst, cell_volume(&cell) / pow(longest, 3));
    }
    return worst;
}

static void tetrahedra_stay_regular(void **state)
{
    (void)state;
    const char *text = FORMAT NODES(4, "1 0 0 0\n2 1.3 .2 0\n3 .7 .9 .1\n4 -.4 .3 .6\n")
        ELEMENTS(1, "1 4 0 1 2 3 4\n");
    SCRATCH(pool);
    Error error;
    Mesh mesh;
    assert_ok(load(&pool, text, strlen(text), NULL, &mesh, &error));
    const double first = worst_shape(&mesh);
    for (int level = 0; level < 5; level++) {
        assert_ok(mesh_refine(&pool, &mesh, &mesh, &error));
        assert_true(worst_shape(&mesh) > 0.999 * first);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_mesh),
        cmocka_unit_test(a_group_chooses_cells_by_name_or_number),
        cmocka_unit_test(a_file_cut_anywhere_is_refused),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(odd_but_sound_files_are_read),
        cmocka_unit_test(what_is_left_out_is_warned_of),
        cmocka_unit_test(published_meshes_are_read),
        cmocka_unit_test(refinement_keeps_the_domain_and_its_names),
        cmocka_unit_test(tetrahedra_stay_regular),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
