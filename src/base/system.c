#include "base/system.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { LINE_SIZE = 4096 };

double system_seconds(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The rest of the first line of a file that holds `key`, from just after the key. */
static bool read_after(const char *path, const char *key, char rest[LINE_SIZE])
{
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    const char *found = NULL;
    while (!found && fgets(rest, LINE_SIZE, file))
        found = strstr(rest, key);
    (void)fclose(file);
    if (!found)
        return false;
    found += strlen(key);
    memmove(rest, found, strlen(found) + 1);
    rest[strcspn(rest, "\n")] = '\0';
    return true;
}

/* The number after `key` in a file. Infinite unless it is there and positive: the kernel writes
 * "max" or -1 where there is no limit. */
static double read_amount(const char *folder, const char *name, const char *key)
{
    char path[3 * LINE_SIZE], rest[LINE_SIZE];
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    const long long amount = read_after(path, key, rest) ? strtoll(rest, NULL, 10) : 0;
    return amount > 0 ? (double)amount : INFINITY;
}

double system_peak_memory(void)
{
    /* Linux's ru_maxrss starts from the size of the process that started this one. */
    const double kilobytes = read_amount("/proc/self", "status", "VmHWM:");
    if (isfinite(kilobytes))
        return 1024 * kilobytes;
    struct rusage usage = {0};
    (void)getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return (double)usage.ru_maxrss;
#else
    return 1024 * (double)usage.ru_maxrss;
#endif
}

/* The least limit(folder) over this process's control group and the groups above it. `key` picks
 * the hierarchy in /proc/self/cgroup, and `mount` says where that hierarchy is. */
static double least_in_groups(const char *key, const char *mount, double (*limit)(const char *))
{
    char group[LINE_SIZE], folder[2 * LINE_SIZE];
    if (!read_after("/proc/self/cgroup", key, group))
        return INFINITY;
    double least = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        (void)snprintf(folder, sizeof folder, "/sys/fs/cgroup%s%s", mount, group);
        least = fmin(least, limit(folder));
    }
    return least;
}

/* Each of these two reads the files of both versions of control groups. */
static double group_memory(const char *folder)
{
    return fmin(read_amount(folder, "memory.max", ""),
                read_amount(folder, "memory.limit_in_bytes", ""));
}

static double group_processors(const char *folder)
{
    const double quota =
        fmin(read_amount(folder, "cpu.max", ""), read_amount(folder, "cpu.cfs_quota_us", ""));
    if (!isfinite(quota))
        return INFINITY;
    const double period =
        fmin(read_amount(folder, "cpu.max", " "), read_amount(folder, "cpu.cfs_period_us", ""));
    return isfinite(period) ? ceil(quota / period) : INFINITY;
}

static double address_space_limit(void)
{
    struct rlimit all, data;
    if (getrlimit(RLIMIT_AS, &all) != 0 || getrlimit(RLIMIT_DATA, &data) != 0)
        return INFINITY;
    const rlim_t least = all.rlim_cur < data.rlim_cur ? all.rlim_cur : data.rlim_cur;
    return least == RLIM_INFINITY ? INFINITY : (double)least;
}

bool system_address_space_is_limited(void)
{
    return isfinite(address_space_limit());
}

double system_memory_limit(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES);
    double least = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
    least = fmin(least, address_space_limit());
    least = fmin(least, least_in_groups("0::", "", group_memory));
    return fmin(least, least_in_groups(":memory:", "/memory", group_memory));
}

double system_processor_quota(void)
{
    return fmin(least_in_groups("0::", "", group_processors),
                fmin(least_in_groups(":cpu:", "/cpu", group_processors),
                     least_in_groups(":cpu,cpuacct:", "/cpu", group_processors)));
}
