/* Cutting an unstructured mesh into parts with short boundaries. */
#include "base/graph.h"
#include "mesh/list.h"
#include "mesh/split.h"
#include "mesh/tree.h"

/* METIS takes longer per cell the larger the graph and the more parts it makes. So a mesh is first
 * halved by straight cuts, until each region is to have no more parts than this. */
enum { REGION_PARTS = 64 };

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

/* The cells at positions first … first + count of an order, and the parts that they will make. */
typedef struct {
    int first, count, first_part, part_count;
} Region;

/* The cells' centres, in units of the mean cell, so that flat cells do not make flat regions. */
static void find_centres(const Mesh *mesh, TreeLeaf *leaves)
{
    Point total = {{0, 0, mesh->dimension == 2}};
    for (int c = 0; c < mesh->cell_count; c++) {
        Cell cell;
        mesh_cell(mesh, c, &cell);
        const Bounds bounds = cell_bounds(&cell);
        total = point_add(total, 1, point_sub(bounds.upper, bounds.lower));
        leaves[c] = (TreeLeaf){point_add(bounds.lower, 1, bounds.upper), c};
    }
    for (int c = 0; c < mesh->cell_count; c++)
        for (int a = 0; a < 3; a++)
            leaves[c].centre.x[a] /= total.x[a];
}

/* Halves the regions in a list until all are small enough, ordering the cells to suit. */
static Status find_regions(const Mesh *mesh, List *regions, int *order, Error *error)
{
    SCRATCH(scratch);
    TreeLeaf *leaves = NEW(&scratch, TreeLeaf, mesh->cell_count);
    TRY(pool_status(&scratch, error));
    find_centres(mesh, leaves);
    for (int r = 0; r < regions->count;) {
        Region *region = (Region *)regions->items + r;
        if (region->part_count <= REGION_PARTS) {
            r++;
            continue;
        }
        const int parts = region->part_count / 2;
        const int cells = (int)((int64_t)region->count * parts / region->part_count);
        tree_bisect(leaves + region->first, region->count, cells);
        const Region rest = {region->first + cells, region->count - cells,
                             region->first_part + parts, region->part_count - parts};
        region->count = cells;
        region->part_count = parts;
        list_add(regions, &rest);
    }
    for (int k = 0; k < mesh->cell_count; k++)
        order[k] = leaves[k].item;
    return pool_status(regions->pool, error);
}

static Status partition_region(const Mesh *mesh, Region region, const int *order,
                               const int *position, int *part, Error *error)
{
    SCRATCH(scratch);
    const int *cells = order + region.first;
    Sparse graph = {.rows = region.count,
                    .columns = region.count,
                    .start = NEW(&scratch, int, region.count + 1),
                    .row = NEW(&scratch, int, (int64_t)region.count * 2 * mesh->dimension)};
    int *local = NEW(&scratch, int, region.count);
    TRY(pool_status(&scratch, error));
    for (int k = 0; k < region.count; k++) {
        int end = graph.start[k];
        for (int side = 0; side < side_count(mesh, cells[k]); side++) {
            const int other = mesh_neighbours(mesh, cells[k])[side];
            const int row = other < 0 ? -1 : position[other] - region.first;
            if (row >= 0 && row < region.count)
                end = insert_row(graph.row, graph.start[k], end, row);
        }
        graph.start[k + 1] = end;
    }
    TRY(graph_partition(&graph, NULL, region.part_count, local, error));
    for (int k = 0; k < region.count; k++)
        part[cells[k]] = region.first_part + local[k];
    return STATUS_OK;
}

static Status partition_cells(const Mesh *mesh, int parts, int *part, Error *error)
{
    SCRATCH(scratch);
    int *order = NEW(&scratch, int, mesh->cell_count);
    int *position = NEW(&scratch, int, mesh->cell_count);
    List regions = LIST(&scratch, Region);
    list_add(&regions, &(Region){.count = (int)mesh->cell_count, .part_count = parts});
    TRY(pool_status(&scratch, error));
    TRY(find_regions(mesh, &regions, order, error));
    for (int k = 0; k < mesh->cell_count; k++)
        position[order[k]] = k;
    for (int r = 0; r < regions.count; r++)
        TRY(partition_region(mesh, ((Region *)regions.items)[r], order, position, part, error));
    return STATUS_OK;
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
