#include "solver/solver.h"

#include "base/system.h"
#include "solver/bddc.h"
#include "solver/cg.h"
#include "solver/conservation.h"
#include "subdomain/regions.h"

typedef struct {
    Model *model;
    const Progress *progress;
    bool preconditioned;
    Space space;
    Scales scales;
    Locals locals;
    Conservation conservation;
    Bddc bddc;
    Cg cg;
    double *flux;      /* λ */
    Balance *balances; /* by owned subdomain */
} Solver;

static void announce(const Solver *solver, const char *stage, int iteration, double residual)
{
    if (solver->progress && solver->progress->report)
        solver->progress->report(solver->progress->context, stage, iteration, residual);
}

static void report_iteration(void *context, int iteration, double residual)
{
    announce(context, NULL, iteration, residual);
}

static void apply_operator(void *context, const double *x, double *y)
{
    const Solver *solver = context;
    locals_apply(&solver->locals, x, y);
}

/* The preconditioner maps into ker B by itself. Projecting on both sides of it as well keeps the
 * rounding of high contrasts from adding up. */
static void precondition(void *context, double *r, double *z)
{
    Solver *solver = context;
    conservation_level(&solver->conservation, r, false);
    if (solver->preconditioned)
        bddc_apply(&solver->bddc, r, z);
    else
        for (int64_t i = 0; i < solver->space.size; i++)
            z[i] = solver->conservation.conductance[i] * r[i];
    conservation_project(&solver->conservation, z);
}

static Status allocate(Pool *pool, Pool *work, Solver *solver, Error *error)
{
    solver->flux = NEW(pool, double, solver->model->skeleton.full_size);
    TRY(pool_status(pool, error));
    solver->balances = NEW(work, Balance, solver->model->owned_count);
    TRY(space_create(work, solver->model, &solver->space, error));
    return locals_create(work, &solver->space, &solver->locals, error);
}

static Status set_up(Pool *pool, Pool *work, Solver *solver, Error *error)
{
    const Comm *comm = solver->model->comm;
    const PreconditionerKind kind = solver->model->problem->solver.preconditioner;
    solver->preconditioned = kind != PRECONDITIONER_NONE;
    announce(solver, "factoring the subdomains", 0, 0);
    TRY(comm_agree(comm, allocate(pool, work, solver, error), error));
    TRY(scales_create(work, &solver->space, &solver->scales, error));
    if (solver->preconditioned)
        TRY(bddc_create(work, &solver->locals, &solver->scales, kind, &solver->bddc, error));
    else
        TRY(comm_agree(comm, locals_factor(&solver->locals, &solver->scales, error), error));
    TRY(conservation_create(work, &solver->scales, solver->preconditioned, &solver->conservation,
                            error));
    const CgProblem problem = {apply_operator, precondition, report_iteration, solver};
    return cg_create(work, &solver->space, problem, &solver->cg, error);
}

/* The norms of the residual and of the flow itself. With a preconditioner both are roots of
 * energies, and their ratio is about the relative error in the velocity. */
typedef struct {
    double residual, flow;
} Norms;

/* Makes a whole solution, which conserves mass in every cell, of the mortar flux so far. The coarse
 * solves are repeated because each loses as many digits as the contrast has. */
static Status complete_solution(Solver *solver, Norms *norms, Error *error)
{
    enum { COARSE_ROUNDS = 3 };
    /* Step 1: a coarse flux carries off the net source of each floating subdomain. */
    for (int round = 0; round < COARSE_ROUNDS; round++)
        conservation_supply(&solver->conservation, solver->flux);

    /* Step 2: local problems take up the rest of the source. */
    TRY(locals_solve(&solver->locals, solver->flux, solver->cg.r, solver->balances, error));

    /* Step 4: the coarse pressure lifts each floating subdomain to the level of its neighbours. */
    for (int round = 0; round < COARSE_ROUNDS; round++)
        conservation_level(&solver->conservation, solver->cg.r, true);

    double energy = 0;
    for (int i = 0; i < solver->model->owned_count; i++)
        energy += solver->balances[i].dissipation;
    comm_sum(solver->model->comm, &energy, 1);
    norms->residual = cg_measure(&solver->cg);
    norms->flow = hypot(sqrt(fabs(energy)), norms->residual);
    if (!isfinite(norms->flow))
        return FAIL(error, "breakdown: the local solutions are not finite; the case's numbers may "
                           "be beyond the range of double precision");
    return STATUS_OK;
}

/* Step 3: conjugate gradients on ker B remove the pressure jumps, without changing any balance.
 *
 * The tolerance is relative to the first residual, unless that is mere rounding. But CG's own
 * residual drifts from the true one, and the first can dwarf the solution (step 1 may force a
 * source through tight rock). So the true residual is then held against the flow, and CG resumes
 * while that helps. */
static Status iterate(Solver *solver, Warnings *warnings, Solution *solution, Error *error)
{
    const double rounding = 1e-14, slack = 4;
    const SolverChoice *choice = &solver->model->problem->solver;
    Cg *cg = &solver->cg;
    Norms norms;
    TRY(complete_solution(solver, &norms, error));
    double reference = fmax(norms.residual, fmin(1, rounding / choice->tolerance) * norms.flow);
    for (double before = INFINITY;; before = solution->residual, reference = norms.flow) {
        const int start = cg->iterations;
        const double target = choice->tolerance * reference;
        TRY(cg_run(cg, solver->flux, target, reference, choice->max_iterations, error));
        const bool reached = cg_norm(cg) <= target;
        solution->residual = cg->history[cg->iterations];
        if (cg->iterations > start)
            TRY(complete_solution(solver, &norms, error));
        solution->converged = reached && norms.residual <= slack * choice->tolerance * norms.flow;
        if (solution->converged || !reached)
            return STATUS_OK;

        solution->residual = cg->history[cg->iterations] = norms.residual / norms.flow;
        if (!(solution->residual < before / 2)) {
            solution->converged = solution->residual <= fmin(1e4 * choice->tolerance, 1e-8);
            warn(warnings, (Location){.file = solver->model->problem->path},
                 "rounding holds the residual at %.2g, above the tolerance of %.2g",
                 solution->residual, choice->tolerance);
            return STATUS_OK;
        }
    }
}

static Status check_mass(const Solver *solver, Warnings *warnings, Solution *solution, Error *error)
{
    double largest[2] = {0, 0};
    for (int i = 0; i < solver->model->owned_count; i++) {
        largest[0] = fmax(largest[0], solver->balances[i].residual);
        largest[1] = fmax(largest[1], solver->balances[i].flow);
    }
    comm_max(solver->model->comm, largest, 2);
    solution->mass_imbalance = largest[1] > 0 ? largest[0] / largest[1] : 0;
    if (!(solution->mass_imbalance <= 1e-6))
        return FAIL(error,
                    "breakdown: mass is not conserved (an imbalance of %.2g); the contrast in "
                    "permeability or in cell size may be beyond double precision",
                    solution->mass_imbalance);
    if (solution->mass_imbalance > 1e-9)
        warn(warnings, (Location){.file = solver->model->problem->path},
             "rounding leaves a mass imbalance of %.2g", solution->mass_imbalance);
    return STATUS_OK;
}

static Status describe(Pool *pool, const Solver *solver, Solution *solution, Error *error)
{
    const PreconditionerKind asked = solver->model->problem->solver.preconditioner;
    const PreconditionerKind chosen =
        solver->bddc.adaptive ? PRECONDITIONER_ADAPTIVE : PRECONDITIONER_TWO_LEVEL;
    solution->preconditioner = asked == PRECONDITIONER_AUTO ? chosen : asked;
    solution->iterations = solver->cg.iterations;
    solution->condition_estimate = solver->cg.condition;
    solution->coarse_unknowns =
        solver->preconditioned ? solver->bddc.coarse.size : solver->conservation.coarse.size;
    solution->coarse_seconds = solver->bddc.coarse.seconds + solver->conservation.coarse.seconds;
    solution->mortar = solver->flux;
    solution->history =
        pool_copy(pool, solver->cg.history, solver->cg.iterations + 1, sizeof(double));
    return comm_agree(solver->model->comm, pool_status(pool, error), error);
}

Status solver_run(Pool *pool, Model *model, const Progress *progress, Warnings *warnings,
                  Solution *solution, Error *error)
{
    Solver solver = {.model = model, .progress = progress};
    SCRATCH(work);
    *solution = (Solution){0};
    const double begin = system_seconds();
    TRY(set_up(pool, &work, &solver, error));
    solution->setup_seconds = system_seconds() - begin;

    announce(&solver, "iterating on the interfaces", 0, 0);
    TRY(iterate(&solver, warnings, solution, error));
    TRY(check_mass(&solver, warnings, solution, error));
    TRY(skeleton_complete(&model->skeleton, model->owner, model->comm, solver.flux, error));
    TRY(regions_centre(model, solver.balances, error));
    solution->solve_seconds = system_seconds() - begin - solution->setup_seconds;
    return describe(pool, &solver, solution, error);
}
