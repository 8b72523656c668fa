/* Graphs: partitions and orderings by METIS, and connected components. */
#ifndef FMSOLVE_BASE_GRAPH_H
#define FMSOLVE_BASE_GRAPH_H

#include "base/sparse.h"

/* Cuts the graph with the pattern of `adjacency` (symmetric, empty diagonal; the values, if any,
 * weigh its edges) into `parts` parts of about equal weight, the same way every time. `weights`
 * may be NULL. No part is empty if there are enough vertices; a part need not be connected. */
Status graph_partition(const Sparse *adjacency, const double *weights, int parts, int *part,
                       Error *error);

/* An order of elimination by nested dissection, the same every time. Only the pattern off the
 * diagonal counts. */
Status graph_dissect(const Sparse *adjacency, int *order, Error *error);

/* Disjoint sets of 0 … count − 1. A set is named by its least member. Check the pool. */
int *sets_create(Pool *pool, int count);
int sets_find(int *sets, int member);
void sets_join(int *sets, int a, int b);

#endif
