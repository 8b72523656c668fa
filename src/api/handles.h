/* What lies behind the public handles. */
#ifndef FMSOLVE_API_HANDLES_H
#define FMSOLVE_API_HANDLES_H

#include "result/results.h"

#include <fmsolve/fmsolve.h>

struct fmsolve_session {
    Comm *comm;
    int threads, default_threads;
    atomic_bool interrupted;
    fmsolve_progress_callback *on_progress;
    fmsolve_warning_callback *on_warning;
    void *progress_context, *warning_context;
    Error error;
};

struct fmsolve_case {
    fmsolve_session *session;
    Pool pool;
    const Case *problem;
    Case fileless; /* stands in for it after fmsolve_case_omit_files */
    Warnings warnings;
    const char *directory;
    double seconds; /* that loading took */
};

struct fmsolve_result {
    fmsolve_session *session;
    Pool level_pool; /* holds the model and the solution of the latest level */
    Model model;
    Solution solution;
    bool solved;
    Pool summary_pool, json_pool;
    Value *summary;
};

/* Collective. Starts a call's work, given the status of its checks: sets up the session's threads.
 */
Status session_enter(fmsolve_session *session, Status status);

/* Gives a call's status to its caller. A failure uses up a pending interrupt. */
fmsolve_status session_leave(fmsolve_session *session, Status status);

/* Passes the warnings from *told on to the callback, and moves *told past them. */
void session_tell(const fmsolve_session *session, const Warnings *warnings, int64_t *told);

#endif
