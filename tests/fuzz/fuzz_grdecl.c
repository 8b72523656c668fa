/* Eclipse decks. The prefix makes any bytes count as one. */
#include "array_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_requests("TABDIMS\n/\n", data, size);
    return 0;
}
