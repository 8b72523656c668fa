#include "mortar/detour.h"

#include "base/dense.h"

#include <stdlib.h>

typedef struct {
    Sparse rows; /* Qᵀ */
    Triplets flows, faces;
    int count;
} Detours;

static int compare_parts(const void *left, const void *right)
{
    const FacePart *a = left, *b = right;
    return a->first_port != b->first_port ? a->first_port - b->first_port : a->from - b->from;
}

/* The shape functions sum to one, so that the Gram matrix's entries sum to the area. */
static double part_area(const FacePart *part)
{
    double area = 0;
    for (int k = 0; k < part->port_count * part->port_count; k++)
        area += part->gram[k];
    return area;
}

/* Adds to the current detour what one part's interface brings to the ports, with weights. */
static void add_ports(Detours *detours, const FacePart *part, const double *weights, double shift)
{
    const Sparse rows = sparse_columns(&detours->rows, part->first_port, part->port_count);
    for (int i = 0; i < rows.columns; i++)
        for (int k = rows.start[i]; k < rows.start[i + 1]; k++)
            if (rows.row[k] >= part->from && rows.row[k] < part->to)
                triplets_add(&detours->flows, detours->count, rows.row[k],
                             (shift - weights[i]) * rows.value[k]);
}

/* zₚ = 1ᵀqₚ − 1ᵀMₚ M⁻¹ Σ q, with the Gram matrices Mₚ of the parts and their sum M. */
static void add_face(Detours *detours, const FacePart *parts, int count)
{
    const double sliver = 1e-13; /* keeps M regular where the parts are too thin to show a slope */
    const int n = parts->port_count;
    double values[MAX_SIDE_CORNERS * MAX_SIDE_CORNERS] = {0}, area = 0;
    const Dense gram = dense_view(values, n, n);
    for (int p = 0; p < count; p++) {
        vector_add((int64_t)n * n, 1, parts[p].gram, values);
        area += part_area(&parts[p]);
    }
    for (int i = 0; i < n; i++)
        AT(gram, i, i) += sliver * area;
    if (!dense_cholesky(gram))
        return;

    for (int p = 0; p < count; p++, detours->count++) {
        double carried[MAX_SIDE_CORNERS] = {0};
        for (int k = 0; k < n * n; k++)
            carried[k % n] += parts[p].gram[k];
        dense_cholesky_solve(gram, dense_view(carried, n, 1));
        for (int other = 0; other < count; other++)
            add_ports(detours, &parts[other], carried, other == p);
        for (int i = 0; i < n; i++)
            triplets_add(&detours->faces, parts->first_port + i, detours->count,
                         area / (part_area(&parts[p]) * n * n));
    }
}

Status detours_create(Pool *pool, FacePart *parts, int count, Coupling *coupling, Error *error)
{
    SCRATCH(scratch);
    Detours detours = {.flows = {.pool = &scratch}, .faces = {.pool = &scratch}};
    qsort(parts, (size_t)count, sizeof *parts, compare_parts);
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && parts[end].first_port == parts[first].first_port)
            end++;
        if (end - first < 2)
            continue;
        if (!detours.rows.start)
            TRY(sparse_transpose(&scratch, &coupling->q, &detours.rows, error));
        add_face(&detours, parts + first, end - first);
    }
    if (detours.count == 0)
        return STATUS_OK;
    TRY(sparse_assemble(pool, detours.count, coupling->size, &detours.flows, &coupling->detours,
                        error));
    return sparse_assemble(pool, coupling->port_count, detours.count, &detours.faces,
                           &coupling->detour_faces, error);
}
