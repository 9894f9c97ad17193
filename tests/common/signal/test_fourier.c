#include "common/signal/fourier.h"
#include "tests/support/suite.h"

enum { LENGTH = 210 };
static const double DT = 0.1, ROUNDING = 1e-12;

START_TEST(good_lengths_are_even_and_smooth) {
    const size_t pairs[][2] = {{0, 2}, {2, 2}, {21, 24}, {22, 24}, {97, 98}, {1025, 1050}};
    for (size_t p = 0; p < sizeof pairs / sizeof *pairs; p++)
        ck_assert_uint_eq(fourier_good_length(pairs[p][0]), pairs[p][1]);
    Fourier *fourier;
    ck_assert_int_eq(fourier_create(0, &fourier), STATUS_FAILED);
}
END_TEST

/* exp(-(t - t0)^2) has the spectrum sqrt(pi) exp(-w^2/4 - j w t0). `_i` shifts the alignment. */
START_TEST(a_gaussian_has_its_known_spectrum_and_comes_back) {
    _Alignas(64) double storage[LENGTH + 1];
    double *signal = storage + _i, back[LENGTH];
    double complex spectrum[LENGTH / 2 + 1];
    for (int n = 0; n < LENGTH; n++)
        signal[n] = exp(-pow(n * DT - 8, 2));
    Fourier *fourier;
    ASSERT_OK(fourier_create(LENGTH, &fourier));
    fourier_forward(fourier, signal, DT, spectrum);
    for (int m = 0; m <= LENGTH / 2; m++) {
        const double w = 2 * M_PI * m / (LENGTH * DT);
        ASSERT_NEAR(spectrum[m], sqrt(M_PI) * exp(-w * w / 4) * phasor(-8 * w), ROUNDING);
    }
    fourier_inverse(fourier, spectrum, DT, back);
    for (int n = 0; n < LENGTH; n++)
        ASSERT_NEAR(back[n], signal[n], ROUNDING);
    fourier_destroy(fourier);
}
END_TEST

START_TEST(threads_may_plan_at_once) {
    int failures = 0;
#pragma omp parallel for num_threads(4) reduction(+ : failures)
    for (size_t length = 2; length < LENGTH; length++) {
        Fourier *fourier;
        failures += fourier_create(length, &fourier) != STATUS_OK;
        fourier_destroy(fourier);
    }
    ck_assert_int_eq(failures, 0);
}
END_TEST

void test_cases(TCase *cases) {
    tcase_add_test(cases, good_lengths_are_even_and_smooth);
    tcase_add_loop_test(cases, a_gaussian_has_its_known_spectrum_and_comes_back, 0, 2);
    tcase_add_test(cases, threads_may_plan_at_once);
}
