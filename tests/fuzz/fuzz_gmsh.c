/* Any bytes are either refused as input, or give a sound mesh that can be refined. */
#include "mesh/gmsh.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_mesh(const Mesh *mesh)
{
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int side = 0; side < shape_info(mesh_shape(mesh, cell))->side_count; side++) {
            const Facet facet = {cell, side}, across = mesh_across(mesh, facet);
            if (across.cell >= 0 && (mesh_across(mesh, across).cell != cell ||
                                     mesh_side_is_named(mesh, facet, mesh->name_count - 1)))
                abort();
            if (across.cell < 0 && -1 - mesh_neighbours(mesh, cell)[side] >= mesh->set_count)
                abort();
        }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int grouped = 0; grouped < 2; grouped++) {
        SCRATCH(pool);
        Warnings warnings = {0};
        Error error;
        Mesh mesh, fine;
        const Status status =
            gmsh_load(&pool, "fuzz.msh", (const char *)data, size, grouped ? "rock" : NULL,
                      (Location){0}, &warnings, &mesh, &error);
        pool_free(&warnings.pool);
        if (status == STATUS_FAILURE)
            abort();
        if (status != STATUS_OK)
            break;
        check_mesh(&mesh);
        if (mesh_refine(&pool, &mesh, &fine, &error) == STATUS_OK)
            check_mesh(&fine);
    }
    return 0;
}
