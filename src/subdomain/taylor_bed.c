/* What a Stokes subdomain's interfaces with Darcy flow add to its operator.
 *
 * One part is the friction ∫ β u·v of the slip law. The other concerns a normal velocity that
 * varies within a Darcy face whose flux is constant. The rock would not feel that, so fluid could
 * leak in and out of the face for free. A half-space resists a wave of wavenumber k by μ/(K k), and
 * the term ∫ γ ∇(u·ν)·∇(v·ν) with γ = μ (H/2π)³/K does just that for a wave as long as the face.
 * What the faces resolve, it changes only to third order in their length H. */
#include "mortar/web.h"
#include "subdomain/stokes_slip.h"
#include "subdomain/taylor.h"

/* Linear Darcy fluxes and mortars on a grid of their own need no such term for accuracy. This share
 * of it keeps what the rock does not feel from drowning in the rounding of what it does. */
static const double FAINT = 1e-6;

typedef struct {
    const Subdomain *subdomain;
    const KeyTable *nodes;
    const Medium *rock;
    const Mesh *mesh; /* the rock's */
    double share;     /* of γ */
    Triplets entries;
} Bed;

/* K γ/μ as a tensor, from the edges of a Darcy face. Each direction has two. */
static Tensor unseen_waves(const Mesh *mesh, Facet facet)
{
    const double turn = 6.283185307179586;
    Sheet sheet;
    Point corners[MAX_SIDE_CORNERS];
    sheet_create(mesh, facet, &sheet);
    sheet_outline(&sheet, corners);
    Tensor sum = {{{0}}};
    for (int k = 0; k < sheet.corner_count; k++) {
        const Point edge = point_sub(corners[(k + 1) % sheet.corner_count], corners[k]);
        const double scale = point_norm(edge) / (2 * turn * turn * turn);
        for (int e = 0; e < 9; e++)
            sum.a[e / 3][e % 3] += scale * edge.x[e / 3] * edge.x[e % 3];
    }
    return sum;
}

/* Adds weight × (β φᵢ φⱼ + νν ∇φᵢ·γ∇φⱼ) at one point. */
static void add_point(const Sheet *sheet, Point point, double weight, const Tensor *friction,
                      const Tensor *waves, double resistance, Dense matrix)
{
    const int count = sheet_node_count(sheet), d = matrix.rows / count;
    const Point reference = sheet_reference(sheet, point), normal = sheet->normal;
    double values[MAX_SHEET_NODES];
    Point slopes[MAX_SHEET_NODES], duals[2];
    quadratic_functions(sheet_lattice(sheet), reference, values, slopes);
    sheet_duals(sheet, reference, duals);
    for (int k = 0; k < count; k++)
        slopes[k] = point_add(point_scale(slopes[k].x[0], duals[0]), slopes[k].x[1], duals[1]);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++) {
            const double leak = resistance * point_dot(slopes[i], tensor_apply(waves, slopes[j]));
            for (int b = 0; b < d; b++)
                for (int a = 0; a < d; a++)
                    AT(matrix, i * d + a, j * d + b) +=
                        weight * (values[i] * values[j] * friction->a[a][b] +
                                  leak * normal.x[a] * normal.x[b]);
        }
}

static Status add_overlap(Bed *bed, const Overlap *overlap, int side, Error *error)
{
    const Subdomain *subdomain = bed->subdomain;
    const int d = bed->rock->dimension;
    Sheet sheet;
    Cell cell;
    PlaneRule rule;
    sheet_create(subdomain->mesh, overlap->facet[side], &sheet);
    mesh_cell(bed->mesh, overlap->facet[1 - side].cell, &cell);
    outline_rule(overlap->corner_count, overlap->corner, 2 * d - 1, &rule);
    const Tensor waves = unseen_waves(bed->mesh, overlap->facet[1 - side]);

    const int size = sheet_node_count(&sheet) * d;
    double entries[9 * MAX_SHEET_NODES * MAX_SHEET_NODES] = {0};
    for (int q = 0; q < rule.count; q++) {
        Tensor k;
        const Point inside = point_just_inside(&cell, rule.point[q]);
        TRY(medium_permeability(bed->rock, &cell, 1, &inside, &k, error));
        const Tensor friction =
            slip_friction(subdomain->layout->domain->problem, d, &k, sheet.normal);
        const double across = point_dot(sheet.normal, tensor_apply(&k, sheet.normal));
        add_point(&sheet, rule.point[q], rule.weight[q], &friction, &waves,
                  across > 0 ? bed->share * bed->rock->viscosity / across : 0,
                  dense_view(entries, size, size));
    }
    int ports[3 * MAX_SHEET_NODES] = {0};
    for (int i = 0; i < size; i++)
        ports[i] = key_table_find(bed->nodes, sheet_key(&sheet, 0, i / d)) * d + i % d;
    for (int j = 0; j < size; j++)
        for (int i = 0; i < size; i++)
            if (entries[j * size + i] != 0)
                triplets_add(&bed->entries, ports[i], ports[j], entries[j * size + i]);
    return STATUS_OK;
}

Status taylor_find_bed(Subdomain *subdomain, const KeyTable *nodes, Error *error)
{
    SCRATCH(scratch);
    const Layout *layout = subdomain->layout;
    Bed bed = {.subdomain = subdomain, .nodes = nodes, .entries = {.pool = &scratch}};
    for (int k = 0; k < subdomain->piece->interface_count; k++) {
        const int interface = subdomain->piece->interfaces[k];
        const int *piece = layout->interfaces[interface].piece, side = piece[1] == subdomain->index;
        const int block = layout->pieces[piece[1 - side]].block;
        bed.rock = &subdomain->media[block];
        if (bed.rock->block->physics != PHYSICS_DARCY)
            continue;
        bed.mesh = &layout->domain->meshes[block];
        const bool leaky =
            trace_degree(bed.rock->block->scheme) == 0 &&
            !web_wants_grid(case_mortar(layout->domain->problem, block, subdomain->piece->block));
        bed.share = leaky ? 1 : FAINT;
        Overlap *overlaps;
        int count;
        TRY(layout_overlaps(&scratch, layout, interface, &overlaps, &count, error));
        for (int i = 0; i < count; i++)
            TRY(add_overlap(&bed, &overlaps[i], side, error));
    }
    const int ports = subdomain->coupling->port_count;
    Taylor *taylor = subdomain->state;
    return sparse_assemble(subdomain->pool, ports, ports, &bed.entries, &taylor->bed, error);
}
