/* Holds docs/case.schema.json and the reader to one vocabulary. JSON is YAML, so the reader's own
 * parser reads the schema. */
#include "base/file.h"
#include "case/words.h"
#include "support_reader.h"

#include <string.h>

static Node load_schema(Pool *pool)
{
    Error error;
    Bytes bytes = {0};
    Node root = {0};
    const char *path = path_beside(pool, __FILE__, "../../docs/case.schema.json");
    assert_ok(file_read(pool, path, (Location){0}, &bytes, &error));
    assert_ok(node_parse(pool, bytes.data, (Location){path, 1, 1}, "schema", &root, &error));
    return root;
}

/* Counts the lists of keys and of values, and checks that each reference leads somewhere. */
static int count_word_lists(const Node *node, const Node *definitions)
{
    const Node *reference = node_find(node, "$ref");
    if (reference && !node_find(definitions, reference->text + strlen("#/definitions/")))
        fail_msg("%s is not defined", reference->text);
    int count = (node_find(node, "properties") != NULL) + (node_find(node, "enum") != NULL);
    for (int i = 0; i < node->count; i++)
        count += count_word_lists(&node->items[i], definitions);
    return count;
}

static void has_the_words_of_the_reader(void **state)
{
    (void)state;
    SCRATCH(pool);
    const Node root = load_schema(&pool), *definitions = node_find(&root, "definitions");
    assert_int_equal(count_word_lists(&root, definitions), WORDS_COUNT);
    for (WordSet set = 0; set < WORDS_COUNT; set++) {
        const Words *words = words_of(set);
        const Node *definition = set == KEYS_CASE ? &root : node_find(definitions, words->name);
        const Node *keys = node_find(definition, "properties");
        const Node *list = keys ? keys : node_find(definition, "enum");
        if (!list || list->count != words->count) {
            fail_msg("the schema's '%s' should have %d words", words->name, words->count);
            return;
        }
        for (int i = 0; i < list->count; i++) {
            const char *word = keys ? list->items[i].key : list->items[i].text;
            if (words_find(set, word) != i)
                fail_msg("'%s' is not word %d of the reader's '%s'", word, i, words->name);
        }
        if (words->place)
            assert_string_equal(node_find(definition, "additionalProperties")->text, "false");
    }
}

static void describes_every_key(void **state)
{
    (void)state;
    SCRATCH(pool);
    const Node root = load_schema(&pool), *definitions = node_find(&root, "definitions");
    for (int i = -1; i < definitions->count; i++) {
        const Node *keys = node_find(i < 0 ? &root : &definitions->items[i], "properties");
        for (int k = 0; keys && k < keys->count; k++) {
            const Node *key = &keys->items[k], *reference = node_find(key, "$ref");
            if (reference)
                key = node_find(definitions, reference->text + strlen("#/definitions/"));
            if (!node_find(key, "description"))
                fail_msg("'%s' has no description", keys->items[k].key);
        }
    }
}

/* A key that the vocabulary allows but nothing reads would take any value. */
static void the_reader_reads_every_key(void **state)
{
    (void)state;
    static const char text[] =
        "blocks: [{name: a, mesh: m}, {name: b, mesh: m}]\ninterfaces: [{between: [a, b]}]\n"
        "boundary: {p: {leakage: {pressure: 0, coefficient: 1}}}\nexact: {pressure: 0}\n"
        "source: {file: f}\nwells: {w: {at: [0, 0], radius: 1, rate: 1}}\nexpect: {e: {min: 0}}";
    static const char *const paths[WORDS_COUNT] = {[KEYS_CASE] = "",
                                                   [KEYS_BLOCK] = "blocks.a.",
                                                   [KEYS_MORTAR] = "mortar.",
                                                   [KEYS_INTERFACE] = "interfaces.0.",
                                                   [KEYS_PATCH] = "boundary.p.",
                                                   [KEYS_LEAKAGE] = "boundary.p.leakage.",
                                                   [KEYS_EXACT] = "exact.",
                                                   [KEYS_FILE] = "source.",
                                                   [KEYS_WELL] = "wells.w.",
                                                   [KEYS_SLIP] = "slip.",
                                                   [KEYS_SOLVER] = "solver.",
                                                   [KEYS_OUTPUT] = "output.",
                                                   [KEYS_STUDY] = "study.",
                                                   [KEYS_EXPECTATION] = "expect.e."};
    Warnings w = {0};
    READ_GOOD(&w, text);
    for (WordSet set = 0; words_of(set)->place; set++)
        for (int i = 0; i < words_of(set)->count; i++) {
            const char *key = words_of(set)->words[i];
            assert_non_null(paths[set]);
            const char *setting = pool_format(&w.pool, "%s%s=[[[]]]", paths[set], key);
            READ_BAD(setting, text, setting);
        }
    pool_free(&w.pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(has_the_words_of_the_reader),
        cmocka_unit_test(describes_every_key),
        cmocka_unit_test(the_reader_reads_every_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
