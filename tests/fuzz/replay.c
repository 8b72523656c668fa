/* Stands in for libFuzzer: gives each file on the command line to the fuzz target once. */
#include "base/file.h"

#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        SCRATCH(pool);
        Bytes bytes;
        Error error;
        (void)fprintf(stderr, "%s\n", argv[i]);
        if (file_read(&pool, argv[i], (Location){0}, &bytes, &error) != STATUS_OK) {
            (void)fprintf(stderr, "%s\n", error.message);
            return 1;
        }
        LLVMFuzzerTestOneInput((const uint8_t *)bytes.data, bytes.size);
    }
    return 0;
}
