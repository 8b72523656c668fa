#include "support_msh.h"

#include "mesh/gmsh.h"
#include "support.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    MshSample sample;
    Pool *pool;
    char *data;
    int64_t size, capacity;
    bool binary; /* now */
} Writer;

static void put_bytes(Writer *out, const void *bytes, size_t count, bool reversed)
{
    out->data = pool_reserve(out->pool, out->data, &out->capacity, out->size + (int64_t)count, 1);
    assert_non_null(out->data);
    for (size_t i = 0; i < count; i++)
        out->data[out->size++] = ((const char *)bytes)[reversed ? count - 1 - i : i];
}

static void put_line(Writer *out, const char *text)
{
    put_bytes(out, text, strlen(text), false);
    put_bytes(out, out->sample.crlf ? "\r\n" : "\n", out->sample.crlf ? 2 : 1, false);
}

/* A line of numbers, each an int (i), a size (s) or a double (d) as `kinds` says. */
static void put_row(Writer *out, const char *kinds, const double *values)
{
    for (; *kinds; kinds++, values++) {
        char text[32];
        const bool wide = *kinds == 's' && out->sample.modern && !out->sample.narrow;
        if (!out->binary)
            put_bytes(out, text, (size_t)snprintf(text, sizeof text, "%.17g ", *values), false);
        else if (*kinds == 'd')
            put_bytes(out, values, 8, out->sample.swapped);
        else if (wide)
            put_bytes(out, &(int64_t){(int64_t)*values}, 8, out->sample.swapped);
        else
            put_bytes(out, &(int32_t){(int32_t)*values}, 4, out->sample.swapped);
    }
    if (!out->binary)
        put_line(out, "");
}

#define ROW(out, kinds, ...) put_row(out, kinds, (const double[]){__VA_ARGS__})

static void put_end(Writer *out, const char *text)
{
    if (out->binary)
        put_line(out, "");
    out->binary = false;
    put_line(out, text);
}

static void put_count(Writer *out, const char *section, int blocks, int count)
{
    put_line(out, section);
    if (!out->sample.modern)
        ROW(out, "s", count);
    out->binary = out->sample.binary;
    if (out->sample.modern)
        ROW(out, "ssss", blocks, count, 0, 0);
}

static int power(int base, int exponent)
{
    return (int)pow(base, exponent);
}

static double node_tag(const MshSample *sample, int node)
{
    return 1000000 + node * (sample->tag_step == 0 ? 1 : sample->tag_step);
}

static Point node_point(const MshSample *sample, int node, uint64_t *seed)
{
    Point point = {{0}}, shake = {{0}};
    bool inner = true;
    for (int a = 0; a < sample->dimension; a++, node /= sample->n + 1) {
        point.x[a] = node % (sample->n + 1);
        shake.x[a] = sample->jitter * (2 * random_unit(seed) - 1);
        inner = inner && point.x[a] > 0 && point.x[a] < sample->n;
    }
    for (int a = 0; a < 3; a++)
        point.x[a] = sample->offset.x[a] + (point.x[a] + inner * shake.x[a]) / sample->n;
    return point;
}

static void put_nodes(Writer *out)
{
    const MshSample *sample = &out->sample;
    const int count = power(sample->n + 1, sample->dimension);
    const bool old_parametric = sample->parametric && !sample->modern;
    uint64_t seed = 4;
    put_count(out, old_parametric ? "$ParametricNodes" : "$Nodes", 1, count);
    if (sample->modern)
        ROW(out, "iiis", 2, 1, sample->parametric, count);
    for (int node = 0; sample->modern && node < count; node++)
        ROW(out, "s", node_tag(sample, node));
    for (int node = 0; node < count; node++) {
        const Point p = node_point(sample, node, &seed);
        if (sample->modern)
            ROW(out, sample->parametric ? "ddddd" : "ddd", p.x[0], p.x[1], p.x[2], 0.5, 0.25);
        else
            ROW(out, sample->parametric ? "sdddiidd" : "sddd", node_tag(sample, node), p.x[0],
                p.x[1], p.x[2], 2, 1, 0.5, 0.25);
    }
    put_end(out, old_parametric ? "$EndParametricNodes" : "$EndNodes");
}

/* Entity 1 is in groups 1 and 2, and entity 2 in group 2; so for sides as for cells. */
typedef struct {
    int dimension, entity, count;
    int node[MAX_CORNERS];
} Element;

/* Appends the elements that fill one lattice box, which spans the given axes from `origin`. */
static Element *fill_box(const MshSample *sample, Element box, const int *axes, int origin,
                         Element *next)
{
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const int d = box.dimension, odd = origin % 2;
    const bool whole = d == 1 || sample->fill == FILL_BOXES || (sample->fill == FILL_MIXED && odd);
    for (int part = 0; part < (whole ? 1 : d * (d - 1)); part++) {
        box.count = whole ? 1 << d : d + 1;
        for (int k = 0; k < box.count; k++) {
            const int corner = k ^ (k >> 1 & 1) ^ odd;
            box.node[k] = origin;
            for (int a = 0; a < d; a++)
                if (whole ? corner >> a & 1 : a < k)
                    box.node[k] += power(sample->n + 1, axes[whole ? a : orders[part][a]]);
        }
        *next++ = box;
    }
    return next;
}

static Element *list_elements(Pool *pool, const MshSample *sample, int *count)
{
    static const int axes[3][3] = {{0, 1, 2}, {1, 2}, {0, 2}};
    const int d = sample->dimension, n = sample->n;
    Element *elements = NEW(pool, Element, 10 * power(n, d)), *next = elements;
    assert_non_null(elements);
    for (int box = 0; box < power(n, d); box++) {
        const int i = box % n, j = box / n % n,
                  origin = i + (n + 1) * (j + (n + 1) * (box / n / n));
        next = fill_box(sample, (Element){d, i == 0 ? 1 : 2, 0, {0}}, axes[0], origin, next);
        if (i == 0)
            next = fill_box(sample, (Element){d - 1, 1, 0, {0}}, axes[1], origin, next);
        if (j == 0)
            next = fill_box(sample, (Element){d - 1, 2, 0, {0}}, axes[2], origin, next);
    }
    *count = (int)(next - elements);
    return elements;
}

static void put_element(Writer *out, const Element *element, int tag, int group)
{
    const int type = element->dimension < 3 ? element->count - 1 : 3 + element->count / 4;
    double row[5 + MAX_CORNERS] = {tag, type, 2, group, element->entity};
    int used = 5;
    if (out->sample.modern) {
        ROW(out, "iiis", element->dimension, element->entity, type, 1);
        used = 1;
    } else if (out->binary) {
        ROW(out, "iii", type, 1, 2);
        row[1] = group;
        row[2] = element->entity;
        used = 3;
    }
    for (int k = 0; k < element->count; k++)
        row[used++] = node_tag(&out->sample, element->node[k]);
    char kinds[6 + MAX_CORNERS] = {0};
    memset(kinds, 's', (size_t)used);
    put_row(out, kinds, row);
}

static void put_elements(Writer *out)
{
    int count = 0, total = 0, tag = 0;
    const Element *elements = list_elements(out->pool, &out->sample, &count);
    for (int i = 0; i < count; i++)
        total += out->sample.modern ? 1 : 3 - elements[i].entity;
    put_count(out, "$Elements", total, total);
    for (int i = 0; i < count; i++)
        for (int group = out->sample.modern ? 2 : elements[i].entity; group <= 2; group++)
            put_element(out, &elements[i], ++tag, group);
    put_end(out, "$EndElements");
}

static void put_groups(Writer *out)
{
    const bool flat = out->sample.dimension == 2;
    put_line(out, "$PhysicalNames");
    put_line(out, "3");
    put_line(out, flat ? "1 1 \"west\"" : "2 1 \"west\"");
    put_line(out, flat ? "2 1 \"strip\"" : "3 1 \"strip\"");
    put_line(out, flat ? "2 2 \"all\"" : "3 2 \"all\"");
    put_line(out, "$EndPhysicalNames");
    if (!out->sample.modern)
        return;
    put_line(out, "$Entities");
    out->binary = out->sample.binary;
    ROW(out, "ssss", 1, 2 * flat, 2, 2 * !flat);
    ROW(out, "iddds", 1, 0, 0, 0, 0);
    for (int k = 0; k < 2; k++) {
        ROW(out, "iddddddsiisi", 1, 0, 0, 0, 1, 1, 1, 2, 1, -2, 1, -1);
        ROW(out, "iddddddsis", 2, 0, 0, 0, 1, 1, 1, 1, 2, 0);
    }
    put_end(out, "$EndEntities");
}

char *msh_write(Pool *pool, MshSample sample, size_t *size)
{
    Writer out = {.sample = sample, .pool = pool};
    put_line(&out, "$MeshFormat");
    put_line(&out, pool_format(pool, "%s %d %d", sample.modern ? "4.1" : "2.2", sample.binary,
                               sample.modern && sample.narrow ? 4 : 8));
    out.binary = sample.binary;
    if (sample.binary)
        ROW(&out, "i", 1);
    put_end(&out, "$EndMeshFormat");
    put_groups(&out);
    put_nodes(&out);
    put_elements(&out);
    *size = (size_t)out.size;
    return out.data;
}

const char *msh_file(Pool *pool, MshSample sample)
{
    size_t size;
    const char *bytes = msh_write(pool, sample, &size);
    return temporary_file(pool, bytes, size);
}

Mesh msh_mesh(Pool *pool, MshSample sample)
{
    SCRATCH(scratch);
    Error error;
    Warnings warnings = {0};
    Mesh mesh;
    size_t size = 0;
    const char *data = msh_write(&scratch, sample, &size);
    assert_ok(
        gmsh_load(pool, "sample.msh", data, size, NULL, (Location){0}, &warnings, &mesh, &error));
    assert_int_equal(warnings.count, 0);
    return mesh;
}
