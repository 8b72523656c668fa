#include "field/formula_dag.h"

#include <string.h>

/* Whole powers up to this one become products, which cost a fraction of pow. */
enum { MAX_EXPANDED_POWER = 32 };

static uint64_t value_bits(const Node *node)
{
    uint64_t bits;
    memcpy(&bits, &node->value, sizeof bits);
    return bits;
}

static bool same_node(const Node *a, const Node *b)
{
    return a->op == b->op && value_bits(a) == value_bits(b) &&
           memcmp(a->operand, b->operand, sizeof a->operand) == 0;
}

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 32);
}

/* The table's entry for a node, or the free one where it belongs. */
static int *find_entry(const Dag *dag, const Node *node)
{
    uint64_t hash = mix(node->op, value_bits(node));
    for (int k = 0; k < 3; k++)
        hash = mix(hash, (uint64_t)node->operand[k]);
    for (;; hash++) {
        int *entry = &dag->table[hash & (uint64_t)(dag->table_size - 1)];
        if (*entry == 0 || same_node(&dag->nodes[*entry - 1], node))
            return entry;
    }
}

static bool make_room(Dag *dag)
{
    if (dag->count < dag->capacity)
        return true;
    Node *nodes =
        pool_reserve(dag->pool, dag->nodes, &dag->capacity, dag->count + 16, sizeof *nodes);
    if (!nodes)
        return false;
    dag->nodes = nodes;
    pool_release(dag->pool, dag->table);
    dag->table_size = 2 * dag->capacity; /* a power of two, as the capacity doubles from 16 */
    dag->table = NEW(dag->pool, int, dag->table_size);
    if (!dag->table)
        return false;
    for (int i = 0; i < dag->count; i++)
        *find_entry(dag, &nodes[i]) = i + 1;
    return true;
}

static int intern(Dag *dag, Node node)
{
    if (dag->pool->failed || !make_room(dag))
        return NO_NODE;
    int *entry = find_entry(dag, &node);
    if (*entry == 0) {
        if (dag->count == dag->limit)
            return NO_NODE;
        dag->nodes[dag->count++] = node;
        *entry = dag->count;
    }
    return *entry - 1;
}

static int whole_power(Dag *dag, int base, int exponent)
{
    int result = dag_number(dag, 1);
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2)
            result = dag_binary(dag, OP_MULTIPLY, result, base);
        if (exponent > 1)
            base = dag_binary(dag, OP_MULTIPLY, base, base);
    }
    return result;
}

static int constant_power(Dag *dag, Node node, double exponent)
{
    if (exponent == 0.5)
        return dag_unary(dag, OP_SQRT, node.operand[0]);
    if (exponent != floor(exponent) || fabs(exponent) > MAX_EXPANDED_POWER)
        return intern(dag, node);
    const int power = whole_power(dag, node.operand[0], (int)fabs(exponent));
    return exponent < 0 ? dag_binary(dag, OP_DIVIDE, dag_number(dag, 1), power) : power;
}

static int shift(Dag *dag, double value, int a)
{
    return dag_apply(dag, (Node){.op = OP_SHIFT, .operand = {a}, .value = value});
}

/* A sum or a product: a number becomes part of the node, and other operands are sorted. */
static int commutative(Dag *dag, Node node)
{
    const int a = node.operand[0], b = node.operand[1];
    for (int k = 0; k < 2; k++) {
        const Node operand = dag->nodes[node.operand[k]];
        if (operand.op == OP_NUMBER)
            return node.op == OP_ADD ? shift(dag, operand.value, node.operand[1 - k])
                                     : dag_scale(dag, operand.value, node.operand[1 - k]);
    }
    node.operand[0] = a < b ? a : b;
    node.operand[1] = a < b ? b : a;
    return intern(dag, node);
}

/* Nothing is regrouped, so that a formula rounds as it is written. */
static int simplify(Dag *dag, Node node)
{
    const int a = node.operand[0], b = node.operand[1], c = node.operand[2];
    const Node first = dag->nodes[a], second = dag->nodes[b];
    switch (node.op) {
    case OP_SHIFT:
        return node.value == 0 ? a : intern(dag, node);
    case OP_SCALE:
        if (node.value == 0)
            return dag_number(dag, 0);
        return node.value == 1 ? a : intern(dag, node);
    case OP_ADD:
    case OP_MULTIPLY:
    case OP_CHAIN:
        return commutative(dag, node);
    case OP_SUBTRACT:
        if (second.op == OP_NUMBER)
            return shift(dag, -second.value, a);
        return dag_equals(dag, a, 0) ? dag_scale(dag, -1, b) : intern(dag, node);
    case OP_DIVIDE:
        return dag_equals(dag, a, 0) || dag_equals(dag, b, 1) ? a : intern(dag, node);
    case OP_POWER:
        return second.op == OP_NUMBER ? constant_power(dag, node, second.value) : intern(dag, node);
    case OP_IF:
        if (first.op == OP_NUMBER)
            return first.value != 0 ? b : c;
        return b == c ? b : intern(dag, node);
    default:
        return intern(dag, node);
    }
}

int dag_apply(Dag *dag, Node node)
{
    const int count = operand_count(node.op);
    if (count == 0)
        return intern(dag, node);
    double values[3] = {0};
    bool numbers = true;
    for (int k = 0; k < count; k++) {
        if (node.operand[k] == NO_NODE)
            return NO_NODE;
        values[k] = dag->nodes[node.operand[k]].value;
        numbers &= dag->nodes[node.operand[k]].op == OP_NUMBER;
    }
    return numbers ? dag_number(dag, node_value(&node, values)) : simplify(dag, node);
}

static Node renumbered(Node node, const int *place)
{
    for (int k = 0; k < operand_count(node.op); k++)
        node.operand[k] = place[node.operand[k]];
    return node;
}

int dag_import(Dag *dag, const Formula *formula)
{
    int *place = NEW(dag->pool, int, formula->count);
    if (!place)
        return NO_NODE;
    int root = NO_NODE;
    for (int i = 0; i < formula->count; i++)
        root = place[i] = dag_apply(dag, renumbered(formula->nodes[i], place));
    pool_release(dag->pool, place);
    return root;
}

/* last_use[i] is the last node that `root` needs and that reads node i, or 0 if there is none.
 * Returns how many nodes are needed. */
static int find_last_uses(const Node *nodes, int root, int *last_use)
{
    int count = 0;
    last_use[root] = root + 1;
    for (int i = root; i >= 0; i--) {
        if (last_use[i] == 0)
            continue;
        count++;
        for (int k = 0; k < operand_count(nodes[i].op); k++)
            if (last_use[nodes[i].operand[k]] == 0)
                last_use[nodes[i].operand[k]] = i;
    }
    return count;
}

Formula *dag_finish(Pool *pool, const Dag *dag, int root)
{
    const int64_t size = (int64_t)root + 1;
    int *last_use = NEW(dag->pool, int, 3 * size);
    pool->failed |= !last_use;
    if (!last_use || root == NO_NODE)
        return NULL;
    int *place = last_use + size, *spare = place + size, spare_count = 0;
    const int count = find_last_uses(dag->nodes, root, last_use);
    Formula *formula = pool_alloc(pool, 1, sizeof *formula + (size_t)count * sizeof(Node));
    if (!formula)
        return NULL;
    for (int i = 0; i <= root; i++) {
        if (last_use[i] == 0)
            continue;
        const Node *from = &dag->nodes[i];
        place[i] = formula->count++;
        Node *node = &formula->nodes[place[i]];
        *node = renumbered(*from, place);
        if (node->op >= OP_X && node->op <= OP_Z)
            formula->axes |= 1U << (node->op - OP_X);
        /* The operands' registers are given back afterwards, so a result never overlaps them. */
        node->slot = spare_count > 0 ? spare[--spare_count] : formula->slot_count++;
        for (int k = 0; k < operand_count(node->op); k++) {
            if (last_use[from->operand[k]] == i) {
                last_use[from->operand[k]] = 0;
                spare[spare_count++] = formula->nodes[node->operand[k]].slot;
            }
        }
    }
    return formula->slot_count <= FORMULA_WORKSPACE ? formula : NULL;
}
