/* Skeletons for tests, and their mortars as dense tables of values. */
#ifndef FMSOLVE_TESTS_SUPPORT_MORTAR_H
#define FMSOLVE_TESTS_SUPPORT_MORTAR_H

#include "base/dense.h"
#include "mortar/skeleton.h"
#include "support_msh.h"

/* A zeroed rig is empty, and rig_free releases one. It must stay where it is. */
typedef struct {
    Pool pool;
    Warnings warnings;
    Domain domain;
    Layout layout;
    Skeleton skeleton;
    struct Table *tables; /* [interface_count], made on demand */
} Rig;

void rig_free(Rig *rig);
#define RIG(name) __attribute__((cleanup(rig_free))) Rig name = {0}

/* Reads a case and makes its domain. Mesh blocks get the samples, in turn, whatever they name. */
void rig_read(Rig *rig, const MshSample *samples, const char *format, ...) PRINTF_LIKE(3, 4);

/* Formats for two blocks side by side. Each takes its cells along the interface, and a scheme. */
#define STRIPS                                                                                     \
    "split: none\nblocks:\n"                                                                       \
    "- {name: west, box: [[0, 0], [1, 1]], cells: [1, %d], scheme: %s}\n"                          \
    "- {name: east, box: [[1, 0], [2, 1]], cells: [1, %d], scheme: %s}\n"
#define SLABS                                                                                      \
    "split: none\nblocks:\n"                                                                       \
    "- {name: west, box: [[0, 0, 0], [1, 1, 2]], cells: [2, %d, %d], scheme: %s}\n"                \
    "- {name: east, box: [[1, 0, 0], [2, 1, 2]], cells: [2, %d, %d], scheme: %s}\n"

/* Closes one cell of a block. */
void rig_close(Rig *rig, int block, int64_t cell);

/* Makes the layout and the skeleton, with the subdomains dealt to `owner` or all to this rank. */
Status rig_build(Rig *rig, const int *owner, Error *error);

/* What skeleton_visit gives for each unknown of an interface, at all its quadrature points. Every
 * row has been multiplied by the root of its weight, so that products of columns are integrals. */
typedef struct Table {
    Dense flux, projected[2]; /* points × unknowns */
    double *root;             /* of each weight */
    Point *points;
    Facet *facets[2]; /* at each point */
} Table;

Table rig_table(Rig *rig, int interface);

/* The mortar condition by its definition. */
double table_condition(Rig *rig, const Table *table);

/* The relative L² distance of Π (x − x₀)^power from the mortar space. Unless NULL, `nearest` gets
 * the unknowns that attain it. */
double table_distance(Rig *rig, const Table *table, const int power[3], double *nearest);

/* Asserts what holds for every mortar of a rig: the net flows cancel, the couplings' ports are the
 * moments of the projected fluxes, the unknowns are flows, constants are kept, and the condition
 * is that of a dense eigenproblem. */
void assert_sound(Rig *rig);

/* Asserts that the two sides' fluxes have the same moments against linear functions. */
void assert_carries_uniform_flow(Rig *rig);

#endif
