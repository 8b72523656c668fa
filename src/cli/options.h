/* The command line. */
#ifndef FMSOLVE_CLI_OPTIONS_H
#define FMSOLVE_CLI_OPTIONS_H

#include <fmsolve/fmsolve.h>
#include <stdbool.h>

typedef struct {
    const char *path;
    const char **settings; /* with --study as the last */
    int setting_count;
    int refine, threads;
    const char *output; /* or NULL */
    bool no_output, json, check, quiet, help, version;
    char study[32];
    char complaint[512]; /* why parsing failed */
} Options;

/* The options refer to argv and to themselves. Call options_free whatever the status. */
fmsolve_status options_parse(int argc, char **argv, Options *options);
void options_free(Options *options);

void options_print_help(void);

#endif
