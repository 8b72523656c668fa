/* The multipliers of the mixed schemes, with their ports and boundary data. */
#include "subdomain/hybrid.h"

#include "mesh/topology.h"
#include "subdomain/pivot.h"

#include <limits.h>
#include <string.h>

static Status create_elements(const Subdomain *subdomain, Hybrid *hybrid, Error *error)
{
    const Block *block = subdomain->medium->block;
    for (int slot = 0; slot < subdomain->slot_count; slot++) {
        const int64_t cell = layout_cell(subdomain->layout, subdomain->index, slot);
        const Shape shape = cell < 0 ? SHAPE_COUNT : mesh_shape(subdomain->mesh, cell);
        hybrid->shapes[slot] = (uint8_t)shape;
        if (shape == SHAPE_COUNT || hybrid->elements[shape].spaces)
            continue;
        Element *element = &hybrid->elements[shape];
        TRY(element_create(subdomain->pool, block->scheme, shape, element, error));
        if (element->flow_count > hybrid->place_stride) {
            hybrid->place_stride = element->flow_count;
            hybrid->record_stride = hybrid_record_size(element);
        }
    }
    if ((int64_t)subdomain->slot_count * hybrid->place_stride * hybrid->place_stride > INT_MAX)
        return FAIL_INPUT(error, block->where,
                          "a subdomain of %d cells is too large for %s; split the block further",
                          subdomain->slot_count, subdomain->scheme->name);
    return STATUS_OK;
}

static int slot_of(const Subdomain *subdomain, int64_t cell)
{
    return layout_slot(subdomain->layout, subdomain->index, cell);
}

/* The places of a side's flows. */
static int *places_of(const Hybrid *hybrid, int slot, int side)
{
    const int per_side = hybrid->elements[hybrid->shapes[slot]].per_side;
    return hybrid->places + (int64_t)slot * hybrid->place_stride + (ptrdiff_t)side * per_side;
}

/* Whether flow passes from a side to the cell across it, within the subdomain. */
static bool is_joined(const Subdomain *subdomain, Facet facet, Facet across)
{
    const Domain *domain = subdomain->layout->domain;
    const int block = subdomain->piece->block;
    if (layout_piece(subdomain->layout, block, across.cell) != subdomain->index)
        return false;
    const unsigned open =
        domain_open(domain, block, facet.cell) & domain_open(domain, block, across.cell);
    return !mesh_is_box(subdomain->mesh) || (open >> facet.side / 2 & 1);
}

/* Gives a side the multipliers of the side across it, corner by corner. */
static void share_face(const Subdomain *subdomain, Hybrid *hybrid, Facet facet, Facet across,
                       int count, int *places)
{
    int own[MAX_SIDE_CORNERS] = {0}, other[MAX_SIDE_CORNERS] = {0};
    const bool in_order = count == 1 || mesh_is_box(subdomain->mesh);
    if (!in_order) {
        (void)topology_side_vertices(subdomain->mesh, facet, own);
        (void)topology_side_vertices(subdomain->mesh, across, other);
    }
    const int *theirs = places_of(hybrid, slot_of(subdomain, across.cell), across.side);
    for (int k = 0; k < count; k++) {
        for (int l = 0; l < count; l++)
            if (in_order ? k == l : own[k] == other[l])
                places[k] = theirs[l] + 1;
        hybrid->kinds[places[k] / 2] = FACE_INNER;
    }
}

/* Slots ascend with their cells, and a face is numbered by the first of its two. */
static int number_multipliers(const Subdomain *subdomain, Hybrid *hybrid)
{
    int count = 0;
    for (int slot = 0; slot < subdomain->slot_count; slot++) {
        if (!hybrid_has_cell(hybrid, slot))
            continue;
        const int per_side = hybrid->elements[hybrid->shapes[slot]].per_side;
        Facet facet = {layout_cell(subdomain->layout, subdomain->index, slot), 0};
        for (; facet.side < shape_info(hybrid->shapes[slot])->side_count; facet.side++) {
            const Facet across = mesh_across(subdomain->mesh, facet);
            int *places = places_of(hybrid, slot, facet.side);
            if (across.cell >= 0 && across.cell < facet.cell && is_joined(subdomain, facet, across))
                share_face(subdomain, hybrid, facet, across, per_side, places);
            else
                for (int k = 0; k < per_side; k++)
                    places[k] = 2 * count++;
        }
    }
    return count;
}

static void prepare_ports(Subdomain *subdomain, Hybrid *hybrid)
{
    const Coupling *coupling = subdomain->coupling;
    int port = 0;
    for (int i = 0; i < coupling->facet_count; i++) {
        const Facet facet = coupling->facets[i];
        const HybridCell cell = hybrid_cell(hybrid, slot_of(subdomain, facet.cell));
        double diagonal[MAX_FLOWS];
        hybrid_diagonal(&cell, diagonal);
        for (int k = 0; k < cell.element->per_side; k++, port++) {
            const int flow = facet.side * cell.element->per_side + k;
            hybrid->ports[port] = cell.place[flow] / 2;
            subdomain->port_resistance[port] = 1 / diagonal[flow];
        }
    }
    hybrid->facet_ports = port;
    for (int i = 0; i < coupling->perforation_count; i++, port++) {
        hybrid->ports[port] = slot_of(subdomain, coupling->perforations[i].cell);
        subdomain->port_resistance[port] =
            subdomain->well_resistance[i] + *hybrid_cell(hybrid, hybrid->ports[port]).resistance;
    }
}

enum { GRAM_SIZE = MAX_SIDE_CORNERS + 1 };

/* The Gram matrix of a side's trace functions, bordered by the moments of the data less `base`. */
static void integrate_face(const Element *element, int side, const FaceData *data, bool leaks,
                           double base, double gram[GRAM_SIZE][GRAM_SIZE])
{
    for (int q = 0; q < data->count; q++) {
        const double weight = data->weight[q] * (leaks ? data->coefficient[q] : 1);
        double values[GRAM_SIZE] = {[GRAM_SIZE - 1] = data->value[q] - base};
        element_traces(element, side, data->reference[q], values);
        for (int k = 0; k < GRAM_SIZE; k++)
            for (int l = 0; l < GRAM_SIZE; l++)
                gram[k][l] += weight * (values[k] * values[l]);
    }
}

static Status prepare_outer(const Subdomain *subdomain, Hybrid *hybrid, const BoundaryFace *face,
                            HybridOuter *outer, Error *error)
{
    const Facet facet = face->outer.facet;
    const int slot = slot_of(subdomain, facet.cell);
    const Element *element = &hybrid->elements[hybrid->shapes[slot]];
    const int count = outer->count = element->per_side;
    outer->first = places_of(hybrid, slot, facet.side)[0] / 2;
    if (face->condition == CONDITION_WALL)
        return STATUS_OK;

    SCRATCH(scratch);
    FaceData data;
    TRY(subdomain_sample_face(&scratch, subdomain, face, &data, error));
    const bool leaks = face->condition == CONDITION_LEAKAGE;
    const bool fixed = face->condition == CONDITION_PRESSURE;
    outer->base = leaks || fixed ? data.value[0] : 0; /* so that a constant stays exactly that */
    double gram[GRAM_SIZE][GRAM_SIZE] = {{0}};
    integrate_face(element, facet.side, &data, leaks, outer->base, gram);
    if (fixed) {
        pivot_sweep((double *)gram, GRAM_SIZE, 0, count);
        memset(hybrid->kinds + outer->first, FACE_FIXED, (size_t)count);
    }
    outer->gram = leaks ? NEW(subdomain->pool, double, count *count) : NULL;
    for (int k = 0; k < count; k++) {
        const double moment = gram[k][GRAM_SIZE - 1];
        outer->load[k] = leaks ? -moment : outer->base + moment;
        for (int l = 0; outer->gram && l < count; l++)
            outer->gram[k * count + l] = gram[k][l];
    }
    return pool_status(subdomain->pool, error);
}

static Status prepare_boundary(Subdomain *subdomain, Hybrid *hybrid, Error *error)
{
    for (int i = 0; i < subdomain->boundary.count; i++) {
        const BoundaryFace *face = &subdomain->boundary.faces[i];
        HybridOuter *outer = &hybrid->outer[i];
        TRY(prepare_outer(subdomain, hybrid, face, outer, error));
        for (int k = 0; face->condition == CONDITION_FLUX && k < outer->count; k++) {
            subdomain->supply -= outer->load[k];
            subdomain->supply_gross += fabs(outer->load[k]);
        }
    }
    return STATUS_OK;
}

static void measure_cells(Subdomain *subdomain, const Hybrid *hybrid)
{
    double least = INFINITY, most = 0;
    for (int slot = 0; slot < subdomain->slot_count; slot++) {
        if (!hybrid_has_cell(hybrid, slot))
            continue;
        const HybridCell cell = hybrid_cell(hybrid, slot);
        double diagonal[MAX_FLOWS];
        hybrid_diagonal(&cell, diagonal);
        for (int i = 0; i < cell.element->flow_count; i++) {
            least = diagonal[i] < least ? diagonal[i] : least;
            most = diagonal[i] > most ? diagonal[i] : most;
        }
        subdomain->volume += *cell.volume;
    }
    subdomain->contrast = most / least;
}

Status hybrid_prepare(Subdomain *subdomain, Error *error)
{
    Pool *pool = subdomain->pool;
    const int64_t slots = subdomain->slot_count, ports = subdomain->coupling->port_count;
    Hybrid *hybrid = subdomain->state = NEW(pool, Hybrid, 1);
    uint8_t *shapes = NEW(pool, uint8_t, slots);
    TRY(pool_status(pool, error));
    hybrid->shapes = shapes;
    TRY(create_elements(subdomain, hybrid, error));

    hybrid->places = NEW(pool, int, slots * hybrid->place_stride);
    hybrid->kinds = NEW(pool, uint8_t, slots * hybrid->place_stride);
    TRY(pool_status(pool, error));
    subdomain->unknowns = number_multipliers(subdomain, hybrid);

    hybrid->records = NEW(pool, double, slots * hybrid->record_stride);
    hybrid->outer = NEW(pool, HybridOuter, subdomain->boundary.count);
    hybrid->ports = NEW(pool, int, ports);
    hybrid->multiplier = NEW(pool, double, subdomain->unknowns);
    hybrid->flow = NEW(pool, double, 2 * (int64_t)subdomain->unknowns);
    hybrid->net_source = NEW(pool, double, slots);
    hybrid->port_flow = NEW(pool, double, ports);
    subdomain->port_resistance = NEW(pool, double, ports);
    TRY(pool_status(pool, error));
    TRY(hybrid_condense(subdomain, hybrid, error));
    measure_cells(subdomain, hybrid);
    prepare_ports(subdomain, hybrid);
    TRY(subdomain_integrate_source(subdomain, &hybrid->source, error));
    return prepare_boundary(subdomain, hybrid, error);
}
