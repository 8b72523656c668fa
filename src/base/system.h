/* What the operating system knows of time, memory and processors. */
#ifndef FMSOLVE_BASE_SYSTEM_H
#define FMSOLVE_BASE_SYSTEM_H

#include <stdbool.h>

/* Seconds on a monotonic clock. */
double system_seconds(void);

/* The most memory that this process has held, in bytes. */
double system_peak_memory(void);

/* The memory that this process may use, in bytes: the least of the machine's, its control
 * group's and its address-space limit. */
double system_memory_limit(void);

/* Whether mapping memory can fail even if it is never touched, as under `ulimit -v`. */
bool system_address_space_is_limited(void);

/* The processors that its control group pays for, rounded up; infinite without a quota. */
double system_processor_quota(void);

#endif
