/* The parts of the case reader. Each reads one kind of node, and leaves its result as it is if that
 * node is NULL, so that a key left out keeps its default. */
#ifndef FMSOLVE_CASE_READER_H
#define FMSOLVE_CASE_READER_H

#include "case/caps.h"
#include "case/case.h"
#include "case/names.h"
#include "case/words.h"

typedef struct {
    Pool *pool;    /* of the case */
    Pool *scratch; /* lasts while it is read */
    Warnings *warnings;
    Error *error;
    const char *text;
    const Node *root;
    Case *problem;
    const Constant *constants;
    int constant_count;
    int64_t operations; /* in all formulas so far */
    NameIndex block_names;
} CaseReader;

#define REFUSE(reader, node, ...) FAIL_INPUT((reader)->error, (node)->where, __VA_ARGS__)

/* value.c: shapes, texts and numbers */

/* Refuses a node as not what it "must be". */
Status case_refuse_shape(CaseReader *reader, const Node *node, const char *wanted);
Status case_expect_kind(CaseReader *reader, const Node *node, NodeKind kind, const char *wanted);
Status case_expect_list(CaseReader *reader, const Node *node, int least, int most,
                        const char *wanted);

/* A key that `map`, described as `owner`, must have; `example` shows a value. */
Status case_require(CaseReader *reader, const Node *map, const char *owner, const char *key,
                    const char *example, const Node **value);

/* Refuses a mapping that has both keys. */
Status case_exclude(CaseReader *reader, const Node *map, const char *a, const char *b);

/* A single value stands for a list of one. Gives the count, and 0 for NULL. */
int case_items(const Node *node, const Node **items);

Status case_read_text(CaseReader *reader, const Node *node, const char **text);
Status case_read_path(CaseReader *reader, const Node *node, const char **path);
Status case_keep_name(CaseReader *reader, const char *name, Location where, const char **kept);

typedef enum { ANY_SIGN, POSITIVE, NOT_NEGATIVE } Sign;
Status case_read_number(CaseReader *reader, const Node *node, Sign sign, double *value);
Status case_read_count(CaseReader *reader, const Node *node, int least, int most, int *count);

/* A count, or a list of up to `most` of them, one per axis; a single one is copied to all. */
Status case_read_counts(CaseReader *reader, const Node *node, int most, int *counts, int *given);
Status case_read_vector(CaseReader *reader, const Node *node, CaseVector *vector);

/* expression.c */
Status case_read_constants(CaseReader *reader, const Node *map);
Status case_read_formula(CaseReader *reader, Pool *pool, const Node *node, const Formula **formula);

/* field.c */
Status case_read_field(CaseReader *reader, const Node *node, bool in_block, Field *field);
Status case_read_fields(CaseReader *reader, const Node *node, bool in_block, FieldVector *vector);
Status case_read_permeability(CaseReader *reader, const Node *node, bool in_block,
                              Permeability *permeability);

/* geometry.c */
Status case_read_box(CaseReader *reader, const Node *node, Bounds *box, int *axes);
Status case_read_cells(CaseReader *reader, const Node *node, int64_t cells[3], int *axes);
Status case_read_geometry(CaseReader *reader, const Node *map, Block *block);

/* interface.c */
Status case_read_inner_mortar(CaseReader *reader, const Node *node, MortarChoice *mortar);
Status case_read_mortars(CaseReader *reader);

/* block.c, patch.c and well.c: whole parts of the case */
Status case_read_blocks(CaseReader *reader);
Status case_read_patches(CaseReader *reader, const Node *list, Block *blocks);
Status case_read_wells(CaseReader *reader, const Node *map);
Status case_read_probes(CaseReader *reader, const Node *map);

/* run.c: `solver`, `output`, `study` and `expect` */
Status case_read_run(CaseReader *reader);

#endif
