#include "validate/waveforms.h"

#include <gsl/gsl_sf_bessel.h>
#include <pthread.h>

/* A Kaiser-windowed sinc: it errs by about 1e-4 up to 70 % of the Nyquist frequency. */
enum { HALF_TAPS = 10, PHASES = 256, PEAK_STEPS = 8 };
static const double KAISER_BETA = 9;

static double kernel[HALF_TAPS * PHASES + 2];
static pthread_once_t kernel_made = PTHREAD_ONCE_INIT;

typedef struct {
    const float *samples;
    size_t count;
    double t0, dt;
} Record;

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

static double peak_of(const Record *record) {
    size_t top = 0;
    for (size_t s = 1; s < record->count; s++)
        if (fabsf(record->samples[s]) > fabsf(record->samples[top]))
            top = s;
    double peak = 0;
    for (int step = -PEAK_STEPS; step <= PEAK_STEPS; step++)
        peak = fmax(peak, fabs(interpolate(record, (double)top + (double)step / PEAK_STEPS)));
    return peak;
}

/* Integrals over time. */
typedef struct {
    double fine_energy, coarse_energy, product, difference;
} Integrals;

static Integrals integrate(const Record *fine, const Record *coarse) {
    Integrals sums = {0};
    for (size_t s = 0; s < fine->count; s++) {
        const double a = fine->samples[s];
        const double b =
            interpolate(coarse, (fine->t0 + (double)s * fine->dt - coarse->t0) / coarse->dt);
        sums.fine_energy += a * a * fine->dt;
        sums.coarse_energy += b * b * fine->dt;
        sums.product += a * b * fine->dt;
        sums.difference += (a - b) * (a - b) * fine->dt;
    }
    for (size_t s = 0; s < coarse->count; s++) {
        const double place = (coarse->t0 + (double)s * coarse->dt - fine->t0) / fine->dt;
        if (place >= -0.5 && place <= (double)fine->count - 0.5)
            continue;
        const double beyond = (double)coarse->samples[s] * coarse->samples[s] * coarse->dt;
        sums.coarse_energy += beyond;
        sums.difference += beyond;
    }
    return sums;
}

static Record record_of(const ResultGroup *group, size_t n) {
    return (Record){&group->waveform[n * group->sample_count], group->sample_count, group->t0[n],
                    group->dt};
}

static WaveformScore score_pair(Record result, Record reference) {
    const bool result_is_fine = result.dt <= reference.dt;
    const Integrals sums =
        result_is_fine ? integrate(&result, &reference) : integrate(&reference, &result);
    const double energy = result_is_fine ? sums.coarse_energy : sums.fine_energy;
    const double peak = peak_of(&reference);
    if (!(energy > 0 && peak > 0))
        return (WaveformScore){0};
    const double norm = sqrt(sums.fine_energy) * sqrt(sums.coarse_energy);
    const double correlation = norm > 0 ? sums.product / norm : 0;
    return (WaveformScore){1, correlation, correlation, sqrt(sums.difference / energy),
                           peak_of(&result) / peak};
}

WaveformScore waveforms_combined(WaveformScore first, WaveformScore second) {
    if (first.count == 0 || second.count == 0)
        return first.count ? first : second;
    const size_t count = first.count + second.count;
    const double share = (double)second.count / (double)count;
    return (WaveformScore){count,
                           first.correlation + share * (second.correlation - first.correlation),
                           fmin(first.least_correlation, second.least_correlation),
                           first.l2_error + share * (second.l2_error - first.l2_error),
                           first.peak_ratio + share * (second.peak_ratio - first.peak_ratio)};
}

WaveformScore waveforms_score(const ResultGroup *group, const ReceiverRef *partners) {
    pthread_once(&kernel_made, make_kernel);
    WaveformScore score = {0};
    for (size_t n = 0; group->waveform && n < group->count; n++)
        if (partners[n].group && partners[n].group->waveform)
            score = waveforms_combined(
                score,
                score_pair(record_of(group, n), record_of(partners[n].group, partners[n].index)));
    return score;
}
