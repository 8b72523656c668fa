/* The content of a Gmsh file, as the stages of the reader hand it on. */
#ifndef FMSOLVE_MESH_GMSH_H
#define FMSOLVE_MESH_GMSH_H

#include "mesh/mesh.h"

typedef struct {
    const char *name;
    int dimension, corner_count;
    Shape shape; /* SHAPE_COUNT if it cannot be a cell */
} GmshFamily;

typedef struct {
    int64_t tag;
    Point point;
} GmshNode;

typedef struct {
    const GmshFamily *family;
    int64_t tag;
    int64_t first; /* of its corners in GmshFile.corners */
    size_t offset; /* where it starts in the file */
    int owner;     /* its entity in format 4, and its physical group in format 2 */
    bool curved;   /* it has more nodes than corners */
} GmshElement;

/* A physical group's name, or the statement that an owner's elements belong to it. */
typedef struct {
    int dimension, owner, group;
    const char *name;
} GmshGroup;

typedef struct {
    GmshGroup *items;
    int64_t count, capacity;
} GmshGroups;

/* Every array grows with what has been read, never by a count that the file states. */
typedef struct {
    const char *path, *data;
    size_t size;
    bool binary, has_entities, periodic; /* has_entities: it is of format 4 */

    GmshNode *nodes; /* by ascending tag */
    GmshElement *elements;
    int64_t *corners; /* node tags */
    int64_t node_count, element_count, corner_count;
    int64_t node_capacity, element_capacity, corner_capacity;
    GmshGroups names;   /* by dimension and group */
    GmshGroups members; /* by dimension and owner */
} GmshFile;

/* Fills in a file whose path, data and size are set. */
Status gmsh_parse(Pool *pool, GmshFile *file, Error *error);

/* The line that holds a byte; in a binary file, just the file. */
Location gmsh_location(const GmshFile *file, size_t offset);

/* The index of the node with a tag, or −1. */
int64_t gmsh_find_node(const GmshFile *file, int64_t tag);

/* Sorts the groups once all sections are read. */
Status gmsh_index_groups(Pool *pool, GmshFile *file, Error *error);

/* Sets *chosen to a flag for each element: whether it has the given dimension and, unless `group`
 * is NULL, belongs to that group. */
Status gmsh_choose(Pool *pool, const GmshFile *file, int dimension, const char *group,
                   Location where, bool **chosen, Error *error);

/* Gives a connected mesh its names, and its boundary sides their sets. vertex_of[node] is the
 * node's vertex in the mesh, or −1. */
Status gmsh_name_sides(Pool *pool, const GmshFile *file, const int *vertex_of, Mesh *mesh,
                       int *neighbours, Error *error);

/* mesh_read_gmsh for bytes in memory, which stand for the file at `path`. */
Status gmsh_load(Pool *pool, const char *path, const char *data, size_t size, const char *group,
                 Location where, Warnings *warnings, Mesh *mesh, Error *error);

#endif
