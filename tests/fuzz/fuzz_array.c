/* Array files of any format and encoding. */
#include "array_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_requests("", data, size);
    return 0;
}
