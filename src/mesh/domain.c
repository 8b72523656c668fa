#include "mesh/domain.h"

#include "mesh/bounds.h"
#include "mesh/digits.h"
#include "mesh/topology.h"

#include <float.h>

enum { MAX_REFINE = 20, MAX_AXIS_CELLS = 1 << 24 };
static const double MAX_DOMAIN_CELLS = 1e11;

/* Rounding then changes the width of a cell by less than a thousandth. */
static const double LEAST_RELATIVE_WIDTH = 1000 * DBL_EPSILON;

static double halved(double cells, int times, int dimension)
{
    return ldexp(cells, (times < 300 ? times : 300) * dimension);
}

static Status check_block_size(const Block *block, const Mesh *mesh, int times, Error *error)
{
    for (int a = 0; a < block->axes; a++) {
        const double cells = halved((double)block->cells[a], times, 1);
        if (cells > MAX_AXIS_CELLS)
            return FAIL_INPUT(error, block->geometry_where,
                              "block '%s' would have %.15g cells along %c; the limit is %d",
                              block->name, cells, "xyz"[a], MAX_AXIS_CELLS);
    }
    const double cells = block->mesh ? halved((double)mesh->cell_count, times, mesh->dimension) : 0;
    if (cells > MAX_MESH_CELLS)
        return FAIL_INPUT(error, block->geometry_where,
                          "block '%s' would have %.15g cells; the limit for a mesh is %d",
                          block->name, cells, MAX_MESH_CELLS);
    return STATUS_OK;
}

/* Checks the sizes after `times` further halvings. The lines of box grids need not exist yet. */
static Status check_sizes(const Domain *domain, int times, Error *error)
{
    double total = 0;
    for (int b = 0; b < domain->problem->block_count; b++) {
        const Block *block = &domain->problem->blocks[b];
        const int halvings = block->mesh ? times : domain->refine + times;
        TRY(check_block_size(block, &domain->meshes[b], halvings, error));
        total += domain_refined_cells(domain, b, times);
        if (total > MAX_DOMAIN_CELLS)
            return FAIL_INPUT(error, block->geometry_where,
                              "with block '%s' the case would have %.3g cells; the limit is %.3g",
                              block->name, total, MAX_DOMAIN_CELLS);
    }
    return STATUS_OK;
}

/* A line depends only on the fraction i / cells. So halving keeps the old lines to the last bit,
 * and blocks of equal extent agree on the lines that they share. */
static void space_evenly(double lower, double upper, int cells, double *lines)
{
    for (int i = 0; i < cells; i++)
        lines[i] = lower + (upper - lower) * ((double)i / cells);
    lines[cells] = upper;
}

static void bisect(const double *coarse, int cells, int times, double *lines)
{
    for (int i = 0; i <= cells >> times; i++)
        lines[i << times] = coarse[i];
    for (int step = (1 << times) / 2; step > 0; step /= 2)
        for (int i = step; i < cells; i += 2 * step)
            lines[i] = lines[i - step] / 2 + lines[i + step] / 2;
}

static Status check_widths(const Block *block, int axis, int cells, const double *lines,
                           Error *error)
{
    const double least = LEAST_RELATIVE_WIDTH * fmax(fabs(lines[0]), fabs(lines[cells]));
    for (int i = 0; i < cells; i++) {
        const double width = lines[i + 1] - lines[i];
        if (!(width >= least))
            return FAIL_INPUT(error, block->geometry_where,
                              "block '%s' has cells %.3g wide at %c = %.15g, too fine for the "
                              "rounding of such coordinates; they must be at least %.3g wide, or "
                              "the origin must be nearer",
                              block->name, width, "xyz"[axis], lines[i], least);
        /* Squared areas must stay within the range of a double. */
        if (width < 1e-50 || width > 1e50)
            return FAIL_INPUT(error, block->geometry_where,
                              "block '%s' has cells %.3g wide along %c; choose a unit of length "
                              "that puts them between 1e-50 and 1e50",
                              block->name, width, "xyz"[axis]);
    }
    return STATUS_OK;
}

static Status make_grid(Pool *pool, const Block *block, int refine, Mesh *mesh, Error *error)
{
    static const double UNIT[] = {0, 1};
    *mesh = (Mesh){.dimension = block->axes, .cell_count = 1, .vertex_count = 1};
    mesh->size[2] = 1;
    mesh->nodes[2] = UNIT;
    for (int a = 0; a < block->axes; a++) {
        const int cells = (int)(block->cells[a] << refine);
        double *lines = NEW(pool, double, cells + 1);
        TRY(pool_status(pool, error));
        if (block->nodes[a])
            bisect(block->nodes[a], cells, refine, lines);
        else
            space_evenly(block->box.lower.x[a], block->box.upper.x[a], cells, lines);
        TRY(check_widths(block, a, cells, lines, error));
        mesh->size[a] = cells;
        mesh->nodes[a] = lines;
        mesh->cell_count *= cells;
        mesh->vertex_count *= cells + 1;
        mesh->bounds.lower.x[a] = lines[0];
        mesh->bounds.upper.x[a] = lines[cells];
    }
    return STATUS_OK;
}

static Status read_meshes(Pool *pool, Warnings *warnings, Domain *domain, Error *error)
{
    const Block *blocks = domain->problem->blocks;
    for (int b = 0; b < domain->problem->block_count; b++) {
        const Block *block = &blocks[b];
        Mesh *mesh = &domain->meshes[b];
        if (block->mesh) {
            TRY(mesh_read_gmsh(pool, block->mesh, block->group, block->geometry_where, warnings,
                               mesh, error));
            mesh->noise = digits_noise(mesh);
        }
        const int dimension = block->mesh ? mesh->dimension : block->axes;
        if (b > 0 && dimension != domain->dimension)
            return FAIL_INPUT(error, block->geometry_where,
                              "block '%s' is %dD but block '%s' is %dD; all blocks must have the "
                              "same dimension",
                              block->name, dimension, blocks[0].name, domain->dimension);
        domain->dimension = dimension;
    }
    return STATUS_OK;
}

Status domain_create(Pool *pool, const Case *problem, Warnings *warnings, Domain *domain,
                     Error *error)
{
    *domain = (Domain){.problem = problem,
                       .meshes = NEW(pool, Mesh, problem->block_count),
                       .open = NEW(pool, uint8_t *, problem->block_count)};
    TRY(pool_status(pool, error));
    TRY(read_meshes(pool, warnings, domain, error));
    TRY(case_check_dimension(problem, domain->dimension, error));
    TRY(check_sizes(domain, 0, error));
    for (int b = 0; b < problem->block_count; b++) {
        Mesh *mesh = &domain->meshes[b];
        if (!problem->blocks[b].mesh)
            TRY(make_grid(pool, &problem->blocks[b], 0, mesh, error));
        domain->bounds = b == 0 ? mesh->bounds : bounds_join(domain->bounds, mesh->bounds);
    }
    return STATUS_OK;
}

double domain_refined_cells(const Domain *domain, int block, int times)
{
    const Block *given = &domain->problem->blocks[block];
    if (given->mesh)
        return halved((double)domain->meshes[block].cell_count, times, domain->dimension);
    double cells = 1;
    for (int a = 0; a < given->axes; a++)
        cells *= halved((double)given->cells[a], domain->refine, 1);
    return halved(cells, times, domain->dimension);
}

/* The meshes in between are released. */
static Status refine_mesh(Pool *pool, const Mesh *coarse, int times, Mesh *fine, Error *error)
{
    SCRATCH(scratch);
    *fine = *coarse;
    for (int k = 1; k <= times; k++) {
        const Mesh previous = *fine;
        TRY(mesh_refine(k == times ? pool : &scratch, &previous, fine, error));
    }
    fine->noise = coarse->noise;
    return STATUS_OK;
}

Status domain_refine(Pool *pool, Domain *domain, int times, Error *error)
{
    const Case *problem = domain->problem;
    if (times == 0)
        return STATUS_OK;
    if (times < 0 || times > MAX_REFINE - domain->refine)
        return FAIL_INPUT(error, (Location){.file = problem->path},
                          "cells cannot be halved %lld times; the refinement must be from 0 to %d",
                          (long long)domain->refine + times, MAX_REFINE);
    TRY(check_sizes(domain, times, error));

    Mesh *meshes = NEW(pool, Mesh, problem->block_count);
    uint8_t **open = NEW(pool, uint8_t *, problem->block_count);
    TRY(pool_status(pool, error));
    for (int b = 0; b < problem->block_count; b++) {
        if (mesh_is_box(&domain->meshes[b]))
            TRY(make_grid(pool, &problem->blocks[b], domain->refine + times, &meshes[b], error));
        else
            TRY(refine_mesh(pool, &domain->meshes[b], times, &meshes[b], error));
    }
    domain->meshes = meshes;
    domain->open = open;
    domain->refine += times;
    return STATUS_OK;
}

bool domain_face_on_side(const Cell *cell, int face, Bounds bounds, int side)
{
    const ShapeInfo *info = shape_info(cell->shape);
    const int axis = side / 2;
    if (axis >= info->dimension || (cell->aligned && face != side))
        return false;
    const Bounds own = cell_bounds(cell);
    const double plane = side % 2 ? bounds.upper.x[axis] : bounds.lower.x[axis];
    const double depth = own.upper.x[axis] - own.lower.x[axis];
    /* The cell or the bounds may come from a file with only eight digits. */
    const double tolerance = fmin(1e-6 * depth + 1e-7 * fabs(plane), 0.01 * depth);
    for (int k = 0; k < info->side_corner_count; k++)
        if (fabs(cell->corner[info->side_corner[face][k]].x[axis] - plane) > tolerance)
            return false;
    return true;
}
