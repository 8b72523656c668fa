/* "Did you mean …?" for misspelt names. */
#ifndef FMSOLVE_BASE_SUGGEST_H
#define FMSOLVE_BASE_SUGGEST_H

/* The candidate closest to `word` by edit distance with transpositions, ignoring case; the first
 * of those equally close. NULL if each differs in more than about a third of its letters. */
const char *suggest(const char *word, const char *const *candidates, int count);

#endif
