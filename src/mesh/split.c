#include "mesh/split.h"

#include <limits.h>

enum { MAX_PARTS = 100000000 };

/* A mortar with a given number of cells is meant for the whole contact. */
static bool has_mortar_cells(const Contacts *contacts, int block)
{
    for (int n = contacts->first_neighbour[block]; n < contacts->first_neighbour[block + 1]; n++) {
        const int *pair = contacts->neighbours[n].contact->block;
        if (case_mortar(contacts->domain->problem, pair[0], pair[1])->cells[0] > 0)
            return true;
    }
    return false;
}

/* The parts wanted along each axis of a box grid; for a mesh, along[0] is their number. */
static void choose_counts(const Contacts *contacts, int b, int along[3])
{
    const Block *block = &contacts->domain->problem->blocks[b];
    const Mesh *mesh = &contacts->domain->meshes[b];
    along[0] = along[1] = along[2] = 1;
    if (block->split.kind == SPLIT_COUNTS) {
        for (int a = 0; a < (mesh_is_box(mesh) ? mesh->dimension : 1); a++)
            along[a] = block->split.count[a];
    } else if (block->split.kind == SPLIT_AUTO && !has_mortar_cells(contacts, b)) {
        const SplitSize size = split_size(block, mesh);
        const double parts =
            (double)mesh->cell_count / (size.edge[0] * size.edge[1] * size.edge[2]);
        if (parts > size.whole && mesh_is_box(mesh))
            split_choose_counts(mesh, size, along);
        else if (parts > size.whole)
            along[0] = (int)ceil(parts);
    }
}

/* Allows no more parts than cells, with a warning for the first block that a `split` is too much
 * for: at the top level it may be so for thousands. */
static void clamp_counts(const Block *block, const Mesh *mesh, int along[3], Warnings *warnings,
                         Location *warned)
{
    const Location where = block->split.where;
    for (int a = 0; a < (mesh_is_box(mesh) ? 3 : 1); a++) {
        const int cells = mesh_is_box(mesh) ? mesh->size[a] : (int)mesh->cell_count;
        if (along[a] <= cells)
            continue;
        static const char *const AXES[] = {" along x", " along y", " along z"};
        if (where.file != warned->file || where.line != warned->line ||
            where.column != warned->column)
            warn(warnings, where,
                 "`split` asks for %d parts%s, more than block '%s' has cells; it gets %d",
                 along[a], mesh_is_box(mesh) ? AXES[a] : "", block->name, cells);
        *warned = where;
        along[a] = cells;
    }
}

static Status cut_evenly(Pool *pool, const Block *block, const Mesh *grid, Parts *parts,
                         Error *error)
{
    double largest = 1;
    for (int a = 0; a < 3; a++) {
        int *cuts = NEW(pool, int, parts->along[a] + 1);
        TRY(pool_status(pool, error));
        for (int i = 0; i <= parts->along[a]; i++)
            cuts[i] = (int)((int64_t)i * grid->size[a] / parts->along[a]);
        parts->cuts[a] = cuts;
        largest *= ceil((double)grid->size[a] / parts->along[a]);
    }
    if (largest > INT_MAX)
        return FAIL_INPUT(error, block->geometry_where,
                          "block '%s' would have %.15g cells in one subdomain; the limit is %d, so "
                          "give it a finer `split`",
                          block->name, largest, INT_MAX);
    return STATUS_OK;
}

Status split_blocks(Pool *pool, const Contacts *contacts, Warnings *warnings, Parts *parts,
                    Error *error)
{
    const Domain *domain = contacts->domain;
    const Block *blocks = domain->problem->blocks;
    Location warned = {.line = -1};
    double total = 0;
    /* Automatic splits come second, so that they can line up with the given ones. */
    for (int automatic = 0; automatic < 2; automatic++)
        for (int b = 0; b < domain->problem->block_count; b++) {
            if ((blocks[b].split.kind == SPLIT_AUTO) != automatic)
                continue;
            const Mesh *mesh = &domain->meshes[b];
            int *along = parts[b].along;
            choose_counts(contacts, b, along);
            clamp_counts(&blocks[b], mesh, along, warnings, &warned);
            total += (double)along[0] * along[1] * along[2];
            if (total > MAX_PARTS)
                return FAIL_INPUT(error, blocks[b].geometry_where,
                                  "with block '%s' the cells would be split into %.15g subdomains; "
                                  "the limit is %d",
                                  blocks[b].name, total, MAX_PARTS);
            parts[b].count = along[0] * along[1] * along[2];
            TRY(mesh_is_box(mesh) ? cut_evenly(pool, &blocks[b], mesh, &parts[b], error)
                                  : split_mesh(pool, mesh, &parts[b], error));
            if (automatic && mesh_is_box(mesh))
                TRY(split_fit_cuts(pool, contacts, b, parts, error));
        }
    return STATUS_OK;
}
