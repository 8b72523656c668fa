#include "solver/cg.h"

#include "base/dense.h"

Status cg_create(Pool *pool, const Space *space, CgProblem problem, Cg *cg, Error *error)
{
    *cg = (Cg){.pool = pool, .space = space, .problem = problem, .condition = NAN};
    cg->r = NEW(pool, double, space->size);
    cg->z = NEW(pool, double, space->size);
    cg->p = NEW(pool, double, space->size);
    cg->ap = NEW(pool, double, space->size);
    cg->history = pool_reserve(pool, NULL, &cg->capacity, 1, sizeof(double));
    return comm_agree(space->model->comm, pool_status(pool, error), error);
}

/* Rounding may leave r·z below zero once r itself is only rounding. */
double cg_norm(const Cg *cg)
{
    return sqrt(fabs(cg->rz));
}

double cg_measure(Cg *cg)
{
    cg->problem.precondition(cg->problem.context, cg->r, cg->z);
    cg->rz = space_dot(cg->space, cg->r, cg->z);
    return cg_norm(cg);
}

/* The tridiagonal matrix that a run's coefficients define. Its extreme eigenvalues approach those
 * of the preconditioned operator. */
typedef struct {
    Pool *pool;
    int count;
    double *diagonal, *beside;
    int64_t capacity[2];
    double carry; /* β/α of the step before */
} Lanczos;

static Status make_room(Cg *cg, Lanczos *lanczos, Error *error)
{
    const int needed = lanczos->count + 1;
    cg->history =
        pool_reserve(cg->pool, cg->history, &cg->capacity, cg->iterations + 2, sizeof(double));
    lanczos->diagonal = pool_reserve(lanczos->pool, lanczos->diagonal, &lanczos->capacity[0],
                                     needed, sizeof(double));
    lanczos->beside =
        pool_reserve(lanczos->pool, lanczos->beside, &lanczos->capacity[1], needed, sizeof(double));
    return comm_agree(cg->space->model->comm, pools_status(cg->pool, lanczos->pool, error), error);
}

static Status break_down(const Cg *cg, const char *what, double value, Error *error)
{
    return FAIL(error, "breakdown in iteration %d: %s", cg->iterations + 1,
                isfinite(value) ? what : "the residual is no longer finite");
}

static Status step(Cg *cg, double *x, Lanczos *lanczos, Error *error)
{
    const Space *space = cg->space;
    const double rz = cg->rz;
    if (!(rz > 0 && isfinite(rz)))
        return break_down(cg, "the preconditioner is not positive definite", rz, error);
    cg->problem.apply(cg->problem.context, cg->p, cg->ap);
    const double curvature = space_dot(space, cg->p, cg->ap);
    if (!(curvature > 0 && isfinite(curvature)))
        return break_down(cg, "the interface operator is not positive definite", curvature, error);

    const double alpha = rz / curvature;
    space_combine(space, alpha, cg->p, 1, x);
    space_combine(space, -alpha, cg->ap, 1, cg->r);
    cg_measure(cg);
    /* This form of β keeps directions conjugate when rounding disturbs the preconditioner. */
    const double beta = -space_dot(space, cg->z, cg->ap) / curvature;
    space_combine(space, 1, cg->z, beta, cg->p);

    lanczos->diagonal[lanczos->count] = 1 / alpha + lanczos->carry;
    lanczos->beside[lanczos->count++] = sqrt(fabs(beta)) / alpha;
    lanczos->carry = fabs(beta) / alpha;
    return STATUS_OK;
}

Status cg_run(Cg *cg, double *x, double target, double reference, int limit, Error *error)
{
    SCRATCH(scratch);
    Lanczos lanczos = {.pool = &scratch};
    cg->history[cg->iterations] = reference > 0 ? cg_norm(cg) / reference : 0;
    space_combine(cg->space, 1, cg->z, 0, cg->p);
    while (!(cg_norm(cg) <= target) && cg->iterations < limit) {
        TRY(make_room(cg, &lanczos, error));
        TRY(step(cg, x, &lanczos, error));
        cg->history[++cg->iterations] = cg_norm(cg) / reference;
        cg->problem.report(cg->problem.context, cg->iterations, cg->history[cg->iterations]);
    }
    if (lanczos.count == 0 || !isfinite(cg->rz))
        return STATUS_OK;
    double least = 1, greatest = 1;
    const Status status = dense_tridiagonal_extremes(lanczos.count, lanczos.diagonal,
                                                     lanczos.beside, &least, &greatest, error);
    cg->condition = fmax(cg->condition, greatest / least);
    return comm_agree(cg->space->model->comm, status, error);
}
