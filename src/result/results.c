#include "result/results.h"

#include "base/file.h"
#include "base/system.h"
#include "result/expect.h"
#include "result/summary.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#define SUMMARY_FILE "summary.json"

/* To add a format, add its rows here, and the ending of its files below. */
static const struct {
    unsigned format;
    Writer *write;
} WRITERS[] = {
    {FORMAT_VTK, vtk_write_solution}, {FORMAT_VTK, vtk_write_mortar},
    {FORMAT_NPY, npy_write},          {FORMAT_CSV, csv_write_cells},
    {FORMAT_CSV, csv_write_mortar},   {FORMAT_CSV, csv_write_residuals},
    {FORMAT_HTML, html_write},
};

static const char *const ENDINGS[] = {".vtu", ".pvtu", ".npy", ".csv", ".html"};

/* Whether a file that an earlier summary lists is still the one that was written with it. */
static bool is_earlier_result(const Staging *staging, const char *name, const struct stat *summary)
{
    const char *ending = strrchr(name, '.');
    bool known = false;
    for (size_t i = 0; ending && i < sizeof ENDINGS / sizeof *ENDINGS; i++)
        known = known || strcmp(ending, ENDINGS[i]) == 0;
    struct stat facts;
    if (!known || name[0] == '.' || strchr(name, '/') ||
        fstatat(staging->home, name, &facts, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(facts.st_mode))
        return false;
    return facts.st_mtim.tv_sec != summary->st_mtim.tv_sec
               ? facts.st_mtim.tv_sec < summary->st_mtim.tv_sec
               : facts.st_mtim.tv_nsec <= summary->st_mtim.tv_nsec;
}

/* Reads `files` of the summary.json that is in the directory, in just the form that value_json
 * gives it. Names of result files need no escapes. Any other file yields no names. */
static Status find_stale(const Staging *staging, const char ***names, int64_t *count, Error *error)
{
    static const char start[] = "\n  \"files\": [";
    const char *path = pool_format(staging->pool, "%s/" SUMMARY_FILE, staging->directory);
    Bytes text;
    struct stat facts;
    Error unused;
    if (!path || stat(path, &facts) != 0 ||
        file_read(staging->pool, path, (Location){0}, &text, &unused) != STATUS_OK)
        return pool_status(staging->pool, error);
    char *at = strstr(text.data, start);
    if (!at)
        return STATUS_OK;
    at += strlen(start);
    for (int64_t capacity = 0;;) {
        at += strspn(at, ",\n ");
        char *end = *at == '"' ? strchr(at + 1, '"') : NULL;
        if (!end)
            return STATUS_OK;
        *end = '\0';
        *names = pool_reserve(staging->pool, *names, &capacity, *count + 1, sizeof **names);
        TRY(pool_status(staging->pool, error));
        if (is_earlier_result(staging, at + 1, &facts))
            (*names)[(*count)++] = at + 1;
        at = end + 1;
    }
}

static Status render_summary(const Staging *staging, const Results *results, Buffer *text,
                             Error *error)
{
    Value *files = value_find(results->summary, "files");
    value_clear(files);
    for (int64_t i = 0; i < staging->count; i++)
        value_add_text(files, NULL, staging->names[i]);
    value_add_text(files, NULL, SUMMARY_FILE);
    TRY(expect_judge(results->model->problem, results->summary, error));
    const char *json;
    TRY(value_json(text->pool, results->summary, &json, error));
    buffer_add(text, json);
    buffer_add(text, "\n");
    return STATUS_OK;
}

static Status write_files(Staging *staging, const Results *results, Error *error)
{
    const double start = system_seconds();
    const Case *problem = results->model->problem;
    for (size_t i = 0; i < sizeof WRITERS / sizeof *WRITERS; i++)
        if (problem->formats & WRITERS[i].format)
            TRY(WRITERS[i].write(staging, results, error));
    if (problem->study_levels > 0)
        TRY(csv_write_study(staging, results, error));

    double costs[] = {system_seconds() - start, system_peak_memory()};
    comm_max(staging->comm, costs, 2);
    summary_add_writing(results->summary, costs[0], costs[1]);
    Buffer text = {.pool = staging->pool};
    TRY(comm_agree(staging->comm, render_summary(staging, results, &text, error), error));
    TRY(staging_write_file(staging, SUMMARY_FILE, &text, error));
    return staging_publish(staging, find_stale, error);
}

Status results_write(const Results *results, const char *directory, const atomic_bool *interrupted,
                     Error *error)
{
    SCRATCH(scratch);
    Staging staging;
    Status status =
        staging_begin(&scratch, directory, results->model->comm, interrupted, &staging, error);
    if (status == STATUS_OK)
        status = write_files(&staging, results, error);
    staging_end(&staging);
    if (status != STATUS_OK)
        value_clear(value_find(results->summary, "files"));
    return status;
}

Status results_try_directory(const char *directory, const Comm *comm, Error *error)
{
    SCRATCH(scratch);
    const atomic_bool never = false;
    Staging staging;
    Status status = staging_begin(&scratch, directory, comm, &never, &staging, error);
    Buffer text = {.pool = &scratch};
    buffer_add(&text, "{}\n");
    if (status == STATUS_OK)
        status = staging_write_file(&staging, SUMMARY_FILE, &text, error);
    staging_end(&staging);
    return status;
}
