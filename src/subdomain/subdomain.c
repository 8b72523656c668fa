#include "subdomain/subdomain.h"

Tensor subdomain_permeability(const Subdomain *subdomain, int slot)
{
    const int dimension = subdomain->medium->dimension;
    const int components = subdomain->medium->components;
    const double *value = subdomain->permeability + slot;
    const int64_t stride = subdomain->slot_count;
    Tensor k = {0};
    for (int i = 0; i < dimension; i++) {
        if (components <= dimension)
            k.a[i][i] = value[components == 1 ? 0 : i * stride];
        else
            for (int j = 0; j < dimension; j++)
                k.a[i][j] = value[(i * dimension + j) * stride];
    }
    return k;
}

double subdomain_net_supply(const Subdomain *subdomain, double *gross)
{
    const Coupling *coupling = subdomain->coupling;
    double net = subdomain->supply, sum = subdomain->supply_gross;
    for (int k = 0; coupling->lift && k < coupling->port_count; k++) {
        const double flow =
            coupling->lift[k] * (subdomain->port_outflow ? subdomain->port_outflow[k] : 1);
        net -= flow;
        sum += fabs(flow);
    }
    if (gross)
        *gross = sum;
    return net;
}

double subdomain_detour_resistance(const Subdomain *subdomain, int detour)
{
    const Sparse face = sparse_columns(&subdomain->coupling->detour_faces, detour, 1);
    double resistance = 0;
    sparse_apply_transposed(&face, 1, subdomain->port_resistance, &resistance);
    return resistance;
}

Status subdomain_integrate_source(Subdomain *subdomain, const double **source, Error *error)
{
    *source = NULL;
    if (!subdomain->medium->has_source)
        return STATUS_OK;
    double *values = NEW(subdomain->pool, double, subdomain->slot_count);
    TRY(pool_status(subdomain->pool, error));
    TRY(medium_piece_source(subdomain->medium, subdomain->layout, subdomain->index, values, NULL,
                            error));
    for (int slot = 0; slot < subdomain->slot_count; slot++) {
        subdomain->supply += values[slot];
        subdomain->supply_gross += fabs(values[slot]);
    }
    *source = values;
    return STATUS_OK;
}

Status subdomain_sample_face(Pool *pool, const Subdomain *subdomain, const BoundaryFace *face,
                             FaceData *data, Error *error)
{
    Cell cell;
    mesh_cell(subdomain->mesh, face->outer.facet.cell, &cell);
    return boundary_sample_trace(pool, subdomain->medium, &cell, face, subdomain->level, data,
                                 error);
}

void subdomain_evaluate(const Subdomain *subdomain, int slot, const Cell *cell, int count,
                        const Point *reference, double *pressure, Point *velocity, Tensor *gradient)
{
    subdomain->scheme->evaluate(subdomain, slot, cell, count, reference, pressure, velocity,
                                gradient);
    const Point weight = subdomain->medium->weight;
    const bool heavy = point_dot(weight, weight) > 0;
    for (int i = 0; i < count; i++) {
        const double hydrostatic = heavy ? point_dot(weight, cell_point(cell, reference[i])) : 0;
        pressure[i] = (pressure[i] + subdomain->constant) + (subdomain->level + hydrostatic);
    }
}
