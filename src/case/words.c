#include "case/words.h"

#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

#define LIST(...)                                                                                  \
    (const char *const[]){__VA_ARGS__}, sizeof(const char *[]){__VA_ARGS__} / sizeof(const char *)

#define INHERITED                                                                                  \
    "physics", "scheme", "permeability", "active", "source", "force", "exact", "boundary",         \
        "split", "inner_mortar"
#define MORTAR "space", "projection", "cells"

static const Words VOCABULARY[WORDS_COUNT] = {
    [KEYS_CASE] = {"case", "at the top level",
                   LIST("format", "title", "constants", "blocks", "viscosity", "density", "gravity",
                        "slip", "mortar", "interfaces", "wells", "probes", "solver", "output",
                        "study", "expect", INHERITED)},
    [KEYS_BLOCK] = {"block", "in a block",
                    LIST("name", "box", "cells", "nodes", "mesh", "group", INHERITED)},
    [KEYS_MORTAR] = {"mortar", "in a mortar", LIST(MORTAR)},
    [KEYS_INTERFACE] = {"interface", "in an item of 'interfaces'", LIST("between", MORTAR)},
    [KEYS_PATCH] = {"patch", "in a patch of 'boundary'",
                    LIST("where", "pressure", "flux", "leakage", "velocity", "traction")},
    [KEYS_LEAKAGE] = {"leakage", "under 'leakage'", LIST("pressure", "coefficient")},
    [KEYS_EXACT] = {"exact", "under 'exact'", LIST("pressure", "velocity")},
    [KEYS_FILE] = {"file", "in a field's {file: ...}",
                   LIST("file", "cells", "box", "layer", "keyword", "unit", "flip")},
    [KEYS_WELL] = {"well", "in a well",
                   LIST("at", "radius", "pressure", "rate", "z", "skin", "datum")},
    [KEYS_SLIP] = {"slip", "under 'slip'", LIST("alpha", "friction")},
    [KEYS_SOLVER] = {"solver", "under 'solver'",
                     LIST("tolerance", "max_iterations", "preconditioner", "kernels")},
    [KEYS_OUTPUT] = {"output", "under 'output'", LIST("directory", "formats")},
    [KEYS_STUDY] = {"study", "under 'study'", LIST("levels")},
    [KEYS_EXPECTATION] = {"expectation", "in an entry of 'expect'",
                          LIST("min", "max", "value", "within")},

    [WORDS_PHYSICS] = {"physics", NULL, LIST("darcy", "stokes")},
    [WORDS_SCHEME] = {"scheme", NULL, LIST("tpfa", "rt0", "bdm1", "rt1", "taylor-hood")},
    [WORDS_SPACE] = {"space", NULL, LIST("auto", "P0", "P1", "P2", "DP1", "DP2")},
    [WORDS_PROJECTION] = {"projection", NULL, LIST("auto", "flat", "sharp")},
    [WORDS_SPLIT] = {"split_word", NULL, LIST("auto", "none")},
    [WORDS_PRECONDITIONER] = {"preconditioner", NULL,
                              LIST("auto", "none", "two-level", "adaptive")},
    [WORDS_KERNELS] = {"kernels", NULL, LIST("auto", "general")},
    [WORDS_FORMAT] = {"result_format", NULL, LIST("vtk", "npy", "csv", "html")},
    [WORDS_AXIS] = {"axis", NULL, LIST("x", "y", "z")},
    [WORDS_PATCH_NAME] = {"boundary", NULL,
                          LIST("xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "default")},
    [WORDS_AUTO] = {"auto_word", NULL, LIST("auto")},
    [WORDS_EXACT] = {"exact_word", NULL, LIST("exact")},
    [WORDS_TRUTH] = {"truth_word", NULL, LIST("false", "true")},
};

enum { JOINED_SIZE = 320 };

const Words *words_of(WordSet set)
{
    return &VOCABULARY[set];
}

int words_find(WordSet set, const char *word)
{
    for (int i = 0; i < VOCABULARY[set].count; i++)
        if (strcmp(word, VOCABULARY[set].words[i]) == 0)
            return i;
    return -1;
}

/* Not strcasecmp, for which I and i differ in a Turkish locale. */
static bool same_letters(const char *a, const char *b)
{
    for (; *a && *b; a++, b++) {
        const int lower = *a | 0x20;
        if (*a != *b && !(lower >= 'a' && lower <= 'z' && lower == (*b | 0x20)))
            return false;
    }
    return *a == *b;
}

int words_match(WordSet set, const Node *node)
{
    for (int i = 0; node && i < VOCABULARY[set].count; i++)
        if (same_letters(node->text, VOCABULARY[set].words[i]))
            return i;
    return -1;
}

const char *words_hint(const char *word, char hint[2 * SHOWN_SIZE])
{
    if (!word)
        return "";
    (void)snprintf(hint, (size_t)2 * SHOWN_SIZE, "; did you mean '%s'?", SHORTENED(word));
    return hint;
}

static const char *join(const Words *set, char text[JOINED_SIZE])
{
    size_t used = 0;
    for (int i = 0; i < set->count && used < JOINED_SIZE; i++)
        used += (size_t)snprintf(text + used, JOINED_SIZE - used, i ? ", %s" : "%s", set->words[i]);
    return text;
}

Status words_choose(WordSet set, const Node *node, int *choice, Error *error)
{
    if (!node)
        return STATUS_OK;
    *choice = words_match(set, node);
    if (*choice >= 0)
        return STATUS_OK;
    const Words *words = &VOCABULARY[set];
    char all[JOINED_SIZE];
    return FAIL_INPUT(error, node->where, "'%s' must be one of %s, but it is %s%s", node->key,
                      join(words, all), DESCRIBED(node),
                      DID_YOU_MEAN(suggest(node->text, words->words, words->count)));
}

/* Names the places where a key would be known. False if there is none. */
static bool list_places(const char *key, char text[JOINED_SIZE])
{
    size_t used = 0;
    for (int set = 0; VOCABULARY[set].place && used < JOINED_SIZE; set++)
        if (words_find((WordSet)set, key) >= 0)
            used += (size_t)snprintf(text + used, JOINED_SIZE - used, used ? " or %s" : "%s",
                                     VOCABULARY[set].place);
    return used > 0;
}

static Status refuse_key(const Words *known, const Node *entry, Error *error)
{
    const char *key = SHORTENED(entry->key);
    const char *close = suggest(entry->key, known->words, known->count);
    char text[JOINED_SIZE];
    if (list_places(entry->key, text))
        return FAIL_INPUT(error, entry->key_where, "unknown key '%s' %s; it belongs %s%s", key,
                          known->place, text, DID_YOU_MEAN(close));
    if (words_find(WORDS_PATCH_NAME, entry->key) >= 0)
        return FAIL_INPUT(error, entry->key_where,
                          "unknown key '%s' %s; it belongs directly under 'boundary'", key,
                          known->place);
    if (strpbrk(entry->key, ":="))
        return FAIL_INPUT(error, entry->key_where,
                          "unknown key '%s' %s; write 'key: value', with a space after the colon",
                          key, known->place);
    if (close)
        return FAIL_INPUT(error, entry->key_where, "unknown key '%s' %s%s", key, known->place,
                          DID_YOU_MEAN(close));
    for (const Words *other = VOCABULARY; other->place; other++) {
        close = suggest(entry->key, other->words, other->count);
        if (close && strlen(close) > 6) /* short words resemble too much */
            return FAIL_INPUT(error, entry->key_where,
                              "unknown key '%s' %s; did you mean '%s', which belongs %s?", key,
                              known->place, close, other->place);
    }
    return FAIL_INPUT(error, entry->key_where, "unknown key '%s' %s; the keys there are %s", key,
                      known->place, join(known, text));
}

Status words_check_keys(WordSet set, const Node *map, Error *error)
{
    if (!map || map->kind == NODE_EMPTY)
        return STATUS_OK;
    char all[JOINED_SIZE];
    if (map->kind != NODE_MAP)
        return FAIL_INPUT(error, map->where,
                          "expected 'key: value' entries %s, but found %s; the keys there are %s",
                          VOCABULARY[set].place, DESCRIBED(map), join(&VOCABULARY[set], all));
    for (int i = 0; i < map->count; i++)
        if (words_find(set, map->items[i].key) < 0)
            return refuse_key(&VOCABULARY[set], &map->items[i], error);
    return STATUS_OK;
}
