/* Private to the pulses: what each kind supplies. Times count from the pulse's centre. */
#ifndef COMMON_SIGNAL_PULSE_SHAPE_H
#define COMMON_SIGNAL_PULSE_SHAPE_H

#include "common/signal/pulse.h"

typedef struct {
    double (*value)(const Pulse *pulse, double time);
    double complex (*spectrum)(const Pulse *pulse, double frequency);
    /* Built-in kinds only. A bound on |value| that falls steadily beyond `time_scale`. */
    double (*envelope)(const Pulse *pulse, double time);
    double (*time_scale)(const Pulse *pulse);
} PulseShape;

const PulseShape *pulse_shape(PulseKind kind);

/* The pulse of a file, in pulse_sampled.c. */
double pulse_sampled_value(const Pulse *pulse, double time);
double complex pulse_sampled_spectrum(const Pulse *pulse, double frequency);
double pulse_sampled_duration(const Pulse *pulse);

/* Scans the spectrum for its peak, and for the band outside which it stays under `level`. */
void pulse_sampled_survey(const Pulse *pulse, double level, double *peak_frequency, double *lowest,
                          double *highest);

#endif
