/* Fields: formulas or files, alone, in lists or as a tensor. */
#include "case/reader.h"

static Status read_keywords(CaseReader *reader, const Node *node, FieldFile *file)
{
    const Node *items;
    file->keyword_count = case_items(node, &items);
    if (node && (file->keyword_count < 1 || file->keyword_count > 3))
        return case_refuse_shape(reader, node, "a name, or a list with one per axis");
    for (int i = 0; i < file->keyword_count; i++)
        TRY(case_read_text(reader, &items[i], &file->keywords[i]));
    return STATUS_OK;
}

static Status read_flips(CaseReader *reader, const Node *node, FieldFile *file)
{
    const Node *items;
    const int count = case_items(node, &items);
    for (int i = 0; i < count; i++) {
        int axis = 0;
        TRY(words_choose(WORDS_AXIS, &items[i], &axis, reader->error));
        if (file->flip[axis])
            return REFUSE(reader, &items[i], "'flip' names %s twice; name each axis once",
                          DESCRIBED(&items[i]));
        file->flip[axis] = true;
    }
    return STATUS_OK;
}

static Status read_file(CaseReader *reader, const Node *map, const FieldFile **result)
{
    TRY(words_check_keys(KEYS_FILE, map, reader->error));
    const Node *path;
    TRY(case_require(reader, map, "a field in { }", "file", "values.npy", &path));
    FieldFile file = {.unit = 1, .where = path->where};
    TRY(case_read_path(reader, path, &file.path));
    TRY(case_read_cells(reader, node_find(map, "cells"), file.cells, &file.cell_axes));
    TRY(case_read_box(reader, node_find(map, "box"), &file.box, &file.box_axes));
    TRY(case_read_count(reader, node_find(map, "layer"), 1, CASE_MAX_AXIS_CELLS, &file.layer));
    TRY(read_keywords(reader, node_find(map, "keyword"), &file));
    TRY(case_read_number(reader, node_find(map, "unit"), POSITIVE, &file.unit));
    TRY(read_flips(reader, node_find(map, "flip"), &file));
    *result = pool_copy(reader->pool, &file, 1, sizeof file);
    return pool_status(reader->pool, reader->error);
}

Status case_read_field(CaseReader *reader, const Node *node, bool in_block, Field *field)
{
    if (!node)
        return STATUS_OK;
    *field = (Field){.in_block = in_block, .where = node->where};
    if (node->kind == NODE_MAP)
        return read_file(reader, node, &field->file);
    TRY(case_expect_kind(reader, node, NODE_SCALAR, "a number, a formula or {file: PATH}"));
    return case_read_formula(reader, reader->pool, node, &field->formula);
}

Status case_read_fields(CaseReader *reader, const Node *node, bool in_block, FieldVector *vector)
{
    if (!node)
        return STATUS_OK;
    TRY(case_expect_list(reader, node, 2, 3, "a list with one component per axis"));
    *vector = (FieldVector){.count = node->count, .where = node->where};
    for (int axis = 0; axis < node->count; axis++)
        TRY(case_read_field(reader, &node->items[axis], in_block, &vector->item[axis]));
    return STATUS_OK;
}

static bool is_zero(const Field *field)
{
    double value = 1;
    return field->formula && formula_is_constant(field->formula, &value) && value == 0;
}

static Status read_matrix(CaseReader *reader, const Node *node, bool in_block, Permeability *k)
{
    bool diagonal = true;
    for (int i = 0; i < k->count; i++) {
        const Node *row = &node->items[i];
        if (row->kind != NODE_LIST || row->count != k->count)
            return REFUSE(reader, row,
                          "each row of this permeability matrix must be a list of %d, but this "
                          "one is %s",
                          k->count, DESCRIBED(row));
        for (int j = 0; j < k->count; j++) {
            TRY(case_read_field(reader, &row->items[j], in_block, &k->entry[i][j]));
            diagonal = diagonal && (i == j || is_zero(&k->entry[i][j]));
        }
    }
    k->kind = diagonal ? TENSOR_DIAGONAL : TENSOR_FULL;
    for (int i = 0; diagonal && i < k->count; i++)
        for (int j = 0; j < k->count; j++)
            if (i != j)
                k->entry[i][j] = (Field){0};
    return STATUS_OK;
}

Status case_read_permeability(CaseReader *reader, const Node *node, bool in_block,
                              Permeability *permeability)
{
    if (!node)
        return STATUS_OK;
    *permeability = (Permeability){.where = node->where};
    if (node->kind != NODE_LIST)
        return case_read_field(reader, node, in_block, &permeability->entry[0][0]);
    TRY(case_expect_list(reader, node, 2, 3,
                         "a field, a list with one per axis, or a matrix as a list of rows"));
    permeability->count = node->count;
    if (node->items[0].kind == NODE_LIST)
        return read_matrix(reader, node, in_block, permeability);
    permeability->kind = TENSOR_DIAGONAL;
    for (int i = 0; i < node->count; i++)
        TRY(case_read_field(reader, &node->items[i], in_block, &permeability->entry[i][i]));
    return STATUS_OK;
}
