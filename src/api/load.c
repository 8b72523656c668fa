/* Cases as a caller loads and frees them. */
#include "api/handles.h"
#include "base/system.h"

#include <stdlib.h>
#include <string.h>

/* NAME.out in the working directory, for a case in FOLDER/NAME.EXTENSION. */
static const char *default_directory(Pool *pool, const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    const bool has_extension = dot && dot != name && strcmp(dot, ".out") != 0;
    return pool_format(pool, "%.*s.out", (int)(has_extension ? (size_t)(dot - name) : strlen(name)),
                       name);
}

static Status read_case(fmsolve_case *loaded, const char *path, const char *text,
                        const char *const *settings, int count, Error *error)
{
    const double start = system_seconds();
    Pool *pool = &loaded->pool;
    path = pool_text(pool, path); /* locations point to it */
    TRY(pool_status(pool, error));
    TRY(text ? case_parse(pool, path, text, strlen(text), settings, count, &loaded->warnings,
                          &loaded->problem, error)
             : case_load(pool, path, settings, count, &loaded->warnings, &loaded->problem, error));
    loaded->directory = loaded->problem->output_directory;
    if (!loaded->directory)
        loaded->directory = default_directory(pool, path);
    loaded->seconds = system_seconds() - start;
    TRY(pool_status(&loaded->warnings.pool, error));
    return pool_status(pool, error);
}

/* Without a `text` it reads the file. */
static fmsolve_status load(fmsolve_session *session, const char *path, const char *text,
                           const char *const *settings, int count, fmsolve_case **problem)
{
    Error *error = &session->error;
    fmsolve_case *loaded = calloc(1, sizeof *loaded);
    Status status = loaded ? read_case(loaded, path, text, settings, count, error)
                           : FAIL(error, "out of memory");
    if (loaded) {
        loaded->session = session;
        session_tell(session, &loaded->warnings, &(int64_t){0});
    }
    status = comm_agree(session->comm, status, error);
    *problem = status == STATUS_OK ? loaded : NULL;
    if (status != STATUS_OK)
        fmsolve_case_free(loaded);
    return (fmsolve_status)status;
}

fmsolve_status fmsolve_load(fmsolve_session *session, const char *path, const char *const *settings,
                            int setting_count, fmsolve_case **problem)
{
    return load(session, path, NULL, settings, setting_count, problem);
}

fmsolve_status fmsolve_load_text(fmsolve_session *session, const char *path, const char *text,
                                 const char *const *settings, int setting_count,
                                 fmsolve_case **problem)
{
    return load(session, path, text ? text : "", settings, setting_count, problem);
}

void fmsolve_case_free(fmsolve_case *problem)
{
    if (!problem)
        return;
    pool_free(&problem->warnings.pool);
    pool_free(&problem->pool);
    free(problem);
}

const char *fmsolve_case_directory(const fmsolve_case *problem)
{
    return problem->directory;
}

void fmsolve_case_omit_files(fmsolve_case *problem)
{
    problem->fileless = *problem->problem;
    problem->fileless.formats = 0;
    problem->problem = &problem->fileless;
}
