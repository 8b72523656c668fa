/* The cells of one block: a box grid, which stores only its lines, or an unstructured mesh. */
#ifndef FMSOLVE_MESH_MESH_H
#define FMSOLVE_MESH_MESH_H

#include "base/warnings.h"
#include "mesh/cell.h"

typedef struct {
    int dimension;
    int64_t cell_count, vertex_count;
    Bounds bounds;
    double noise; /* how far a file's few digits may have moved a coordinate; 0 if they have not */

    /* A box grid, if nodes[0] is set. Cells and vertices are numbered x fastest. In 2D size[2] is
     * 1, and nodes[2] is {0, 1}: unit thickness. */
    int size[3];
    const double *nodes[3]; /* [size + 1] */

    /* An unstructured mesh. Each cell has room for 2^dimension corners and 2 dimension sides. */
    const Point *vertices;
    const uint8_t *shapes; /* [cell_count] */
    const int *corners;
    const int *neighbours; /* the cell across each side, or −1 − set on the boundary */

    /* The sets of physical names that boundary sides carry. Set 0 is empty. */
    int name_count, set_count;
    const char *const *names;
    const bool *set_has; /* [set_count × name_count], names fastest */
} Mesh;

/* One side of one cell of a block. */
typedef struct {
    int64_t cell;
    int side;
} Facet;

/* Orders facets by cell and then by side, as strcmp orders texts. */
static inline int mesh_compare_facets(Facet a, Facet b)
{
    return a.cell != b.cell ? (a.cell > b.cell) - (a.cell < b.cell) : a.side - b.side;
}

static inline bool mesh_is_box(const Mesh *mesh)
{
    return mesh->nodes[0] != NULL;
}

/* A cell's place along each axis of a box grid, and the cell at such a place. */
static inline void mesh_position(const Mesh *mesh, int64_t cell, int at[3])
{
    const int64_t row = cell / mesh->size[0];
    at[0] = (int)(cell % mesh->size[0]);
    at[1] = (int)(row % mesh->size[1]);
    at[2] = (int)(row / mesh->size[1]);
}

static inline int64_t mesh_index(const Mesh *mesh, const int at[3])
{
    return at[0] + mesh->size[0] * (at[1] + (int64_t)mesh->size[1] * at[2]);
}

/* A cell's entries in the `neighbours` of an unstructured mesh. */
static inline const int *mesh_neighbours(const Mesh *mesh, int64_t cell)
{
    return mesh->neighbours + cell * 2 * mesh->dimension;
}

/* The most that rounding, in a file or in arithmetic, may have moved a coordinate. */
double mesh_rounding(const Mesh *mesh);

Shape mesh_shape(const Mesh *mesh, int64_t cell);
void mesh_cell(const Mesh *mesh, int64_t index, Cell *cell);

/* The same face seen from the cell across it; on the boundary its cell is −1. */
Facet mesh_across(const Mesh *mesh, Facet facet);

/* Whether a boundary side carries names[name]. */
bool mesh_side_is_named(const Mesh *mesh, Facet facet, int name);

/* Reads a Gmsh file: all its cells of the highest dimension, or those of the physical `group`.
 * `where` is the place in the case that names the file. */
Status mesh_read_gmsh(Pool *pool, const char *path, const char *group, Location where,
                      Warnings *warnings, Mesh *mesh, Error *error);

/* Halves every edge of an unstructured mesh. Boundary names are inherited, and nothing refers to
 * the coarse mesh afterwards. */
Status mesh_refine(Pool *pool, const Mesh *coarse, Mesh *fine, Error *error);

#endif
