/* The memory of a whole run, for --plan: the solver's own, and that of all that comes after it. */
#ifndef COMMON_PROGRAM_FOOTPRINT_H
#define COMMON_PROGRAM_FOOTPRINT_H

#include "common/case/case.h"

/* What a solver has yet to allocate. */
typedef struct {
    double kept_bytes;       /* in the result */
    double working_bytes;    /* released when the solver returns */
    double waveform_seconds; /* the length of a waveform; 0 without them */
} Footprint;

/* The peak in bytes, with what the process holds already, the channel statistics and the writer. */
double footprint_peak(const Case *problem, Footprint solver);

#endif
