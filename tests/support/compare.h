/* Two solutions of one case, compared as complex numbers. */
#ifndef TESTS_SUPPORT_COMPARE_H
#define TESTS_SUPPORT_COMPARE_H

#include "common/result/result.h"

/* The rms of the ratios' difference over the rms of the reference's ratios. */
double test_rms_gap(const Result *result, const Result *reference);

/* The same, and destroys both. */
double test_gap_between(Result *result, Result *reference);

size_t test_count_unreliable(const Result *result);

#endif
