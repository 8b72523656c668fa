/* Reads a formula by recursive descent:
 *
 *   either     = both {"or" both}
 *   both       = negation {"and" negation}
 *   negation   = "not" negation | comparison
 *   comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
 *   sum        = product {("+" | "-") product}
 *   product    = signed {("*" | "/") signed | power that starts with a unit or a constant}
 *   signed     = ("+" | "-") signed | power
 *   power      = atom [("^" | "**") signed]
 *   atom       = number | name | function "(" either {"," either} ")" | "(" either ")"
 */
#include "base/character.h"
#include "base/number.h"
#include "field/formula_names.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *text, *end;
    const char *at; /* the next character that is not blank */
    Location where;
    const Constant *constants;
    int constant_count;
    int *imported; /* [constant_count] 1 + node, so that each is copied once; NULL until needed */
    Dag dag;
    int depth;
    int units, coordinates; /* how many have been read so far */
    Warnings *warnings;
    Error *error;
} Parser;

typedef Status Rule(Parser *parser, int *node);
static Rule parse_either, parse_negation, parse_signed;

/* Messages quote this much of the text on each side of a fault. */
enum { QUOTED = 40 };

static bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* The text around `at`, on one line and in printable ASCII. */
static void quote(const Parser *parser, const char *at, char excerpt[2 * QUOTED + 7])
{
    const char *from = at - parser->text > QUOTED ? at - QUOTED : parser->text;
    const char *to = parser->end - at > QUOTED ? at + QUOTED : parser->end;
    (void)snprintf(excerpt, 2 * QUOTED + 7, "%s%.*s%s", from > parser->text ? "..." : "",
                   (int)(to - from), from, to < parser->end ? "..." : "");
    for (char *c = excerpt; *c; c++)
        if ((unsigned char)*c < ' ' || (unsigned char)*c > '~')
            *c = is_blank(*c) ? ' ' : '?';
}

PRINTF_LIKE(3, 4) static void complain(Parser *parser, const char *at, const char *format, ...)
{
    char cause[MESSAGE_SIZE / 2], excerpt[2 * QUOTED + 7];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    quote(parser, at, excerpt);
    Location where = parser->where;
    if (where.column > 0)
        where.column += (int)(at - parser->text);
    error_write(parser->error, where, "in the formula '%s': %s", excerpt, cause);
}

#define REFUSE(parser, at, ...) (complain(parser, at, __VA_ARGS__), STATUS_INPUT)

static void advance(Parser *parser, ptrdiff_t length)
{
    parser->at += length;
    while (is_blank(*parser->at))
        parser->at++;
}

/* Steps over a sign or a whole word, if it comes next. */
static bool take(Parser *parser, const char *token)
{
    const int length = (int)strlen(token);
    if (strncmp(parser->at, token, (size_t)length) != 0 ||
        (formula_name_length(token) > 0 && formula_name_length(parser->at) != length))
        return false;
    advance(parser, length);
    return true;
}

static Name next_name(const Parser *parser)
{
    const int length = formula_name_length(parser->at);
    if (length == 0)
        return (Name){.kind = NAME_UNKNOWN};
    return formula_name_find(parser->at, length, parser->constants, parser->constant_count);
}

static Status refuse_name(Parser *parser)
{
    Pool *pool = parser->dag.pool;
    const int length = formula_name_length(parser->at);
    const char *name = pool_format(pool, "%.*s", length < QUOTED ? length : QUOTED, parser->at);
    const char *advice =
        name ? formula_name_advice(pool, name, parser->constants, parser->constant_count) : NULL;
    if (!advice)
        return pool_status(pool, parser->error);
    return REFUSE(parser, parser->at, "unknown name '%s'; %s", name, advice);
}

static bool is_decimal_comma(const Parser *parser, const char *at)
{
    return *at == ',' && at > parser->text && char_is_digit(at[-1]) && char_is_digit(at[1]);
}

/* Explains what comes next, where `wanted` should. */
static Status refuse_next(Parser *parser, const char *wanted)
{
    static const char *const foreign[][2] = {{"=", "write '==' to compare"},
                                             {"&", "write 'and'"},
                                             {"|", "write 'or'"},
                                             {"!", "write 'not'"},
                                             {"?", "write if(c, a, b)"},
                                             {"[", "group with ( and )"},
                                             {"{", "group with ( and )"},
                                             {"%", "write a - b*floor(a/b) for a remainder"}};
    const char *at = parser->at;
    if (at == parser->end)
        return REFUSE(parser, at, "it ends where %s should follow", wanted);
    if (is_decimal_comma(parser, at))
        return REFUSE(parser, at,
                      "a number cannot have a decimal comma, or commas between thousands; "
                      "write 1.5 or 1500, and a list as [1, 5]");
    if ((unsigned char)*at < ' ' || (unsigned char)*at > '~')
        return REFUSE(parser, at,
                      "this character is not plain ASCII; retype it, with - for a minus, * for a "
                      "product and ^ for a power");
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++)
        if (*at == foreign[i][0][0])
            return REFUSE(parser, at, "'%c' is not understood; %s", *at, foreign[i][1]);
    const int length = formula_name_length(at);
    return REFUSE(parser, at, "expected %s, not '%.*s'", wanted, length > 0 ? length : 1, at);
}

/* Every rule that can call itself goes through here, which bounds the stack. */
static Status parse_nested(Parser *parser, Rule *rule, int *node)
{
    if (parser->depth == FORMULA_MAX_DEPTH)
        return REFUSE(parser, parser->at,
                      "it is nested more than %d deep; give its parts names under 'constants'",
                      FORMULA_MAX_DEPTH);
    parser->depth++;
    TRY(rule(parser, node));
    parser->depth--;
    return STATUS_OK;
}

static Status close_bracket(Parser *parser, const char *opening, bool in_call)
{
    if (take(parser, ")"))
        return STATUS_OK;
    if (parser->at != parser->end)
        return refuse_next(parser, "an operator or ')'");
    return REFUSE(parser, opening, "this '(' is never closed; add a ')'%s",
                  in_call ? ", or if the formula was cut at a comma, put it in quotes" : "");
}

static Status parse_call(Parser *parser, Name function, const char *start, int *node)
{
    const char *opening = parser->at, *decimal_comma = NULL;
    if (!take(parser, "("))
        return REFUSE(parser, start, "'%s' is a function; write %s(...)", function.text,
                      function.text);
    const bool any_count = function.op == OP_MIN || function.op == OP_MAX;
    const int wanted = operand_count(function.op);
    Node call = {.op = function.op};
    int count = 0;
    do {
        int argument = NO_NODE;
        TRY(parse_nested(parser, parse_either, &argument));
        if (count < wanted) {
            call.operand[count] = argument;
        } else if (any_count) {
            call.operand[0] = dag_apply(&parser->dag, call);
            call.operand[1] = argument;
        }
        count++;
        if (is_decimal_comma(parser, parser->at))
            decimal_comma = parser->at;
    } while (take(parser, ","));
    TRY(close_bracket(parser, opening, wanted > 1));
    if (count < wanted || (count > wanted && !any_count))
        return REFUSE(parser, start, "'%s' takes %s%d argument%s, not %d%s", function.text,
                      any_count ? "at least " : "", wanted, wanted > 1 ? "s" : "", count,
                      decimal_comma && count > wanted ? "; write a decimal comma as a point" : "");
    *node = dag_apply(&parser->dag, call);
    return STATUS_OK;
}

static int use_constant(Parser *parser, int index)
{
    const Formula *formula = parser->constants[index].formula;
    parser->units += formula->has_unit;
    double value;
    if (formula_is_constant(formula, &value))
        return dag_number(&parser->dag, value);
    parser->coordinates++;
    if (!parser->imported)
        parser->imported = NEW(parser->dag.pool, int, parser->constant_count);
    if (!parser->imported || parser->dag.count == parser->dag.limit)
        return NO_NODE;
    if (parser->imported[index] == 0)
        parser->imported[index] = 1 + dag_import(&parser->dag, formula);
    return parser->imported[index] - 1;
}

static Status parse_name(Parser *parser, int *node)
{
    const char *start = parser->at;
    const Name name = next_name(parser);
    if (name.kind == NAME_UNKNOWN)
        return refuse_name(parser);
    if (name.kind == NAME_WORD)
        return refuse_next(parser, "a number, a name or '('");
    advance(parser, formula_name_length(start));
    parser->units += name.kind == NAME_UNIT;
    parser->coordinates += name.kind == NAME_COORDINATE;
    if (name.kind == NAME_FUNCTION)
        return parse_call(parser, name, start, node);
    if (name.kind == NAME_CONSTANT)
        *node = use_constant(parser, name.constant);
    else if (name.kind == NAME_COORDINATE)
        *node = dag_apply(&parser->dag, (Node){.op = name.op});
    else
        *node = dag_number(&parser->dag, name.value);
    return STATUS_OK;
}

static bool starts_number(const char *at)
{
    return char_is_digit(at[0]) || (at[0] == '.' && char_is_digit(at[1]));
}

static Status parse_atom(Parser *parser, int *node)
{
    const char *start = parser->at;
    if (take(parser, "(")) {
        TRY(parse_nested(parser, parse_either, node));
        return close_bracket(parser, start, false);
    }
    if (formula_name_length(start) > 0)
        return parse_name(parser, node);
    double value = 0;
    const char *end = starts_number(start) ? number_parse(start, parser->end, &value) : NULL;
    if (!end)
        return refuse_next(parser, "a number, a name or '('");
    advance(parser, end - start);
    *node = dag_number(&parser->dag, value);
    return STATUS_OK;
}

static Status parse_power(Parser *parser, int *node)
{
    TRY(parse_atom(parser, node));
    if (take(parser, "^") || take(parser, "**")) {
        int exponent = NO_NODE;
        TRY(parse_nested(parser, parse_signed, &exponent));
        *node = dag_binary(&parser->dag, OP_POWER, *node, exponent);
    }
    return STATUS_OK;
}

static Status parse_signed(Parser *parser, int *node)
{
    const bool negative = take(parser, "-");
    if (!negative && !take(parser, "+"))
        return parse_power(parser, node);
    TRY(parse_nested(parser, parse_signed, node));
    if (negative) /* as 0 − a, so that -0 is 0 */
        *node = dag_binary(&parser->dag, OP_SUBTRACT, dag_number(&parser->dag, 0), *node);
    return STATUS_OK;
}

static bool starts_factor(const Parser *parser)
{
    if (formula_name_length(parser->at) > 0)
        return next_name(parser).kind != NAME_WORD;
    return *parser->at == '(' || starts_number(parser->at);
}

/* A factor that follows another with no sign between them. `after_rate` says that it follows the
 * divisor of something that has a dimension, as in "1 bar/100 ft". Like any product, that
 * multiplies by the feet, which its writer may have meant to divide by. */
static Status parse_unit(Parser *parser, bool after_rate, int *node)
{
    const char *start = parser->at;
    const Name name = next_name(parser);
    if (name.kind == NAME_UNKNOWN && formula_name_length(start) > 0)
        return refuse_name(parser);
    const bool constant = name.kind == NAME_CONSTANT &&
                          formula_is_constant(parser->constants[name.constant].formula, NULL);
    if (name.kind != NAME_UNIT && name.kind != NAME_NUMBER && !constant)
        return REFUSE(parser, start,
                      "an operator is missing here; write '*' for a product, which only a unit or "
                      "a constant can do without");
    TRY(parse_power(parser, node));
    if (after_rate && parser->warnings && *node != NO_NODE && !dag_equals(&parser->dag, *node, 1)) {
        char excerpt[2 * QUOTED + 7];
        quote(parser, parser->text, excerpt);
        warn(parser->warnings, parser->where,
             "in the formula '%s', '%s' multiplies the quotient; write a/(b %s) to divide by it, "
             "or (a/b) %s if this is meant",
             excerpt, name.text, name.text, name.text);
    }
    return STATUS_OK;
}

static Status parse_product(Parser *parser, int *node)
{
    const int dimensioned = parser->units + parser->coordinates;
    bool after_rate = false;
    TRY(parse_signed(parser, node));
    for (;;) {
        int factor = NO_NODE;
        const bool divides = take(parser, "/");
        if (divides || take(parser, "*")) {
            after_rate = divides && parser->units + parser->coordinates > dimensioned;
            TRY(parse_signed(parser, &factor));
        } else if (starts_factor(parser)) {
            TRY(parse_unit(parser, after_rate, &factor));
        } else {
            return STATUS_OK;
        }
        *node = dag_binary(&parser->dag, divides ? OP_DIVIDE : OP_MULTIPLY, *node, factor);
    }
}

static Status parse_sum(Parser *parser, int *node)
{
    TRY(parse_product(parser, node));
    for (;;) {
        const bool subtracts = take(parser, "-");
        if (!subtracts && !take(parser, "+"))
            return STATUS_OK;
        int term = NO_NODE;
        TRY(parse_product(parser, &term));
        *node = dag_binary(&parser->dag, subtracts ? OP_SUBTRACT : OP_ADD, *node, term);
    }
}

typedef struct {
    const char *sign;
    Operation op;
    bool swapped;
} Relation;

static const Relation *take_relation(Parser *parser)
{
    static const Relation relations[] = {{"<=", OP_LESS_EQUAL, false}, {">=", OP_LESS_EQUAL, true},
                                         {"<", OP_LESS, false},        {">", OP_LESS, true},
                                         {"==", OP_EQUAL, false},      {"!=", OP_UNEQUAL, false}};
    for (size_t i = 0; i < sizeof relations / sizeof *relations; i++)
        if (take(parser, relations[i].sign))
            return &relations[i];
    return NULL;
}

/* As in mathematics, a < b < c means a < b and b < c. */
static Status parse_comparison(Parser *parser, int *node)
{
    TRY(parse_sum(parser, node));
    int left = *node;
    for (bool first = true;; first = false) {
        const Relation *relation = take_relation(parser);
        if (!relation)
            return STATUS_OK;
        int right = NO_NODE;
        TRY(parse_sum(parser, &right));
        const int holds = relation->swapped ? dag_binary(&parser->dag, relation->op, right, left)
                                            : dag_binary(&parser->dag, relation->op, left, right);
        *node = first ? holds : dag_binary(&parser->dag, OP_AND, *node, holds);
        left = right;
    }
}

static Status parse_negation(Parser *parser, int *node)
{
    if (!take(parser, "not"))
        return parse_comparison(parser, node);
    TRY(parse_nested(parser, parse_negation, node));
    *node = dag_binary(&parser->dag, OP_EQUAL, *node, dag_number(&parser->dag, 0));
    return STATUS_OK;
}

static Status parse_joined(Parser *parser, Rule *rule, const char *word, Operation op, int *node)
{
    TRY(rule(parser, node));
    while (take(parser, word)) {
        int next = NO_NODE;
        TRY(rule(parser, &next));
        *node = dag_binary(&parser->dag, op, *node, next);
    }
    return STATUS_OK;
}

static Status parse_both(Parser *parser, int *node)
{
    return parse_joined(parser, parse_negation, "and", OP_AND, node);
}

static Status parse_either(Parser *parser, int *node)
{
    return parse_joined(parser, parse_both, "or", OP_OR, node);
}

static Status parse_whole(Parser *parser, int *root)
{
    if (parser->end - parser->text > FORMULA_MAX_LENGTH)
        return REFUSE(parser, parser->text,
                      "it is longer than %d characters; put tabulated values in a file",
                      FORMULA_MAX_LENGTH);
    advance(parser, 0);
    if (parser->at == parser->end)
        return FAIL_INPUT(parser->error, parser->where,
                          "the formula is empty; give a number or an expression");
    TRY(parse_either(parser, root));
    if (*parser->at == ')')
        return REFUSE(parser, parser->at,
                      "this ')' closes nothing; remove it, or if the formula was cut at a comma, "
                      "put it in quotes");
    return parser->at == parser->end ? STATUS_OK : refuse_next(parser, "an operator");
}

Status formula_parse(Pool *pool, const char *text, const Constant *constants, int constant_count,
                     Location where, Warnings *warnings, const Formula **formula, Error *error)
{
    SCRATCH(scratch);
    Parser parser = {.text = text,
                     .end = text + strnlen(text, FORMULA_MAX_LENGTH + 1),
                     .at = text,
                     .where = where,
                     .constants = constants,
                     .constant_count = constant_count,
                     .dag = {.pool = &scratch, .limit = FORMULA_MAX_OPERATIONS},
                     .warnings = warnings,
                     .error = error};
    int root = NO_NODE;
    TRY(parse_whole(&parser, &root));
    Formula *result = dag_finish(pool, &parser.dag, root);
    TRY(pool_status(pool, error));
    if (!result)
        return REFUSE(&parser, text,
                      "with its constants it has more than %d different operations; put tabulated "
                      "values in a file",
                      FORMULA_MAX_OPERATIONS);
    result->has_unit = parser.units > 0;
    *formula = result;
    return STATUS_OK;
}
