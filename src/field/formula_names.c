#include "field/formula_names.h"

#include "base/character.h"
#include "base/suggest.h"

#include <string.h>

#define WORD(name) .text = (name), .kind = NAME_WORD
#define COORDINATE(name, axis) .text = (name), .kind = NAME_COORDINATE, .op = (axis)
#define FUNCTION(name, operation) .text = (name), .kind = NAME_FUNCTION, .op = (operation)
#define UNIT(name, factor) .text = (name), .kind = NAME_UNIT, .value = (factor)

static const Name built_in[] = {
    {COORDINATE("x", OP_X)},
    {COORDINATE("y", OP_Y)},
    {COORDINATE("z", OP_Z)},
    {.text = "pi", .kind = NAME_NUMBER, .value = M_PI},
    {UNIT("mm", 1e-3)},
    {UNIT("cm", 1e-2)},
    {UNIT("m", 1)},
    {UNIT("km", 1e3)},
    {UNIT("ft", 0.3048)},
    {UNIT("s", 1)},
    {UNIT("hour", 3600)},
    {UNIT("day", 86400)},
    {UNIT("year", 365.25 * 86400)},
    {UNIT("Pa", 1)},
    {UNIT("kPa", 1e3)},
    {UNIT("MPa", 1e6)},
    {UNIT("bar", 1e5)},
    {UNIT("psi", 6894.757293168361)},
    {UNIT("mD", 9.869232667160128e-16)},
    {UNIT("darcy", 9.869232667160128e-13)},
    {UNIT("cP", 1e-3)},
    {FUNCTION("sin", OP_SIN)},
    {FUNCTION("cos", OP_COS)},
    {FUNCTION("tan", OP_TAN)},
    {FUNCTION("asin", OP_ASIN)},
    {FUNCTION("acos", OP_ACOS)},
    {FUNCTION("atan", OP_ATAN)},
    {FUNCTION("atan2", OP_ATAN2)},
    {FUNCTION("sinh", OP_SINH)},
    {FUNCTION("cosh", OP_COSH)},
    {FUNCTION("tanh", OP_TANH)},
    {FUNCTION("exp", OP_EXP)},
    {FUNCTION("log", OP_LOG)},
    {FUNCTION("log10", OP_LOG10)},
    {FUNCTION("sqrt", OP_SQRT)},
    {FUNCTION("abs", OP_ABS)},
    {FUNCTION("floor", OP_FLOOR)},
    {FUNCTION("min", OP_MIN)},
    {FUNCTION("max", OP_MAX)},
    {FUNCTION("if", OP_IF)},
    {WORD("not")},
    {WORD("and")},
    {WORD("or")},
};
enum { BUILT_IN_COUNT = sizeof built_in / sizeof *built_in };

/* Names from other notations, for which the nearest spelling would be the wrong advice. */
static const struct {
    const char *text, *advice;
} foreign[] = {
    {"ln", "the natural logarithm is log"},
    {"e", "write exp(a) for a power of e, and 1e-3 without spaces"},
    {"pow", "write a^b for a power"},
    {"D", "the unit of permeability is written darcy"},
    {"d", "a day is written day"},
    {"m2", "write m^2"},
    {"m3", "write m^3"},
    {"kg", "masses are in kilograms already, so leave it out"},
    {"mPa", "write cP for mPa s; MPa is a megapascal"},
};

/* isalpha would depend on the locale. */
static bool starts_name(char c)
{
    return char_is_letter(c) || c == '_';
}

int formula_name_length(const char *text)
{
    int length = 0;
    while (starts_name(text[length]) || (length > 0 && char_is_digit(text[length])))
        length++;
    return length;
}

static bool spells(const char *name, const char *text, int length)
{
    return name[0] == text[0] && strncmp(name, text, (size_t)length) == 0 && name[length] == '\0';
}

static bool can_be_hidden(NameKind kind)
{
    return kind == NAME_UNKNOWN || kind == NAME_NUMBER || kind == NAME_UNIT;
}

Name formula_name_find(const char *text, int length, const Constant *constants, int constant_count)
{
    Name name = {.kind = NAME_UNKNOWN};
    for (int i = 0; i < BUILT_IN_COUNT; i++)
        if (spells(built_in[i].text, text, length))
            name = built_in[i];
    if (can_be_hidden(name.kind))
        for (int i = constant_count - 1; i >= 0; i--)
            if (spells(constants[i].name, text, length))
                return (Name){.text = constants[i].name, .kind = NAME_CONSTANT, .constant = i};
    return name;
}

const char *formula_name_advice(Pool *pool, const char *name, const Constant *constants,
                                int constant_count)
{
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++)
        if (strcmp(name, foreign[i].text) == 0)
            return pool_format(pool, "%s, or define it under 'constants'", foreign[i].advice);
    const int count = constant_count + BUILT_IN_COUNT;
    const char **known = NEW(pool, const char *, count);
    if (!known)
        return NULL;
    for (int i = 0; i < count; i++)
        known[i] = i < constant_count ? constants[i].name : built_in[i - constant_count].text;
    const char *nearest = suggest(name, known, count);
    if (nearest)
        return pool_format(pool, "did you mean '%s'?", nearest);
    return "a formula may use x, y, z, pi, functions, units, and names defined earlier under "
           "'constants'";
}

bool formula_name_is_free(const char *name)
{
    const int length = formula_name_length(name);
    return length > 0 && name[length] == '\0' &&
           can_be_hidden(formula_name_find(name, length, NULL, 0).kind);
}
