/* What can be checked only once the dimension is known. */
#include "case/case.h"

typedef struct {
    int dimension;
    Error *error;
} Check;

/* A count of 0 means that the list is not given. */
static Status check_count(Check check, int count, const char *what, Location where)
{
    if (count == 0 || count == check.dimension)
        return STATUS_OK;
    return FAIL_INPUT(check.error, where, "%s has %d axes, but the case is %dD; give it %d%s", what,
                      count, check.dimension, check.dimension,
                      count > check.dimension ? ", and write decimals with a point, not a comma"
                                              : "");
}

static Status check_formula(Check check, const Formula *formula, const char *what, Location where)
{
    if (!formula || check.dimension == 3 || !formula_uses(formula, 2))
        return STATUS_OK;
    return FAIL_INPUT(check.error, where, "%s depends on z, but a 2D case has only x and y", what);
}

static Status check_fields(Check check, const Field *fields, int count, const char *what)
{
    for (int i = 0; i < count; i++)
        TRY(check_formula(check, fields[i].formula, what, fields[i].where));
    return STATUS_OK;
}

static Status check_vector(Check check, const FieldVector *vector, const char *what)
{
    TRY(check_count(check, vector->count, what, vector->where));
    return check_fields(check, vector->item, vector->count, what);
}

static Status check_mortar(Check check, const MortarChoice *mortar)
{
    if (mortar->cell_axes < check.dimension)
        return STATUS_OK;
    return FAIL_INPUT(check.error, mortar->where,
                      "this mortar has %d counts of cells, but in 2D an interface is a line; give "
                      "one count",
                      mortar->cell_axes);
}

static Status check_block(Check check, const Block *block)
{
    if (block->axes != 0 && block->axes != check.dimension)
        return FAIL_INPUT(check.error, block->geometry_where,
                          "block '%s' is %dD, but the case is %dD; all blocks must have the same "
                          "dimension",
                          block->name, block->axes, check.dimension);
    const Permeability *k = &block->permeability;
    TRY(check_count(check, k->count, "'permeability'", k->where));
    for (int row = 0; row < 3; row++)
        TRY(check_fields(check, k->entry[row], 3, "'permeability'"));
    TRY(check_fields(check, &block->active, 1, "'active'"));
    TRY(check_fields(check, &block->source, 1, "'source'"));
    TRY(check_vector(check, &block->force, "'force'"));
    TRY(check_formula(check, block->exact_pressure, "the exact pressure", block->exact_where));
    TRY(check_vector(check, &block->exact_velocity, "the exact velocity"));
    if (block->split.axes > 1)
        TRY(check_count(check, block->split.axes, "'split'", block->split.where));
    return check_mortar(check, &block->inner_mortar);
}

static Status check_patch(Check check, const Patch *patch)
{
    if (patch->kind == PATCH_SIDE && patch->side >= 2 * check.dimension)
        return FAIL_INPUT(check.error, patch->where,
                          "patch '%s' selects no face: a 2D case has the sides xmin, xmax, ymin "
                          "and ymax",
                          patch->name);
    TRY(check_formula(check, patch->selects, "this patch's 'where'", patch->where));
    TRY(check_fields(check, &patch->value, 1, "this boundary value"));
    TRY(check_fields(check, &patch->coefficient, 1, "'coefficient'"));
    return check_vector(check, &patch->vector,
                        patch->condition == CONDITION_VELOCITY ? "'velocity'" : "'traction'");
}

Status case_check_dimension(const Case *problem, int dimension, Error *error)
{
    const Check check = {dimension, error};
    for (int i = 0; i < problem->block_count; i++)
        TRY(check_block(check, &problem->blocks[i]));
    for (int i = 0; i < problem->patch_count; i++)
        TRY(check_patch(check, &problem->patches[i]));
    TRY(check_mortar(check, &problem->mortar));
    for (int i = 0; i < problem->interface_count; i++)
        TRY(check_mortar(check, &problem->interfaces[i].mortar));
    TRY(check_count(check, problem->gravity.count, "'gravity'", problem->gravity.where));
    for (int i = 0; i < problem->probe_count; i++)
        TRY(check_count(check, problem->probes[i].at.count, "this probe",
                        problem->probes[i].at.where));
    for (int i = 0; i < problem->well_count; i++)
        if (dimension == 2 && (problem->wells[i].has_range || problem->wells[i].has_datum))
            return FAIL_INPUT(error, problem->wells[i].where,
                              "well '%s' has a '%s', but the case is 2D; remove it",
                              problem->wells[i].name, problem->wells[i].has_range ? "z" : "datum");
    return STATUS_OK;
}
