/* What all peers share. Each is a program: peer_NAME INPUT OUTPUT [KEY=NUMBER ...]
 * It writes its solution to OUTPUT as raw doubles, off the clock, and prints its costs as JSON. */
#ifndef FMSOLVE_BENCH_PEER_H
#define FMSOLVE_BENCH_PEER_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *input, *output;
    char **options; /* each becomes NULL once it is read */
    int option_count;
    double start;
} Peer;

typedef struct {
    double seconds, bytes;
} PeerCosts;

/* Starts the clock. */
Peer peer_begin(int argc, char **argv);

double peer_option(Peer *peer, const char *key, double fallback);

/* The time since peer_begin and the peak memory. Stops the program if an option was never read. */
PeerCosts peer_costs(const Peer *peer);

void peer_report(PeerCosts costs, int iterations);

/* Writes `count` values at their place in the output, which the other ranks share. */
void peer_write(int output, const double *values, int64_t first, int64_t count);
int peer_open_output(const Peer *peer);

/* Ends the program with STATUS_INPUT if a factor would fill over half of the machine's memory. */
void peer_check_fit(double bytes);

/* These end the program on failure. */
void *peer_alloc(int64_t count, size_t size);
_Noreturn void peer_stop(Status status, const char *format, ...) PRINTF_LIKE(2, 3);

/* A whole file in memory. Only the pages that are touched are read. */
typedef struct {
    void *data;
    size_t size;
} PeerFile;

PeerFile peer_map(const char *path);
void peer_unmap(PeerFile file);

#endif
