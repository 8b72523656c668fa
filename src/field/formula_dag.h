/* The inside of a formula: a graph of operations in which equal subexpressions are one node, and
 * those without a coordinate are numbers. Only the formula_*.c files include this. */
#ifndef FMSOLVE_FIELD_FORMULA_DAG_H
#define FMSOLVE_FIELD_FORMULA_DAG_H

#include "field/formula.h"

/* Ordered by the number of operands a, b, c. */
typedef enum {
    OP_NUMBER,
    OP_X,
    OP_Y,
    OP_Z,

    OP_SHIFT, /* a + value */
    OP_SCALE, /* a × value */
    OP_ABS,
    OP_SQRT,
    OP_FLOOR,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_EXP,
    OP_LOG,
    OP_LOG10,

    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_CHAIN, /* a × b in a derivative, where 0 × ∞ is 0 */
    OP_DIVIDE,
    OP_POWER,
    OP_ATAN2,
    OP_MIN,
    OP_MAX,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_AND,
    OP_OR,

    OP_IF
} Operation;

static inline int operand_count(Operation op)
{
    return (op >= OP_SHIFT) + (op >= OP_ADD) + (op >= OP_IF);
}

typedef struct {
    Operation op;
    int operand[3]; /* earlier nodes; 0 beyond operand_count */
    int slot;       /* in a Formula, the register that takes its result */
    double value;
} Node;

/* An evaluation keeps this many numbers on the stack, and so has at most as many registers. */
enum { FORMULA_WORKSPACE = 16384 };

/* The nodes are also the program: they run in order, and the last gives the result. */
struct Formula {
    int count, slot_count;
    unsigned axes; /* bit a: it uses coordinate a */
    bool has_unit; /* its text, or that of a constant in it, names a unit */
    Node nodes[];
};

/* A graph being built. Set `pool` and `limit`, and leave the rest zero. */
typedef struct {
    Pool *pool;
    int limit;
    int count;
    int64_t capacity, table_size;
    Node *nodes;
    int *table; /* open addressing: 1 + node, or 0 */
} Dag;

/* These return a node. They give NO_NODE past the limit, if the pool fails, or if an operand is
 * NO_NODE, so that only the end result needs a check. */
enum { NO_NODE = -1 };
int dag_apply(Dag *dag, Node node);
int dag_import(Dag *dag, const Formula *formula);

static inline int dag_number(Dag *dag, double value)
{
    return dag_apply(dag, (Node){.op = OP_NUMBER, .value = value});
}

static inline int dag_scale(Dag *dag, double factor, int a)
{
    return dag_apply(dag, (Node){.op = OP_SCALE, .operand = {a}, .value = factor});
}

static inline int dag_unary(Dag *dag, Operation op, int a)
{
    return dag_apply(dag, (Node){.op = op, .operand = {a}});
}

static inline int dag_binary(Dag *dag, Operation op, int a, int b)
{
    return dag_apply(dag, (Node){.op = op, .operand = {a, b}});
}

static inline int dag_if(Dag *dag, int condition, int a, int b)
{
    return dag_apply(dag, (Node){.op = OP_IF, .operand = {condition, a, b}});
}

static inline bool dag_equals(const Dag *dag, int node, double value)
{
    return node != NO_NODE && dag->nodes[node].op == OP_NUMBER && dag->nodes[node].value == value;
}

/* What `root` needs of the graph, with registers assigned. NULL if that needs too many, if `root`
 * is NO_NODE, or if either pool has failed, which `pool` then shows. */
Formula *dag_finish(Pool *pool, const Dag *dag, int root);

/* The result of a node that is no coordinate, given the values of its operands. */
double node_value(const Node *node, const double operands[3]);

#endif
