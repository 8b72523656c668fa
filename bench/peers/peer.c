#include "peer.h"

#include "base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

void peer_stop(Status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
    exit((int)status);
}

Peer peer_begin(int argc, char **argv)
{
    if (argc < 3)
        peer_stop(STATUS_FAILURE, "usage: %s INPUT OUTPUT [KEY=NUMBER ...]", argv[0]);
    return (Peer){argv[1], argv[2], argv + 3, argc - 3, system_seconds()};
}

double peer_option(Peer *peer, const char *key, double fallback)
{
    const size_t length = strlen(key);
    for (int i = 0; i < peer->option_count; i++) {
        const char *word = peer->options[i];
        if (!word || strncmp(word, key, length) != 0 || word[length] != '=')
            continue;
        char *end;
        const double value = strtod(word + length + 1, &end);
        if (*end || end == word + length + 1)
            peer_stop(STATUS_FAILURE, "the option %s needs a number", word);
        peer->options[i] = NULL;
        return value;
    }
    return fallback;
}

PeerCosts peer_costs(const Peer *peer)
{
    const double seconds = system_seconds() - peer->start;
    for (int i = 0; i < peer->option_count; i++)
        if (peer->options[i])
            peer_stop(STATUS_FAILURE, "the option %s is unknown or repeated", peer->options[i]);
    return (PeerCosts){seconds, system_peak_memory()};
}

void peer_report(PeerCosts costs, int iterations)
{
    printf("{\"seconds\": %.6f, \"peak_memory_mb\": %.1f, \"iterations\": %d}\n", costs.seconds,
           costs.bytes / (1 << 20), iterations);
}

int peer_open_output(const Peer *peer)
{
    const int output = open(peer->output, O_WRONLY | O_CREAT, 0666);
    if (output < 0)
        peer_stop(STATUS_FAILURE, "%s: %s", peer->output, strerror(errno));
    return output;
}

void peer_write(int output, const double *values, int64_t first, int64_t count)
{
    const size_t size = (size_t)count * sizeof *values;
    if (pwrite(output, values, size, first * (off_t)sizeof *values) != (ssize_t)size)
        peer_stop(STATUS_FAILURE, "cannot write the solution; is the disk full?");
}

void peer_check_fit(double bytes)
{
    if (bytes > system_memory_limit() / 2)
        peer_stop(STATUS_INPUT, "its factor needs %.1f GB, over half of the memory", bytes / 1e9);
}

void *peer_alloc(int64_t count, size_t size)
{
    void *items = calloc(count > 0 ? (size_t)count : 1, size);
    if (!items)
        peer_stop(STATUS_FAILURE, "out of memory");
    return items;
}

PeerFile peer_map(const char *path)
{
    const int file = open(path, O_RDONLY);
    struct stat facts;
    if (file < 0 || fstat(file, &facts) != 0)
        peer_stop(STATUS_FAILURE, "%s: %s", path, strerror(errno));
    void *data = mmap(NULL, (size_t)facts.st_size, PROT_READ, MAP_PRIVATE, file, 0);
    if (data == MAP_FAILED)
        peer_stop(STATUS_FAILURE, "%s: %s", path, strerror(errno));
    close(file);
    return (PeerFile){data, (size_t)facts.st_size};
}

void peer_unmap(PeerFile file)
{
    munmap(file.data, file.size);
}
