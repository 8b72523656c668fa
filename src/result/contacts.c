#include "result/contacts.h"

#include "base/dense.h"
#include "base/parallel.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Model *model;
    const double *mortar;
    Contact *each; /* [interface_count] */
} Survey;

double tile_flow(const Tile *tile)
{
    return vector_dot(tile->point_count, tile->weights, tile->projected[0]);
}

static Status add_tile_flow(void *context, const Tile *tile, Error *error)
{
    (void)error;
    *(double *)context += tile_flow(tile);
    return STATUS_OK;
}

static Status survey_interface(void *context, int64_t interface, Error *error)
{
    const Survey *survey = context;
    const Model *model = survey->model;
    if (!interface_is_ours(model, interface))
        return STATUS_OK;
    const MortarFacts facts = skeleton_facts(&model->skeleton, (int)interface);
    Contact *contact = &survey->each[interface];
    for (int side = 0; side < 2; side++)
        contact->block[side] = interface_block(model, interface, side);
    memcpy(contact->space, facts.space, strnlen(facts.space, MORTAR_NAME_SIZE - 1));
    memcpy(contact->projection, facts.projection, strnlen(facts.projection, MORTAR_NAME_SIZE - 1));
    contact->interfaces = 1;
    contact->cells = facts.cells;
    contact->unknowns = facts.unknowns;
    contact->condition = facts.condition;
    if (!survey->mortar || contact->block[0] == contact->block[1])
        return STATUS_OK;
    return skeleton_visit(&model->skeleton, (int)interface, survey->mortar, add_tile_flow,
                          &contact->flow, error);
}

static int compare_kinds(const Contact *a, const Contact *b)
{
    for (int side = 0; side < 2; side++)
        if (a->block[side] != b->block[side])
            return a->block[side] - b->block[side];
    const int order = strcmp(a->space, b->space);
    return order != 0 ? order : strcmp(a->projection, b->projection);
}

/* The flows break ties, so that their sum does not depend on how qsort treats equals. */
static int compare_contacts(const void *first, const void *second)
{
    const Contact *a = first, *b = second;
    const int order = compare_kinds(a, b);
    return order != 0 ? order : (a->flow > b->flow) - (a->flow < b->flow);
}

/* Merges neighbours of one kind, and returns how many contacts are left. */
static int64_t merge_runs(Contact *items, int64_t count)
{
    int64_t kept = 0;
    for (int64_t i = 0; i < count; i++) {
        if (kept == 0 || compare_kinds(&items[kept - 1], &items[i]) != 0) {
            items[kept++] = items[i];
            continue;
        }
        Contact *sum = &items[kept - 1];
        sum->interfaces += items[i].interfaces;
        sum->cells += items[i].cells;
        sum->unknowns += items[i].unknowns;
        sum->condition = fmin(sum->condition, items[i].condition);
        sum->flow += items[i].flow;
    }
    return kept;
}

Status contacts_create(Pool *pool, const Model *model, const double *mortar, Contacts *contacts,
                       Error *error)
{
    SCRATCH(scratch);
    int64_t count = model->layout.interface_count;
    Survey survey = {model, mortar, NEW(&scratch, Contact, count)};
    Status status = pool_status(&scratch, error);
    if (status == STATUS_OK)
        status = parallel_for(count, survey_interface, &survey, error);
    TRY(comm_agree(model->comm, status, error));
    comm_or(model->comm, (uint8_t *)survey.each, count * (int64_t)sizeof(Contact));

    count = merge_runs(survey.each, count); /* leaves little to sort */
    qsort(survey.each, (size_t)count, sizeof(Contact), compare_contacts);
    count = merge_runs(survey.each, count);
    *contacts = (Contacts){count, pool_copy(pool, survey.each, count, sizeof(Contact))};
    return comm_agree(model->comm, pool_status(pool, error), error);
}
