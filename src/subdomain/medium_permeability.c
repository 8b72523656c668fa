/* Loads, samples and checks a block's permeability. */
#include "mesh/place.h"
#include "subdomain/medium_fields.h"

#include <float.h>
#include <stdio.h>

static const char *const ALONG[] = {"the permeability along x", "the permeability along y",
                                    "the permeability along z"};

static Status load_scalar(const SamplerLoader *loader, Medium *medium, Sampler *entries,
                          Error *error)
{
    const Field *field = &medium->block->permeability.entry[0][0];
    TRY(sampler_load(loader, field, RASTER_PERMEABILITY, 0, "the permeability", entries, error));
    if (!field_given(field))
        entries->formula = formula_number(loader->pool, 1);
    medium->components = field->file ? raster_components(entries->terms->raster) : 1;
    for (int a = 1; a < medium->components && a < 3; a++) {
        const ArrayTerm term = {.raster = entries->terms->raster, .component = a};
        entries[a] = entries[0];
        entries[a].name = ALONG[a];
        entries[a].terms = pool_copy(loader->pool, &term, 1, sizeof term);
    }
    return pool_status(loader->pool, error);
}

Status medium_load_permeability(const SamplerLoader *loader, Medium *medium, MediumFields *fields,
                                Error *error)
{
    const Permeability *given = &medium->block->permeability;
    if (given->kind == TENSOR_SCALAR)
        return load_scalar(loader, medium, fields->permeability, error);
    for (int i = 0; i < medium->dimension; i++) {
        for (int j = 0; j < medium->dimension; j++) {
            if (i != j && given->kind == TENSOR_DIAGONAL)
                continue;
            TRY(sampler_load(loader, &given->entry[i][j], i == j ? RASTER_DIAGONAL : RASTER_PLAIN,
                             i, i == j ? ALONG[i] : "this entry of the permeability",
                             &fields->permeability[medium->components++], error));
        }
    }
    return STATUS_OK;
}

static bool is_full(const Medium *medium)
{
    return medium->components > medium->dimension;
}

/* The component that holds Kᵢⱼ, or −1. */
static int component_of(const Medium *medium, int i, int j)
{
    if (is_full(medium))
        return i * medium->dimension + j;
    return i != j ? -1 : medium->components == 1 ? 0 : i;
}

const Sampler *medium_permeability_entry(const Medium *medium, int i, int j)
{
    const int component = component_of(medium, i, j);
    return component < 0 ? NULL : &medium->fields->permeability[component];
}

bool medium_may_close(const Medium *medium)
{
    if (medium->components == 0)
        return false;
    int positive = 0;
    for (int a = 0; a < medium->dimension; a++)
        positive += sampler_is_positive(medium_permeability_entry(medium, a, a));
    return is_full(medium) ? positive == 0 : positive < medium->dimension;
}

/* Component c of a permeability is values[c × stride]. */
static Tensor to_tensor(const Medium *medium, const double *values, ptrdiff_t stride)
{
    Tensor k = {{{0}}};
    for (int i = 0; i < medium->dimension; i++) {
        for (int j = 0; j < medium->dimension; j++) {
            const int component = component_of(medium, i, j);
            k.a[i][j] = component < 0 ? 0 : values[component * stride];
        }
    }
    return k;
}

typedef enum { SOUND, NOT_A_PERMEABILITY, NOT_SYMMETRIC, NOT_DEFINITE } FaultKind;

typedef struct {
    FaultKind kind;
    int component; /* of NOT_A_PERMEABILITY */
} Fault;

/* Each pivot of the Cholesky factorisation must stand out from the rounding of its diagonal entry,
 * which makes the test blind to the scale of K and of each axis. */
static bool is_definite(Tensor k, int dimension)
{
    const Tensor given = k;
    for (int p = 0; p < dimension; p++) {
        if (!(k.a[p][p] > 8 * DBL_EPSILON * fabs(given.a[p][p])))
            return false;
        for (int i = p + 1; i < dimension; i++)
            for (int j = p + 1; j < dimension; j++)
                k.a[i][j] -= k.a[i][p] / k.a[p][p] * k.a[p][j];
    }
    return true;
}

/* Mirror entries that differ by rounding are made equal. */
static Fault inspect_full(const Medium *medium, double *values, ptrdiff_t stride, unsigned *open)
{
    const int dimension = medium->dimension;
    *open = 0;
    for (int c = 0; c < medium->components; c++) {
        if (!isfinite(values[c * stride]))
            return (Fault){NOT_A_PERMEABILITY, c};
        *open |= values[c * stride] != 0 ? OPEN_ALL : 0;
    }
    const Tensor k = to_tensor(medium, values, stride);
    for (int i = 0; i < dimension; i++) {
        for (int j = 0; j < i; j++) {
            const double scale = sqrt(fabs(k.a[i][i])) * sqrt(fabs(k.a[j][j]));
            if (fabs(k.a[i][j] - k.a[j][i]) > 1e-12 * scale)
                return (Fault){.kind = NOT_SYMMETRIC};
            values[(i * dimension + j) * stride] = k.a[j][i];
        }
    }
    return (Fault){.kind = *open == 0 || is_definite(k, dimension) ? SOUND : NOT_DEFINITE};
}

static Fault inspect(const Medium *medium, double *values, ptrdiff_t stride, unsigned *open)
{
    if (is_full(medium))
        return inspect_full(medium, values, stride, open);
    unsigned axes = 0;
    for (int c = 0; c < medium->components; c++) {
        const double value = values[c * stride];
        if (!(value >= 0 && isfinite(value)))
            return (Fault){NOT_A_PERMEABILITY, c};
        axes |= (unsigned)(value > 0) << c;
    }
    *open = axes + 1 == 1U << medium->components ? OPEN_ALL : axes;
    const bool partly_open = *open != 0 && *open != OPEN_ALL;
    return (Fault){.kind = partly_open && medium->block->axes == 0 ? NOT_DEFINITE : SOUND};
}

enum { TENSOR_TEXT_SIZE = 256 };

static void tensor_format(const Tensor *k, int dimension, char text[TENSOR_TEXT_SIZE])
{
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++)
            text += snprintf(text, TENSOR_TEXT_SIZE / 9, "%s%.13g",
                             j   ? ", "
                             : i ? "], ["
                                 : "",
                             k->a[i][j]);
}

static Status refuse(const Medium *medium, Fault fault, Point point, const double *values,
                     ptrdiff_t stride, Error *error)
{
    if (fault.kind == NOT_A_PERMEABILITY)
        return sampler_refuse(&medium->fields->permeability[fault.component], medium->dimension,
                              point, values[fault.component * stride],
                              medium->components == 1
                                  ? "it must be finite and positive, or 0 to leave a cell out"
                                  : "a tensor must be finite and positive definite, or 0 where "
                                    "nothing flows",
                              error);
    const Tensor k = to_tensor(medium, values, stride);
    char text[TENSOR_TEXT_SIZE];
    tensor_format(&k, medium->dimension, text);
    const char *cause = "is not symmetric; entries across the diagonal must be equal";
    if (fault.kind == NOT_DEFINITE)
        cause = is_full(medium) ? "is not positive definite; its eigenvalues must all be above 0, "
                                  "or all its entries 0 to leave a cell out"
                                : "is not positive definite; on a mesh it must be above 0 along "
                                  "every axis, or 0 along all to leave a cell out";
    return FAIL_INPUT(error, medium->block->permeability.where, "the permeability [[%s]] at %s %s",
                      text, place_of(point, medium->dimension).text, cause);
}

Status medium_check_slot(const Medium *medium, const Mesh *mesh, const Piece *piece, int slot,
                         double *values, unsigned *open, Error *error)
{
    const Fault fault = inspect(medium, values + slot, piece->slot_count, open);
    if (fault.kind == SOUND)
        return STATUS_OK;
    Point centre;
    slot_centres(mesh, piece, slot, 1, &centre);
    return refuse(medium, fault, centre, values + slot, piece->slot_count, error);
}

Status medium_piece_permeability(const Medium *medium, const Layout *layout, int piece,
                                 double *values, Error *error)
{
    const Piece *cells = &layout->pieces[piece];
    const Mesh *mesh = &layout->domain->meshes[cells->block];
    for (int c = 0; c < medium->components; c++)
        TRY(sampler_over_slots(&medium->fields->permeability[c], mesh, cells,
                               values + (ptrdiff_t)c * cells->slot_count, error));
    if (!is_full(medium) && !medium_may_close(medium))
        return STATUS_OK;
    for (int slot = 0; slot < cells->slot_count; slot++) {
        unsigned open;
        if (inspect(medium, values + slot, cells->slot_count, &open).kind != SOUND &&
            layout_cell(layout, piece, slot) >= 0)
            return medium_check_slot(medium, mesh, cells, slot, values, &open, error);
    }
    return STATUS_OK;
}

static Status sample_batch(const Medium *medium, const Cell *cell, int count, const Point *points,
                           Tensor *tensors, Error *error)
{
    const Sampler *entries = medium->fields->permeability;
    double values[9][SAMPLE_BATCH];
    for (int c = 0; c < medium->components; c++)
        sampler_evaluate(&entries[c], cell, count, points, values[c]);
    for (int i = 0; i < count; i++) {
        double k[9] = {0};
        for (int c = 0; c < medium->components; c++)
            k[c] = values[c][i];
        unsigned open = 0;
        Point point = points[i];
        Fault fault = inspect(medium, k, 1, &open);
        if (fault.kind != NOT_A_PERMEABILITY && open != OPEN_ALL) {
            point = cell_centre(cell);
            for (int c = 0; c < medium->components; c++)
                if (k[c] == 0)
                    sampler_evaluate(&entries[c], cell, 1, &point, &k[c]);
            fault = inspect(medium, k, 1, &open);
        }
        if (fault.kind != SOUND)
            return refuse(medium, fault, point, k, 1, error);
        tensors[i] = to_tensor(medium, k, 1);
    }
    return STATUS_OK;
}

Status medium_permeability(const Medium *medium, const Cell *cell, int count, const Point *points,
                           Tensor *values, Error *error)
{
    for (int first = 0; first < count; first += SAMPLE_BATCH)
        TRY(sample_batch(medium, cell, batch_size(first, count), points + first, values + first,
                         error));
    return STATUS_OK;
}
