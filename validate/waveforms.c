#include "validate/waveforms.h"

#include "common/result/record.h"

/* Integrals over time. */
typedef struct {
    double fine_energy, coarse_energy, product, difference;
} Integrals;

static Integrals integrate(const Record *fine, const Record *coarse) {
    Integrals sums = {0};
    for (size_t s = 0; s < fine->count; s++) {
        const double a = fine->samples[s];
        const double b = record_value(coarse, fine->t0 + (double)s * fine->dt);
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

static WaveformScore score_pair(Record result, Record reference) {
    const bool result_is_fine = result.dt <= reference.dt;
    const Integrals sums =
        result_is_fine ? integrate(&result, &reference) : integrate(&reference, &result);
    const double energy = result_is_fine ? sums.coarse_energy : sums.fine_energy;
    const double peak = record_peak(&reference);
    if (!(energy > 0 && peak > 0))
        return (WaveformScore){0};
    const double norm = sqrt(sums.fine_energy) * sqrt(sums.coarse_energy);
    const double correlation = norm > 0 ? sums.product / norm : 0;
    return (WaveformScore){1, correlation, correlation, sqrt(sums.difference / energy),
                           record_peak(&result) / peak};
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
    WaveformScore score = {0};
    for (size_t n = 0; group->waveform && n < group->count; n++)
        if (partners[n].group && partners[n].group->waveform)
            score = waveforms_combined(
                score,
                score_pair(record_of(group, n), record_of(partners[n].group, partners[n].index)));
    return score;
}
