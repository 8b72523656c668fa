/* A tree of values like JSON's, in which objects keep the order of their keys. */
#ifndef FMSOLVE_RESULT_VALUE_H
#define FMSOLVE_RESULT_VALUE_H

#include "result/buffer.h"

typedef enum { VALUE_BOOLEAN = 1, VALUE_NUMBER, VALUE_TEXT, VALUE_LIST, VALUE_OBJECT } ValueKind;

/* The tag is that of the public handle. */
typedef struct fmsolve_value {
    Pool *pool;
    ValueKind kind;
    const char *key; /* NULL in a list */
    double number;   /* 0 or 1 for a boolean */
    const char *text;
    struct fmsolve_value *first, *last, *next;
} Value;

/* An empty object. What is added to it lives in the same pool. */
Value *value_create(Pool *pool);

/* These append an item to a list (with the key NULL) or an object. Texts are copied; keys must
 * outlive the tree. They accept and give NULL once the pool has failed: check it at the end. */
Value *value_add(Value *parent, const char *key, ValueKind kind);
void value_add_boolean(Value *parent, const char *key, bool truth);
void value_add_number(Value *parent, const char *key, double number);
void value_add_text(Value *parent, const char *key, const char *text);

/* Appends an item that shares the items of `original`, to which none may be added afterwards. */
void value_add_view(Value *parent, const char *key, const Value *original);

/* Empties a list or an object. */
void value_clear(Value *value);

/* The item at a dotted path, or NULL. A key may hold dots itself, and lists count from 0. */
Value *value_find(const Value *value, const char *path);

/* The path of the index-th item of the value at `parent`. NULL if the pool fails. */
char *value_path(Pool *pool, const char *parent, const Value *item, int index);

static inline bool value_is_numeric(const Value *value)
{
    return value && (value->kind == VALUE_NUMBER || value->kind == VALUE_BOOLEAN);
}

/* The number or boolean at a path, or NaN. */
double value_number(const Value *value, const char *path);

/* The tree as indented JSON, in valid UTF-8. What is not finite is null. */
Status value_json(Pool *pool, const Value *value, const char **json, Error *error);

#endif
