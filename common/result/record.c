#include "common/result/record.h"

#include <gsl/gsl_sf_bessel.h>
#include <pthread.h>

/* A Kaiser-windowed sinc: it errs by about 1e-4 up to 70 % of the Nyquist frequency. */
enum { HALF_TAPS = 10, PHASES = 256, PEAK_STEPS = 8 };
static const double KAISER_BETA = 9;

static double kernel[HALF_TAPS * PHASES + 2];
static pthread_once_t kernel_made = PTHREAD_ONCE_INIT;

static void make_kernel(void) {
    kernel[0] = 1;
    for (int i = 1; i < HALF_TAPS * PHASES; i++) {
        const double offset = (double)i / PHASES, edge = offset / HALF_TAPS;
        kernel[i] = sin(M_PI * offset) / (M_PI * offset) *
                    gsl_sf_bessel_I0(KAISER_BETA * sqrt(1 - edge * edge)) /
                    gsl_sf_bessel_I0(KAISER_BETA);
    }
}

/* `place` is in samples. */
static double interpolate(const Record *record, double place) {
    pthread_once(&kernel_made, make_kernel);
    const double first = fmax(ceil(place - HALF_TAPS), 0);
    const double last = fmin(floor(place + HALF_TAPS), (double)record->count - 1);
    double sum = 0;
    if (first <= last)
        for (size_t s = (size_t)first; s <= (size_t)last; s++) {
            const double entry = fabs(place - (double)s) * PHASES;
            const int below = (int)entry;
            sum += record->samples[s] *
                   (kernel[below] + (entry - below) * (kernel[below + 1] - kernel[below]));
        }
    return sum;
}

double record_value(const Record *record, double time) {
    return interpolate(record, (time - record->t0) / record->dt);
}

double record_peak(const Record *record) {
    size_t top = 0;
    for (size_t s = 1; s < record->count; s++)
        if (fabsf(record->samples[s]) > fabsf(record->samples[top]))
            top = s;
    double peak = 0;
    for (int step = -PEAK_STEPS; step <= PEAK_STEPS; step++)
        peak = fmax(peak, fabs(interpolate(record, (double)top + (double)step / PEAK_STEPS)));
    return peak;
}

Record record_of(const ResultGroup *group, size_t n) {
    return (Record){&group->waveform[n * group->sample_count], group->sample_count, group->t0[n],
                    group->dt};
}
