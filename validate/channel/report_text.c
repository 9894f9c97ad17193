/* The channel report as text. */
#include "validate/channel/report_content.h"

#include "common/memory.h"

enum { LISTED_PEAKS = 8 };

typedef struct {
    const char *label;
    double value;
} Line;

enum { LINE_COUNT = 10 };

static void list_lines(const Survey *survey, Line lines[LINE_COUNT]) {
    const DelayStatistics *average = &survey->average;
    const bool several = survey->count > 1;
    const Line all[LINE_COUNT] = {
        {several ? "RMS delay spread of the mean profile, ns" : "RMS delay spread, ns",
         average->rms_delay_spread * 1e9},
        {"  median of the receivers", several ? channel_survey_quantile(survey, 0.5) * 1e9 : NAN},
        {"  10th percentile", several ? channel_survey_quantile(survey, 0.1) * 1e9 : NAN},
        {"  90th percentile", several ? channel_survey_quantile(survey, 0.9) * 1e9 : NAN},
        {"mean excess delay, ns", average->mean_excess_delay * 1e9},
        {"maximum excess delay, ns", average->max_excess_delay * 1e9},
        {"coherence bandwidth at 0.9, MHz", average->coherence_90 / 1e6},
        {"coherence bandwidth at 0.5, MHz", average->coherence_50 / 1e6},
        {"Rice factor, dB", average->rice_factor_db},
        {"path gain, dB", average->path_gain_db},
    };
    for (size_t i = 0; i < LINE_COUNT; i++)
        lines[i] = all[i];
}

static void print_number(double value, FILE *stream) {
    if (isnan(value))
        fprintf(stream, " %11s", "-");
    else
        fprintf(stream, " %11.5g", value);
}

static void print_statistics(const ReportEntry *entry, FILE *stream) {
    const Survey *survey = &entry->study->survey;
    const Survey *reference = entry->reference ? &entry->reference->survey : survey;
    Line ours[LINE_COUNT], theirs[LINE_COUNT];
    list_lines(survey, ours);
    list_lines(reference, theirs);
    if (entry->reference)
        fprintf(stream, "  %-40s %11s %11s\n", "", "result", "reference");
    for (size_t i = 0; i < LINE_COUNT; i++) {
        if (isnan(ours[i].value) && isnan(theirs[i].value))
            continue;
        fprintf(stream, "  %-40s", (survey->count > 1 ? ours : theirs)[i].label);
        print_number(ours[i].value, stream);
        if (entry->reference)
            print_number(theirs[i].value, stream);
        fputc('\n', stream);
    }
}

static bool is_listed_peak(const Survey *survey, size_t i) {
    return channel_is_peak(&survey->profile, i, channel_power_ratio(survey->method.threshold_db));
}

/* The strongest few, in order of delay. */
static void print_peaks(const Survey *survey, FILE *stream) {
    const DelayProfile *profile = &survey->profile;
    double weakest = INFINITY;
    for (int round = 0; round < LISTED_PEAKS; round++) {
        double next = 0;
        for (size_t i = 0; i < profile->count; i++)
            if (profile->power[i] < weakest && profile->power[i] > next &&
                is_listed_peak(survey, i))
                next = profile->power[i];
        weakest = next > 0 ? next : weakest;
    }
    fputs("  strongest peaks of the delay profile:\n", stream);
    for (size_t i = 0, listed = 0; i < profile->count && listed < LISTED_PEAKS; i++)
        if (profile->power[i] >= weakest && is_listed_peak(survey, i)) {
            fprintf(stream, "  %12.2f ns %7.1f dB\n",
                    profile->start * 1e9 + i * profile->step * 1e9, 10 * log10(profile->power[i]));
            listed++;
        }
}

static void print_difference(const ChannelDifference *difference, FILE *stream) {
    fprintf(stream,
            "  delay profile: mean error %.2f dB, 95th percentile %.2f dB, correlation %.3f\n"
            "  delay spread: the median differs by %+.1f %%",
            difference->profile_db.mean, difference->profile_db.p95,
            difference->profile_correlation, 100 * difference->median_spread_error);
    if (difference->matched > 1)
        fprintf(stream, "; %zu receivers differ by %.1f %% on average, %.1f %% at most",
                difference->matched, 100 * difference->spread_error.mean,
                100 * difference->spread_error.max);
    fputc('\n', stream);
}

static void print_doubts(const Survey *survey, const char *path, FILE *stream) {
    if (survey->answered < survey->count)
        fprintf(stream, "  %s: %zu of %zu responses are left out, as empty or too noisy\n", path,
                survey->count - survey->answered, survey->count);
    if (survey->unreliable > 0)
        fprintf(stream,
                "  %s: %zu of %zu responses are NOT RELIABLE: cut off, folded back, noisy, or "
                "marked by the solver\n",
                path, survey->unreliable, survey->count);
}

static void print_measurement(const ReportSide *side, FILE *stream) {
    const Measurement *measurement = &side->measurement;
    const size_t count = measurement->response_count;
    fprintf(stream, "%s: %zu response%s of %s, ", side->input.path, count, count == 1 ? "" : "s",
            measurement->quantity);
    if (measurement->kind == MEASURED_SWEEP)
        fprintf(stream, "at %zu frequencies %g MHz apart", measurement->sweep.count,
                measurement->sweep.step / 1e6);
    else if (measurement->kind == MEASURED_SAMPLES)
        fprintf(stream, "sampled every %g ns", measurement->step * 1e9);
    else
        fprintf(stream, "as %zu separate taps", measurement->starts[count]);
    if (side->noise_db > -100)
        fprintf(stream, "; noise up to %.1f dB", side->noise_db);
    fputc('\n', stream);
}

void channel_report_print(const ChannelReport *report, FILE *stream) {
    if (!report)
        return;
    for (size_t s = 0; s < report->side_count; s++)
        if (!report->sides[s].input.result)
            print_measurement(&report->sides[s], stream);
    const ChannelMethod *method = &report->method;
    for (size_t e = 0; e < report->entry_count; e++) {
        const ReportEntry *entry = &report->entries[e];
        fprintf(stream, "\nChannel of %s: threshold %g dB", entry->name, method->threshold_db);
        if (!isnan(method->band.low))
            fprintf(stream, ", %s window, %g to %g MHz", channel_window_name(method->window),
                    method->band.low / 1e6, method->band.high / 1e6);
        fputc('\n', stream);
        print_statistics(entry, stream);
        if (entry->reference) {
            print_difference(&entry->difference, stream);
            print_doubts(&entry->reference->survey, report->sides[1].input.path, stream);
        } else if (!report->sides[0].input.result) {
            print_peaks(&entry->study->survey, stream);
        }
        print_doubts(&entry->study->survey, report->sides[0].input.path, stream);
    }
}
