/* The sections of Gmsh's formats 2.2 and 4.1. */
#include "mesh/gmsh_scan.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_VARIANTS = 10, MAX_NAME = 1000 };

/* Each family with its type numbers and their nodes, complete and incomplete, up to order 5. */
static const struct {
    GmshFamily family;
    int type[MAX_VARIANTS], node_count[MAX_VARIANTS];
} families[] = {
    {{"triangle", 2, 3, SHAPE_TRIANGLE},
     {2, 9, 20, 21, 22, 23, 24, 25},
     {3, 6, 9, 10, 12, 15, 15, 21}},
    {{"tetrahedron", 3, 4, SHAPE_TETRAHEDRON},
     {4, 11, 137, 29, 32, 30, 33, 31},
     {4, 10, 16, 20, 22, 35, 28, 56}},
    {{"quadrilateral", 2, 4, SHAPE_QUADRILATERAL},
     {3, 16, 10, 39, 36, 40, 37, 41, 38},
     {4, 8, 9, 12, 16, 16, 25, 20, 36}},
    {{"hexahedron", 3, 8, SHAPE_HEXAHEDRON},
     {5, 17, 12, 99, 92, 100, 93, 101, 94},
     {8, 20, 27, 32, 64, 44, 125, 56, 216}},
    {{"line", 1, 2, SHAPE_COUNT}, {1, 8, 26, 27, 28}, {2, 3, 4, 5, 6}},
    {{"point", 0, 1, SHAPE_COUNT}, {15}, {1}},
    {{"prism", 3, 6, SHAPE_COUNT}, {6, 18, 13, 90, 91, 106}, {6, 15, 18, 40, 75, 126}},
    {{"pyramid", 3, 5, SHAPE_COUNT}, {7, 19, 14, 118, 119, 120}, {5, 13, 14, 30, 55, 91}},
};

typedef struct {
    const GmshFamily *family;
    int node_count;
} ElementType;

static ElementType read_type(Scanner *scan)
{
    const int type = scan_int(scan, "an element type");
    for (size_t f = 0; f < sizeof families / sizeof *families; f++)
        for (int v = 0; families[f].type[v] != 0; v++)
            if (families[f].type[v] == type)
                return (ElementType){&families[f].family, families[f].node_count[v]};
    scan_fail(scan,
              "elements of type %d are not supported; use triangles, quadrilaterals, tetrahedra or "
              "hexahedra of order 5 at most",
              type);
    return (ElementType){&families[0].family, 0};
}

/* Whether the scanner may go on after allocations. */
static bool has_room(Scanner *scan)
{
    if (scan_ok(scan))
        scan->status = pool_status(scan->pool, scan->error);
    return scan_ok(scan);
}

static void add_group(Scanner *scan, GmshGroups *list, GmshGroup group)
{
    list->items =
        pool_reserve(scan->pool, list->items, &list->capacity, list->count + 1, sizeof group);
    if (has_room(scan))
        list->items[list->count++] = group;
}

static void skip_ints(Scanner *scan, int64_t count, const char *what)
{
    for (int64_t i = 0; i < count && scan_ok(scan); i++)
        (void)scan_int(scan, what);
}

static void skip_reals(Scanner *scan, int count, const char *what)
{
    for (int i = 0; i < count && scan_ok(scan); i++)
        (void)scan_real(scan, what);
}

static void read_format(Scanner *scan)
{
    GmshFile *file = scan->file;
    scan->one_line = true;
    const double version = scan_real(scan, "the version of the format");
    const bool binary = scan_int(scan, "0 for text or 1 for binary") != 0;
    const int bytes = scan_int(scan, "the size of a number");
    file->has_entities = version == 4.1;
    if (!file->has_entities && !(version >= 2 && version < 3))
        scan_fail(scan,
                  "version %g of Gmsh's format is not supported; save the mesh as 4.1 or 2.2 "
                  "(gmsh FILE -save -format msh41)",
                  version);
    if (binary && bytes != 4 && bytes != 8)
        scan_fail(scan, "numbers of %d bytes are not supported; they must have 4 or 8", bytes);
    scan_line_end(scan);
    scan->size_bytes = file->has_entities ? bytes : 4;
    scan->real_bytes = file->has_entities ? 8 : bytes;
    if (binary && scan_ok(scan)) {
        scan->binary = file->binary = true;
        const int one = scan_int(scan, "the number 1");
        scan->swapped = one == 1 << 24;
        if (one != 1 && !scan->swapped)
            scan_fail(scan, "expected the number 1, which shows the byte order, but found %d", one);
    }
}

/* This section is text even in a binary file. */
static void read_names(Scanner *scan)
{
    const int64_t count = scan_size(scan, "the number of names");
    for (int64_t i = 0; i < count && scan_ok(scan); i++) {
        GmshGroup entry = {.dimension = scan_int(scan, "a dimension")};
        entry.group = abs(scan_int(scan, "a physical tag"));
        const Word name = scan_rest(scan);
        const ptrdiff_t length = name.end - name.start;
        entry.name =
            pool_format(scan->pool, "%.*s", length < MAX_NAME ? (int)length : MAX_NAME, name.start);
        if (has_room(scan) && entry.name[0] != '\0')
            add_group(scan, &scan->file->names, entry);
    }
}

static void read_entity(Scanner *scan, int dimension, bool partitioned)
{
    GmshGroup member = {.dimension = dimension, .owner = scan_int(scan, "an entity tag")};
    /* A cut between partitions lists the groups of its parent, which has a higher dimension. */
    bool is_cut = false;
    if (partitioned) {
        is_cut = scan_int(scan, "a dimension") != dimension;
        (void)scan_int(scan, "an entity tag");
        skip_ints(scan, scan_size(scan, "a number of partitions"), "a partition");
    }
    skip_reals(scan, dimension == 0 ? 3 : 6, "a coordinate");
    const int64_t count = scan_size(scan, "a number of physical tags");
    for (int64_t i = 0; i < count && scan_ok(scan); i++) {
        member.group = abs(scan_int(scan, "a physical tag"));
        if (!is_cut)
            add_group(scan, &scan->file->members, member);
    }
    if (dimension > 0)
        skip_ints(scan, scan_size(scan, "a number of bounding entities"), "an entity tag");
}

static void read_entities(Scanner *scan)
{
    const bool partitioned = word_is(scan->section, "PartitionedEntities");
    scan->binary = scan->file->binary;
    if (partitioned) {
        (void)scan_size(scan, "the number of partitions");
        const int64_t ghosts = scan_size(scan, "the number of ghost entities");
        skip_ints(scan, ghosts, "a ghost entity");
        skip_ints(scan, ghosts, "a ghost entity");
    }
    int64_t counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = scan_size(scan, "a number of entities");
    for (int dimension = 0; dimension < 4; dimension++)
        for (int64_t i = 0; i < counts[dimension] && scan_ok(scan); i++)
            read_entity(scan, dimension, partitioned);
}

static void read_node_tag(Scanner *scan)
{
    GmshFile *file = scan->file;
    const int64_t tag = scan_size(scan, "a node tag");
    file->nodes = pool_reserve(scan->pool, file->nodes, &file->node_capacity, file->node_count + 1,
                               sizeof *file->nodes);
    if (has_room(scan))
        file->nodes[file->node_count++].tag = tag;
}

static void read_point(Scanner *scan, GmshNode *node)
{
    for (int a = 0; a < 3; a++) {
        node->point.x[a] = scan_real(scan, "a coordinate");
        if (!isfinite(node->point.x[a]))
            scan_fail(scan, "node %lld has the coordinate %g, which must be finite",
                      (long long)node->tag, node->point.x[a]);
        scan->one_line = true;
    }
}

/* Format 2 gives a section's count as text, even in a binary file. */
static int64_t read_count_2(Scanner *scan, const char *what)
{
    const int64_t count = scan_size(scan, what);
    scan_line_end(scan);
    scan->binary = scan->file->binary;
    return count;
}

static void read_nodes_2(Scanner *scan)
{
    const bool parametric = word_is(scan->section, "ParametricNodes");
    const int64_t count = read_count_2(scan, "the number of nodes");
    for (int64_t i = 0; i < count; i++) {
        read_node_tag(scan);
        if (!scan_ok(scan))
            return;
        read_point(scan, &scan->file->nodes[scan->file->node_count - 1]);
        if (parametric) {
            const int dimension = scan_int(scan, "a dimension");
            (void)scan_int(scan, "an entity tag");
            skip_reals(scan, dimension < 3 ? dimension : 0, "a parametric coordinate");
        }
        scan_line_end(scan);
    }
}

/* Format 4 opens a section with its number of blocks, and totals that nothing here needs. */
static int64_t read_count_4(Scanner *scan)
{
    scan->binary = scan->file->binary;
    const int64_t blocks = scan_size(scan, "the number of blocks");
    for (int i = 0; i < 3; i++)
        (void)scan_size(scan, "a count or a tag");
    return blocks;
}

static void read_nodes_4(Scanner *scan)
{
    GmshFile *file = scan->file;
    const int64_t blocks = read_count_4(scan);
    for (int64_t block = 0; block < blocks && scan_ok(scan); block++) {
        const int dimension = scan_int(scan, "a dimension");
        (void)scan_int(scan, "an entity tag");
        const bool parametric = scan_int(scan, "0, or 1 for parametric nodes") != 0;
        const int64_t count = scan_size(scan, "a number of nodes"), first = file->node_count;
        for (int64_t i = 0; i < count && scan_ok(scan); i++)
            read_node_tag(scan);
        for (int64_t i = 0; i < count && scan_ok(scan); i++) {
            read_point(scan, &file->nodes[first + i]);
            skip_reals(scan, parametric ? dimension : 0, "a parametric coordinate");
            scan_line_end(scan);
        }
    }
}

static GmshElement open_element(Scanner *scan)
{
    GmshElement element = {.tag = scan_size(scan, "an element tag")};
    element.offset = (size_t)(scan->at - scan->file->data);
    scan->one_line = true;
    return element;
}

/* Reads an element's nodes, of which the corners come first, and stores it. */
static void close_element(Scanner *scan, GmshElement element, ElementType type)
{
    GmshFile *file = scan->file;
    const int corner_count = type.family->corner_count;
    file->elements = pool_reserve(scan->pool, file->elements, &file->element_capacity,
                                  file->element_count + 1, sizeof element);
    file->corners = pool_reserve(scan->pool, file->corners, &file->corner_capacity,
                                 file->corner_count + corner_count, sizeof *file->corners);
    if (!has_room(scan))
        return;
    element.family = type.family;
    element.curved = type.node_count > corner_count;
    element.first = file->corner_count;
    file->elements[file->element_count++] = element;
    for (int k = 0; k < type.node_count; k++) {
        const int64_t tag = scan_size(scan, "a node tag");
        if (k < corner_count)
            file->corners[file->corner_count++] = tag;
    }
    scan_line_end(scan);
}

/* In binary, a run of elements shares its type and its number of tags. */
static void read_elements_2(Scanner *scan)
{
    const int64_t count = read_count_2(scan, "the number of elements");
    ElementType type = {&families[0].family, 0};
    int64_t run = 0, tag_count = 0;
    for (int64_t i = 0; i < count && scan_ok(scan); i++, run--) {
        while (scan->binary && run <= 0 && scan_ok(scan)) {
            type = read_type(scan);
            run = scan_size(scan, "a number of elements");
            tag_count = scan_size(scan, "a number of tags");
        }
        GmshElement element = open_element(scan);
        if (!scan->binary) {
            type = read_type(scan);
            tag_count = scan_size(scan, "a number of tags");
        }
        element.owner = tag_count > 0 ? abs(scan_int(scan, "a physical tag")) : 0;
        skip_ints(scan, tag_count - 1, "a tag");
        close_element(scan, element, type);
    }
}

static void read_elements_4(Scanner *scan)
{
    const int64_t blocks = read_count_4(scan);
    for (int64_t block = 0; block < blocks && scan_ok(scan); block++) {
        (void)scan_int(scan, "a dimension");
        const int entity = scan_int(scan, "an entity tag");
        const ElementType type = read_type(scan);
        const int64_t count = scan_size(scan, "a number of elements");
        for (int64_t i = 0; i < count && scan_ok(scan); i++) {
            GmshElement element = open_element(scan);
            element.owner = entity;
            close_element(scan, element, type);
        }
    }
}

static void read_section(Scanner *scan)
{
    const Word name = scan->section;
    const bool modern = scan->file->has_entities;
    if (word_is(name, "PhysicalNames")) {
        read_names(scan);
    } else if (modern && (word_is(name, "Entities") || word_is(name, "PartitionedEntities"))) {
        read_entities(scan);
    } else if (word_is(name, "Nodes") || word_is(name, "ParametricNodes")) {
        (modern ? read_nodes_4 : read_nodes_2)(scan);
    } else if (word_is(name, "Elements")) {
        (modern ? read_elements_4 : read_elements_2)(scan);
    } else {
        scan->file->periodic = scan->file->periodic || word_is(name, "Periodic");
        scan_skip(scan);
        return;
    }
    scan_close(scan);
}

static int compare_nodes(const void *a, const void *b)
{
    const int64_t p = ((const GmshNode *)a)->tag, q = ((const GmshNode *)b)->tag;
    return (p > q) - (p < q);
}

/* Sorts the nodes, and drops those that only repeat another. */
static Status index_nodes(GmshFile *file, Error *error)
{
    GmshNode *nodes = file->nodes;
    bool sorted = true;
    for (int64_t i = 1; i < file->node_count && sorted; i++)
        sorted = nodes[i - 1].tag < nodes[i].tag;
    if (sorted)
        return STATUS_OK;
    qsort(nodes, (size_t)file->node_count, sizeof *nodes, compare_nodes);
    int64_t kept = 1;
    for (int64_t i = 1; i < file->node_count; i++) {
        if (nodes[i].tag != nodes[kept - 1].tag)
            nodes[kept++] = nodes[i];
        else if (point_norm(point_sub(nodes[i].point, nodes[kept - 1].point)) != 0)
            return FAIL_INPUT(error, (Location){.file = file->path},
                              "two different nodes have the tag %lld; each needs its own",
                              (long long)nodes[i].tag);
    }
    file->node_count = kept;
    return STATUS_OK;
}

int64_t gmsh_find_node(const GmshFile *file, int64_t tag)
{
    if (file->node_count == 0)
        return -1;
    const int64_t guess = tag - file->nodes[0].tag; /* right if the tags have no gaps */
    if (guess >= 0 && guess < file->node_count && file->nodes[guess].tag == tag)
        return guess;
    const GmshNode key = {.tag = tag};
    const GmshNode *node =
        bsearch(&key, file->nodes, (size_t)file->node_count, sizeof key, compare_nodes);
    return node ? node - file->nodes : -1;
}

Status gmsh_parse(Pool *pool, GmshFile *file, Error *error)
{
    const bool marked = file->size >= 3 && memcmp(file->data, "\xEF\xBB\xBF", 3) == 0;
    const char *start = file->data + (marked ? 3 : 0);
    Scanner scan = {
        .file = file, .pool = pool, .error = error, .at = start, .end = file->data + file->size};

    /* The format decides how the other sections read, wherever it stands among them. */
    bool found = false;
    while (!found && scan_open(&scan))
        found = word_is(scan.section, "MeshFormat");
    if (!found)
        return FAIL_INPUT(error, (Location){.file = file->path},
                          "this is not a Gmsh mesh, for it has no $MeshFormat section; save it "
                          "from Gmsh as .msh, in version 4.1 or 2.2");
    read_format(&scan);
    scan_close(&scan);
    TRY(scan.status);

    scan.at = start;
    while (scan_ok(&scan) && scan_open(&scan))
        read_section(&scan);
    TRY(scan.status);
    TRY(index_nodes(file, error));
    return gmsh_index_groups(pool, file, error);
}
