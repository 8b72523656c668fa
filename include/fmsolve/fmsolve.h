/* fmsolve: Darcy and Stokes-Darcy flow on blocks whose grids need not match.
 *
 * A session loads cases, a case gives results, and a result holds a summary and fields. Free them
 * in the opposite order. One thread at a time may use a session and what came from it. The library
 * never prints or exits.
 *
 * In a session that spans MPI ranks, calls marked "collective" must be made by every rank with the
 * same arguments, and give every rank the same status, message and values.
 *
 * Later versions may add functions, enumerators, summary keys, and members at the end of
 * fmsolve_progress. They change nothing that is here. */
#ifndef FMSOLVE_H
#define FMSOLVE_H

#include <stdint.h>

#ifdef __GNUC__
#define FMSOLVE_API __attribute__((visibility("default")))
#else
#define FMSOLVE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fmsolve_session fmsolve_session;
typedef struct fmsolve_case fmsolve_case;
typedef struct fmsolve_result fmsolve_result;
typedef struct fmsolve_value fmsolve_value;

/* These are also the command's exit statuses. fmsolve_message explains any but the first. */
typedef enum {
    FMSOLVE_OK = 0,
    FMSOLVE_FAILURE = 1,       /* outside the input: disk, memory, MPI, an interrupt */
    FMSOLVE_BAD_INPUT = 2,     /* the case or an argument is wrong, or too large */
    FMSOLVE_NOT_CONVERGED = 3, /* there is a result, and it conserves mass */
    FMSOLVE_UNMET = 4          /* there is a result, but an `expect` entry does not hold */
} fmsolve_status;

/* The library's version, as "MAJOR.MINOR.PATCH". */
FMSOLVE_API const char *fmsolve_version(void);

/* ---- Sessions ---- */

/* With this flag a session spans all ranks, if an MPI launcher started the process. */
enum { FMSOLVE_USE_MPI = 1 };

/* Collective. Close *session even after a failure; it is NULL only if memory ran out. */
FMSOLVE_API fmsolve_status fmsolve_open(unsigned flags, fmsolve_session **session);

/* Collective. Like the other destructors, it accepts NULL. */
FMSOLVE_API void fmsolve_close(fmsolve_session *session);

/* Why the latest call that did not give FMSOLVE_OK did not. A fault in a file reads
 * "FILE:LINE:COLUMN: text". The next call may overwrite the text. Accepts NULL. */
FMSOLVE_API const char *fmsolve_message(const fmsolve_session *session);

/* This process's rank; 0 without MPI. */
FMSOLVE_API int fmsolve_rank(const fmsolve_session *session);

/* Sets the threads per rank. The default, 0, is OMP_NUM_THREADS, or else this rank's share of the
 * available cores. The number of threads never changes a result. */
enum { FMSOLVE_MAX_THREADS = 512 };
FMSOLVE_API fmsolve_status fmsolve_set_threads(fmsolve_session *session, int threads);

typedef struct {
    int level, levels; /* from 0, and how many there are: 1 without a study */
    const char *stage; /* a few words on the work that starts; NULL between iterations */
    int iteration;     /* these two are set between iterations */
    double residual;
} fmsolve_progress;

/* Callbacks run on every rank, in the calling thread. Their arguments last only for the call, and
 * they may call nothing here but fmsolve_interrupt and fmsolve_rank. NULL turns one off. Warnings
 * arrive as they are found, also in a call that then fails. */
typedef void fmsolve_progress_callback(void *context, const fmsolve_progress *progress);
typedef void fmsolve_warning_callback(void *context, const char *text);
FMSOLVE_API void fmsolve_on_progress(fmsolve_session *session, fmsolve_progress_callback *callback,
                                     void *context);
FMSOLVE_API void fmsolve_on_warning(fmsolve_session *session, fmsolve_warning_callback *callback,
                                    void *context);

/* Makes the running or the next fmsolve_check, fmsolve_solve or fmsolve_write give FMSOLVE_FAILURE:
 * the first two when their current stage ends, and the last at once. Safe in a signal handler and
 * from any thread, and one rank is enough. */
FMSOLVE_API void fmsolve_interrupt(fmsolve_session *session);

/* ---- Cases ---- */

/* Collective. Reads a case file, and applies `settings` ("PATH=VALUE") before it checks it. */
FMSOLVE_API fmsolve_status fmsolve_load(fmsolve_session *session, const char *path,
                                        const char *const *settings, int setting_count,
                                        fmsolve_case **problem);

/* Collective. The same for a text that stands for a file at `path`, which need not exist: it
 * serves messages and relative paths. */
FMSOLVE_API fmsolve_status fmsolve_load_text(fmsolve_session *session, const char *path,
                                             const char *text, const char *const *settings,
                                             int setting_count, fmsolve_case **problem);

FMSOLVE_API void fmsolve_case_free(fmsolve_case *problem);

/* Where the case wants its results: its `output.directory`, or else NAME.out for NAME.yaml. */
FMSOLVE_API const char *fmsolve_case_directory(const fmsolve_case *problem);

/* Empties the case's `output.formats`, so that its memory estimate leaves result files out. */
FMSOLVE_API void fmsolve_case_omit_files(fmsolve_case *problem);

/* Collective. Solves the case, or every level of its study, with each cell first halved `refine`
 * times. *result is NULL after FMSOLVE_FAILURE or FMSOLVE_BAD_INPUT. */
FMSOLVE_API fmsolve_status fmsolve_solve(fmsolve_case *problem, int refine,
                                         fmsolve_result **result);

/* Collective. Finds the faults that can be found without solving; of a study, at its last level.
 * The result has a summary of sizes, mortars and memory, but no fields. */
FMSOLVE_API fmsolve_status fmsolve_check(fmsolve_case *problem, int refine,
                                         fmsolve_result **result);

/* ---- Results ---- */

FMSOLVE_API void fmsolve_result_free(fmsolve_result *result);

/* FMSOLVE_NOT_CONVERGED if some level did not converge; else FMSOLVE_UNMET if the summary lists
 * anything under `unmet`; else FMSOLVE_OK. That is what fmsolve_solve gave, unless writing has
 * since taken more time or memory than the case expects. */
FMSOLVE_API fmsolve_status fmsolve_verdict(const fmsolve_result *result);

/* Collective. Tries whether results could be written to a directory, and leaves no trace. */
FMSOLVE_API fmsolve_status fmsolve_try_directory(fmsolve_session *session, const char *directory);

/* Collective. Writes summary.json and the case's `output.formats`, creating the directory if need
 * be. They replace the files of an earlier run there, all or none. Updates the summary's `files`,
 * `seconds`, `peak_memory_mb` and `unmet`. */
FMSOLVE_API fmsolve_status fmsolve_write(fmsolve_result *result, const char *directory);

/* ---- The summary ---- */

/* The summary is a tree like JSON's. Its values and texts last as long as the result. */
FMSOLVE_API const fmsolve_value *fmsolve_summary(const fmsolve_result *result);

/* The summary as JSON, valid until the next call of this function. NULL if memory runs out. */
FMSOLVE_API const char *fmsolve_summary_json(fmsolve_result *result);

typedef enum {
    FMSOLVE_MISSING = 0, /* the kind of NULL, which all functions on values accept */
    FMSOLVE_BOOLEAN = 1,
    FMSOLVE_NUMBER = 2,
    FMSOLVE_TEXT = 3,
    FMSOLVE_LIST = 4,
    FMSOLVE_OBJECT = 5
} fmsolve_kind;

FMSOLVE_API fmsolve_kind fmsolve_kind_of(const fmsolve_value *value);

/* The value at a path below `value`, or NULL: "outflow.xmax", "probes.middle.velocity.0". The path
 * "" gives `value` itself. */
FMSOLVE_API const fmsolve_value *fmsolve_find(const fmsolve_value *value, const char *path);

/* The number at a path; 0 or 1 for a boolean. NaN for anything else, and where JSON has null. */
FMSOLVE_API double fmsolve_number(const fmsolve_value *value, const char *path);

/* The text at a path, or NULL. */
FMSOLVE_API const char *fmsolve_text(const fmsolve_value *value, const char *path);

/* The first item of a list or an object, the item after an item, and the key of an item of an
 * object. Each gives NULL where there is none. */
FMSOLVE_API const fmsolve_value *fmsolve_first(const fmsolve_value *value);
FMSOLVE_API const fmsolve_value *fmsolve_next(const fmsolve_value *item);
FMSOLVE_API const char *fmsolve_key(const fmsolve_value *item);

/* ---- Fields ---- */

typedef enum {
    FMSOLVE_PRESSURE = 0, /* at each cell's centre; NaN in inactive cells */
    FMSOLVE_VELOCITY = 1, /* the same, with a component per axis */
    FMSOLVE_CENTRE = 2,   /* of each cell, with a coordinate per axis */
    FMSOLVE_FLOW_X = 3,   /* through each face across x, towards +x; only on box grids */
    FMSOLVE_FLOW_Y = 4,
    FMSOLVE_FLOW_Z = 5
} fmsolve_field;

/* A field of a block is an array in C's order: [z][y][x][component] on a box grid, and
 * [1][1][cell][component] on a mesh. Gives those four sizes. The summary's `blocks` has the names.
 */
FMSOLVE_API fmsolve_status fmsolve_field_shape(const fmsolve_result *result, const char *block,
                                               fmsolve_field field, int64_t shape[4]);

/* Collective. Copies a whole field to `values`, which has room for `capacity` numbers. */
FMSOLVE_API fmsolve_status fmsolve_field_read(const fmsolve_result *result, const char *block,
                                              fmsolve_field field, double *values,
                                              int64_t capacity);

#ifdef __cplusplus
}
#endif

#endif
