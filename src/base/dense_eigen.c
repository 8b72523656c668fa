/* The symmetric eigenproblems of dense.h. */
#include "base/dense.h"

#include "base/lapack.h"

#include <float.h>
#include <limits.h>
#include <math.h>

/* Room for LAPACK's panels, in columns. A fixed size saves a workspace query on every call. */
enum { PANEL = 40 };

/* LAPACK may loop or print if it meets a NaN, so none gets by. */
static Status check_finite(Dense a, Error *error)
{
    for (int j = 0; j < a.columns; j++) {
        double sum = 0;
        for (int i = 0; i < a.rows; i++)
            sum += fabs(AT(a, i, j));
        if (!isfinite(sum))
            return FAIL(error, "an eigenproblem of order %d has an entry that is not finite",
                        a.rows);
    }
    return STATUS_OK;
}

Status dense_eigen(Dense a, bool vectors, double *values, Error *error)
{
    if (a.rows == 0)
        return STATUS_OK;
    TRY(check_finite(a, error));
    const int64_t n = a.rows, room = 1 + PANEL * n + (vectors ? 2 * n * n : 0);
    if (room > INT_MAX)
        return FAIL(error, "an eigenproblem of order %d is too large for LAPACK", a.rows);
    const int work_size = (int)room, index_size = 3 + 5 * a.rows;
    SCRATCH(scratch);
    double *work = NEW(&scratch, double, work_size);
    int *indices = NEW(&scratch, int, index_size);
    TRY(pool_status(&scratch, error));
    int info = 0;
    dsyevd_(vectors ? "V" : "N", "L", &a.rows, a.value, &a.stride, values, work, &work_size,
            indices, &index_size, &info, 1, 1);
    if (info != 0)
        return FAIL(error, "an eigenproblem of order %d did not converge", a.rows);
    return STATUS_OK;
}

Status dense_tridiagonal_extremes(int n, const double *diagonal, const double *beside,
                                  double *least, double *greatest, Error *error)
{
    SCRATCH(scratch);
    double *work = NEW(&scratch, double, 7 * (int64_t)n);
    int *indices = NEW(&scratch, int, 5 * (int64_t)n);
    TRY(pool_status(&scratch, error));
    /* Bisection squares the entries, so they are brought near 1 first. */
    double size = DBL_MIN;
    for (int i = 0; i < n; i++) {
        const double sum = fabs(diagonal[i]) + (i + 1 < n ? fabs(beside[i]) : 0);
        if (!isfinite(sum))
            return FAIL(error, "a tridiagonal matrix has an entry that is not finite");
        size = fmax(size, sum);
    }
    double *d = work, *e = d + n, *found = e + n;
    for (int i = 0; i < n; i++) {
        d[i] = diagonal[i] / size;
        e[i] = i + 1 < n ? beside[i] / size : 0;
    }
    int *blocks = indices, *splits = blocks + n;
    for (int end = 0; end < 2; end++) {
        const int which = end == 0 ? 1 : n;
        const double unused = 0, tolerance = 2 * DBL_MIN;
        int count = 0, split_count = 0, info = 0;
        dstebz_("I", "E", &n, &unused, &unused, &which, &which, &tolerance, d, e, &count,
                &split_count, found, blocks, splits, found + n, splits + n, &info, 1, 1);
        if (info != 0 || count < 1)
            return FAIL(error, "a tridiagonal eigenproblem of order %d did not converge", n);
        *(end == 0 ? least : greatest) = size * found[0];
    }
    return STATUS_OK;
}
