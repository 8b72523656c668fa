/* Cutting an unstructured mesh into parts with short boundaries. */
#include "base/graph.h"
#include "mesh/split.h"

static int side_count(const Mesh *mesh, int cell)
{
    return shape_info(mesh_shape(mesh, cell))->side_count;
}

/* Adds a row to the end of a column that starts at `first`, keeping it ascending and distinct. */
static int insert_row(int *rows, int first, int end, int row)
{
    for (int k = first; k < end; k++)
        if (rows[k] == row)
            return end;
    int k = end;
    for (; k > first && rows[k - 1] > row; k--)
        rows[k] = rows[k - 1];
    rows[k] = row;
    return end + 1;
}

static Status partition_cells(const Mesh *mesh, int parts, int *part, Error *error)
{
    SCRATCH(scratch);
    const int count = (int)mesh->cell_count;
    Sparse graph = {.rows = count,
                    .columns = count,
                    .start = NEW(&scratch, int, count + 1),
                    .row = NEW(&scratch, int, mesh->cell_count * 2 * mesh->dimension)};
    TRY(pool_status(&scratch, error));
    for (int cell = 0; cell < count; cell++) {
        int end = graph.start[cell];
        for (int side = 0; side < side_count(mesh, cell); side++) {
            const int other = mesh_neighbours(mesh, cell)[side];
            if (other >= 0)
                end = insert_row(graph.row, graph.start[cell], end, other);
        }
        graph.start[cell + 1] = end;
    }
    return graph_partition(&graph, NULL, parts, part, error);
}

/* Marks the cells of the largest connected set in each part, and lists the others in `strays`. */
static Status find_strays(const Mesh *mesh, int parts, const int *part, bool *settled, int *strays,
                          int *stray_count, Error *error)
{
    SCRATCH(scratch);
    const int count = (int)mesh->cell_count;
    int *sets = sets_create(&scratch, count);
    int *size = NEW(&scratch, int, count), *largest = NEW(&scratch, int, parts);
    TRY(pool_status(&scratch, error));
    for (int cell = 0; cell < count; cell++)
        for (int side = 0; side < side_count(mesh, cell); side++) {
            const int other = mesh_neighbours(mesh, cell)[side];
            if (other > cell && part[other] == part[cell])
                sets_join(sets, cell, other);
        }
    for (int cell = 0; cell < count; cell++) {
        const int set = sets_find(sets, cell);
        int *best = &largest[part[cell]];
        if (++size[set] > size[*best] || part[*best] != part[cell])
            *best = set;
    }
    for (int cell = 0; cell < count; cell++) {
        settled[cell] = sets_find(sets, cell) == largest[part[cell]];
        if (!settled[cell])
            strays[(*stray_count)++] = cell;
    }
    return STATUS_OK;
}

/* A few cells cut off from their part would make a poor subdomain, so the parts around them grow
 * into them. Cells that no part reaches lie in a separate bit of the mesh, and stay as they are. */
static Status absorb_strays(const Mesh *mesh, int parts, int *part, Error *error)
{
    SCRATCH(scratch);
    bool *settled = NEW(&scratch, bool, mesh->cell_count);
    int *strays = NEW(&scratch, int, mesh->cell_count);
    int *queue = NEW(&scratch, int, mesh->cell_count);
    TRY(pool_status(&scratch, error));
    int stray_count = 0, end = 0;
    TRY(find_strays(mesh, parts, part, settled, strays, &stray_count, error));
    for (int k = 0; k < stray_count; k++)
        for (int side = 0; side < side_count(mesh, strays[k]) && !settled[strays[k]]; side++) {
            const int other = mesh_neighbours(mesh, strays[k])[side];
            if (other < 0 || !settled[other])
                continue;
            part[strays[k]] = part[other];
            settled[strays[k]] = true;
            queue[end++] = strays[k];
        }
    for (int k = 0; k < end; k++)
        for (int side = 0; side < side_count(mesh, queue[k]); side++) {
            const int other = mesh_neighbours(mesh, queue[k])[side];
            if (other < 0 || settled[other])
                continue;
            part[other] = part[queue[k]];
            settled[other] = true;
            queue[end++] = other;
        }
    return STATUS_OK;
}

Status split_mesh(Pool *pool, const Mesh *mesh, Parts *parts, Error *error)
{
    if (parts->count == 1)
        return STATUS_OK;
    int *part = NEW(pool, int, mesh->cell_count);
    TRY(pool_status(pool, error));
    parts->of_cell = part;
    TRY(partition_cells(mesh, parts->count, part, error));
    return absorb_strays(mesh, parts->count, part, error);
}
