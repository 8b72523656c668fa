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

enum { MAX_GRAM = MAX_SIDE_CORNERS * MAX_SIDE_CORNERS };

/* Factors a Gram matrix, with a share of its area on the diagonal in case it is of a sliver, too
 * thin to show a slope. Gives the area, which is the sum of its entries; 0 if it is no use. */
static double factor_gram(Dense gram, double share)
{
    double area = 0;
    for (int k = 0; k < gram.rows * gram.rows; k++)
        area += gram.value[k];
    for (int i = 0; i < gram.rows; i++)
        AT(gram, i, i) += share * area;
    return dense_cholesky(gram) ? area : 0;
}

/* Adds `weights` times what one part's interface brings to the face's ports, in the next rows. */
static void add_ports(Detours *detours, const FacePart *part, double sign, Dense weights)
{
    const Sparse rows = sparse_columns(&detours->rows, part->first_port, part->port_count);
    for (int j = 0; j < rows.columns; j++)
        for (int k = rows.start[j]; k < rows.start[j + 1]; k++)
            for (int i = 0; i < weights.rows && rows.row[k] >= part->from && rows.row[k] < part->to;
                 i++)
                triplets_add(&detours->flows, detours->count + i, rows.row[k],
                             sign * AT(weights, i, j) * rows.value[k]);
}

/* In an orthonormal basis, uₚ − u is Lₚ⁻¹ (qₚ − Mₚ M⁻¹ Σ q), where Mₚ = Lₚ Lₚᵀ are the Gram
 * matrices of the parts and M is their sum. */
static void add_face(Detours *detours, const FacePart *parts, int count)
{
    const int n = parts->port_count;
    const Dense whole = dense_view((double[MAX_GRAM]){0}, n, n);
    for (int p = 0; p < count; p++)
        vector_add((int64_t)n * n, 1, parts[p].gram, whole.value);
    const double area = factor_gram(whole, 1e-14);

    for (int p = 0; p < count && area > 0; p++) {
        const Dense part = dense_view((double[MAX_GRAM]){0}, n, n);
        const Dense own = dense_view((double[MAX_GRAM]){0}, n, n);
        const Dense carried = dense_view((double[MAX_GRAM]){0}, n, n);
        vector_add((int64_t)n * n, 1, parts[p].gram, part.value);
        const Dense share = dense_view((double[MAX_GRAM]){0}, n, n);
        dense_copy(part, share);
        dense_cholesky_solve(whole, share);
        if (factor_gram(part, 1e-6) == 0)
            continue;
        for (int i = 0; i < n; i++)
            AT(own, i, i) = 1;
        dense_triangular_solve(part, PLAIN, own);
        dense_multiply(1, own, PLAIN, share, TRANSPOSED, 0, carried);

        add_ports(detours, &parts[p], 1, own);
        for (int other = 0; other < count; other++)
            add_ports(detours, &parts[other], -1, carried);
        for (int k = 0; k < n * n; k++)
            triplets_add(&detours->faces, parts->first_port + k % n, detours->count + k / n,
                         area / (n * n));
        detours->count += n;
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
