/* From a file to a case: its text, its tree, the settings, and the top level. */
#include "base/file.h"
#include "case/reader.h"
#include "case/source.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

/* It comes before the keys are checked, since a later format would have others. */
static Status check_format(CaseReader *reader, const Node *node)
{
    int format = CASE_FORMAT;
    TRY(case_read_count(reader, node, 1, INT_MAX, &format));
    if (!node || format == CASE_FORMAT)
        return STATUS_OK;
    return REFUSE(reader, node,
                  "this case has format %d, but this fmsolve reads format %d; use a newer fmsolve",
                  format, CASE_FORMAT);
}

static Status read_title(CaseReader *reader, const Node *node, const char **title)
{
    if (node && node->kind != NODE_EMPTY)
        TRY(case_expect_kind(reader, node, NODE_SCALAR, "a text, in quotes if it holds ': '"));
    const char *text = node ? node->text : "";
    int length = (int)strlen(text);
    while (length > 0 && source_is_blank(text[length - 1]))
        length--;
    *title = pool_format(reader->pool, "%.*s", length, text);
    return pool_status(reader->pool, reader->error);
}

static Status read_fluid(CaseReader *reader, const Node *root, Case *problem)
{
    const Node *density = node_find(root, "density"), *gravity = node_find(root, "gravity");
    problem->viscosity = 1;
    TRY(case_read_number(reader, node_find(root, "viscosity"), POSITIVE, &problem->viscosity));
    TRY(case_read_number(reader, density, NOT_NEGATIVE, &problem->density));
    TRY(case_read_vector(reader, gravity, &problem->gravity));
    if (gravity && !density && point_norm(problem->gravity.value) > 0)
        warn(reader->warnings, gravity->key_where,
             "gravity has no effect without a density; add one, as in density: 1000");
    return STATUS_OK;
}

static Status read_slip(CaseReader *reader, const Node *map, Case *problem)
{
    TRY(words_check_keys(KEYS_SLIP, map, reader->error));
    TRY(case_exclude(reader, map, "alpha", "friction"));
    const Node *friction = node_find(map, "friction");
    problem->slip = 1;
    problem->slip_is_friction = friction != NULL;
    return case_read_number(reader, friction ? friction : node_find(map, "alpha"), NOT_NEGATIVE,
                            &problem->slip);
}

static Status read_case(CaseReader *reader)
{
    const Node *root = reader->root;
    Case *problem = reader->problem;
    TRY(check_format(reader, node_find(root, "format")));
    TRY(words_check_keys(KEYS_CASE, root, reader->error));
    TRY(read_title(reader, node_find(root, "title"), &problem->title));
    TRY(case_read_constants(reader, node_find(root, "constants")));
    TRY(case_read_blocks(reader));
    TRY(read_fluid(reader, root, problem));
    TRY(read_slip(reader, node_find(root, "slip"), problem));
    TRY(case_read_mortars(reader));
    TRY(case_read_wells(reader, node_find(root, "wells")));
    TRY(case_read_probes(reader, node_find(root, "probes")));
    return case_read_run(reader);
}

static Status check_size(const char *path, uint64_t bytes, Error *error)
{
    if (bytes <= (uint64_t)CASE_MAX_MIB << 20)
        return STATUS_OK;
    return FAIL_INPUT(error, (Location){.file = path},
                      "this file has %llu bytes, but the limit for a case is %d MiB; keep large "
                      "arrays in files of their own",
                      (unsigned long long)bytes, CASE_MAX_MIB);
}

Status case_parse(Pool *pool, const char *path, const char *text, size_t length,
                  const char *const *settings, int setting_count, Warnings *warnings,
                  const Case **result, Error *error)
{
    TRY(check_size(path, length, error));
    Case *problem = NEW(pool, Case, 1);
    path = pool_text(pool, path);
    TRY(pool_status(pool, error));
    problem->path = path;

    SCRATCH(scratch);
    Node root;
    TRY(source_prepare(&scratch, text, length, path, warnings, &text, error));
    TRY(node_parse(&scratch, text, (Location){path, 1, 1}, "case", &root, error));
    if (root.kind == NODE_SCALAR || root.kind == NODE_LIST)
        return FAIL_INPUT(error, root.where,
                          "a case is a YAML mapping of 'key: value' lines, with at least 'blocks', "
                          "but this is %s",
                          DESCRIBED(&root));
    if (root.kind != NODE_MAP && setting_count == 0)
        return FAIL_INPUT(error, root.where, "the case is empty; it needs at least 'blocks'");
    for (int i = 0; i < setting_count; i++)
        TRY(node_apply_setting(&scratch, pool, settings[i], &root, warnings, error));

    CaseReader reader = {.pool = pool,
                         .scratch = &scratch,
                         .warnings = warnings,
                         .error = error,
                         .text = text,
                         .root = &root,
                         .problem = problem,
                         .block_names = {.pool = &scratch}};
    TRY(read_case(&reader));
    *result = problem;
    return STATUS_OK;
}

Status case_load(Pool *pool, const char *path, const char *const *settings, int setting_count,
                 Warnings *warnings, const Case **result, Error *error)
{
    struct stat facts;
    if (stat(path, &facts) == 0)
        TRY(check_size(path, (uint64_t)facts.st_size, error));
    SCRATCH(scratch);
    Bytes bytes;
    TRY(file_read(&scratch, path, (Location){0}, &bytes, error));
    return case_parse(pool, path, bytes.data, bytes.size, settings, setting_count, warnings, result,
                      error);
}

bool case_has_exact_solution(const Case *problem)
{
    for (int b = 0; b < problem->block_count; b++)
        if (problem->blocks[b].exact_pressure)
            return true;
    return false;
}
