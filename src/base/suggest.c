#include "base/suggest.h"

#include <limits.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST_WORD = 64 };

/* Not tolower, which follows the locale. */
static int fold(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static bool same(char a, char b)
{
    return fold(a) == fold(b);
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* d[i][j] counts the edits that turn the first i letters of a into the first j of b. */
static int edit_distance(const char *a, int m, const char *b, int n)
{
    unsigned char d[LONGEST_WORD + 1][LONGEST_WORD + 1];
    int edits = 0;
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            edits = i + j;
            if (i > 0 && j > 0)
                edits = least(least(d[i - 1][j], d[i][j - 1]) + 1,
                              d[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                edits = least(edits, d[i - 2][j - 2] + 1);
            d[i][j] = (unsigned char)edits;
        }
    return edits;
}

const char *suggest(const char *word, const char *const *candidates, int count)
{
    const int m = (int)strnlen(word, LONGEST_WORD + 1);
    const char *best = NULL;
    int fewest = INT_MAX;
    for (int i = 0; i < count && m <= LONGEST_WORD; i++) {
        const int n = (int)strnlen(candidates[i], LONGEST_WORD + 1);
        if (n > LONGEST_WORD)
            continue;
        const int edits = edit_distance(word, m, candidates[i], n);
        if (edits < fewest && 3 * edits <= (m > n ? m : n) + 1) {
            best = candidates[i];
            fewest = edits;
        }
    }
    return best;
}
