/* Results whose channels are known in closed form. A failure fails the test. */
#ifndef TESTS_SUPPORT_CHANNELS_H
#define TESTS_SUPPORT_CHANNELS_H

#include "common/result/result.h"

/* A copy of the free-space wave. */
typedef struct {
    double delay_ns; /* after the straight line */
    double level_db;
} Echo;

/* Taps with a known RMS delay spread: 7.903935 ns at -25 dB, which drops the last, else 8.249979.
 */
enum { KNOWN_ECHO_COUNT = 4 };
extern const Echo KNOWN_ECHOES[KNOWN_ECHO_COUNT];

/* Three receivers in the group "desk", 3, 4 and 5 m from the source, at 1601 frequencies from 3.1
 * to 10.6 GHz. `overrides` is as for test_parse_case. The caller destroys the case. */
Case *test_wideband_case(const char *const *overrides);

/* A complete result, not yet analysed, in which every receiver gets these echoes. */
Result *test_echo_result(const Case *problem, const Echo *echoes, size_t count);

/* The doubles at `path`, or the attribute there; either must exist. */
const double *test_doubles(const Result *result, const char *path);
double test_attribute(const Result *result, const char *path, const char *name);

#endif
