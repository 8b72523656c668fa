/* The command. It knows the solver only through the public header. */
#include "cli/account.h"
#include "cli/console.h"
#include "cli/options.h"
#include "cli/signals.h"

typedef struct {
    Options options;
    Console console;
    fmsolve_session *session;
    fmsolve_case *problem;
    fmsolve_result *result;
    const char *directory; /* NULL if nothing is written */
} Command;

/* Shows the library's message unless all is well. A fault in the input starts with its place. */
static fmsolve_status explained(const Command *command, fmsolve_status status)
{
    if (status != FMSOLVE_OK)
        console_say(&command->console, status == FMSOLVE_BAD_INPUT ? "" : "fmsolve: ",
                    fmsolve_message(command->session));
    return status;
}

/* Solves and writes. A result that falls short still counts as done here. */
static fmsolve_status solve(Command *command)
{
    fmsolve_status status = FMSOLVE_OK;
    if (command->directory) {
        signals_hold(command->session);
        status = fmsolve_try_directory(command->session, command->directory);
        signals_release(false);
    }
    if (status == FMSOLVE_OK)
        status = fmsolve_solve(command->problem, command->options.refine, &command->result);
    if (!command->result)
        return status;
    if (!command->directory)
        return FMSOLVE_OK;
    console_progress(&command->console, &(fmsolve_progress){.stage = "writing the results"});
    signals_hold(command->session);
    status = fmsolve_write(command->result, command->directory);
    signals_release(status == FMSOLVE_OK);
    return status;
}

static fmsolve_status print_result(const Command *command)
{
    const fmsolve_value *summary = fmsolve_summary(command->result);
    if (command->console.silent || (command->options.quiet && !command->options.json))
        return FMSOLVE_OK;
    if (command->options.json) {
        const char *json = fmsolve_summary_json(command->result);
        if (!json)
            return explained(command, FMSOLVE_FAILURE);
        printf("%s\n", json);
    } else if (command->options.check) {
        account_of_check(summary);
    } else {
        account_of_solve(summary, command->directory);
    }
    return console_flush(&command->console) ? FMSOLVE_OK : FMSOLVE_FAILURE;
}

static fmsolve_status judge(const Command *command)
{
    FOR_ITEMS(miss, fmsolve_find(fmsolve_summary(command->result), "unmet"))
        console_say(&command->console, "", fmsolve_text(miss, ""));
    const fmsolve_status verdict = fmsolve_verdict(command->result);
    return verdict == FMSOLVE_UNMET ? verdict : explained(command, verdict);
}

static fmsolve_status run_case(Command *command)
{
    const Options *options = &command->options;
    fmsolve_on_warning(command->session, console_warn, &command->console);
    fmsolve_on_progress(command->session, console_progress, &command->console);
    fmsolve_status status = fmsolve_set_threads(command->session, options->threads);
    if (status == FMSOLVE_OK)
        status = fmsolve_load(command->session, options->path, options->settings,
                              options->setting_count, &command->problem);
    if (status != FMSOLVE_OK)
        return explained(command, status);
    if (options->no_output)
        fmsolve_case_omit_files(command->problem);
    else
        command->directory =
            options->output ? options->output : fmsolve_case_directory(command->problem);

    status = options->check ? fmsolve_check(command->problem, options->refine, &command->result)
                            : solve(command);
    if (status != FMSOLVE_OK)
        return explained(command, status);
    status = print_result(command);
    return status == FMSOLVE_OK ? judge(command) : status;
}

static fmsolve_status run(Command *command, int argc, char **argv)
{
    const Options *options = &command->options;
    const fmsolve_status status = options_parse(argc, argv, &command->options);
    command->console.quiet = options->quiet;
    if (status != FMSOLVE_OK) {
        console_say(&command->console, "fmsolve: ", options->complaint);
        if (status == FMSOLVE_BAD_INPUT)
            console_say(&command->console, "",
                        "Usage: fmsolve CASE.yaml [options]; fmsolve --help lists them");
        return status;
    }
    if (!options->help && !options->version)
        return run_case(command);
    if (command->console.silent)
        return FMSOLVE_OK;
    if (options->help)
        options_print_help();
    else
        printf("fmsolve %s\n", fmsolve_version());
    return console_flush(&command->console) ? FMSOLVE_OK : FMSOLVE_FAILURE;
}

int main(int argc, char **argv)
{
    Command command = {.console = console_open()};
    fmsolve_status status = fmsolve_open(FMSOLVE_USE_MPI, &command.session);
    command.console.silent = fmsolve_rank(command.session) > 0;
    signals_catch(command.console.silent);
    status = status == FMSOLVE_OK ? run(&command, argc, argv) : explained(&command, status);

    fmsolve_result_free(command.result);
    fmsolve_case_free(command.problem);
    fmsolve_close(command.session);
    options_free(&command.options);
    return (int)status;
}
