/* The elimination of each cell's own unknowns from
 *
 *     M u − Bᵀ p = −λ,    −B u = −F,    with M = (μ K⁻¹ v, v′) and B = (w, ∇·v). */
#include "subdomain/hybrid.h"

#include "subdomain/pivot.h"

/* The rows are the inner velocities, the further pressures, the flows, the mean pressure and the
 * right-hand side. In that order no pivot vanishes. */
enum { MAX_ROWS = MAX_VELOCITIES + MAX_PRESSURES + 1 };

typedef struct {
    Cell cell;
    Point points[MAX_ELEMENT_POINTS];
    double weights[MAX_ELEMENT_POINTS];
    Tensor resistivity[MAX_ELEMENT_POINTS];
    Point values[MAX_ELEMENT_POINTS * MAX_VELOCITIES];
    double pressures[MAX_ELEMENT_POINTS][MAX_PRESSURES];
    double source[MAX_ELEMENT_POINTS];
    double mass[MAX_VELOCITIES][MAX_VELOCITIES];
    int size;
    double matrix[MAX_ROWS * MAX_ROWS];
} Workspace;

void hybrid_diagonal(const HybridCell *cell, double *diagonal)
{
    const double *conductance = cell->conductance;
    for (int i = 0; i < cell->element->flow_count; i++) {
        diagonal[i] = 0;
        for (int j = 0; j < i; j++, conductance++) {
            diagonal[i] += *conductance;
            diagonal[j] += *conductance;
        }
    }
}

/* A box that is closed along an axis has walls across it, but its matrix still needs a permeability
 * there. For rt0 any value gives the same flows. The other elements have flow within the cell,
 * which a small value stops; zero would split the cell into layers with a free constant each. */
static void fill_closed_axes(const Element *element, const Cell *cell, Tensor *permeability)
{
    const int dimension = shape_info(cell->shape)->dimension;
    const Point size = point_sub(cell->corner[(1 << dimension) - 1], cell->corner[0]);
    double least = INFINITY;
    for (int a = 0; a < dimension; a++)
        if (permeability->a[a][a] > 0)
            least = fmin(least, permeability->a[a][a] / (size.x[a] * size.x[a]));
    for (int a = 0; a < dimension; a++)
        if (permeability->a[a][a] == 0)
            permeability->a[a][a] =
                (element->per_side == 1 ? 1 : 1e-6) * least * size.x[a] * size.x[a];
}

static bool has_closed_axis(const Tensor *permeability, int dimension)
{
    return permeability->a[0][0] == 0 || permeability->a[1][1] == 0 ||
           (dimension == 3 && permeability->a[2][2] == 0);
}

/* Sets μ K⁻¹ at the element's points; for rt0, just once. */
static Status sample_resistivity(const Subdomain *subdomain, const Element *element, int slot,
                                 Workspace *work, Error *error)
{
    const Medium *medium = subdomain->medium;
    const Tensor central = subdomain_permeability(subdomain, slot);
    const int count = element->per_side == 1 ? 1 : element->point_count;
    work->resistivity[0] = central;
    if (count > 1) {
        for (int q = 0; q < count; q++)
            work->points[q] = cell_point(&work->cell, element->points[q]);
        TRY(medium_permeability(medium, &work->cell, count, work->points, work->resistivity,
                                error));
    }
    for (int q = 0; q < count; q++) {
        Tensor permeability = work->resistivity[q];
        /* The centre has decided that the cell is open, whatever a formula gives elsewhere. */
        if (has_closed_axis(&permeability, medium->dimension))
            permeability = central;
        if (has_closed_axis(&permeability, medium->dimension))
            fill_closed_axes(element, &work->cell, &permeability);
        work->resistivity[q] = pivot_invert(medium->viscosity, permeability, medium->dimension);
    }
    return STATUS_OK;
}

static int velocity_row(const Element *element, int j)
{
    return j < element->flow_count ? hybrid_inner_count(element) + j : j - element->flow_count;
}

static void set_entry(Workspace *work, int i, int j, double value)
{
    work->matrix[i * work->size + j] = work->matrix[j * work->size + i] = value;
}

static void put_mass(const Element *element, Workspace *work)
{
    const int count = element->velocity_count;
    for (int i = 0; i < count; i++)
        memset(work->mass[i], 0, (size_t)(i + 1) * sizeof(double));
    for (int q = 0; q < element->point_count; q++) {
        const Point *values = work->values + (ptrdiff_t)q * count;
        const Tensor *resistivity = &work->resistivity[element->per_side == 1 ? 0 : q];
        for (int i = 0; i < count; i++) {
            const Point drag = point_scale(work->weights[q], tensor_apply(resistivity, values[i]));
            for (int j = 0; j <= i; j++)
                work->mass[i][j] += point_dot(drag, values[j]);
        }
    }
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++)
            set_entry(work, velocity_row(element, i), velocity_row(element, j), work->mass[i][j]);
}

/* With a mean of zero they take nothing from a uniform source, such as a well. */
static Status put_further_pressures(const Medium *medium, const HybridCell *record, Workspace *work,
                                    Error *error)
{
    const Element *element = record->element;
    const int count = element->velocity_count;
    if (medium->has_source)
        TRY(medium_source(medium, &work->cell, element->point_count, work->points, work->source,
                          error));
    for (int q = 0; q < element->point_count; q++)
        element_pressures(element, element->points[q], work->pressures[q]);
    for (int i = 1; i <= record->further; i++) {
        double mean = 0, moment = 0;
        for (int q = 0; q < element->point_count; q++)
            mean += work->weights[q] * work->pressures[q][i] / *record->volume;
        for (int q = 0; q < element->point_count; q++)
            moment += work->weights[q] * (work->pressures[q][i] - mean) * work->source[q];
        record->means[i - 1] = mean;
        record->moments[i - 1] = moment;
        const int row = count - element->flow_count + i - 1;
        for (int j = 0; j < count; j++)
            set_entry(work, row, velocity_row(element, j),
                      (j < element->flow_count ? mean : 0) - element->divergence[i * count + j]);
        set_entry(work, row, work->size - 1, -moment);
    }
    return STATUS_OK;
}

static void eliminate(const HybridCell *record, Workspace *work)
{
    const int n = record->element->flow_count, inner = hybrid_inner_count(record->element);
    const ptrdiff_t size = work->size;
    pivot_sweep(work->matrix, work->size, 0, inner);
    double *recovery = record->recovery;
    for (int i = 0; record->further > 0 && i < inner; i++) {
        for (int j = 0; j < n; j++)
            *recovery++ = -work->matrix[i * size + inner + j];
        *recovery++ = work->matrix[i * size + size - 1];
    }
    pivot_sweep(work->matrix, work->size, inner, inner + n + 1);
    double *conductance = record->conductance;
    for (int i = 0; i <= n; i++) {
        const double *row = work->matrix + (inner + i) * size + inner;
        for (int j = 0; j < i && i < n; j++)
            *conductance++ = row[j];
        *(i < n ? &record->share[i] : record->resistance) = row[n];
        if (record->further > 0)
            record->load[i] = row[n + 1];
    }
}

static Status condense_cell(const Subdomain *subdomain, const HybridCell *record, int slot,
                            Workspace *work, Error *error)
{
    const Element *element = record->element;
    mesh_cell(subdomain->mesh, layout_cell(subdomain->layout, subdomain->index, slot), &work->cell);
    TRY(sample_resistivity(subdomain, element, slot, work, error));
    element_map(element, &work->cell, work->values, work->weights);
    for (int q = 0; q < element->point_count; q++)
        *record->volume += work->weights[q];

    work->size = element->velocity_count + element->pressure_count + 1;
    memset(work->matrix, 0, (size_t)work->size * (size_t)work->size * sizeof(double));
    put_mass(element, work);
    for (int j = 0; j < element->flow_count; j++)
        set_entry(work, work->size - 2, velocity_row(element, j), -1);
    if (record->further > 0)
        TRY(put_further_pressures(subdomain->medium, record, work, error));
    eliminate(record, work);
    if (*record->resistance > 0 && isfinite(*record->resistance))
        return STATUS_OK;
    const Point centre = cell_centre(&work->cell);
    return FAIL_INPUT(error, subdomain->medium->block->permeability.where,
                      "the cell at (%.10g, %.10g, %.10g) is too thin, or its permeability too "
                      "extreme, for double precision; use a milder anisotropy or a better cell",
                      centre.x[0], centre.x[1], centre.x[2]);
}

Status hybrid_condense(const Subdomain *subdomain, const Hybrid *hybrid, Error *error)
{
    SCRATCH(scratch);
    Workspace *work = NEW(&scratch, Workspace, 1);
    TRY(pool_status(&scratch, error));
    for (int slot = 0; slot < subdomain->slot_count; slot++) {
        if (!hybrid_has_cell(hybrid, slot))
            continue;
        const HybridCell record = hybrid_cell(hybrid, slot);
        TRY(condense_cell(subdomain, &record, slot, work, error));
    }
    return STATUS_OK;
}
