#include "cli/options.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Far past any case that fits in memory; the library refuses those with their sizes. */
enum { MOST_HALVINGS = 1000 };

typedef enum {
    SET,
    REFINE,
    STUDY,
    OUTPUT,
    NO_OUTPUT,
    JSON,
    THREADS,
    CHECK,
    QUIET,
    HELP,
    VERSION
} Key;

static const struct {
    const char *name, *brief, *value, *help;
} OPTIONS[] = {
    [SET] = {"--set", NULL, "PATH=VALUE",
             "set a key of the case, or remove it with null; repeatable"},
    [REFINE] = {"--refine", NULL, "N", "halve every cell N times"},
    [STUDY] = {"--study", NULL, "N", "solve N levels of refinement, and tabulate errors and rates"},
    [OUTPUT] = {"--output", "-o", "DIR", "write the results to DIR instead of CASE.out"},
    [NO_OUTPUT] = {"--no-output", NULL, NULL, "write no files"},
    [JSON] = {"--json", NULL, NULL, "print the summary as JSON, and nothing else"},
    [THREADS] = {"--threads", NULL, "N", "use N threads (default: OMP_NUM_THREADS, or the cores)"},
    [CHECK] = {"--check", NULL, NULL, "check the case, and print its sizes without solving"},
    [QUIET] = {"--quiet", "-q", NULL, "print no account and no progress"},
    [HELP] = {"--help", "-h", NULL, "print this help"},
    [VERSION] = {"--version", NULL, NULL, "print the version"},
};

enum { OPTION_COUNT = sizeof OPTIONS / sizeof *OPTIONS };

void options_print_help(void)
{
    printf("Usage: fmsolve CASE.yaml [options]\n\n"
           "Solves Darcy and Stokes-Darcy flow on blocks whose grids need not match.\n\n"
           "Options:\n");
    for (int k = 0; k < OPTION_COUNT; k++) {
        const char *brief = OPTIONS[k].brief, *value = OPTIONS[k].value;
        const int used = printf("  %s%s%s %s", brief ? brief : "", brief ? ", " : "",
                                OPTIONS[k].name, value ? value : "");
        printf("%*s%s\n", 20 - used, "", OPTIONS[k].help);
    }
    printf("\nExit status:\n"
           "  0  solved\n"
           "  1  a failure outside the input, such as a full disk\n"
           "  2  bad input or usage\n"
           "  3  not converged; the results are written, and conserve mass\n"
           "  4  an entry of the case's `expect` does not hold\n\n"
           "Examples:\n"
           "  fmsolve case.yaml --set mortar.space=P1 --set 'blocks.west.cells=[80,40]'\n"
           "  fmsolve case.yaml --study 5 --no-output\n"
           "  mpirun -n 8 fmsolve case.yaml\n");
}

__attribute__((format(printf, 2, 3))) static bool complain(Options *options, const char *format,
                                                           ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(options->complaint, sizeof options->complaint, format, arguments);
    va_end(arguments);
    return false;
}

static bool read_count(Options *options, Key key, const char *text, int least, int most, int *count)
{
    char *end;
    const long value = strtol(text, &end, 10);
    if (end == text || *end || value < least || value > most)
        return complain(options, "%s takes a whole number from %d to %d, not '%s'",
                        OPTIONS[key].name, least, most, text);
    *count = (int)value;
    return true;
}

static bool apply(Options *options, Key key, const char *value)
{
    bool *const flags[OPTION_COUNT] = {
        [NO_OUTPUT] = &options->no_output, [JSON] = &options->json, [CHECK] = &options->check,
        [QUIET] = &options->quiet,         [HELP] = &options->help, [VERSION] = &options->version};
    int levels = 0;
    switch (key) {
    case SET:
        options->settings[options->setting_count++] = value;
        return true;
    case REFINE:
        return read_count(options, key, value, 0, MOST_HALVINGS, &options->refine);
    case THREADS:
        return read_count(options, key, value, 1, FMSOLVE_MAX_THREADS, &options->threads);
    case STUDY:
        return read_count(options, key, value, 1, MOST_HALVINGS, &levels) &&
               snprintf(options->study, sizeof options->study, "study.levels=%d", levels) > 0;
    case OUTPUT:
        options->output = value;
        options->no_output = false;
        return true;
    default:
        *flags[key] = true;
        return true;
    }
}

/* The option that the first `length` characters of a word name, or −1. */
static int find_option(const char *word, size_t length)
{
    for (int k = 0; k < OPTION_COUNT; k++)
        if ((strlen(OPTIONS[k].name) == length && strncmp(word, OPTIONS[k].name, length) == 0) ||
            (OPTIONS[k].brief && strcmp(word, OPTIONS[k].brief) == 0))
            return k;
    return -1;
}

/* Suggests the option whose name starts most like the word. */
static bool refuse_option(Options *options, const char *word)
{
    const char *letters = word + strspn(word, "-"), *closest = NULL;
    size_t best = 1;
    for (int k = 0; k < OPTION_COUNT; k++) {
        size_t shared = 0;
        while (letters[shared] && letters[shared] == OPTIONS[k].name[2 + shared])
            shared++;
        if (shared > best) {
            best = shared;
            closest = OPTIONS[k].name;
        }
    }
    return closest ? complain(options, "unknown option '%s'; did you mean %s?", word, closest)
                   : complain(options, "unknown option '%s'", word);
}

/* Reads the option at **words, which end with NULL, and moves to its last word. */
static bool read_option(Options *options, char ***words)
{
    const char *word = **words;
    const size_t length = strcspn(word, "=");
    const int key = find_option(word, length);
    if (key < 0)
        return refuse_option(options, word);
    const char *name = OPTIONS[key].name, *value = word + length;
    if (*value && !OPTIONS[key].value)
        return complain(options, "%s takes no value, but got '%s'", name, value + 1);
    if (*value)
        value++;
    else if (OPTIONS[key].value && (*words)[1] && strncmp((*words)[1], "--", 2) != 0)
        value = *++*words;
    if (OPTIONS[key].value && !*value)
        return complain(options, "%s needs a value: %s %s", name, name, OPTIONS[key].value);
    return apply(options, (Key)key, value);
}

static bool read_words(Options *options, char **words)
{
    bool only_paths = false;
    for (; *words && !options->help && !options->version; words++) {
        const char *word = *words;
        if (!only_paths && strcmp(word, "--") == 0) {
            only_paths = true;
        } else if (!only_paths && word[0] == '-' && word[1]) {
            if (!read_option(options, &words))
                return false;
        } else if (options->path) {
            return complain(options, "'%s' and '%s' are both given as the case; give one%s",
                            options->path, word,
                            strchr(word, '=') ? ", and put --set before each PATH=VALUE" : "");
        } else {
            options->path = word;
        }
    }
    if (options->study[0])
        options->settings[options->setting_count++] = options->study;
    return options->path || options->help || options->version ||
           complain(options, "no case file is given");
}

fmsolve_status options_parse(int argc, char **argv, Options *options)
{
    *options = (Options){.settings = calloc((size_t)argc + 1, sizeof *options->settings)};
    if (!options->settings) {
        complain(options, "out of memory");
        return FMSOLVE_FAILURE;
    }
    return read_words(options, argv + (argc > 0)) ? FMSOLVE_OK : FMSOLVE_BAD_INPUT;
}

void options_free(Options *options)
{
    free(options->settings);
}
