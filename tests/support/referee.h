/* Checks on the referee's complex ratios, which are far finer than limits in dB. */
#ifndef TESTS_SUPPORT_REFEREE_H
#define TESTS_SUPPORT_REFEREE_H

#include "tests/support/solve.h"

/* Solves a case and fails the test unless the referee chose `method`. The caller destroys it. */
Result *test_referee(const char *method, const char *text, const char *const *overrides);

/* The greatest |difference| of E/E0 over the first group's rows; NaN if any is. Destroys both. */
double test_ratio_gap(Result *first, Result *second);

/* "SECTION.KEY=VALUE" for variant 0 to TEST_VARIANTS - 1: every polarisation, component and type
 * of source. */
enum { TEST_VARIANTS = 12 };
#define VARIANT(index) test_variant(index, 0), test_variant(index, 1), test_variant(index, 2)
const char *test_variant(int index, int key);

#endif
