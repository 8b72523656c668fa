/* Carries out those of a deck's edits that some arrays depend on. */
#ifndef FMSOLVE_FIELD_DECK_EVALUATE_H
#define FMSOLVE_FIELD_DECK_EVALUATE_H

#include "field/array.h"
#include "field/deck.h"

/* Whether any edit may give the array a value. */
bool deck_mentions(const Deck *deck, Word name);

/* Puts the named arrays into `array`, one after the other, on a grid of `size`. A cell that the
 * deck gives no value is NaN. */
Status deck_evaluate(Pool *pool, const ArrayRequest *request, const Deck *deck,
                     const int64_t size[3], const Word *names, int count, Array *array,
                     Error *error);

#endif
