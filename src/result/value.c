#include "result/value.h"

#include "base/file.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

Value *value_create(Pool *pool)
{
    return pool_copy(pool, &(Value){.pool = pool, .kind = VALUE_OBJECT}, 1, sizeof(Value));
}

static Value *append(Value *parent, const char *key, Value content)
{
    Value *item = parent ? NEW(parent->pool, Value, 1) : NULL;
    if (!item)
        return NULL;
    *item = content;
    item->pool = parent->pool;
    item->key = key;
    item->next = NULL;
    *(parent->first ? &parent->last->next : &parent->first) = item;
    parent->last = item;
    return item;
}

Value *value_add(Value *parent, const char *key, ValueKind kind)
{
    return append(parent, key, (Value){.kind = kind});
}

void value_add_boolean(Value *parent, const char *key, bool truth)
{
    append(parent, key, (Value){.kind = VALUE_BOOLEAN, .number = truth});
}

void value_add_number(Value *parent, const char *key, double number)
{
    append(parent, key, (Value){.kind = VALUE_NUMBER, .number = isfinite(number) ? number : NAN});
}

void value_add_text(Value *parent, const char *key, const char *text)
{
    if (parent)
        append(parent, key, (Value){.kind = VALUE_TEXT, .text = pool_text(parent->pool, text)});
}

void value_add_view(Value *parent, const char *key, const Value *original)
{
    if (original)
        append(parent, key, *original);
}

void value_clear(Value *value)
{
    value->first = value->last = NULL;
}

Value *value_find(const Value *value, const char *path)
{
    if (!value || !*path)
        return (Value *)value;
    int index = 0;
    for (Value *item = value->first; item; item = item->next, index++) {
        char digits[16];
        if (!item->key)
            (void)snprintf(digits, sizeof digits, "%d", index);
        const char *key = item->key ? item->key : digits;
        const size_t length = strlen(key);
        if (strncmp(path, key, length) != 0)
            continue;
        if (path[length] == '\0')
            return item;
        const char *rest = path + length + 1;
        Value *found = path[length] == '.' && *rest ? value_find(item, rest) : NULL;
        if (found)
            return found;
    }
    return NULL;
}

char *value_path(Pool *pool, const char *parent, const Value *item, int index)
{
    const char *dot = *parent ? "." : "";
    return item->key ? pool_format(pool, "%s%s%s", parent, dot, item->key)
                     : pool_format(pool, "%s%s%d", parent, dot, index);
}

double value_number(const Value *value, const char *path)
{
    const Value *item = value_find(value, path);
    return value_is_numeric(item) ? item->number : NAN;
}

static void write_string(Buffer *json, const char *text)
{
    buffer_add(json, "\"");
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at == '"' || *at == '\\')
            buffer_format(json, "\\%c", *at);
        else if (*at < ' ' || *at == 0x7f)
            buffer_format(json, "\\u%04x", *at);
        else
            buffer_add_bytes(json, at, 1);
    }
    buffer_add(json, "\"");
}

static void write_value(Buffer *json, const Value *value, int depth);

static void write_items(Buffer *json, const Value *value, int depth)
{
    const bool list = value->kind == VALUE_LIST;
    const bool one_line = !value->first || (list && value->first->kind == VALUE_NUMBER);
    buffer_add(json, list ? "[" : "{");
    for (const Value *item = value->first; item; item = item->next) {
        if (item != value->first)
            buffer_add(json, one_line ? ", " : ",");
        if (!one_line)
            buffer_format(json, "\n%*s", 2 * depth + 2, "");
        if (!list) {
            write_string(json, item->key);
            buffer_add(json, ": ");
        }
        write_value(json, item, depth + 1);
    }
    if (!one_line)
        buffer_format(json, "\n%*s", 2 * depth, "");
    buffer_add(json, list ? "]" : "}");
}

static void write_value(Buffer *json, const Value *value, int depth)
{
    if (value->kind == VALUE_BOOLEAN)
        buffer_add(json, value->number != 0 ? "true" : "false");
    else if (value->kind == VALUE_NUMBER)
        buffer_add_number(json, value->number, "null");
    else if (value->kind == VALUE_TEXT)
        write_string(json, value->text);
    else
        write_items(json, value, depth);
}

Status value_json(Pool *pool, const Value *value, const char **json, Error *error)
{
    Buffer text = {.pool = pool};
    write_value(&text, value, 0);
    TRY(pool_status(pool, error));
    /* Warnings quote paths, which may be in any encoding. */
    Bytes bytes = {text.data, (size_t)text.length};
    TRY(text_decode(pool, &bytes, "the summary", error));
    *json = bytes.data;
    return STATUS_OK;
}
