#include "solver/definite.h"

#include <math.h>

/* The shares are 1e-15, 1e-14, … 1e-3. */
enum { ATTEMPTS = 13 };

static double share(int attempt)
{
    return pow(10, attempt - 15);
}

static Status break_down(const char *what, Error *error)
{
    return FAIL(error,
                "breakdown: %s is singular or not positive definite; the contrast in permeability "
                "or in cell size may be beyond double precision",
                what);
}

Status definite_dense(Dense a, const char *what, Error *error)
{
    SCRATCH(scratch);
    const Dense original = dense_clone(&scratch, a);
    TRY(pool_status(&scratch, error));
    for (int attempt = 0; !dense_cholesky(a); attempt++) {
        if (attempt == ATTEMPTS)
            return break_down(what, error);
        dense_copy(original, a);
        for (int i = 0; i < a.rows; i++)
            AT(a, i, i) = fabs(AT(a, i, i)) * (1 + share(attempt));
    }
    return STATUS_OK;
}

Status definite_sparse(Pool *pool, Sparse *lower, FactorOptions options, const char *what,
                       Factor **factor, Error *error)
{
    for (int attempt = 0;; attempt++) {
        TRY(factor_create(pool, lower, options, factor, error));
        if (*factor)
            return STATUS_OK;
        if (options.indefinite || attempt == ATTEMPTS)
            return break_down(what, error);
        for (int j = 0; j < lower->columns; j++)
            if (lower->start[j] < lower->start[j + 1])
                lower->value[lower->start[j]] *= 1 + share(attempt);
    }
}
