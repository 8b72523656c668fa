/* Formulas made from others: sums, products and exact derivatives. */
#include "field/formula_dag.h"

/* A derivative has a few times the nodes of its formula. */
enum { MAX_DERIVED_NODES = 50 * FORMULA_MAX_OPERATIONS };

const Formula *formula_number(Pool *pool, double value)
{
    SCRATCH(scratch);
    Dag dag = {.pool = &scratch, .limit = 1};
    return dag_finish(pool, &dag, dag_number(&dag, value));
}

static const Formula *combine(Pool *pool, Operation op, const Formula *a, const Formula *b)
{
    if (!a || !b)
        return NULL;
    SCRATCH(scratch);
    Dag dag = {.pool = &scratch, .limit = MAX_DERIVED_NODES};
    const int first = dag_import(&dag, a);
    const int second = dag_import(&dag, b);
    return dag_finish(pool, &dag, dag_binary(&dag, op, first, second));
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
static int chain(Dag *dag, int a, int b)
{
    return dag_binary(dag, OP_CHAIN, a, b);
}

static int reciprocal(Dag *dag, int a)
{
    return dag_binary(dag, OP_DIVIDE, dag_number(dag, 1), a);
}

static int square(Dag *dag, int a)
{
    return dag_binary(dag, OP_MULTIPLY, a, a);
}

/* 1 + sign a² */
static int one_plus_square(Dag *dag, double sign, int a)
{
    const int term = dag_scale(dag, sign, square(dag, a));
    return dag_binary(dag, OP_ADD, dag_number(dag, 1), term);
}

/* f′(a), for the node f = op(a). */
static int slope(Dag *dag, Operation op, int f, int a)
{
    switch (op) {
    case OP_SQRT:
        return dag_scale(dag, 0.5, reciprocal(dag, f));
    case OP_SIN:
        return dag_unary(dag, OP_COS, a);
    case OP_COS:
        return dag_scale(dag, -1, dag_unary(dag, OP_SIN, a));
    case OP_TAN:
        return one_plus_square(dag, 1, f);
    case OP_ASIN:
        return reciprocal(dag, dag_unary(dag, OP_SQRT, one_plus_square(dag, -1, a)));
    case OP_ACOS:
        return dag_scale(dag, -1, slope(dag, OP_ASIN, f, a));
    case OP_ATAN:
        return reciprocal(dag, one_plus_square(dag, 1, a));
    case OP_SINH:
        return dag_unary(dag, OP_COSH, a);
    case OP_COSH:
        return dag_unary(dag, OP_SINH, a);
    case OP_TANH:
        return one_plus_square(dag, -1, f);
    case OP_EXP:
        return f;
    case OP_LOG:
        return reciprocal(dag, a);
    case OP_LOG10:
        return dag_scale(dag, M_LOG10E, reciprocal(dag, a));
    default: /* floor */
        return dag_number(dag, 0);
    }
}

/* a b ± c d */
static int cross_terms(Dag *dag, int a, int b, Operation sign, int c, int d)
{
    const int first = chain(dag, a, b);
    return dag_binary(dag, sign, first, chain(dag, c, d));
}

/* (aᵇ)′ = b aᵇ⁻¹ a′ + aᵇ log a b′. With b constant the logarithm drops out, so a may be ≤ 0. */
static int power_rule(Dag *dag, int f, int a, int b, int da, int db)
{
    const int lowered = dag_binary(dag, OP_SUBTRACT, b, dag_number(dag, 1));
    const int by_base = chain(dag, b, dag_binary(dag, OP_POWER, a, lowered));
    const int by_exponent = chain(dag, f, dag_unary(dag, OP_LOG, a));
    return cross_terms(dag, by_base, da, OP_ADD, by_exponent, db);
}

static int atan2_rule(Dag *dag, int a, int b, int da, int db)
{
    const int turn = cross_terms(dag, b, da, OP_SUBTRACT, a, db);
    const int a2 = square(dag, a);
    return dag_binary(dag, OP_DIVIDE, turn, dag_binary(dag, OP_ADD, a2, square(dag, b)));
}

/* The derivative of node f, given those of the earlier nodes. At a kink it is that of one side,
 * never their mean, so that abs(x)^2 has the right second derivative at 0. */
static int differentiate(Dag *dag, int f, const int *derivative)
{
    const Node node = dag->nodes[f];
    const int a = node.operand[0], b = node.operand[1];
    const int da = derivative[a], db = derivative[b];
    switch (node.op) {
    case OP_SHIFT:
        return da;
    case OP_SCALE:
        return dag_scale(dag, node.value, da);
    case OP_ABS: {
        const int negative = dag_binary(dag, OP_LESS, a, dag_number(dag, 0));
        return dag_if(dag, negative, dag_scale(dag, -1, da), da);
    }
    case OP_ADD:
    case OP_SUBTRACT:
        return dag_binary(dag, node.op, da, db);
    case OP_MULTIPLY:
    case OP_CHAIN:
        return cross_terms(dag, da, b, OP_ADD, a, db);
    case OP_DIVIDE:
        return dag_binary(dag, OP_DIVIDE, dag_binary(dag, OP_SUBTRACT, da, chain(dag, f, db)), b);
    case OP_POWER:
        return power_rule(dag, f, a, b, da, db);
    case OP_ATAN2:
        return atan2_rule(dag, a, b, da, db);
    case OP_MIN:
        return dag_if(dag, dag_binary(dag, OP_LESS, b, a), db, da);
    case OP_MAX:
        return dag_if(dag, dag_binary(dag, OP_LESS, a, b), db, da);
    case OP_IF:
        return dag_if(dag, a, db, derivative[node.operand[2]]);
    default:
        return operand_count(node.op) == 1 ? chain(dag, slope(dag, node.op, f, a), da)
                                           : dag_number(dag, 0);
    }
}

/* Whether all of a node's operands have the derivative 0, as is so for those with none. */
static bool is_flat(const Dag *dag, const Node *node, const int *derivative)
{
    for (int k = 0; k < operand_count(node->op); k++)
        if (!dag_equals(dag, derivative[node->operand[k]], 0))
            return false;
    return true;
}

const Formula *formula_derivative(Pool *pool, const Formula *formula, int axis)
{
    if (!formula)
        return NULL;
    SCRATCH(scratch);
    Dag dag = {.pool = &scratch, .limit = MAX_DERIVED_NODES};
    const int root = dag_import(&dag, formula);
    int *derivative = NEW(&scratch, int, root + 1);
    int result = NO_NODE;
    for (int i = 0; derivative && i <= root; i++) {
        if (is_flat(&dag, &dag.nodes[i], derivative))
            result = dag_number(&dag, (int)dag.nodes[i].op == OP_X + axis);
        else
            result = differentiate(&dag, i, derivative);
        derivative[i] = result;
    }
    return dag_finish(pool, &dag, result);
}
