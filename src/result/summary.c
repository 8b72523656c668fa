#include "result/summary.h"

#include "base/parallel.h"
#include "case/words.h"

enum { SUMMARY_FORMAT = 1, MEGABYTE = 1 << 20 };

static void add_sizes(Value *summary, const Model *model)
{
    value_add_number(summary, "format", SUMMARY_FORMAT);
    value_add_text(summary, "version", FMSOLVE_VERSION);
    value_add_text(summary, "title", model->problem->title);
    value_add_number(summary, "dimension", model->domain.dimension);
    value_add_number(summary, "threads", parallel_threads());
    value_add_number(summary, "ranks", comm_size(model->comm));
    value_add_number(summary, "refine", model->domain.refine);
    value_add_number(summary, "cells", (double)model->cells);
    value_add_number(summary, "subdomains", model->layout.part_count);
    value_add_number(summary, "interfaces", model->layout.interface_count);
    value_add_number(summary, "mortar_unknowns", (double)model->skeleton.unknowns);
    value_add_number(summary, "mortar_condition", model->skeleton.condition);
}

static void add_iteration(Value *summary, const Solution *solution)
{
    value_add_number(summary, "coarse_unknowns", (double)solution->coarse_unknowns);
    value_add_text(summary, "preconditioner",
                   words_of(WORDS_PRECONDITIONER)->words[solution->preconditioner]);
    value_add_boolean(summary, "converged", solution->converged);
    value_add_number(summary, "iterations", solution->iterations);
    value_add_number(summary, "residual", solution->residual);
    value_add_number(summary, "condition_estimate", solution->condition_estimate);
    value_add_number(summary, "mass_imbalance", solution->mass_imbalance);
}

static void add_readings(Value *summary, const Model *model, const Measures *measures)
{
    const Case *problem = model->problem;
    Value *outflow = value_add(summary, "outflow", VALUE_OBJECT);
    for (int n = 0; n < problem->patch_name_count; n++)
        value_add_number(outflow, problem->patch_names[n], measures->outflow[n]);
    double source = 0;
    for (int b = 0; b < problem->block_count; b++)
        source += measures->source[b];
    value_add_number(summary, "source", source);

    Value *wells = value_add(summary, "wells", VALUE_OBJECT);
    for (int w = 0; w < problem->well_count; w++) {
        Value *well = value_add(wells, problem->wells[w].name, VALUE_OBJECT);
        value_add_number(well, "rate", measures->wells[w].rate);
        value_add_number(well, "pressure", measures->wells[w].pressure);
    }
    Value *probes = value_add(summary, "probes", VALUE_OBJECT);
    for (int p = 0; p < problem->probe_count; p++) {
        Value *probe = value_add(probes, problem->probes[p].name, VALUE_OBJECT);
        value_add_number(probe, "pressure", measures->probes[p].pressure);
        Value *velocity = value_add(probe, "velocity", VALUE_LIST);
        for (int a = 0; a < model->domain.dimension; a++)
            value_add_number(velocity, NULL, measures->probes[p].velocity.x[a]);
    }
}

static void add_exchange(Value *summary, const Case *problem, Contacts contacts)
{
    Value *exchange = value_add(summary, "exchange", VALUE_OBJECT);
    Value **rows = exchange ? NEW(exchange->pool, Value *, problem->block_count) : NULL;
    if (!rows)
        return;
    for (int b = 0; b < problem->block_count; b++)
        rows[b] = value_add(exchange, problem->blocks[b].name, VALUE_OBJECT);
    for (int64_t i = 0; i < contacts.count;) {
        const int a = contacts.items[i].block[0], b = contacts.items[i].block[1];
        double flow = 0;
        while (i < contacts.count && contacts.items[i].block[0] == a &&
               contacts.items[i].block[1] == b)
            flow += contacts.items[i++].flow;
        if (a != b) {
            value_add_number(rows[a], problem->blocks[b].name, flow);
            value_add_number(rows[b], problem->blocks[a].name, -flow);
        }
    }
    pool_release(exchange->pool, rows);
}

static void add_errors(Value *summary, const Case *problem, const ErrorNorms *norms)
{
    Value *errors = value_add(summary, "errors", VALUE_OBJECT);
    value_add_number(errors, "velocity", hypot(norms->velocity[0], norms->velocity[1]));
    value_add_number(errors, "pressure", hypot(norms->pressure[0], norms->pressure[1]));
    value_add_number(errors, "mortar", norms->mortar);
    value_add_number(errors, "projected_mortar", norms->projected_mortar);
    bool stokes = false;
    for (int b = 0; b < problem->block_count; b++)
        stokes = stokes || problem->blocks[b].physics == PHYSICS_STOKES;
    if (!stokes)
        return;
    value_add_number(errors, "stokes_velocity_h1",
                     hypot(norms->velocity[PHYSICS_STOKES], norms->stokes_gradient));
    value_add_number(errors, "stokes_pressure", norms->pressure[PHYSICS_STOKES]);
    value_add_number(errors, "darcy_velocity", norms->velocity[PHYSICS_DARCY]);
    value_add_number(errors, "darcy_pressure", norms->pressure[PHYSICS_DARCY]);
}

static void add_blocks(Value *summary, const Level *level)
{
    const Layout *layout = &level->model->layout;
    const Case *problem = level->model->problem;
    Value *blocks = value_add(summary, "blocks", VALUE_OBJECT);
    for (int b = 0, piece = 0; b < problem->block_count; b++) {
        int64_t cells = 0;
        for (; piece < layout->piece_count && layout->pieces[piece].block == b; piece++)
            cells += layout->pieces[piece].cell_count;
        Value *block = value_add(blocks, problem->blocks[b].name, VALUE_OBJECT);
        value_add_text(block, "scheme", words_of(WORDS_SCHEME)->words[problem->blocks[b].scheme]);
        value_add_number(block, "cells", (double)cells);
        if (level->solution)
            value_add_number(block, "source", level->measures->source[b]);
    }
}

static void add_mortars(Value *summary, const Case *problem, Contacts contacts)
{
    Value *mortars = value_add(summary, "mortars", VALUE_LIST);
    for (int64_t i = 0; i < contacts.count; i++) {
        const Contact *contact = &contacts.items[i];
        Value *mortar = value_add(mortars, NULL, VALUE_OBJECT);
        Value *between = value_add(mortar, "between", VALUE_LIST);
        for (int side = 0; side < 2; side++)
            value_add_text(between, NULL, problem->blocks[contact->block[side]].name);
        value_add_text(mortar, "space", contact->space);
        value_add_text(mortar, "projection", contact->projection);
        value_add_number(mortar, "interfaces", (double)contact->interfaces);
        value_add_number(mortar, "cells", (double)contact->cells);
        value_add_number(mortar, "unknowns", (double)contact->unknowns);
        value_add_number(mortar, "condition", contact->condition);
    }
}

static void add_costs(Value *summary, const Level *level)
{
    Value *seconds = value_add(summary, "seconds", VALUE_OBJECT);
    value_add_number(seconds, "read", level->costs.read);
    value_add_number(seconds, "setup", level->costs.setup);
    value_add_number(seconds, "solve", level->costs.solve);
    value_add_number(seconds, "coarse", level->costs.coarse);
    value_add_number(seconds, "write", 0);
    value_add_number(seconds, "total", level->costs.total);
    value_add_number(summary, "memory_estimate_mb", level->model->memory_estimate / MEGABYTE);
    value_add_number(summary, "peak_memory_mb", level->costs.peak_memory / MEGABYTE);
}

Value *summary_of_level(Pool *pool, const Level *level)
{
    const Case *problem = level->model->problem;
    Value *summary = value_create(pool);
    add_sizes(summary, level->model);
    if (level->solution) {
        add_iteration(summary, level->solution);
        add_readings(summary, level->model, level->measures);
        add_exchange(summary, problem, level->measures->contacts);
        if (case_has_exact_solution(problem))
            add_errors(summary, problem, &level->measures->errors);
    }
    add_blocks(summary, level);
    add_mortars(summary, problem, level->measures->contacts);
    add_costs(summary, level);
    Value *warnings = value_add(summary, "warnings", VALUE_LIST);
    for (int64_t i = 0; i < level->warnings->count; i++)
        value_add_text(warnings, NULL, level->warnings->texts[i]);
    return summary;
}

void summary_add_rates(Value *summary, const Value *coarser)
{
    const Value *errors = value_find(summary, "errors"), *before = value_find(coarser, "errors");
    Value *rates = value_add(summary, "rates", VALUE_OBJECT);
    for (const Value *item = errors ? errors->first : NULL; item; item = item->next)
        value_add_number(rates, item->key, log2(value_number(before, item->key) / item->number));
}

Value *summary_of_run(Pool *pool, const Value *last, const Value *levels)
{
    Value *summary = value_create(pool);
    for (const Value *item = last ? last->first : NULL; item; item = item->next)
        value_add_view(summary, item->key, item);
    value_add_view(summary, "levels", levels);
    value_add(summary, "files", VALUE_LIST);
    value_add(summary, "unmet", VALUE_LIST);
    return summary;
}

void summary_add_writing(Value *summary, double seconds, double peak_memory)
{
    value_find(summary, "seconds.write")->number += seconds;
    value_find(summary, "seconds.total")->number += seconds;
    value_find(summary, "peak_memory_mb")->number = peak_memory / MEGABYTE;
}
