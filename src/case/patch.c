/* Boundary patches, and the order in which each block tries them. */
#include "base/suggest.h"
#include "case/reader.h"

#include <string.h>

/* The patches of one `boundary`, within Case.patches. */
typedef struct {
    const Patch *items;
    int count;
} PatchRange;

typedef struct {
    CaseReader *reader;
    Patch *patches;
    const char **names;
    NameIndex budgets;
    int64_t listed; /* items in the blocks' lists so far */
} PatchReader;

static const char DEFAULT_NAME[] = "default";

static Status read_value(CaseReader *reader, const Node *node, Patch *patch)
{
    patch->exact = words_match(WORDS_EXACT, node) >= 0;
    patch->value.where = patch->vector.where = node->where;
    if (patch->exact)
        return STATUS_OK;
    if (patch->condition == CONDITION_VELOCITY || patch->condition == CONDITION_TRACTION)
        return case_read_fields(reader, node, patch->in_block, &patch->vector);
    return case_read_field(reader, node, patch->in_block, &patch->value);
}

static Status read_condition(CaseReader *reader, const Node *map, Patch *patch)
{
    const Node *value = NULL;
    for (int i = 0; i < map->count; i++) {
        const Node *entry = &map->items[i];
        if (strcmp(entry->key, "where") == 0)
            continue;
        if (value)
            return FAIL_INPUT(reader->error, entry->key_where,
                              "patch '%s' has two conditions, '%s' and '%s'; keep one", patch->name,
                              value->key, entry->key);
        value = entry;
    }
    if (!value)
        return REFUSE(reader, map,
                      "patch '%s' has no condition; give pressure, flux or leakage for Darcy flow, "
                      "or velocity, traction or pressure for Stokes flow",
                      patch->name);
    patch->condition = (ConditionKind)words_find(KEYS_PATCH, value->key);
    if (patch->condition == CONDITION_LEAKAGE) {
        const Node *leakage = value, *coefficient;
        TRY(words_check_keys(KEYS_LEAKAGE, leakage, reader->error));
        TRY(case_require(reader, leakage, "'leakage'", "pressure", "2 bar", &value));
        TRY(case_require(reader, leakage, "'leakage'", "coefficient", "1e-12", &coefficient));
        TRY(case_read_field(reader, coefficient, patch->in_block, &patch->coefficient));
    }
    return read_value(reader, value, patch);
}

/* `meshed` says whether the name could be a physical name of a mesh. */
static Status read_selection(CaseReader *reader, const Node *map, bool meshed, Patch *patch)
{
    const Node *where = node_find(map, "where");
    const int word = words_find(WORDS_PATCH_NAME, patch->name);
    patch->kind = word < 0 ? PATCH_NAMED : word < 6 ? PATCH_SIDE : PATCH_DEFAULT;
    patch->side = patch->kind == PATCH_SIDE ? word : 0;
    if (patch->kind == PATCH_DEFAULT && where)
        return FAIL_INPUT(reader->error, where->key_where,
                          "'default' takes all faces that are left, so it has no 'where'; give "
                          "this patch another name");
    const Words *known = words_of(WORDS_PATCH_NAME);
    if (patch->kind == PATCH_NAMED && !where && !meshed)
        return FAIL_INPUT(reader->error, patch->where,
                          "patch '%s' selects no face: it needs a 'where' formula, or one of the "
                          "names xmin, xmax, ymin, ymax, zmin, zmax and default%s",
                          patch->name,
                          DID_YOU_MEAN(suggest(patch->name, known->words, known->count)));
    return case_read_formula(reader, reader->pool, where, &patch->selects);
}

/* Patches of one name share a budget. That of `default` is set once all names are known. */
static Status assign_budget(PatchReader *all, Patch *patch)
{
    Case *problem = all->reader->problem;
    patch->budget = name_index_find(&all->budgets, patch->name);
    if (patch->budget >= 0 || patch->kind == PATCH_DEFAULT)
        return STATUS_OK;
    patch->budget = problem->patch_name_count++;
    all->names[patch->budget] = patch->name;
    return name_index_put(&all->budgets, patch->name, patch->budget, all->reader->error);
}

static Status read_boundary(PatchReader *all, const Node *owner, bool meshed, PatchRange *range)
{
    CaseReader *reader = all->reader;
    const Node *map = node_find(owner, "boundary");
    TRY(case_expect_kind(reader, map, NODE_MAP, "a mapping such as {xmin: {pressure: 1}}"));
    *range = (PatchRange){all->patches + reader->problem->patch_count, map ? map->count : 0};
    for (int i = 0; i < range->count; i++) {
        const Node *entry = &map->items[i];
        const int index = reader->problem->patch_count++;
        Patch *patch = &all->patches[index];
        *patch =
            (Patch){.index = index, .in_block = owner != reader->root, .where = entry->key_where};
        TRY(case_keep_name(reader, entry->key, entry->key_where, &patch->name));
        TRY(words_check_keys(KEYS_PATCH, entry, reader->error));
        TRY(read_condition(reader, entry, patch));
        TRY(read_selection(reader, entry, meshed, patch));
        TRY(assign_budget(all, patch));
    }
    return STATUS_OK;
}

static Patch implied_default(const Case *problem, const Block *block)
{
    Patch patch = {.name = DEFAULT_NAME,
                   .budget = problem->patch_name_count - 1,
                   .index = -1,
                   .kind = PATCH_DEFAULT,
                   .exact = block->exact_pressure != NULL,
                   .where = {.file = problem->path}};
    if (patch.exact)
        patch.condition = block->physics == PHYSICS_DARCY ? CONDITION_PRESSURE : CONDITION_VELOCITY;
    return patch;
}

/* ranges[0] is the block's own, and ranges[1] the top level's. */
static Status list_patches(PatchReader *all, const PatchRange ranges[2], Block *block)
{
    CaseReader *reader = all->reader;
    const int most = ranges[0].count + ranges[1].count + 1;
    all->listed += most;
    if (all->listed > CASE_MAX_PATCHES)
        return FAIL_INPUT(reader->error, block->where,
                          "the blocks up to '%s' pass the limit of %d patches, their own and the "
                          "top level's together; give fewer blocks a 'boundary'",
                          block->name, CASE_MAX_PATCHES);
    Patch *list = NEW(reader->pool, Patch, most), last = implied_default(reader->problem, block);
    TRY(pool_status(reader->pool, reader->error));
    int count = 0;
    for (int r = 0; r < 2; r++)
        for (int i = 0; i < ranges[r].count; i++) {
            if (ranges[r].items[i].kind != PATCH_DEFAULT)
                list[count++] = ranges[r].items[i];
            else if (last.index < 0)
                last = ranges[r].items[i];
        }
    list[count++] = last;
    block->patches = list;
    block->patch_count = count;
    for (int i = 0; i < count && !block->exact_pressure; i++)
        if (list[i].exact)
            return FAIL_INPUT(reader->error, list[i].value.where,
                              "patch '%s' takes the exact solution, but block '%s' has none; add "
                              "exact: {pressure: ...}, or give a value here",
                              list[i].name, block->name);
    return STATUS_OK;
}

/* Blocks without patches of their own share a list with the first of their kind. */
static Status list_all_patches(PatchReader *all, PatchRange top, const PatchRange *own,
                               Block *blocks)
{
    const Block *firsts[2][2] = {0};
    for (int i = 0; i < all->reader->problem->block_count; i++) {
        Block *block = &blocks[i];
        const Block **first = &firsts[block->physics][block->exact_pressure != NULL];
        if (own[i].count == 0 && *first) {
            block->patches = (*first)->patches;
            block->patch_count = (*first)->patch_count;
            continue;
        }
        TRY(list_patches(all, (PatchRange[]){own[i], top}, block));
        if (own[i].count == 0)
            *first = block;
    }
    return STATUS_OK;
}

static int count_patches(const Node *owner)
{
    const Node *map = node_find(owner, "boundary");
    return map ? map->count : 0;
}

Status case_read_patches(CaseReader *reader, const Node *list, Block *blocks)
{
    int64_t count = count_patches(reader->root);
    bool meshed = false;
    for (int i = 0; i < list->count; i++) {
        count += count_patches(&list->items[i]);
        meshed = meshed || blocks[i].mesh;
    }
    if (count > CASE_MAX_PATCHES)
        return REFUSE(reader, list, "there are %lld patches; the limit is %d", (long long)count,
                      CASE_MAX_PATCHES);
    PatchReader all = {reader,
                       NEW(reader->pool, Patch, count),
                       NEW(reader->pool, const char *, count + 1),
                       {.pool = reader->scratch},
                       0};
    PatchRange top, *own = NEW(reader->scratch, PatchRange, list->count);
    TRY(pool_status(reader->pool, reader->error));
    TRY(pool_status(reader->scratch, reader->error));
    Case *problem = reader->problem;
    problem->patches = all.patches;
    problem->patch_names = all.names;

    TRY(read_boundary(&all, reader->root, meshed, &top));
    for (int i = 0; i < list->count; i++)
        TRY(read_boundary(&all, &list->items[i], blocks[i].mesh != NULL, &own[i]));
    for (int i = 0; i < problem->patch_count; i++)
        if (all.patches[i].kind == PATCH_DEFAULT)
            all.patches[i].budget = problem->patch_name_count;
    all.names[problem->patch_name_count++] = DEFAULT_NAME;
    return list_all_patches(&all, top, own, blocks);
}
