/* One receiver's waveform as a function of time: band-limited between its samples, and zero
 * outside them. */
#ifndef COMMON_RESULT_RECORD_H
#define COMMON_RESULT_RECORD_H

#include "common/result/result.h"

typedef struct {
    const float *samples; /* lent */
    size_t count;
    double t0, dt;
} Record;

/* The group must have waveforms. */
Record record_of(const ResultGroup *group, size_t n);

double record_value(const Record *record, double time);

/* The greatest magnitude. */
double record_peak(const Record *record);

#endif
