/* Formulas made from others: sums, products and exact derivatives. */
#include "field/formula_graph.h"

/* A derivative has a few times the nodes of its formula. */
enum { MAX_DERIVED_NODES = 50 * FORMULA_MAX_OPERATIONS };

const Formula *formula_number(Pool *pool, double value)
{
    SCRATCH(scratch);
    Graph graph = {.pool = &scratch, .limit = 1};
    return graph_finish(pool, &graph, graph_number(&graph, value));
}

static const Formula *combine(Pool *pool, Operation op, const Formula *a, const Formula *b)
{
    if (!a || !b)
        return NULL;
    SCRATCH(scratch);
    Graph graph = {.pool = &scratch, .limit = MAX_DERIVED_NODES};
    const int first = graph_import(&graph, a);
    const int second = graph_import(&graph, b);
    return graph_finish(pool, &graph, graph_binary(&graph, op, first, second));
}

const Formula *formula_sum(Pool *pool, const Formula *a, const Formula *b)
{
    return combine(pool, OP_ADD, a, b);
}

const Formula *formula_product(Pool *pool, const Formula *a, const Formula *b)
{
    return combine(pool, OP_MULTIPLY, a, b);
}

/* A product that is 0 wherever either factor is. Where max(0, u) is flat its square root is flat
 * too, though the square root's own slope is infinite there. */
static int chain(Graph *graph, int a, int b)
{
    return graph_binary(graph, OP_CHAIN, a, b);
}

static int reciprocal(Graph *graph, int a)
{
    return graph_binary(graph, OP_DIVIDE, graph_number(graph, 1), a);
}

static int square(Graph *graph, int a)
{
    return graph_binary(graph, OP_MULTIPLY, a, a);
}

/* 1 + sign a² */
static int one_plus_square(Graph *graph, double sign, int a)
{
    const int term = graph_scale(graph, sign, square(graph, a));
    return graph_binary(graph, OP_ADD, graph_number(graph, 1), term);
}

/* f′(a), for the node f = op(a). */
static int slope(Graph *graph, Operation op, int f, int a)
{
    switch (op) {
    case OP_SQRT:
        return graph_scale(graph, 0.5, reciprocal(graph, f));
    case OP_SIN:
        return graph_unary(graph, OP_COS, a);
    case OP_COS:
        return graph_scale(graph, -1, graph_unary(graph, OP_SIN, a));
    case OP_TAN:
        return one_plus_square(graph, 1, f);
    case OP_ASIN:
        return reciprocal(graph, graph_unary(graph, OP_SQRT, one_plus_square(graph, -1, a)));
    case OP_ACOS:
        return graph_scale(graph, -1, slope(graph, OP_ASIN, f, a));
    case OP_ATAN:
        return reciprocal(graph, one_plus_square(graph, 1, a));
    case OP_SINH:
        return graph_unary(graph, OP_COSH, a);
    case OP_COSH:
        return graph_unary(graph, OP_SINH, a);
    case OP_TANH:
        return one_plus_square(graph, -1, f);
    case OP_EXP:
        return f;
    case OP_LOG:
        return reciprocal(graph, a);
    case OP_LOG10:
        return graph_scale(graph, M_LOG10E, reciprocal(graph, a));
    default: /* floor */
        return graph_number(graph, 0);
    }
}

/* a b ± c d */
static int cross_terms(Graph *graph, int a, int b, Operation sign, int c, int d)
{
    const int first = chain(graph, a, b);
    return graph_binary(graph, sign, first, chain(graph, c, d));
}

/* (aᵇ)′ = b aᵇ⁻¹ a′ + aᵇ log a b′. With b constant the logarithm drops out, so a may be ≤ 0. */
static int power_rule(Graph *graph, int f, int a, int b, int da, int db)
{
    const int lowered = graph_binary(graph, OP_SUBTRACT, b, graph_number(graph, 1));
    const int by_base = chain(graph, b, graph_binary(graph, OP_POWER, a, lowered));
    const int by_exponent = chain(graph, f, graph_unary(graph, OP_LOG, a));
    return cross_terms(graph, by_base, da, OP_ADD, by_exponent, db);
}

static int atan2_rule(Graph *graph, int a, int b, int da, int db)
{
    const int turn = cross_terms(graph, b, da, OP_SUBTRACT, a, db);
    const int a2 = square(graph, a);
    return graph_binary(graph, OP_DIVIDE, turn, graph_binary(graph, OP_ADD, a2, square(graph, b)));
}

/* The derivative of node f, given those of the earlier nodes. At a kink it is that of one side,
 * never their mean, so that abs(x)^2 has the right second derivative at 0. */
static int differentiate(Graph *graph, int f, const int *derivative)
{
    const Node node = graph->nodes[f];
    const int a = node.operand[0], b = node.operand[1];
    const int da = derivative[a], db = derivative[b];
    switch (node.op) {
    case OP_SHIFT:
        return da;
    case OP_SCALE:
        return graph_scale(graph, node.value, da);
    case OP_ABS: {
        const int negative = graph_binary(graph, OP_LESS, a, graph_number(graph, 0));
        return graph_if(graph, negative, graph_scale(graph, -1, da), da);
    }
    case OP_ADD:
    case OP_SUBTRACT:
        return graph_binary(graph, node.op, da, db);
    case OP_MULTIPLY:
    case OP_CHAIN:
        return cross_terms(graph, da, b, OP_ADD, a, db);
    case OP_DIVIDE:
        return graph_binary(graph, OP_DIVIDE,
                            graph_binary(graph, OP_SUBTRACT, da, chain(graph, f, db)), b);
    case OP_POWER:
        return power_rule(graph, f, a, b, da, db);
    case OP_ATAN2:
        return atan2_rule(graph, a, b, da, db);
    case OP_MIN:
        return graph_if(graph, graph_binary(graph, OP_LESS, b, a), db, da);
    case OP_MAX:
        return graph_if(graph, graph_binary(graph, OP_LESS, a, b), db, da);
    case OP_IF:
        return graph_if(graph, a, db, derivative[node.operand[2]]);
    default:
        return operand_count(node.op) == 1 ? chain(graph, slope(graph, node.op, f, a), da)
                                           : graph_number(graph, 0);
    }
}

/* Whether all of a node's operands have the derivative 0, as is so for those with none. */
static bool is_flat(const Graph *graph, const Node *node, const int *derivative)
{
    for (int k = 0; k < operand_count(node->op); k++)
        if (!graph_equals(graph, derivative[node->operand[k]], 0))
            return false;
    return true;
}

const Formula *formula_derivative(Pool *pool, const Formula *formula, int axis)
{
    if (!formula)
        return NULL;
    SCRATCH(scratch);
    Graph graph = {.pool = &scratch, .limit = MAX_DERIVED_NODES};
    const int root = graph_import(&graph, formula);
    int *derivative = NEW(&scratch, int, root + 1);
    int result = NO_NODE;
    for (int i = 0; derivative && i <= root; i++) {
        if (is_flat(&graph, &graph.nodes[i], derivative))
            result = graph_number(&graph, (int)graph.nodes[i].op == OP_X + axis);
        else
            result = differentiate(&graph, i, derivative);
        derivative[i] = result;
    }
    return graph_finish(pool, &graph, result);
}
