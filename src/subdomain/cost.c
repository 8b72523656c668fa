/* The constants are fitted to measured peaks; `bench/run memory` checks them. */
#include "subdomain/cost.h"

#include "base/lanes.h"
#include "base/parallel.h"
#include "base/system.h"

static const double PROCESS_BYTES = 11e6, SUBDOMAIN_BYTES = 3000, PORT_BYTES = 110;
static const double REPORT_BYTES = 31e6, COARSE_BYTES = 300;
static const double MESH_BYTES = 70; /* for each cell of a mesh, on every rank */

/* What one cell of a block takes: bytes of its scheme's state, and entries of a factor as a
 * multiple of those that the two-point scheme has. */
typedef struct {
    double state, fill;
} CellCost;

static CellCost cell_cost(const Block *block, const Mesh *mesh)
{
    static const double mixed_fill[SHAPE_COUNT] = {[SHAPE_TRIANGLE] = 1.8,
                                                   [SHAPE_QUADRILATERAL] = 2.9,
                                                   [SHAPE_TETRAHEDRON] = 1.3,
                                                   [SHAPE_HEXAHEDRON] = 4.4};
    static const CellCost stokes[SHAPE_COUNT] = {[SHAPE_TRIANGLE] = {1000, 25},
                                                 [SHAPE_QUADRILATERAL] = {1500, 60},
                                                 [SHAPE_TETRAHEDRON] = {3000, 60},
                                                 [SHAPE_HEXAHEDRON] = {9000, 900}};
    const Shape shape = mesh_shape(mesh, 0);
    if (block->scheme == SCHEME_TPFA)
        return (CellCost){mesh->dimension == 2 ? 35 : 60, 1};
    if (block->scheme == SCHEME_TAYLOR_HOOD)
        return stokes[shape];
    const double trace = trace_degree(block->scheme) ? shape_info(shape)->side_corner_count : 1;
    const double flows = trace * shape_info(shape)->side_count;
    return (CellCost){flows * (45 + flows * (block->scheme == SCHEME_RT1 ? 12 : 4)),
                      mixed_fill[shape] * trace * trace};
}

/* Entries for each cell in the factor of a two-point grid, under nested dissection. A flat 3D grid
 * is like a 2D one with several unknowns in a cell. */
static double fill_of(const Mesh *mesh, const Piece *piece)
{
    const double cells = piece->cell_count;
    double layers = mesh->dimension == 2 ? 1 : cbrt(cells);
    for (int axis = 0; axis < mesh->dimension && mesh->dimension == 3 && !piece->cells; axis++)
        layers = fmin(layers, piece->size[axis]);
    const double flat = layers * fmax(3, 1.74 * log2(cells / layers) - 6.3);
    return mesh->dimension == 2 ? flat : fmin(flat, 1.15 * pow(cells, 0.45));
}

typedef struct {
    double lasting;
    double passing; /* while it is being factored */
    double waiting; /* the blocks of its interfaces, until its neighbours are factored too */
} PieceCost;

static PieceCost piece_cost(const Layout *layout, int index, const Skeleton *skeleton)
{
    const Piece *piece = &layout->pieces[index];
    const Mesh *mesh = &layout->domain->meshes[piece->block];
    const Block *block = &layout->domain->problem->blocks[piece->block];
    const CellCost cell = cell_cost(block, mesh);
    const bool in_lanes = block->scheme == SCHEME_TPFA && piece->slot_count <= LANES_MOST_UNKNOWNS;
    const double lanes_share =
        layout->domain->problem->solver.tolerance >= LANES_COMPACT_TOLERANCE ? 0.55 : 0.75;
    /* CHOLMOD pads its supernodes, and a pattern that no other piece shares keeps its indices. */
    const double factor = sizeof(double) * (in_lanes ? lanes_share : 1.25) * cell.fill *
                          fill_of(mesh, piece) * piece->cell_count;
    /* UMFPACK holds both triangles at first, and in 2D its fronts are narrow and wasteful. */
    const double copies = block->scheme == SCHEME_TAYLOR_HOOD && mesh->dimension == 2 ? 2.5 : 1;
    PieceCost cost = {SUBDOMAIN_BYTES + cell.state * piece->slot_count + factor,
                      copies * factor + 2 * cell.state * piece->slot_count, 0};
    if (!skeleton) {
        cost.lasting += piece->interface_count > 0 ? factor : 0;
        return cost;
    }
    const Coupling *coupling = &skeleton->couplings[index];
    const double basis = sizeof(double) * (double)coupling->size * coupling->size;
    bool dense = !in_lanes && basis <= 2 * factor;
    double ties = 0; /* to the coarse problem, from groups that are too small to have free modes */
    for (int l = 0; l < coupling->link_count; l++) {
        const Group *group = &skeleton->groups[coupling->links[l].group];
        const double square = sizeof(double) * (double)group->size * group->size;
        if (group->kind != GROUP_EXACT) {
            dense = true;
            cost.lasting += 2 * square;
        }
        if (group->kind == GROUP_PROJECTED && group->side_count > 2)
            ties += fmin(group->size, 8) * (coupling->links[l].side ? 1 : group->side_count - 1);
        cost.waiting += group->kind == GROUP_EXACT && group->size > 4000 ? 0 : square;
    }
    const double matrices = block->physics == PHYSICS_STOKES && basis > factor ? 1 : 2;
    cost.lasting += (dense ? matrices * basis : factor) + PORT_BYTES * coupling->port_count +
                    12.0 * sparse_entries(&coupling->q) + 30 * ties * ties;
    cost.passing += dense ? basis : 0;
    return cost;
}

double cost_piece(const Layout *layout, int piece)
{
    return piece_cost(layout, piece, NULL).lasting;
}

static Status check_fit(const Case *problem, double cells, double bytes, const Comm *comm,
                        Error *error)
{
    const double limit = system_memory_limit(), needed = bytes * comm_local_size(comm);
    if (needed <= limit)
        return STATUS_OK;
    return FAIL_INPUT(error, problem->blocks[0].geometry_where,
                      "%.0f cells need about %.3g GB of memory here, and there are %.3g GB; use "
                      "fewer cells, smaller subdomains (split), or more machines",
                      cells, needed / 1e9, limit / 1e9);
}

/* Whether `active` or a file's zeros could leave cells out, which then take only a few bytes. */
static bool may_be_sparse(const Block *block)
{
    return field_given(&block->active) || block->permeability.entry[0][0].file;
}

Status cost_check_domain(const Domain *domain, int refine, const Comm *comm, Error *error)
{
    const double least_fill = 12; /* of both factors, at the best split */
    double cells = 0, bytes = 0;
    for (int b = 0; b < domain->problem->block_count; b++) {
        const Block *block = &domain->problem->blocks[b];
        const CellCost cell = cell_cost(block, &domain->meshes[b]);
        const double count = domain_refined_cells(domain, b, refine);
        const double solving = cell.state + sizeof(double) * least_fill * cell.fill;
        cells += count;
        bytes += count * solving * (may_be_sparse(block) ? 0.25 : 1) / comm_size(comm);
        bytes += mesh_is_box(&domain->meshes[b]) ? 0 : count * MESH_BYTES;
    }
    return check_fit(domain->problem, cells, bytes, comm, error);
}

Status cost_check_layout(const Layout *layout, const Skeleton *skeleton, const int *owner,
                         const Comm *comm, double *bytes, Error *error)
{
    const int dimension = layout->domain->dimension;
    double cells = 0, owned = 0, passing = 0, waiting = 0;
    *bytes = PROCESS_BYTES;
    for (int p = 0; p < layout->piece_count; p++) {
        cells += layout->pieces[p].cell_count;
        *bytes += layout->pieces[p].cells ? MESH_BYTES * layout->pieces[p].cell_count : 0;
        if (owner[p] != comm_rank(comm))
            continue;
        const PieceCost cost = piece_cost(layout, p, skeleton);
        owned++;
        *bytes += cost.lasting;
        passing = fmax(passing, cost.passing);
        waiting += cost.waiting;
    }
    /* In 3D the coarse factor counts: it is like that of a grid with a cell for each piece. */
    if (dimension == 3 && comm_rank(comm) == 0)
        *bytes += COARSE_BYTES * pow(layout->piece_count, 1.45);
    /* The pieces that wait form a front through the domain. */
    if (owned > 0)
        *bytes +=
            passing * fmin(owned, parallel_threads()) + waiting * pow(owned, -1.0 / dimension);
    const Status fits = check_fit(layout->domain->problem, cells, *bytes, comm, error);
    /* Reading the files is past, and writing the report comes when the factors are gone. */
    if (layout->domain->problem->formats & FORMAT_HTML)
        *bytes = fmax(*bytes, (*bytes + PROCESS_BYTES) / 2 + REPORT_BYTES);
    *bytes = fmax(*bytes, system_peak_memory());
    comm_max(comm, bytes, 1);
    return comm_agree(comm, fits, error);
}
