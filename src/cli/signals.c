#include "cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

/* A handler can reach nothing but static data. It may run on any thread. */
static struct {
    _Atomic(fmsolve_session *) holder;
    atomic_int pending;
    atomic_bool silent, written;
} state;

static void die_of(int number)
{
    const char *text = state.written ? "fmsolve: interrupted after the results were written\n"
                                     : "fmsolve: interrupted; no results were written or changed\n";
    if (!atomic_exchange(&state.silent, true))
        (void)!write(STDERR_FILENO, text, strlen(text));
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static void on_signal(int number)
{
    state.pending = number;
    fmsolve_session *session = state.holder;
    if (session)
        fmsolve_interrupt(session);
    else
        die_of(number);
}

void signals_catch(bool silent)
{
    state.silent = silent;
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART}, hangup;
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* as under nohup */
        sigaction(SIGHUP, &action, NULL);
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
}

void signals_hold(fmsolve_session *session)
{
    state.holder = session;
}

void signals_release(bool written)
{
    state.written = written;
    state.holder = NULL;
    if (state.pending)
        die_of(state.pending);
}
