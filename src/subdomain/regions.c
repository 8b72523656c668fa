#include "subdomain/regions.h"

#include "base/graph.h"
#include "base/parallel.h"
#include "mesh/place.h"
#include "subdomain/medium_sampler.h"

/* Sums are taken in a table with a row for every subdomain, of which each rank fills its own. They
 * then run in the same order whatever the number of ranks. */
static Status create_table(Pool *pool, const Model *model, int columns, double **table,
                           Error *error)
{
    *table = NEW(pool, double, (int64_t)columns * model->subdomain_count);
    return comm_agree(model->comm, pool_status(pool, error), error);
}

static double *row_of(double *table, int columns, int subdomain)
{
    return table + (int64_t)columns * subdomain;
}

static void share_table(const Model *model, int columns, double *table)
{
    comm_sum(model->comm, table, (int64_t)columns * model->subdomain_count);
}

/* Adds each row to that of the first subdomain of its region. */
static void sum_over_regions(const Model *model, int columns, double *table)
{
    for (int s = 0; s < model->subdomain_count; s++) {
        const int region = model->standing[s].region;
        for (int c = 0; c < columns && region != s; c++)
            row_of(table, columns, region)[c] += row_of(table, columns, s)[c];
    }
}

Status regions_find(Model *model, Standing *standing, Error *error)
{
    enum { ANCHORED, LEVEL, COLUMNS };
    SCRATCH(scratch);
    double *table;
    int *sets = sets_create(&scratch, model->subdomain_count);
    TRY(create_table(&scratch, model, COLUMNS, &table, error));
    for (int i = 0; i < model->owned_count; i++) {
        const Boundary *boundary = &model->owned[i].boundary;
        double *row = row_of(table, COLUMNS, model->owned[i].index);
        const bool fluid = model->owned[i].scheme == &scheme_taylor_hood;
        row[ANCHORED] = boundary->anchored ? 1 + fluid : 0;
        row[LEVEL] = boundary->anchored ? boundary->level : 0;
    }
    share_table(model, COLUMNS, table);

    for (int g = 0; g < model->skeleton.group_count; g++) {
        const Group *group = &model->skeleton.groups[g];
        for (int side = 1; side < group->side_count; side++)
            sets_join(sets, group->subdomain[0], group->subdomain[side]);
    }
    /* A region's row takes the level of its first anchored subdomain: in free fluid if there is
     * one, since the pressure varies least there. */
    for (int s = 0; s < model->subdomain_count; s++) {
        const double *row = row_of(table, COLUMNS, s);
        standing[s].region = sets_find(sets, s);
        standing[s].anchored = row[ANCHORED] != 0;
        double *region = row_of(table, COLUMNS, standing[s].region);
        if (row[ANCHORED] > region[ANCHORED]) {
            region[ANCHORED] = row[ANCHORED];
            region[LEVEL] = row[LEVEL];
        }
    }
    for (int s = 0; s < model->subdomain_count; s++) {
        const double *region = row_of(table, COLUMNS, standing[s].region);
        standing[s].sealed = region[ANCHORED] == 0;
        standing[s].floating = standing[s].sealed ? standing[s].region != s : !standing[s].anchored;
        if (model->place[s] >= 0)
            model->owned[model->place[s]].level = region[LEVEL];
    }
    return STATUS_OK;
}

enum { VOLUME, CONTRAST, ADRIFT, SUPPLY, GROSS, UNCERTAINTY, HYDROSTATIC, CELLS, SURVEY_COLUMNS };

typedef struct {
    const Model *model;
    double *table;
} Survey;

/* The integral of ρg·x. */
static double hydrostatic_integral(const Subdomain *subdomain)
{
    const Point weight = subdomain->medium->weight;
    double integral = 0;
    for (int slot = 0; slot < subdomain->slot_count && point_norm(weight) > 0; slot++) {
        const int64_t index = layout_cell(subdomain->layout, subdomain->index, slot);
        if (index < 0)
            continue;
        Cell cell;
        Quadrature rule;
        mesh_cell(subdomain->mesh, index, &cell);
        cell_quadrature(&cell, 2, &rule);
        for (int i = 0; i < rule.count; i++)
            integral += rule.weight[i] * point_dot(weight, rule.point[i]);
    }
    return integral;
}

/* Faces that touch only within a tolerance let a little of a prescribed Stokes velocity pass
 * between them. This is its share of the gross flow. */
static double gap_share(const Subdomain *subdomain)
{
    if (subdomain->medium->block->physics != PHYSICS_STOKES)
        return 0;
    const double cell = subdomain->volume / subdomain->piece->cell_count;
    return 1e-6 + 4 * mesh_rounding(subdomain->mesh) / pow(cell, 1.0 / subdomain->mesh->dimension);
}

static Status survey_subdomain(void *context, int64_t index, Error *error)
{
    const Survey *survey = context;
    const Subdomain *subdomain = &survey->model->owned[index];
    double *row = row_of(survey->table, SURVEY_COLUMNS, subdomain->index);
    row[VOLUME] = subdomain->volume;
    row[CONTRAST] = subdomain->contrast;
    row[ADRIFT] = subdomain->adrift;
    row[SUPPLY] = subdomain_net_supply(subdomain, &row[GROSS]);
    if (!survey->model->standing[subdomain->index].sealed || !subdomain->piece)
        return STATUS_OK;

    SCRATCH(scratch);
    double *source = NEW(&scratch, double, subdomain->slot_count);
    TRY(pool_status(&scratch, error));
    double inside = 0, outside = 0;
    TRY(medium_piece_source(subdomain->medium, subdomain->layout, subdomain->index, source, &inside,
                            error));
    TRY(boundary_uncertainty(subdomain->medium, subdomain->layout, subdomain->index,
                             &subdomain->boundary, &outside, error));
    row[UNCERTAINTY] = inside + outside + gap_share(subdomain) * row[GROSS];
    row[HYDROSTATIC] = hydrostatic_integral(subdomain);
    row[CELLS] = subdomain->piece->cell_count;
    return STATUS_OK;
}

/* Names a region by its first cell. */
static const char *describe_region(Pool *pool, const Model *model, int region, double cells)
{
    if (cells == (double)model->cells)
        return "the domain";
    const Piece *piece = &model->layout.pieces[region];
    int slot = 0;
    while (layout_cell(&model->layout, region, slot) < 0)
        slot++;
    Cell cell;
    mesh_cell(&model->domain.meshes[piece->block], layout_cell(&model->layout, region, slot),
              &cell);
    const char *text = pool_format(pool, "the region of %.0f cell%s at %s in block '%s'", cells,
                                   cells == 1 ? "" : "s",
                                   place_of(cell_centre(&cell), model->domain.dimension).text,
                                   model->problem->blocks[piece->block].name);
    return text ? text : "a region";
}

static Location region_location(const Model *model, int region)
{
    const Block *block = &model->problem->blocks[model->layout.pieces[region].block];
    return field_given(&block->source) && block->source.where.file ? block->source.where
                                                                   : block->where;
}

static Status check_sealed_regions(const Model *model, double *table, Warnings *warnings,
                                   Error *error)
{
    const double rounding = 1e-9; /* of rates that are typed with many digits */
    SCRATCH(scratch);
    int first = -1, count = 0;
    for (int s = 0; s < model->subdomain_count; s++) {
        if (!model->standing[s].sealed || model->standing[s].region != s)
            continue;
        const double *sum = row_of(table, SURVEY_COLUMNS, s);
        if (fabs(sum[SUPPLY]) > sum[UNCERTAINTY] + rounding * sum[GROSS])
            return FAIL_INPUT(error, region_location(model, s),
                              "no pressure condition reaches %s, so its sources, wells and "
                              "boundary flows must balance, but they leave a net inflow of %.6g "
                              "(an imbalance of %.3g%% of their gross %.6g); balance them, or add "
                              "a pressure condition",
                              describe_region(&scratch, model, s, sum[CELLS]), sum[SUPPLY],
                              100 * fabs(sum[SUPPLY]) / sum[GROSS], sum[GROSS]);
        first = count++ == 0 ? s : first;
    }
    if (count == 0)
        return STATUS_OK;
    const char *name =
        describe_region(&scratch, model, first, row_of(table, SURVEY_COLUMNS, first)[CELLS]);
    const Location where = {.file = model->problem->path};
    if (count == 1)
        warn(warnings, where, "no pressure condition reaches %s; its mean pressure is set to zero",
             name);
    else
        warn(warnings, where,
             "no pressure condition reaches %d regions, such as %s; the mean pressure of each is "
             "set to zero",
             count, name);
    return STATUS_OK;
}

Status regions_balance(Model *model, Standing *standing, Warnings *warnings, Error *error)
{
    SCRATCH(scratch);
    Survey survey = {.model = model};
    TRY(create_table(&scratch, model, SURVEY_COLUMNS, &survey.table, error));
    TRY(comm_agree(model->comm, parallel_for(model->owned_count, survey_subdomain, &survey, error),
                   error));
    share_table(model, SURVEY_COLUMNS, survey.table);
    for (int s = 0; s < model->subdomain_count; s++) {
        standing[s].volume = row_of(survey.table, SURVEY_COLUMNS, s)[VOLUME];
        standing[s].contrast = row_of(survey.table, SURVEY_COLUMNS, s)[CONTRAST];
        if (row_of(survey.table, SURVEY_COLUMNS, s)[ADRIFT] != 0) {
            standing[s].anchored = false;
            standing[s].floating = true;
        }
    }
    sum_over_regions(model, SURVEY_COLUMNS, survey.table);
    TRY(check_sealed_regions(model, survey.table, warnings, error));

    for (int i = 0; i < model->owned_count; i++) {
        Subdomain *subdomain = &model->owned[i];
        const Standing *own = &standing[subdomain->index];
        const double *sum = row_of(survey.table, SURVEY_COLUMNS, own->region);
        if (own->sealed) {
            subdomain->source_shift = -sum[SUPPLY] / sum[VOLUME];
            subdomain->level = -sum[HYDROSTATIC] / sum[VOLUME];
        }
    }
    return STATUS_OK;
}

Status regions_centre(Model *model, const Balance *balances, Error *error)
{
    enum { SIZE, INTEGRAL, COLUMNS };
    SCRATCH(scratch);
    double *table;
    TRY(create_table(&scratch, model, COLUMNS, &table, error));
    for (int i = 0; i < model->owned_count; i++) {
        const Subdomain *subdomain = &model->owned[i];
        double *row = row_of(table, COLUMNS, subdomain->index);
        row[SIZE] = subdomain->volume;
        row[INTEGRAL] = balances[i].potential + subdomain->constant * subdomain->volume;
    }
    share_table(model, COLUMNS, table);
    sum_over_regions(model, COLUMNS, table);
    for (int i = 0; i < model->owned_count; i++) {
        const Standing *own = &model->standing[model->owned[i].index];
        const double *sum = row_of(table, COLUMNS, own->region);
        if (own->sealed)
            model->owned[i].constant -= sum[INTEGRAL] / sum[SIZE];
    }
    return STATUS_OK;
}
