/* SIGINT, SIGTERM and SIGHUP end the command with a message, and without leaving litter. It then
 * dies of the signal itself, so that a shell's loop around it stops too. */
#ifndef FMSOLVE_CLI_SIGNALS_H
#define FMSOLVE_CLI_SIGNALS_H

#include <fmsolve/fmsolve.h>
#include <stdbool.h>

/* Also makes a closed pipe and a limit on file sizes fail a write, instead of ending the process.
 */
void signals_catch(bool silent);

/* Between these calls, while files are staged, a signal only interrupts the session. The second
 * then ends the process; `written` says whether new results are in place. */
void signals_hold(fmsolve_session *session);
void signals_release(bool written);

#endif
