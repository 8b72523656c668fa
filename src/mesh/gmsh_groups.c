/* Physical groups: the choice of a block's cells, and the names of its boundary sides. */
#include "base/suggest.h"
#include "mesh/gmsh.h"
#include "mesh/topology.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Far above real use. They keep time and memory proportional to the size of the file. */
enum { MAX_GROUPS_OF_ENTITY = 256, MAX_SET_TABLE = 1 << 27 };

static int compare_groups(const void *a, const void *b)
{
    const GmshGroup *p = a, *q = b;
    if (p->dimension != q->dimension)
        return p->dimension < q->dimension ? -1 : 1;
    if (p->owner != q->owner)
        return p->owner < q->owner ? -1 : 1;
    return (p->group > q->group) - (p->group < q->group);
}

static void sort_groups(GmshGroups *list)
{
    if (list->count == 0)
        return;
    qsort(list->items, (size_t)list->count, sizeof *list->items, compare_groups);
    int64_t kept = 1;
    for (int64_t i = 1; i < list->count; i++)
        if (compare_groups(&list->items[i], &list->items[kept - 1]) != 0)
            list->items[kept++] = list->items[i];
    list->count = kept;
}

/* The first item that does not come before `key`. */
static int64_t lower_bound(const GmshGroups *list, GmshGroup key)
{
    int64_t low = 0, high = list->count;
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (compare_groups(&list->items[middle], &key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Indices into GmshFile.members. */
typedef struct {
    int64_t first, end;
} Span;

static Span groups_of(const GmshFile *file, const GmshElement *element)
{
    const GmshGroup key = {element->family->dimension, element->owner, 0, NULL};
    const GmshGroups *members = &file->members;
    Span span = {lower_bound(members, key), 0};
    for (span.end = span.first; span.end < members->count; span.end++)
        if (members->items[span.end].dimension != key.dimension ||
            members->items[span.end].owner != key.owner)
            break;
    return span;
}

/* In format 2 the owner of an element is its group, and 0 stands for none. */
static Status list_members_2(Pool *pool, GmshFile *file, Error *error)
{
    GmshGroups *members = &file->members;
    for (int64_t i = 0; i < file->element_count; i++) {
        const GmshElement *element = &file->elements[i];
        const GmshGroup member = {element->family->dimension, element->owner, element->owner, NULL};
        if (member.group == 0 ||
            (members->count > 0 && !compare_groups(&member, &members->items[members->count - 1])))
            continue;
        members->items = pool_reserve(pool, members->items, &members->capacity, members->count + 1,
                                      sizeof member);
        TRY(pool_status(pool, error));
        members->items[members->count++] = member;
    }
    return STATUS_OK;
}

Status gmsh_index_groups(Pool *pool, GmshFile *file, Error *error)
{
    if (!file->has_entities)
        TRY(list_members_2(pool, file, error));
    sort_groups(&file->names);
    sort_groups(&file->members);
    for (int64_t i = 0; i < file->members.count; i++) {
        GmshGroup *member = &file->members.items[i];
        const GmshGroup *earlier = i >= MAX_GROUPS_OF_ENTITY ? member - MAX_GROUPS_OF_ENTITY : NULL;
        if (earlier && earlier->dimension == member->dimension && earlier->owner == member->owner)
            return FAIL_INPUT(error, (Location){.file = file->path},
                              "entity %d is in more than %d physical groups; use fewer",
                              member->owner, MAX_GROUPS_OF_ENTITY);
        const GmshGroup key = {member->dimension, 0, member->group, NULL};
        const int64_t at = lower_bound(&file->names, key);
        const bool named = at < file->names.count && !compare_groups(&file->names.items[at], &key);
        member->name = named ? file->names.items[at].name : pool_format(pool, "%d", member->group);
    }
    return pool_status(pool, error);
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The distinct names of the groups of one dimension, in order. NULL if the pool fails. */
static const char **list_names(Pool *pool, const GmshFile *file, int dimension, int *count)
{
    const char **names = NEW(pool, const char *, file->members.count);
    size_t listed = 0;
    *count = 0;
    if (!names)
        return NULL;
    for (int64_t i = 0; i < file->members.count; i++)
        if (file->members.items[i].dimension == dimension)
            names[listed++] = file->members.items[i].name;
    qsort((void *)names, listed, sizeof *names, compare_texts);
    for (size_t i = 0; i < listed; i++)
        if (i == 0 || strcmp(names[i], names[*count - 1]) != 0)
            names[(*count)++] = names[i];
    return names;
}

static Status refuse_group(const GmshFile *file, int dimension, const char *group, Location where,
                           Error *error)
{
    SCRATCH(scratch);
    enum { SHOWN = 12 };
    int count = 0;
    const char **names = list_names(&scratch, file, dimension, &count);
    TRY(pool_status(&scratch, error));
    const char *list = count > 0 ? "it has" : "it has none, so leave out `group`";
    for (int i = 0; i < count && i <= SHOWN && list; i++)
        list = i == SHOWN ? pool_format(&scratch, "%s and %d more", list, count - SHOWN)
                          : pool_format(&scratch, "%s%s '%s'", list, i > 0 ? "," : "", names[i]);
    const char *close = suggest(group, names, count);
    if (close && strcmp(close, group) != 0 && list)
        list = pool_format(&scratch, "%s; did you mean '%s'?", list, close);
    TRY(pool_status(&scratch, error));
    return FAIL_INPUT(error, where, "%s has no cells in a physical %s '%s'; %s", file->path,
                      dimension == 2 ? "surface" : "volume", group, list);
}

static bool goes_by(const GmshGroup *member, const char *name)
{
    char number[16];
    (void)snprintf(number, sizeof number, "%d", member->group);
    return strcmp(member->name, name) == 0 || strcmp(number, name) == 0;
}

Status gmsh_choose(Pool *pool, const GmshFile *file, int dimension, const char *group,
                   Location where, bool **chosen, Error *error)
{
    bool *flags = *chosen = NEW(pool, bool, file->element_count);
    bool *wanted = NEW(pool, bool, file->members.count);
    TRY(pool_status(pool, error));
    /* A name such as "2" hides the group whose number that is. */
    bool by_name = false, any = false;
    for (int64_t m = 0; group && m < file->members.count; m++)
        by_name = by_name || (file->members.items[m].dimension == dimension &&
                              strcmp(file->members.items[m].name, group) == 0);
    for (int64_t m = 0; group && m < file->members.count; m++)
        wanted[m] = by_name ? strcmp(file->members.items[m].name, group) == 0
                            : goes_by(&file->members.items[m], group);
    for (int64_t i = 0; i < file->element_count; i++) {
        if (file->elements[i].family->dimension != dimension)
            continue;
        const Span span = group ? groups_of(file, &file->elements[i]) : (Span){0};
        flags[i] = !group;
        for (int64_t m = span.first; m < span.end; m++)
            flags[i] = flags[i] || wanted[m];
        any = any || flags[i];
    }
    return any || !group ? STATUS_OK : refuse_group(file, dimension, group, where, error);
}

/* A name on a boundary side, which is an index into Mesh.neighbours. */
typedef struct {
    int name, side;
} Label;

typedef struct {
    Label *items;
    int64_t count, capacity;
} Labels;

/* The keys of the boundary sides, then of the elements that could be one; and whose each is. */
typedef struct {
    Keys keys;
    int side_count;
    int64_t *source;
} Candidates;

static void add_element_key(const GmshFile *file, int64_t index, const int *vertex_of,
                            Candidates *list)
{
    const GmshElement *element = &file->elements[index];
    int vertices[MAX_SIDE_CORNERS];
    for (int k = 0; k < element->family->corner_count; k++) {
        const int64_t node = gmsh_find_node(file, file->corners[element->first + k]);
        vertices[k] = node < 0 ? -1 : vertex_of[node];
        if (vertices[k] < 0)
            return;
    }
    list->source[list->keys.count] = index;
    keys_add_set(&list->keys, element->family->corner_count, vertices);
}

static Status list_candidates(Pool *pool, const GmshFile *file, const int *vertex_of,
                              const Mesh *mesh, Candidates *list, Error *error)
{
    const int room = 2 * mesh->dimension;
    int64_t capacity = 0;
    for (int64_t i = 0; i < mesh->cell_count * room; i++)
        capacity += mesh->neighbours[i] < 0;
    for (int64_t i = 0; i < file->element_count; i++)
        capacity += file->elements[i].family->dimension == mesh->dimension - 1;
    list->keys = keys_new(pool, capacity, 1 << (mesh->dimension - 1), (int)mesh->vertex_count);
    list->source = NEW(pool, int64_t, capacity);
    TRY(pool_status(pool, error));
    for (int64_t i = 0; i < mesh->cell_count * room; i++) {
        const Facet facet = {i / room, (int)(i % room)};
        if (mesh->neighbours[i] >= 0 ||
            facet.side >= shape_info(mesh->shapes[facet.cell])->side_count)
            continue;
        int vertices[MAX_SIDE_CORNERS];
        list->source[list->keys.count] = i;
        keys_add_set(&list->keys, topology_side_vertices(mesh, facet, vertices), vertices);
    }
    list->side_count = list->keys.count;
    for (int64_t i = 0; i < file->element_count; i++)
        if (file->elements[i].family->dimension == mesh->dimension - 1)
            add_element_key(file, i, vertex_of, list);
    return STATUS_OK;
}

static int compare_labels(const void *a, const void *b)
{
    const Label *p = a, *q = b;
    return p->name != q->name ? p->name - q->name : p->side - q->side;
}

/* The names that elements put on boundary sides, by name. */
static Status list_labels(Pool *pool, const GmshFile *file, const int *vertex_of, const Mesh *mesh,
                          Labels *labels, Error *error)
{
    Candidates list = {0};
    int *first = NULL;
    TRY(list_candidates(pool, file, vertex_of, mesh, &list, error));
    TRY(keys_match(pool, &list.keys, &first, error));
    for (int i = list.side_count; i < list.keys.count; i++) {
        if (first[i] >= list.side_count)
            continue;
        const Span span = groups_of(file, &file->elements[list.source[i]]);
        for (int64_t m = span.first; m < span.end; m++) {
            const char *const *name = (const char *const *)bsearch(
                (const void *)&file->members.items[m].name, (const void *)mesh->names,
                (size_t)mesh->name_count, sizeof *mesh->names, compare_texts);
            labels->items = pool_reserve(pool, labels->items, &labels->capacity, labels->count + 1,
                                         sizeof *labels->items);
            TRY(pool_status(pool, error));
            labels->items[labels->count++] =
                (Label){(int)(name - mesh->names), (int)list.source[first[i]]};
        }
    }
    if (labels->count > 0)
        qsort(labels->items, (size_t)labels->count, sizeof *labels->items, compare_labels);
    return STATUS_OK;
}

/* A set is an earlier set and one more name. */
typedef struct {
    int parent, name;
    int child; /* the latest set made from this one, or 0 */
} NameSet;

/* Moves each labelled side from its set to the one with that name added. The labels come name by
 * name, so that set is the latest child, or new. */
static Status make_sets(Pool *pool, const GmshFile *file, const Labels *labels, Mesh *mesh,
                        int *neighbours, Error *error)
{
    SCRATCH(scratch);
    NameSet *sets = NEW(&scratch, NameSet, labels->count + 1);
    TRY(pool_status(&scratch, error));
    const int64_t width = mesh->name_count;
    int count = 1;
    for (int64_t i = 0; i < labels->count; i++) {
        const Label label = labels->items[i];
        const int set = -1 - neighbours[label.side];
        if (set > 0 && sets[set].name == label.name)
            continue;
        if (sets[set].child == 0 || sets[sets[set].child].name != label.name) {
            sets[count] = (NameSet){set, label.name, 0};
            sets[set].child = count++;
        }
        neighbours[label.side] = -1 - sets[set].child;
        if (count * width > MAX_SET_TABLE)
            return FAIL_INPUT(error, (Location){.file = file->path},
                              "the boundary has %d physical groups, which is too many; merge those "
                              "that take the same condition",
                              mesh->name_count);
    }
    bool *has = NEW(pool, bool, count *width);
    TRY(pool_status(pool, error));
    for (int set = 1; set < count; set++) {
        memcpy(has + set * width, has + sets[set].parent * width, (size_t)width * sizeof *has);
        has[set * width + sets[set].name] = true;
    }
    mesh->set_count = count;
    mesh->set_has = has;
    return STATUS_OK;
}

Status gmsh_name_sides(Pool *pool, const GmshFile *file, const int *vertex_of, Mesh *mesh,
                       int *neighbours, Error *error)
{
    SCRATCH(scratch);
    const char **names = list_names(pool, file, mesh->dimension - 1, &mesh->name_count);
    for (int i = 0; i < mesh->name_count; i++)
        names[i] = pool_text(pool, names[i]);
    TRY(pool_status(pool, error));
    mesh->names = names;
    Labels labels = {0};
    TRY(list_labels(&scratch, file, vertex_of, mesh, &labels, error));
    return make_sets(pool, file, &labels, mesh, neighbours, error);
}
