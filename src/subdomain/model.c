#include "subdomain/model.h"

#include "base/parallel.h"
#include "base/system.h"
#include "subdomain/cost.h"
#include "subdomain/deal.h"
#include "subdomain/regions.h"
#include "subdomain/stokes_boundary.h"
#include "subdomain/stokes_exact.h"
#include "subdomain/well.h"

static const Scheme *const schemes[] = {
    [SCHEME_TPFA] = &scheme_tpfa,
    [SCHEME_RT0] = &scheme_rt0,
    [SCHEME_BDM1] = &scheme_bdm1,
    [SCHEME_RT1] = &scheme_rt1,
    [SCHEME_TAYLOR_HOOD] = &scheme_taylor_hood,
};

/* The stages below work on one rank's data and may fail there alone. */
static Status agree(const Model *model, Status status, Error *error)
{
    return comm_agree(model->comm, status, error);
}

static Status read_blocks(Pool *pool, Pool *files, Model *model, int refine, Warnings *warnings,
                          Error *error)
{
    const double begin = system_seconds();
    TRY(domain_create(pool, model->problem, warnings, &model->domain, error));
    TRY(cost_check_domain(&model->domain, refine, model->comm, error));
    TRY(domain_refine(pool, &model->domain, refine, error));
    TRY(media_create(pool, files, &model->domain, warnings, &model->media, error));
    model->read_seconds = system_seconds() - begin;
    return STATUS_OK;
}

static Status lay_out(Pool *pool, Model *model, Warnings *warnings, Error *error)
{
    const Case *problem = model->problem;
    const Layout *layout = &model->layout;
    TRY(layout_create(pool, &model->domain, warnings, &model->layout, error));
    for (int p = 0; p < layout->piece_count; p++)
        model->cells += layout->pieces[p].cell_count;
    model->subdomain_count = layout->piece_count + problem->well_count;

    WellPath *wells = NEW(pool, WellPath, problem->well_count);
    Site *probes = NEW(pool, Site, problem->probe_count);
    int *owner = NEW(pool, int, model->subdomain_count);
    TRY(pool_status(pool, error));
    for (int w = 0; w < problem->well_count; w++) {
        Perforation *perforations;
        TRY(locate_well(pool, layout, w, &perforations, &wells[w].count, error));
        wells[w].items = perforations;
    }
    for (int i = 0; i < problem->probe_count; i++)
        TRY(locate_probe(layout, &problem->probes[i], &probes[i], error));
    model->wells = wells;
    model->probes = probes;
    model->owner = owner;
    return deal_subdomains(layout, wells, comm_size(model->comm), owner, error);
}

static Status survey_stokes(Pool *pool, Model *model, Warnings *warnings, Error *error)
{
    TRY(stokes_boundary_create(pool, &model->layout, model->media, &model->restraints, error));
    return model->restraints ? stokes_exact_check(&model->layout, model->media, warnings, error)
                             : STATUS_OK;
}

static Status list_owned(Pool *pool, Model *model, Error *error)
{
    const int rank = comm_rank(model->comm);
    for (int s = 0; s < model->subdomain_count; s++)
        model->owned_count += model->owner[s] == rank;
    int *place = NEW(pool, int, model->subdomain_count);
    model->owned = NEW(pool, Subdomain, model->owned_count);
    Pool *pools = pool_children(pool, model->owned_count);
    TRY(pool_status(pool, error));
    for (int s = 0, next = 0; s < model->subdomain_count; s++) {
        place[s] = model->owner[s] == rank ? next++ : -1;
        if (place[s] >= 0)
            model->owned[place[s]] = (Subdomain){.index = s,
                                                 .layout = &model->layout,
                                                 .coupling = &model->skeleton.couplings[s],
                                                 .pool = &pools[place[s]]};
    }
    model->place = place;
    return STATUS_OK;
}

typedef struct {
    Model *model;
    uint8_t *selected; /* a row of flags for each thread, with one for each patch */
} Attachment;

static Status attach(void *context, int64_t index, Error *error)
{
    const Attachment *attachment = context;
    const Model *model = attachment->model;
    Subdomain *subdomain = &model->owned[index];
    const int well = subdomain->index - model->layout.piece_count;
    if (well >= 0)
        return well_attach(subdomain, &model->problem->wells[well], model->media[0].weight, error);

    const Piece *piece = &model->layout.pieces[subdomain->index];
    subdomain->piece = piece;
    subdomain->slot_count = piece->slot_count;
    subdomain->mesh = &model->domain.meshes[piece->block];
    subdomain->medium = &model->media[piece->block];
    subdomain->media = model->media;
    subdomain->restraints = model->restraints;
    subdomain->scheme = schemes[subdomain->medium->block->scheme];
    uint8_t *selected =
        attachment->selected + (int64_t)parallel_thread() * model->problem->patch_count;
    return boundary_create(subdomain->pool, subdomain->medium, &model->layout, subdomain->index,
                           selected, &subdomain->boundary, error);
}

/* Gives each owned subdomain its block and its boundary. */
static Status attach_all(Model *model, Error *error)
{
    SCRATCH(scratch);
    const int64_t patches = model->problem->patch_count;
    Attachment attachment = {model, NEW(&scratch, uint8_t, patches * parallel_threads())};
    TRY(agree(model, pool_status(&scratch, error), error));
    TRY(agree(model, parallel_for(model->owned_count, attach, &attachment, error), error));
    for (int64_t i = patches; i < patches * parallel_threads(); i++)
        attachment.selected[i % patches] |= attachment.selected[i];
    comm_or(model->comm, attachment.selected, patches);
    return agree(model, boundary_check_selected(&model->domain, attachment.selected, error), error);
}

/* Empty slots get zero, which closes their faces. */
static Status sample_permeability(Subdomain *subdomain, Error *error)
{
    const int64_t slots = subdomain->slot_count;
    const int components = subdomain->medium->components;
    double *values = NEW(subdomain->pool, double, components *slots);
    TRY(pool_status(subdomain->pool, error));
    TRY(medium_piece_permeability(subdomain->medium, subdomain->layout, subdomain->index, values,
                                  error));
    if (subdomain->piece->cell_count < slots)
        for (int slot = 0; slot < slots; slot++)
            if (layout_cell(subdomain->layout, subdomain->index, slot) < 0)
                for (int c = 0; c < components; c++)
                    values[c * slots + slot] = 0;
    subdomain->permeability = values;
    return STATUS_OK;
}

static Status prepare(void *context, int64_t index, Error *error)
{
    const Model *model = context;
    Subdomain *subdomain = &model->owned[index];
    if (subdomain->piece && subdomain->medium->block->physics == PHYSICS_DARCY) {
        TRY(sample_permeability(subdomain, error));
        TRY(well_find_resistances(subdomain, model->problem->wells, error));
    }
    return subdomain->scheme->prepare(subdomain, error);
}

Status model_create(Pool *pool, const Case *problem, int refine, const Comm *comm,
                    Warnings *warnings, Model *model, Error *error)
{
    *model = (Model){.problem = problem, .comm = comm};
    Pool *files = pool_children(pool, 1);
    TRY(agree(model, pool_status(pool, error), error));
    TRY(agree(model, read_blocks(pool, files, model, refine, warnings, error), error));
    TRY(media_mark_open(pool, model->media, &model->domain, comm, error));
    TRY(agree(model, lay_out(pool, model, warnings, error), error));
    TRY(cost_check_layout(&model->layout, NULL, model->owner, comm, &model->memory_estimate,
                          error));

    TRY(agree(model, survey_stokes(pool, model, warnings, error), error));
    const SkeletonInput input = {&model->layout, model->wells, model->owner, comm,
                                 model->restraints};
    TRY(skeleton_create(pool, &input, warnings, &model->skeleton, error));
    TRY(cost_check_layout(&model->layout, &model->skeleton, model->owner, comm,
                          &model->memory_estimate, error));

    Standing *standing = NEW(pool, Standing, model->subdomain_count);
    model->standing = standing;
    TRY(agree(model, list_owned(pool, model, error), error));
    TRY(attach_all(model, error));
    TRY(regions_find(model, standing, error));
    TRY(agree(model, parallel_for(model->owned_count, prepare, model, error), error));
    TRY(regions_balance(model, standing, warnings, error));
    if (!case_has_exact_solution(problem))
        pool_free(files);
    return STATUS_OK;
}
