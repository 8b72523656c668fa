/* Blocks, and what they inherit from the top level. */
#include "case/reader.h"

#include <limits.h>
#include <string.h>

static Status read_active(CaseReader *reader, const Node *node, bool in_block, Field *active)
{
    const int truth = words_match(WORDS_TRUTH, node);
    if (truth < 0)
        return case_read_field(reader, node, in_block, active);
    *active = (Field){formula_number(reader->pool, truth), NULL, in_block, node->where};
    return pool_status(reader->pool, reader->error);
}

static Status read_exact(CaseReader *reader, const Node *map, bool in_block, Block *block)
{
    if (!map)
        return STATUS_OK;
    TRY(words_check_keys(KEYS_EXACT, map, reader->error));
    const Node *pressure, *velocity = node_find(map, "velocity");
    TRY(case_require(reader, map, "'exact'", "pressure", "sin(x)*y", &pressure));
    TRY(case_read_formula(reader, reader->pool, pressure, &block->exact_pressure));
    block->exact_where = map->where;
    block->exact_velocity = (FieldVector){0};
    for (int axis = 0; velocity && axis < velocity->count; axis++)
        TRY(case_expect_kind(reader, &velocity->items[axis], NODE_SCALAR, "a formula"));
    return case_read_fields(reader, velocity, in_block, &block->exact_velocity);
}

static Status read_split(CaseReader *reader, const Node *node, Split *split)
{
    if (!node)
        return STATUS_OK;
    const int word = words_match(WORDS_SPLIT, node);
    *split = (Split){.kind = word < 0 ? SPLIT_COUNTS : (SplitKind)word, .where = node->where};
    if (word >= 0)
        return STATUS_OK;
    const Status status = case_read_counts(reader, node, 3, split->count, &split->axes);
    if (status == STATUS_INPUT && node->kind != NODE_LIST && !strpbrk(node->text, "0123456789"))
        return case_refuse_shape(reader, node, "auto, none, a count, or a list with one per axis");
    return status;
}

/* Lays the keys that the top level and a block have in common over what `block` holds. */
static Status read_inherited(CaseReader *reader, const Node *map, Block *block)
{
    const bool in_block = map != reader->root;
    int physics = (int)block->physics, scheme = (int)block->scheme;
    TRY(words_choose(WORDS_PHYSICS, node_find(map, "physics"), &physics, reader->error));
    TRY(words_choose(WORDS_SCHEME, node_find(map, "scheme"), &scheme, reader->error));
    block->physics = (Physics)physics;
    block->scheme = (SchemeKind)scheme;
    TRY(case_read_permeability(reader, node_find(map, "permeability"), in_block,
                               &block->permeability));
    TRY(read_active(reader, node_find(map, "active"), in_block, &block->active));
    TRY(case_read_field(reader, node_find(map, "source"), in_block, &block->source));
    TRY(case_read_fields(reader, node_find(map, "force"), in_block, &block->force));
    TRY(read_exact(reader, node_find(map, "exact"), in_block, block));
    TRY(read_split(reader, node_find(map, "split"), &block->split));
    return case_read_inner_mortar(reader, node_find(map, "inner_mortar"), &block->inner_mortar);
}

static Physics physics_of(SchemeKind scheme)
{
    return scheme == SCHEME_TAYLOR_HOOD ? PHYSICS_STOKES : PHYSICS_DARCY;
}

/* The first entry of a block, or of the top level, that only one physics can use. May be NULL. */
static const Node *entry_for(Physics physics, const Node *map, SchemeKind scheme)
{
    const Node *entry = physics_of(scheme) == physics ? node_find(map, "scheme") : NULL;
    if (!entry)
        entry = node_find(map, physics == PHYSICS_DARCY ? "permeability" : "force");
    if (!entry && physics == PHYSICS_STOKES)
        entry = node_find(node_find(map, "exact"), "velocity");
    return entry;
}

/* Refuses what a block gives for the other physics, and drops what it inherits for that. */
static Status keep_own_physics(CaseReader *reader, const Node *map, const Block *bare, Block *block)
{
    const bool darcy = block->physics == PHYSICS_DARCY;
    const Node *alien = entry_for(darcy ? PHYSICS_STOKES : PHYSICS_DARCY, map, block->scheme);
    if (alien)
        return FAIL_INPUT(reader->error, alien->key_where,
                          "block '%s' has %s flow, but this '%s' is for %s flow; remove it, or set "
                          "physics: %s",
                          block->name, darcy ? "Darcy" : "Stokes", alien->key,
                          darcy ? "Stokes" : "Darcy", darcy ? "stokes" : "darcy");
    if (darcy) {
        block->force = block->exact_velocity = (FieldVector){0};
        return STATUS_OK;
    }
    block->permeability = bare->permeability;
    if (block->exact_pressure && !block->exact_velocity.count)
        return FAIL_INPUT(reader->error, block->exact_where,
                          "the Stokes block '%s' needs 'velocity' in its 'exact' too, as in "
                          "velocity: [y, -x]",
                          block->name);
    return STATUS_OK;
}

static Status settle_scheme(CaseReader *reader, const Node *map, Block *block)
{
    const Node *given = node_find(map, "scheme");
    if (!given && physics_of(block->scheme) == block->physics)
        given = node_find(reader->root, "scheme");
    const bool two_point = !block->mesh && block->permeability.kind != TENSOR_FULL;
    if (block->physics == PHYSICS_STOKES)
        block->scheme = SCHEME_TAYLOR_HOOD;
    else if (!given)
        block->scheme = two_point ? SCHEME_TPFA : SCHEME_RT0;
    else if (block->scheme == SCHEME_TPFA && !two_point)
        return REFUSE(reader, given,
                      "tpfa is consistent only on a box grid with a diagonal permeability, but "
                      "block '%s' has %s; use scheme: rt0",
                      block->name, block->mesh ? "a mesh" : "a full tensor");
    return STATUS_OK;
}

/* A mesh takes the product of the counts that the top level gives per axis. */
static Status settle_split(CaseReader *reader, const Node *map, Block *block)
{
    Split *split = &block->split;
    if (split->kind == SPLIT_COUNTS && block->axes == 2 && split->axes == 1)
        split->count[2] = 1;
    if (!block->mesh || split->axes <= 1)
        return STATUS_OK;
    if (!node_find(map, "split")) {
        double parts = 1;
        for (int axis = 0; axis < split->axes; axis++)
            parts *= split->count[axis];
        split->count[0] = parts < INT_MAX ? (int)parts : INT_MAX;
        split->axes = 1;
        return STATUS_OK;
    }
    return FAIL_INPUT(reader->error, split->where,
                      "block '%s' is a mesh, so its 'split' must be one count, not a list of %d",
                      block->name, split->axes);
}

static Status read_names(CaseReader *reader, const Node *list, Block *blocks)
{
    for (int i = 0; i < list->count; i++) {
        TRY(words_check_keys(KEYS_BLOCK, &list->items[i], reader->error));
        const Node *name = node_find(&list->items[i], "name");
        if (!name)
            continue;
        TRY(case_expect_kind(reader, name, NODE_SCALAR, "a text"));
        TRY(case_keep_name(reader, name->text, name->where, &blocks[i].name));
        if (name_index_find(&reader->block_names, name->text) >= 0)
            return REFUSE(reader, name, "two blocks are called '%s'; give each a name of its own",
                          name->text);
        TRY(name_index_put(&reader->block_names, name->text, i, reader->error));
    }
    for (int i = 0; i < list->count; i++) {
        if (blocks[i].name)
            continue;
        const char *name = pool_format(reader->pool, "block%d", i);
        while (name && name_index_find(&reader->block_names, name) >= 0)
            name = pool_format(reader->pool, "%s_", name);
        TRY(pool_status(reader->pool, reader->error));
        TRY(name_index_put(&reader->block_names, name, i, reader->error));
        blocks[i].name = name;
    }
    return STATUS_OK;
}

/* A top-level key that no block can use suggests a forgotten `physics`. */
static Status check_use(CaseReader *reader, const Block *top)
{
    const Case *problem = reader->problem;
    const Physics physics = problem->blocks[0].physics;
    for (int i = 1; i < problem->block_count; i++)
        if (problem->blocks[i].physics != physics)
            return STATUS_OK;
    const bool darcy = physics == PHYSICS_DARCY;
    const Node *idle = entry_for(darcy ? PHYSICS_STOKES : PHYSICS_DARCY, reader->root, top->scheme);
    if (idle && darcy && top->scheme == SCHEME_TAYLOR_HOOD)
        return REFUSE(reader, idle,
                      "taylor-hood is for Stokes flow, which no block has; set physics: stokes, or "
                      "use tpfa, rt0, bdm1 or rt1");
    if (idle)
        warn(reader->warnings, idle->key_where, "'%s' is not used, since no block has %s flow",
             idle->key, darcy ? "Stokes" : "Darcy");
    return STATUS_OK;
}

Status case_read_blocks(CaseReader *reader)
{
    const Node *list;
    TRY(case_require(reader, reader->root, "a case", "blocks",
                     "[{box: [[0, 0], [2, 1]], cells: [40, 20]}]", &list));
    TRY(case_expect_list(reader, list, 1, CASE_MAX_VALUES,
                         "a list of blocks, each starting with '- '"));
    if (list->count > CASE_MAX_BLOCKS)
        return REFUSE(reader, list, "there are %d blocks; the limit is %d", list->count,
                      CASE_MAX_BLOCKS);
    Block *blocks = NEW(reader->pool, Block, list->count);
    const Field one = {.formula = formula_number(reader->pool, 1), .where = reader->root->where};
    TRY(pool_status(reader->pool, reader->error));
    reader->problem->blocks = blocks;
    reader->problem->block_count = list->count;
    TRY(read_names(reader, list, blocks));

    const Block bare = {.permeability = {.entry = {{one}}, .where = one.where}};
    Block top = bare;
    TRY(read_inherited(reader, reader->root, &top));
    for (int i = 0; i < list->count; i++) {
        const Node *map = &list->items[i];
        top.name = blocks[i].name;
        top.where = map->where;
        blocks[i] = top;
        TRY(case_read_geometry(reader, map, &blocks[i]));
        TRY(read_inherited(reader, map, &blocks[i]));
        TRY(keep_own_physics(reader, map, &bare, &blocks[i]));
        TRY(settle_scheme(reader, map, &blocks[i]));
        TRY(settle_split(reader, map, &blocks[i]));
    }
    TRY(check_use(reader, &top));
    return case_read_patches(reader, list, blocks);
}
