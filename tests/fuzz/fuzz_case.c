/* The input is a case. If it is not UTF-16 or UTF-32, each NUL starts a setting. */
#include "case/case.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool promise)
{
    if (!promise)
        abort();
}

/* What the later stages rely on without checking. */
static void check_block(const Case *problem, const Block *block)
{
    require(*block->name && (block->axes == 0) == (block->mesh != NULL));
    for (int axis = 0; axis < block->axes; axis++)
        require(block->cells[axis] > 0 && block->box.lower.x[axis] < block->box.upper.x[axis]);
    require((block->physics == PHYSICS_STOKES) == (block->scheme == SCHEME_TAYLOR_HOOD));
    require(field_given(&block->permeability.entry[0][0]));
    require(block->patches[block->patch_count - 1].kind == PATCH_DEFAULT);
    for (int i = 0; i < block->patch_count; i++) {
        const Patch *patch = &block->patches[i];
        require(strcmp(problem->patch_names[patch->budget], patch->name) == 0);
        require(!patch->exact || block->exact_pressure);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    SCRATCH(pool);
    char *text = NEW(&pool, char, size + 1);
    if (!text || size == 0)
        return 0;
    memcpy(text, data, size);
    const size_t length = strlen(text) < 4 ? size : strlen(text);
    enum { MOST_SETTINGS = 8 };
    const char *settings[MOST_SETTINGS];
    int count = 0;
    for (size_t at = length + 1; at < size && count < MOST_SETTINGS; at += strlen(text + at) + 1)
        settings[count++] = text + at;

    Warnings warnings = {0};
    Error error = {0};
    const Case *problem = NULL;
    const Status status =
        case_parse(&pool, "fuzz", text, length, settings, count, &warnings, &problem, &error);
    pool_free(&warnings.pool);
    if (status != STATUS_OK) {
        require(status == STATUS_INPUT && strncmp(error.message, "fuzz:", 5) == 0);
        return 0;
    }
    for (int i = 0; i < problem->block_count; i++)
        check_block(problem, &problem->blocks[i]);
    for (int i = 0; i < problem->interface_count; i++) {
        const InterfaceChoice *choice = &problem->interfaces[i];
        require(case_mortar(problem, choice->block[1], choice->block[0]) == &choice->mortar);
    }
    for (int dimension = 2; dimension <= 3; dimension++)
        if (case_check_dimension(problem, dimension, &error) != STATUS_OK)
            require(strncmp(error.message, "fuzz:", 5) == 0);
    return 0;
}
