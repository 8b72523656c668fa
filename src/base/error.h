/* Statuses and the messages that go with them. */
#ifndef FMSOLVE_BASE_ERROR_H
#define FMSOLVE_BASE_ERROR_H

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

/* The values are the command's exit statuses. */
typedef enum {
    STATUS_OK = 0,
    STATUS_FAILURE = 1, /* outside the input: disk, memory, a numerical breakdown */
    STATUS_INPUT = 2    /* the input is wrong, or too large */
} Status;

/* A place in an input file. Lines and columns count from 1; 0 means unknown. */
typedef struct {
    const char *file;
    int line, column;
} Location;

enum { MESSAGE_SIZE = 1024 };

typedef struct {
    char message[MESSAGE_SIZE];
} Error;

/* Writes "FILE:LINE:COLUMN: text", leaving out what `where` does not know. */
void error_write(Error *error, Location where, const char *format, ...) PRINTF_LIKE(3, 4);

/* Expressions that record a message and give the status: `return FAIL_INPUT(error, where, ...)`. */
#define FAIL_INPUT(error, where, ...) (error_write(error, where, __VA_ARGS__), STATUS_INPUT)
#define FAIL(error, ...) (error_write(error, (Location){0}, __VA_ARGS__), STATUS_FAILURE)

/* Returns from the calling function unless `call` succeeds. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const Status tried = (call);                                                               \
        if (tried != STATUS_OK)                                                                    \
            return tried;                                                                          \
    } while (0)

#endif
