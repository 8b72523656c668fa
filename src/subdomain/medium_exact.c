/* What follows from an exact solution by differentiation. */
#include "subdomain/medium_fields.h"

/* Builds formulas in a pool that is thrown away, and notes whether any was too large. */
typedef struct {
    Pool *pool, *scratch;
    const Medium *medium;
    Bounds bounds;
    bool failed;
} Deriver;

static const Formula *scaled(Pool *pool, double factor, const Formula *formula)
{
    return formula_product(pool, formula_number(pool, factor), formula);
}

/* A copy that lasts, or NULL if it is 0 throughout the block. */
static const Formula *keep(Deriver *deriver, const Formula *formula)
{
    if (formula && formula_vanishes(formula, deriver->bounds))
        return NULL;
    formula = formula_sum(deriver->pool, formula, formula_number(deriver->scratch, 0));
    deriver->failed |= !formula;
    return formula;
}

static Sampler derived(Deriver *deriver, const char *name, const Formula *formula)
{
    return (Sampler){.name = name,
                     .where = deriver->medium->block->exact_where,
                     .formula = keep(deriver, formula)};
}

/* (∇p − ρg)ₐ */
static const Formula *excess_gradient(const Deriver *deriver, int a)
{
    Pool *pool = deriver->scratch;
    return formula_sum(pool, formula_derivative(pool, deriver->medium->block->exact_pressure, a),
                       formula_number(pool, -deriver->medium->weight.x[a]));
}

/* A sampler in the making. */
typedef struct {
    const Formula *formula;
    int term_count;
    ArrayTerm terms[9];
} Sum;

/* Adds entry × factor, or with `axis` ≥ 0 its derivative. An array is constant in each cell. */
static void add_product(Pool *pool, Sum *sum, const Sampler *entry, const Formula *factor, int axis)
{
    const Formula *product =
        entry->formula ? formula_product(pool, entry->formula, factor) : factor;
    if (axis >= 0)
        product = formula_derivative(pool, product, axis);
    if (entry->formula) {
        sum->formula = formula_sum(pool, sum->formula, product);
        return;
    }
    ArrayTerm *term = sum->terms;
    while (term < sum->terms + sum->term_count &&
           (term->raster != entry->terms->raster || term->component != entry->terms->component))
        term++;
    if (term == sum->terms + sum->term_count) {
        *term = (ArrayTerm){entry->terms->raster, entry->terms->component, product};
        sum->term_count++;
    } else {
        term->factor = formula_sum(pool, term->factor, product);
    }
}

static Sampler derived_sum(Deriver *deriver, const char *name, Sum *sum)
{
    Sampler sampler = derived(deriver, name, sum->formula);
    for (int t = 0; t < sum->term_count; t++) {
        ArrayTerm term = sum->terms[t];
        term.factor = keep(deriver, term.factor);
        if (term.factor)
            sum->terms[sampler.term_count++] = term;
    }
    sampler.terms = pool_copy(deriver->pool, sum->terms, sampler.term_count, sizeof(ArrayTerm));
    return sampler;
}

static const char DERIVED_SOURCE[] = "the source that follows from 'exact'";

/* u = −(K/μ)(∇p − ρg) and f = ∇·u */
static void derive_darcy(Deriver *deriver, MediumFields *fields)
{
    const Medium *medium = deriver->medium;
    Pool *pool = deriver->scratch;
    const bool needs_source = !field_given(&medium->block->source);
    const Formula *drive[3] = {0};
    for (int j = 0; j < medium->dimension; j++)
        drive[j] = scaled(pool, -1 / medium->viscosity, excess_gradient(deriver, j));
    Sum source = {.formula = formula_number(pool, 0)};
    for (int i = 0; i < medium->dimension; i++) {
        Sum velocity = {.formula = formula_number(pool, 0)};
        for (int j = 0; j < medium->dimension; j++) {
            const Sampler *entry = medium_permeability_entry(medium, i, j);
            if (entry)
                add_product(pool, &velocity, entry, drive[j], -1);
            if (entry && needs_source)
                add_product(pool, &source, entry, drive[j], i);
        }
        fields->velocity[i] =
            derived_sum(deriver, "the velocity that follows from 'exact'", &velocity);
    }
    if (needs_source)
        fields->source = derived_sum(deriver, DERIVED_SOURCE, &source);
}

/* force = −∇·σ − ρg with σ = μ(∇u + ∇uᵀ) − pI, and f = ∇·u */
static void derive_stokes(Deriver *deriver, MediumFields *fields)
{
    const Medium *medium = deriver->medium;
    const Block *block = medium->block;
    Pool *pool = deriver->scratch;
    const Formula *gradient[3][3] = {{0}}, *divergence = formula_number(pool, 0);
    for (int i = 0; i < medium->dimension; i++) {
        const Field *velocity = &block->exact_velocity.item[i];
        fields->velocity[i] = (Sampler){
            .name = "the exact velocity", .where = velocity->where, .formula = velocity->formula};
        for (int j = 0; j < medium->dimension; j++) {
            gradient[i][j] = formula_derivative(pool, velocity->formula, j);
            fields->gradient[i][j] =
                derived(deriver, "the gradient of the exact velocity", gradient[i][j]);
        }
        divergence = formula_sum(pool, divergence, gradient[i][i]);
    }
    if (!field_given(&block->source))
        fields->source = derived(deriver, DERIVED_SOURCE, divergence);
    for (int i = 0; block->force.count == 0 && i < medium->dimension; i++) {
        const Formula *shear = formula_number(pool, 0);
        for (int j = 0; j < medium->dimension; j++) {
            const Formula *strain = formula_sum(pool, gradient[i][j], gradient[j][i]);
            shear = formula_sum(pool, shear, formula_derivative(pool, strain, j));
        }
        const Formula *viscous = scaled(pool, -medium->viscosity, shear);
        fields->force[i] = derived(deriver, "the force that follows from 'exact'",
                                   formula_sum(pool, viscous, excess_gradient(deriver, i)));
    }
}

Status medium_derive(Pool *pool, const Medium *medium, Bounds bounds, MediumFields *fields,
                     Error *error)
{
    SCRATCH(scratch);
    const Block *block = medium->block;
    Deriver deriver = {.pool = pool, .scratch = &scratch, .medium = medium, .bounds = bounds};
    fields->pressure = (Sampler){.name = "the exact pressure",
                                 .where = block->exact_where,
                                 .formula = block->exact_pressure};
    if (block->physics == PHYSICS_DARCY)
        derive_darcy(&deriver, fields);
    else
        derive_stokes(&deriver, fields);
    TRY(pool_status(&scratch, error));
    TRY(pool_status(pool, error));
    if (deriver.failed)
        return FAIL_INPUT(error, block->exact_where,
                          "the exact solution of block '%s' is too long to differentiate; "
                          "shorten it, or give the source%s as well",
                          block->name, block->physics == PHYSICS_STOKES ? " and the force" : "");
    return STATUS_OK;
}

static Status sample_gradient(const Medium *medium, int count, const Point *points,
                              Tensor *gradient, Error *error)
{
    Point rows[SAMPLE_BATCH];
    for (int k = 0; k < count; k++)
        gradient[k] = (Tensor){{{0}}};
    for (int i = 0; i < medium->dimension; i++) {
        TRY(sampler_sample_vector(medium->fields->gradient[i], medium->dimension, NULL, count,
                                  points, rows, error));
        for (int k = 0; k < count; k++)
            for (int j = 0; j < medium->dimension; j++)
                gradient[k].a[i][j] = rows[k].x[j];
    }
    return STATUS_OK;
}

Status medium_exact(const Medium *medium, int count, const Point *points, double *pressure,
                    Point *velocity, Tensor *gradient, Error *error)
{
    const MediumFields *fields = medium->fields;
    const int dimension = medium->dimension;
    if (pressure)
        TRY(sampler_sample(&fields->pressure, dimension, NULL, count, points, pressure, error));
    if (velocity)
        TRY(sampler_sample_vector(fields->velocity, dimension, NULL, count, points, velocity,
                                  error));
    for (int first = 0; gradient && first < count; first += SAMPLE_BATCH)
        TRY(sample_gradient(medium, batch_size(first, count), points + first, gradient + first,
                            error));
    return STATUS_OK;
}
