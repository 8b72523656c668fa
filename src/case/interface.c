/* The mortars that a case asks for. */
#include "base/suggest.h"
#include "case/reader.h"

#include <stdlib.h>

/* Lays a mapping's mortar keys over `mortar`. */
static Status read_keys(CaseReader *reader, const Node *map, MortarChoice *mortar)
{
    int space = (int)mortar->space, projection = (int)mortar->projection;
    TRY(words_choose(WORDS_SPACE, node_find(map, "space"), &space, reader->error));
    TRY(words_choose(WORDS_PROJECTION, node_find(map, "projection"), &projection, reader->error));
    mortar->space = (SpaceKind)space;
    mortar->projection = (ProjectionKind)projection;
    mortar->where = map->where;
    const Node *cells = node_find(map, "cells");
    if (words_match(WORDS_AUTO, cells) >= 0) {
        mortar->cell_axes = mortar->cells[0] = mortar->cells[1] = 0;
    } else if (cells) {
        Node named = *cells;
        named.key = "mortar.cells";
        TRY(case_read_counts(reader, &named, 2, mortar->cells, &mortar->cell_axes));
        mortar->where = cells->where;
    }
    return STATUS_OK;
}

static MortarChoice with_defaults(MortarChoice mortar)
{
    if (mortar.space != SPACE_AUTO && mortar.projection == PROJECTION_AUTO)
        mortar.projection = PROJECTION_FLAT;
    return mortar;
}

static Status read_mortar(CaseReader *reader, const Node *node, MortarChoice *mortar)
{
    *mortar = (MortarChoice){0};
    if (!node || words_match(WORDS_AUTO, node) >= 0)
        return STATUS_OK;
    TRY(words_check_keys(KEYS_MORTAR, node, reader->error));
    return read_keys(reader, node, mortar);
}

Status case_read_inner_mortar(CaseReader *reader, const Node *node, MortarChoice *mortar)
{
    if (!node)
        return STATUS_OK;
    TRY(read_mortar(reader, words_match(WORDS_EXACT, node) >= 0 ? NULL : node, mortar));
    *mortar = with_defaults(*mortar);
    return STATUS_OK;
}

static Status find_block(CaseReader *reader, const Node *node, int *block)
{
    const Case *problem = reader->problem;
    *block = name_index_find(&reader->block_names, node->text);
    if (*block >= 0)
        return STATUS_OK;
    const char **names = NEW(reader->scratch, const char *, problem->block_count);
    TRY(pool_status(reader->scratch, reader->error));
    for (int i = 0; i < problem->block_count; i++)
        names[i] = problem->blocks[i].name;
    return REFUSE(reader, node, "'between' takes the names of blocks, and %s is not one%s",
                  DESCRIBED(node), DID_YOU_MEAN(suggest(node->text, names, problem->block_count)));
}

static Status read_interface(CaseReader *reader, const Node *map, MortarChoice mortar,
                             InterfaceChoice *choice)
{
    const Node *between;
    int a = 0, b = 0;
    TRY(words_check_keys(KEYS_INTERFACE, map, reader->error));
    TRY(case_require(reader, map, "an item of 'interfaces'", "between", "[west, east]", &between));
    TRY(case_expect_list(reader, between, 2, 2, "the names of two blocks, as in [west, east]"));
    TRY(find_block(reader, &between->items[0], &a));
    TRY(find_block(reader, &between->items[1], &b));
    if (a == b)
        return REFUSE(reader, between,
                      "'between' names %s twice; the mortar inside a block is its 'inner_mortar'",
                      DESCRIBED(&between->items[0]));
    TRY(read_keys(reader, map, &mortar));
    *choice = (InterfaceChoice){{a < b ? a : b, a < b ? b : a}, with_defaults(mortar), map->where};
    return STATUS_OK;
}

static int compare_pairs(const void *left, const void *right)
{
    const InterfaceChoice *a = left, *b = right;
    return a->block[0] != b->block[0] ? a->block[0] - b->block[0] : a->block[1] - b->block[1];
}

static Status refuse_repeated(CaseReader *reader, const InterfaceChoice pair[2])
{
    const Block *blocks = reader->problem->blocks;
    return FAIL_INPUT(reader->error, pair[pair[1].where.line >= pair[0].where.line].where,
                      "'interfaces' lists '%s' and '%s' twice; keep one item",
                      blocks[pair->block[0]].name, blocks[pair->block[1]].name);
}

Status case_read_mortars(CaseReader *reader)
{
    Case *problem = reader->problem;
    MortarChoice top;
    TRY(read_mortar(reader, node_find(reader->root, "mortar"), &top));
    problem->mortar = with_defaults(top);

    const Node *list = node_find(reader->root, "interfaces");
    TRY(case_expect_kind(reader, list, NODE_LIST, "a list of {between: [A, B], ...}"));
    const int count = list ? list->count : 0;
    InterfaceChoice *choices = NEW(reader->pool, InterfaceChoice, count);
    TRY(pool_status(reader->pool, reader->error));
    for (int i = 0; i < count; i++)
        TRY(read_interface(reader, &list->items[i], top, &choices[i]));
    qsort(choices, (size_t)count, sizeof *choices, compare_pairs);
    for (int i = 0; i + 1 < count; i++)
        if (compare_pairs(&choices[i], &choices[i + 1]) == 0)
            return refuse_repeated(reader, &choices[i]);
    problem->interfaces = choices;
    problem->interface_count = count;
    return STATUS_OK;
}

const MortarChoice *case_mortar(const Case *problem, int a, int b)
{
    if (a == b)
        return &problem->blocks[a].inner_mortar;
    if (problem->interface_count == 0)
        return &problem->mortar;
    const InterfaceChoice pair = {.block = {a < b ? a : b, a < b ? b : a}};
    const InterfaceChoice *found = bsearch(
        &pair, problem->interfaces, (size_t)problem->interface_count, sizeof pair, compare_pairs);
    return found ? &found->mortar : &problem->mortar;
}
