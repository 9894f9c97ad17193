/* Compares waveforms on their common clock, whatever their time steps, with no fitted shift or
 * scale. A waveform counts as zero outside its record. */
#ifndef VALIDATE_WAVEFORMS_H
#define VALIDATE_WAVEFORMS_H

#include "common/result/align.h"

/* Means over the receivers whose reference has a signal. Zeroed, it has none. */
typedef struct {
    size_t count;
    double correlation, least_correlation; /* integral of a b / sqrt(of a^2 times of b^2) */
    double l2_error;                       /* |a - b| / |b| */
    double peak_ratio;                     /* max |a| / max |b| */
} WaveformScore;

/* Each receiver of the group against its partner, the reference. */
WaveformScore waveforms_score(const ResultGroup *group, const ReceiverRef *partners);

WaveformScore waveforms_combined(WaveformScore first, WaveformScore second);

#endif
