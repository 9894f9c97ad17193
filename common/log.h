/* Notices, warnings and progress. All go to standard error, so standard output stays data. */
#ifndef COMMON_LOG_H
#define COMMON_LOG_H

#include "common/status.h"

#include <stdbool.h>

/* `program` is lent and starts each warning. Quiet drops notices and progress, not warnings. */
void log_configure(const char *program, bool quiet);

/* Turns notices and progress off or on, and returns the former setting. */
bool log_set_quiet(bool quiet);

/* Drops warnings too, until log_configure: for the ranks that would only repeat the first. */
void log_silence(void);

/* One line each, without a newline. Safe from any thread. */
void log_notice(const char *format, ...) PRINTF_LIKE(1);
void log_warning(const char *format, ...) PRINTF_LIKE(1);

/* Seconds on a monotonic clock. */
double log_clock(void);

/* A progress line with the time left, on a terminal only. Updates may come from any thread, as
 * often as is convenient; `fraction` runs from 0 to 1. `label` is lent until the end. */
void log_progress_begin(const char *label);
void log_progress(double fraction);
void log_progress_end(void);

#endif
