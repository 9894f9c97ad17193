/* Reads the samples of `pulse = file`. */
#ifndef COMMON_SIGNAL_PULSE_FILE_H
#define COMMON_SIGNAL_PULSE_FILE_H

#include "common/signal/pulse.h"
#include "common/text/table.h"

enum { PULSE_MAX_SAMPLES = 100000 };

/* Reads a table of time and current, or of currents alone that lie `interval` seconds apart (else
 * 0). It sets the samples, which the caller frees also after a failure, and the delay. */
Status pulse_file_read(const char *path, double interval, Pulse *pulse);

Status pulse_file_from_table(const Table *table, double interval, Pulse *pulse);

#endif
