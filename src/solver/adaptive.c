#include "solver/adaptive.h"

#include "solver/definite.h"

/* With B the net outflows and BᵀH B = L Lᵀ: Y = L⁻¹BᵀH, and Z = L⁻¹Bᵀ. */
typedef struct {
    Dense y, z;
} Outflows;

/* H −= YᵀY, which leaves N G⁻¹ Nᵀ. So G⁻¹ is its block on the free unknowns, and no inverse is
 * needed. */
static Status remove_outflows(Pool *pool, Dense b, Dense h, Outflows *outflows, Error *error)
{
    const Dense y = dense_new(pool, b.columns, b.rows), z = dense_new(pool, b.columns, b.rows);
    const Dense factor = dense_new(pool, b.columns, b.columns);
    TRY(pool_status(pool, error));
    for (int k = 0; k < b.columns; k++)
        for (int i = 0; i < b.rows; i++)
            AT(z, k, i) = AT(b, i, k);
    dense_multiply(1, z, PLAIN, h, PLAIN, 0, y);
    dense_multiply(1, y, PLAIN, b, PLAIN, 0, factor);
    TRY(definite_dense(factor, "the conductance of an interface", error));
    dense_triangular_solve(factor, PLAIN, y);
    dense_triangular_solve(factor, PLAIN, z);
    dense_multiply(-1, y, TRANSPOSED, y, PLAIN, 1, h);
    *outflows = (Outflows){y, z};
    return STATUS_OK;
}

/* M = Lᵀ P L, in place. */
static void transform(Dense factor, Dense p)
{
    dense_triangular_multiply(factor, TRANSPOSED, p);
    for (int j = 0; j < p.columns; j++) {
        for (int i = 0; i < j; i++) {
            const double upper = AT(p, i, j);
            AT(p, i, j) = AT(p, j, i);
            AT(p, j, i) = upper;
        }
    }
    dense_triangular_multiply(factor, TRANSPOSED, p);
}

/* The eigenvectors above the threshold. A Cholesky factor of threshold I − M shows much faster than
 * an eigensolver that there are none. */
static Status find_modes(Pool *pool, Dense m, double threshold, Dense *modes, Error *error)
{
    const Dense test = dense_new(pool, m.rows, m.columns);
    TRY(pool_status(pool, error));
    dense_add(-1, m, test);
    for (int i = 0; i < m.rows; i++)
        AT(test, i, i) += threshold;
    if (dense_cholesky(test)) {
        *modes = dense_block(m, 0, 0, m.rows, 0);
        return STATUS_OK;
    }
    double *values;
    return dense_eigen_above(pool, m, threshold, &values, modes, error);
}

Status adaptive_constraints(Pool *pool, const Reduction *reduction, Dense p, Dense h,
                            double threshold, Dense *constraints, Error *error)
{
    SCRATCH(scratch);
    Outflows outflows;
    TRY(remove_outflows(&scratch, reduction->outflows, h, &outflows, error));
    const Dense factor = reduction_select(&scratch, reduction, h);
    TRY(pool_status(&scratch, error));
    TRY(definite_dense(factor, "the conductance of an interface", error));

    /* With G⁻¹ = L Lᵀ and y = L v, the problem is M v = θ v, and the constraint is L⁻ᵀ v. */
    Dense modes;
    transform(factor, p);
    TRY(find_modes(&scratch, p, threshold, &modes, error));
    dense_triangular_solve(factor, TRANSPOSED, modes);

    const int kept = reduction->pivot_count;
    *constraints = dense_new(pool, reduction->size, kept + modes.columns);
    const Dense along = dense_new(&scratch, kept, modes.columns);
    TRY(pools_status(pool, &scratch, error));
    dense_copy(reduction->outflows, dense_block(*constraints, 0, 0, reduction->size, kept));
    const Dense added = dense_block(*constraints, 0, kept, reduction->size, modes.columns);
    for (int j = 0; j < modes.columns; j++)
        for (int i = 0; i < modes.rows; i++)
            AT(added, reduction->free[i], j) = AT(modes, i, j);

    /* Orthogonality to the outflows under H keeps the coarse matrix well conditioned. */
    dense_multiply(1, outflows.y, PLAIN, added, PLAIN, 0, along);
    dense_multiply(-1, outflows.z, TRANSPOSED, along, PLAIN, 1, added);
    return STATUS_OK;
}
