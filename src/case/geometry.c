/* Boxes, grid lines and meshes. */
#include "base/number.h"
#include "case/reader.h"

#include <string.h>

Status case_read_box(CaseReader *reader, const Node *node, Bounds *box, int *axes)
{
    if (!node)
        return STATUS_OK;
    const char *wanted = "a lower and an upper corner, as in [[0, 0], [2, 1]]";
    TRY(case_expect_list(reader, node, 2, 2, wanted));
    CaseVector corner[2] = {0};
    for (int i = 0; i < 2; i++) {
        if (node->items[i].kind != NODE_LIST)
            return REFUSE(reader, &node->items[i], "'box' must be %s, but this corner is %s",
                          wanted, DESCRIBED(&node->items[i]));
        TRY(case_read_vector(reader, &node->items[i], &corner[i]));
    }
    if (corner[0].count != corner[1].count)
        return REFUSE(reader, node,
                      "the corners of 'box' have %d and %d coordinates; give both the same "
                      "number, and write decimals with a point, not a comma",
                      corner[0].count, corner[1].count);
    *box = (Bounds){corner[0].value, corner[1].value};
    *axes = corner[0].count;
    for (int axis = 0; axis < *axes; axis++) {
        const double lower = box->lower.x[axis], upper = box->upper.x[axis];
        if (lower >= upper)
            return REFUSE(reader, node,
                          "'box' runs from %s to %s in %c; it must be the lower corner and then "
                          "the upper one, which is greater along every axis",
                          NUMBER_TEXT(lower), NUMBER_TEXT(upper), 'x' + axis);
    }
    return STATUS_OK;
}

static double product(const int64_t cells[3])
{
    return (double)cells[0] * (double)cells[1] * (double)cells[2];
}

static Status check_total(CaseReader *reader, const Node *node, const int64_t cells[3])
{
    if (product(cells) <= CASE_MAX_CELLS)
        return STATUS_OK;
    return REFUSE(reader, node, "this grid has %s cells, past the limit of %s; use fewer cells",
                  NUMBER_TEXT(product(cells)), NUMBER_TEXT(CASE_MAX_CELLS));
}

Status case_read_cells(CaseReader *reader, const Node *node, int64_t cells[3], int *axes)
{
    if (!node)
        return STATUS_OK;
    TRY(case_expect_list(reader, node, 2, 3, "a list with one count per axis, as in [40, 20]"));
    int counts[3] = {0};
    TRY(case_read_counts(reader, node, 3, counts, axes));
    for (int axis = 0; axis < 3; axis++)
        cells[axis] = counts[axis];
    return check_total(reader, node, cells);
}

static Status read_box_grid(CaseReader *reader, const Node *map, const Node *box, Block *block)
{
    const Node *cells;
    int axes = 0;
    TRY(case_read_box(reader, box, &block->box, &block->axes));
    TRY(case_require(reader, map, "a block with a 'box'", "cells",
                     block->axes == 2 ? "[40, 20]" : "[40, 20, 10]", &cells));
    TRY(case_read_cells(reader, cells, block->cells, &axes));
    if (axes != block->axes)
        return REFUSE(reader, cells,
                      "'cells' has %d counts, but the corners of 'box' have %d coordinates; give "
                      "one count per axis%s",
                      axes, block->axes,
                      axes < block->axes ? ", and write decimals with a point, not a comma" : "");
    return STATUS_OK;
}

/* Grid lines come in any number, so only the spacing tells that [0, 1,5, 7] means 1.5: whole
 * numbers are joined by a bare comma, and never more than two of them. */
static Status check_decimal_commas(CaseReader *reader, const Node *list)
{
    const Node *suspect = NULL;
    for (int i = list->count - 1; i > 0; i--) {
        const Node *item = &list->items[i];
        if (!item->joined)
            continue;
        if ((i > 1 && item[-1].joined) || strchr(item->text, '.') || strchr(item[-1].text, '.'))
            return STATUS_OK;
        if (node_halves_number(item[-1].text, item->text))
            suspect = item;
    }
    if (!suspect || list->count == 2)
        return STATUS_OK;
    return REFUSE(reader, suspect - 1,
                  "the comma in '%s,%s' is ambiguous; write a decimal point for one number, or a "
                  "space after the comma for two",
                  SHORTENED(suspect[-1].text), SHORTENED(suspect->text));
}

static Status read_lines(CaseReader *reader, const Node *list, int axis, Block *block)
{
    if (list->kind != NODE_LIST || list->count < 2)
        return REFUSE(reader, list,
                      "'nodes' needs a list of at least two grid lines for each axis, as in "
                      "[[0, 1, 3], [0, 2]], but for %c it has %s",
                      'x' + axis, DESCRIBED(list));
    TRY(check_decimal_commas(reader, list));
    double *lines = NEW(reader->pool, double, list->count);
    TRY(pool_status(reader->pool, reader->error));
    for (int i = 0; i < list->count; i++) {
        const Node *item = &list->items[i];
        TRY(case_read_number(reader, item, ANY_SIGN, &lines[i]));
        if (i > 0 && lines[i] <= lines[i - 1])
            return REFUSE(reader, item, "'nodes' must increase along %c, but %s follows %s",
                          'x' + axis, NUMBER_TEXT(lines[i]), NUMBER_TEXT(lines[i - 1]));
    }
    block->nodes[axis] = lines;
    block->cells[axis] = list->count - 1;
    block->box.lower.x[axis] = lines[0];
    block->box.upper.x[axis] = lines[list->count - 1];
    return STATUS_OK;
}

static Status read_nodes(CaseReader *reader, const Node *nodes, Block *block)
{
    TRY(case_expect_list(reader, nodes, 2, 3,
                         "a list of grid lines for each axis, as in [[0, 1, 3], [0, 2]]"));
    block->axes = nodes->count;
    block->cells[2] = 1;
    for (int axis = 0; axis < nodes->count; axis++)
        TRY(read_lines(reader, &nodes->items[axis], axis, block));
    return check_total(reader, nodes, block->cells);
}

Status case_read_geometry(CaseReader *reader, const Node *map, Block *block)
{
    static const char *const rivals[][2] = {
        {"box", "nodes"},  {"box", "mesh"},  {"nodes", "mesh"}, {"nodes", "cells"},
        {"mesh", "cells"}, {"box", "group"}, {"nodes", "group"}};
    for (size_t i = 0; i < sizeof rivals / sizeof *rivals; i++)
        TRY(case_exclude(reader, map, rivals[i][0], rivals[i][1]));
    const Node *box = node_find(map, "box"), *nodes = node_find(map, "nodes");
    const Node *mesh = node_find(map, "mesh");
    if (!box && !nodes && !mesh)
        return REFUSE(reader, map,
                      "block '%s' has no geometry; give 'box' with 'cells', or 'nodes', or 'mesh'",
                      block->name);
    block->geometry_where = (box ? box : nodes ? nodes : mesh)->where;
    if (box)
        return read_box_grid(reader, map, box, block);
    if (nodes)
        return read_nodes(reader, nodes, block);
    TRY(case_read_path(reader, mesh, &block->mesh));
    return case_read_text(reader, node_find(map, "group"), &block->group);
}
