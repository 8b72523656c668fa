#include "base/suggest.h"
#include "support.h"

#include <string.h>

static const char *const WORDS[] = {"permeability", "pressure", "box", "xmin", "xmax", "x", "mD"};

static const char *closest(const char *word)
{
    return suggest(word, WORDS, sizeof WORDS / sizeof *WORDS);
}

static void finds_each_kind_of_slip(void **state)
{
    (void)state;
    assert_string_equal(closest("permeabilty"), "permeability");
    assert_string_equal(closest("presssure"), "pressure");
    assert_string_equal(closest("bix"), "box");
    assert_string_equal(closest("bxo"), "box");
    assert_string_equal(closest("XMAX"), "xmax");
    assert_string_equal(closest("md"), "mD");
}

static void prefers_the_closest_and_then_the_first(void **state)
{
    (void)state;
    assert_string_equal(closest("xmaxx"), "xmax");
    assert_string_equal(closest("xman"), "xmin");
}

static void offers_nothing_far_fetched(void **state)
{
    (void)state;
    assert_null(closest("porosity"));
    assert_null(closest("q"));
    assert_null(closest(""));
    assert_null(suggest("box", NULL, 0));
    char long_word[300] = {0};
    memset(long_word, 'x', sizeof long_word - 1);
    assert_null(closest(long_word));
    assert_null(suggest("x", (const char *[]){long_word}, 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_each_kind_of_slip),
        cmocka_unit_test(prefers_the_closest_and_then_the_first),
        cmocka_unit_test(offers_nothing_far_fetched),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
