/* Gaussians exp(-t^2), whose integrals are known: shifted by s, two correlate at exp(-s^2 / 2). */
#include "common/result/files.h"
#include "tests/support/files.h"
#include "tests/support/json.h"
#include "tests/support/program.h"
#include "tests/support/sample.h"
#include "tests/support/solve.h"
#include "tests/support/suite.h"
#include "validate/waveforms.h"

static const double INTERPOLATION = 3e-4;

typedef struct {
    double t0, dt, end, centre, peak;
} Gaussian;

static WaveformScore score(Gaussian result, Gaussian reference) {
    enum { MOST_SAMPLES = 1000 };
    Gaussian pulses[] = {result, reference};
    float samples[2][MOST_SAMPLES];
    ResultGroup groups[2];
    for (int i = 0; i < 2; i++) {
        Gaussian *pulse = &pulses[i];
        groups[i] = (ResultGroup){.count = 1,
                                  .waveform = samples[i],
                                  .t0 = &pulse->t0,
                                  .dt = pulse->dt,
                                  .sample_count = (size_t)((pulse->end - pulse->t0) / pulse->dt)};
        for (size_t s = 0; s < groups[i].sample_count; s++)
            samples[i][s] =
                (float)(pulse->peak *
                        exp(-pow(pulse->t0 + (double)s * pulse->dt - pulse->centre, 2)));
    }
    return waveforms_score(&groups[0], &(ReceiverRef){&groups[1], 0});
}

START_TEST(time_steps_and_starts_do_not_matter) {
    const Gaussian fine = {-7, 0.03, 9, 0, 1}, coarse = {-5.13, 0.37, 30, 0, 1};
    const WaveformScore same = _i ? score(fine, coarse) : score(coarse, fine);
    ASSERT_NEAR(same.correlation, 1, 1e-6);
    ASSERT_BELOW(same.l2_error, INTERPOLATION);
    ASSERT_NEAR(same.peak_ratio, 1, 1e-3);
}
END_TEST

START_TEST(no_shift_or_scale_is_fitted) {
    const Gaussian reference = {-6, 0.3, 8, 0, 2};
    const WaveformScore late = score((Gaussian){-6, 0.11, 8, 0.5, 2}, reference);
    ASSERT_NEAR(late.correlation, exp(-0.125), INTERPOLATION);
    ASSERT_NEAR(late.l2_error, sqrt(2 - 2 * exp(-0.125)), INTERPOLATION);
    const WaveformScore flipped = score((Gaussian){-6, 0.4, 8, 0, -1}, reference);
    ASSERT_NEAR(flipped.correlation, -1, INTERPOLATION);
    ASSERT_NEAR(flipped.l2_error, 1.5, INTERPOLATION);
    ASSERT_NEAR(flipped.peak_ratio, 0.5, 1e-3);
    const WaveformScore both = waveforms_combined(late, flipped);
    ASSERT_NEAR(both.correlation, (exp(-0.125) - 1) / 2, INTERPOLATION);
    ASSERT_NEAR(both.least_correlation, -1, INTERPOLATION);
}
END_TEST

START_TEST(what_one_record_lacks_counts_against_it) {
    const WaveformScore apart =
        score((Gaussian){-6, 0.1, 6, 0, 1}, (Gaussian){94, 0.3, 106, 100, 1});
    ASSERT_NEAR(apart.correlation, 0, 0);
    ASSERT_NEAR(apart.l2_error, sqrt(2), INTERPOLATION);
    ck_assert_uint_eq(score((Gaussian){-6, 0.1, 6, 0, 1}, (Gaussian){-6, 0.1, 6, 0, 0}).count, 0);
}
END_TEST

START_TEST(validate_uses_stored_waveforms_and_the_stored_baseline) {
    Result *result = test_solve(&sample_solver, SAMPLE_CASE, NULL);
    ASSERT_OK(result_save(result, "b.h5"));
    ResultGroup *spot = &result->groups[3];
    spot->ratio[0] *= sqrt(2);
    for (size_t s = 0; s < spot->sample_count; s++)
        spot->waveform[s] *= 1.1F;
    ASSERT_OK(result_save(result, "a.h5"));
    result_destroy(result);
    const char *json = RUN_OK("validate", "a.h5", "b.h5", "--json").out;
    ASSERT_NEAR(test_json_number(json, "waveform_correlation"), 1, 1e-9);
    ASSERT_NEAR(test_json_number(json, "groups/spot/waveform_l2_error"), 0.1, 1e-6);
    ASSERT_NEAR(test_json_number(json, "groups/spot/improving_factor"), 0.25, 1e-9);
    ASSERT_CONTAINS(json, "\"doubled\"");
    ASSERT_CONTAINS(RUN_OK("validate", "a.h5", "b.h5").out, "0.1000       1.100");
}
END_TEST

void test_cases(TCase *cases) {
    tcase_add_loop_test(cases, time_steps_and_starts_do_not_matter, 0, 2);
    tcase_add_test(cases, no_shift_or_scale_is_fitted);
    tcase_add_test(cases, what_one_record_lacks_counts_against_it);
    tcase_add_test(cases, validate_uses_stored_waveforms_and_the_stored_baseline);
}
