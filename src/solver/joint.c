#include "solver/joint.h"

#include "base/vectorise.h"
#include "solver/adaptive.h"
#include "solver/definite.h"
#include "solver/reduction.h"

#include <string.h>

typedef struct {
    Pool *pool, *scratch;
    const Scales *scales;
    int group;
    const LinkBlocks *blocks;
    Reduction reduction;
    /* If wanted, P = Σ Dₜᵀ S̃ₛ Dₜ over all pairs of different sides. */
    bool wants_energy;
    Dense energy;
} Weighing;

/* (I − b spreadᵀ) A (I − spread bᵀ) is A − b vᵀ − v bᵀ, with this v. */
static void outflow_term(Dense a, const double *b, const double *spread, double *v)
{
    dense_apply(1, a, TRANSPOSED, spread, 0, v);
    vector_add(a.rows, -vector_dot(a.rows, spread, v) / 2, b, v);
}

/* P = D₁ᵀS̃₀D₁ + D₀ᵀS̃₁D₀, written over S̃₀. */
VECTORISED static void form_energy(Dense s0, Dense s1, const double *restrict b,
                                   const double *restrict v, const double *restrict share0,
                                   const double *restrict share1)
{
    const double *v0 = v, *v1 = v + s0.rows;
    for (int j = 0; j < s0.columns; j++) {
        double *restrict first = &AT(s0, 0, j);
        const double *restrict second = &AT(s1, 0, j);
        for (int i = 0; i < s0.rows; i++)
            first[i] = share1[i] * share1[j] * (first[i] - b[i] * v0[j] - v0[i] * b[j]) +
                       share0[i] * share0[j] * (second[i] - b[i] * v1[j] - v1[i] * b[j]);
    }
}

static Status weigh_by_resistance(Weighing *weighing, Joint *joint, Error *error)
{
    const Scales *scales = weighing->scales;
    const int size = weighing->reduction.size;
    double *share[2] = {NEW(weighing->scratch, double, size), NEW(weighing->pool, double, size)};
    double *spread = NEW(weighing->pool, double, size);
    double *terms = NEW(weighing->scratch, double, 2 * size);
    TRY(pools_status(weighing->pool, weighing->scratch, error));

    const double *b = weighing->reduction.outflows.value;
    const double *total = scales->total + scales->space->groups[weighing->group].first;
    for (int side = 0; side < 2; side++) {
        const double *own = sides_at(&scales->resistance, weighing->group, side);
        for (int i = 0; i < size; i++)
            share[side][i] = (own[i] / total[i] + SKIN) / (1 + 2 * SKIN);
    }
    for (int i = 0; i < size; i++)
        spread[i] = b[i] / total[i];
    const double carried = vector_dot(size, b, spread);
    for (int i = 0; i < size; i++)
        spread[i] /= carried;
    joint->share = share[1];
    joint->spread = spread;
    if (!weighing->wants_energy)
        return STATUS_OK;

    const Dense s0 = weighing->blocks[0].s, s1 = weighing->blocks[1].s;
    outflow_term(s0, b, spread, terms);
    outflow_term(s1, b, spread, terms + size);
    form_energy(s0, s1, b, terms, share[0], share[1]);
    weighing->energy = s0;
    return STATUS_OK;
}

/* energy += Dᵀ (the sum of the other sides' S̃) D */
static Status add_energy(Weighing *weighing, const Dense *reduced, int side, Dense weight,
                         Error *error)
{
    SCRATCH(scratch);
    const Dense others = dense_new(&scratch, weight.rows, weight.rows);
    const Dense product = dense_new(&scratch, weight.rows, weight.rows);
    TRY(pool_status(&scratch, error));
    for (int other = 0; other < weighing->scales->space->groups[weighing->group].side_count;
         other++)
        if (other != side)
            dense_add(1, reduced[other], others);
    dense_multiply(1, others, PLAIN, weight, PLAIN, 0, product);
    dense_multiply(1, weight, TRANSPOSED, product, PLAIN, 1, weighing->energy);
    return STATUS_OK;
}

/* Dₛ = (Σ S̃ₜ)⁻¹ S̃ₛ, on the free unknowns. */
static Status weigh_by_energy(Weighing *weighing, Joint *joint, Error *error)
{
    Pool *scratch = weighing->scratch;
    const int sides = weighing->scales->space->groups[weighing->group].side_count;
    const int size = weighing->reduction.free_count;
    Dense *weights = NEW(weighing->pool, Dense, sides - 1), *reduced = NEW(scratch, Dense, sides);
    const Dense sum = dense_new(scratch, size, size), weight = dense_new(scratch, size, size);
    weighing->energy = dense_new(scratch, size, size);
    TRY(pools_status(weighing->pool, scratch, error));
    for (int side = 0; side < sides; side++) {
        reduced[side] = reduction_restrict(scratch, &weighing->reduction, weighing->blocks[side].s);
        TRY(pool_status(scratch, error));
        dense_add(1, reduced[side], sum);
    }
    TRY(definite_dense(sum, "the resistance of an interface", error));
    for (int side = weighing->wants_energy ? 0 : 1; side < sides; side++) {
        dense_copy(reduced[side], weight);
        dense_cholesky_solve(sum, weight);
        if (side > 0)
            weights[side - 1] = reduction_extend(weighing->pool, &weighing->reduction, weight);
        if (weighing->wants_energy)
            TRY(add_energy(weighing, reduced, side, weight, error));
    }
    joint->weights = weights;
    weighing->energy = reduction_embed(scratch, &weighing->reduction, weighing->energy);
    return pools_status(weighing->pool, scratch, error);
}

Status joint_create(Pool *pool, const Scales *scales, int group, JointPlan plan,
                    const LinkBlocks *blocks, Joint *joint, Error *error)
{
    SCRATCH(scratch);
    Weighing weighing = {pool, &scratch, scales, group, blocks, .wants_energy = false};
    TRY(reduction_create(&scratch, scales, group, &weighing.reduction, error));
    weighing.wants_energy = plan.threshold > 0 && weighing.reduction.free_count > 0;
    *joint = (Joint){0};
    TRY((plan.deluxe ? weigh_by_energy : weigh_by_resistance)(&weighing, joint, error));
    if (!weighing.wants_energy) {
        joint->constraints = dense_clone(pool, weighing.reduction.outflows);
        return pool_status(pool, error);
    }
    for (int side = 1; side < scales->space->groups[group].side_count; side++)
        dense_add(1, blocks[side].h, blocks[0].h);
    return adaptive_constraints(pool, weighing.reduction.outflows, weighing.energy, blocks[0].h,
                                plan.threshold, &joint->constraints, error);
}

/* gₛ = Dₛᵀ r, and g₀ = r − Σ gₛ. */
void joint_share(const Joint *joint, const Group *group, int side, const double *r, double *g)
{
    if (joint->share) {
        const double *b = joint->constraints.value;
        const double mean = vector_dot(group->size, joint->spread, r);
        for (int i = 0; i < group->size; i++) {
            const double taken = joint->share[i] * (r[i] - mean * b[i]);
            g[i] = side == 0 ? r[i] - taken : taken;
        }
    } else if (side > 0) {
        dense_apply(1, joint->weights[side - 1], TRANSPOSED, r, 0, g);
    } else {
        memcpy(g, r, (size_t)group->size * sizeof *g);
        for (int other = 1; other < group->side_count; other++)
            dense_apply(-1, joint->weights[other - 1], TRANSPOSED, r, 1, g);
    }
}

void joint_join(const Joint *joint, const Sides *fluxes, int g, double *joined)
{
    const Group *group = &fluxes->space->groups[g];
    const double *first = sides_at(fluxes, g, 0);
    memcpy(joined, first, (size_t)group->size * sizeof *joined);
    for (int side = 1; side < group->side_count; side++) {
        double *jump = sides_at(fluxes, g, side);
        vector_add(group->size, -1, first, jump);
        if (!joint->share) {
            dense_apply(1, joint->weights[side - 1], PLAIN, jump, 1, joined);
            continue;
        }
        for (int i = 0; i < group->size; i++)
            jump[i] *= joint->share[i];
        const double outflow = vector_dot(group->size, joint->constraints.value, jump);
        for (int i = 0; i < group->size; i++)
            joined[i] += jump[i] - outflow * joint->spread[i];
    }
}
