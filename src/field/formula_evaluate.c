/* Runs a formula's nodes in order, each on a batch of points, so that the loops are vectorised and
 * the cost of decoding a node is shared. */
#include "base/vectorise.h"
#include "field/formula_dag.h"

/* Holds whole rules of 4, 9 and 27 points, and keeps a few dozen registers in the first cache. */
enum { BATCH = 108 };

static double (*const library[])(double) = {
    [OP_FLOOR] = floor, [OP_SIN] = sin,   [OP_COS] = cos,    [OP_TAN] = tan,   [OP_ASIN] = asin,
    [OP_ACOS] = acos,   [OP_ATAN] = atan, [OP_SINH] = sinh,  [OP_COSH] = cosh, [OP_TANH] = tanh,
    [OP_EXP] = exp,     [OP_LOG] = log,   [OP_LOG10] = log10};

/* Zero is left out, since its sign may matter. */
static bool repeats(double a, double earlier)
{
    return a == earlier && a != 0;
}

/* At the points of a grid or of a tensor-product rule, an argument that depends on one coordinate
 * comes in runs and in cycles. Each such repeat is copied, which saves most calls. */
static void call_library(double (*function)(double), int count, const double *restrict a,
                         double *restrict result)
{
    int period = 1;
    while (period < count && (a[period] != a[0] || a[period - 1] == a[0]))
        period++;
    for (int i = 0; i < count; i++) {
        if (i >= period && repeats(a[i], a[i - period]))
            result[i] = result[i - period];
        else if (i > 0 && repeats(a[i], a[i - 1]))
            result[i] = result[i - 1];
        else
            result[i] = function(a[i]);
    }
}

INLINED double choose(bool condition, double a, double b)
{
    return condition ? a : b;
}

INLINED double chain(double a, double b)
{
    return choose(b == 0, 0, a) * choose(a == 0, 0, b);
}

#define EACH(expression)                                                                           \
    for (int i = 0; i < count; i++)                                                                \
        result[i] = (expression);                                                                  \
    break

VECTORISED static void run_node(const Node *node, int count, const double *restrict a,
                                const double *restrict b, const double *restrict c,
                                double *restrict result)
{
    const double value = node->value;
    switch (node->op) {
    case OP_NUMBER:
        EACH(value);
    case OP_SHIFT:
        EACH(a[i] + value);
    case OP_SCALE:
        EACH(a[i] * value);
    case OP_ABS:
        EACH(fabs(a[i]));
    case OP_SQRT:
        EACH(sqrt(a[i]));
    case OP_ADD:
        EACH(a[i] + b[i]);
    case OP_SUBTRACT:
        EACH(a[i] - b[i]);
    case OP_MULTIPLY:
        EACH(a[i] * b[i]);
    case OP_CHAIN:
        EACH(chain(a[i], b[i]));
    case OP_DIVIDE:
        EACH(a[i] / b[i]);
    case OP_POWER:
        EACH(pow(a[i], b[i]));
    case OP_ATAN2:
        EACH(atan2(a[i], b[i]));
    case OP_MIN: /* unlike fmin and fmax, these do not hide an undefined operand */
        EACH(choose(a[i] <= b[i] || isnan(a[i]), a[i], b[i]));
    case OP_MAX:
        EACH(choose(a[i] >= b[i] || isnan(a[i]), a[i], b[i]));
    case OP_LESS:
        EACH(a[i] < b[i]);
    case OP_LESS_EQUAL:
        EACH(a[i] <= b[i]);
    case OP_EQUAL:
        EACH(a[i] == b[i]);
    case OP_UNEQUAL:
        EACH(a[i] != b[i]);
    case OP_AND:
        EACH(choose(a[i] != 0, b[i] != 0, 0));
    case OP_OR:
        EACH(choose(a[i] != 0, 1, b[i] != 0));
    case OP_IF:
        EACH(choose(a[i] != 0, b[i], c[i]));
    default:
        call_library(library[node->op], count, a, result);
    }
}

double node_value(const Node *node, const double operands[3])
{
    double result;
    run_node(node, 1, &operands[0], &operands[1], &operands[2], &result);
    return result;
}

static void run_batch(const Formula *formula, int count, const Point *points, double *work,
                      double *values)
{
    const Node *nodes = formula->nodes;
    const ptrdiff_t stride = count;
    for (int n = 0; n < formula->count; n++) {
        const Node *node = &nodes[n];
        double *result = n + 1 == formula->count ? values : work + node->slot * stride;
        if (node->op >= OP_X && node->op <= OP_Z) {
            for (int i = 0; i < count; i++)
                result[i] = points[i].x[node->op - OP_X];
        } else {
            run_node(node, count, work + nodes[node->operand[0]].slot * stride,
                     work + nodes[node->operand[1]].slot * stride,
                     work + nodes[node->operand[2]].slot * stride, result);
        }
    }
}

void formula_evaluate(const Formula *formula, int64_t count, const Point *points, double *values)
{
    _Alignas(32) double work[FORMULA_WORKSPACE];
    const int room = FORMULA_WORKSPACE / formula->slot_count;
    const int batch = room < BATCH ? room : BATCH;
    for (int64_t first = 0; first < count; first += batch) {
        const int size = count - first < batch ? (int)(count - first) : batch;
        run_batch(formula, size, points + first, work, values + first);
    }
}

bool formula_is_constant(const Formula *formula, double *value)
{
    if (formula->axes == 0 && value)
        *value = formula->nodes[0].value;
    return formula->axes == 0;
}

int formula_size(const Formula *formula)
{
    return formula->count;
}

bool formula_uses(const Formula *formula, int axis)
{
    return (formula->axes >> axis & 1U) != 0;
}
