/* Statistics of a list of errors. */
#ifndef COMMON_RESULT_STATISTICS_H
#define COMMON_RESULT_STATISTICS_H

#include <stddef.h>

/* All NaN for an empty list, and all infinite if the list holds a NaN. */
typedef struct {
    double mean, p95, max, rms;
} ErrorStatistics;

/* Both reorder `values`. A percentile is interpolated linearly between the two nearest ranks. */
ErrorStatistics statistics_of_errors(double *values, size_t count);
double statistics_percentile(double *values, size_t count, double percent);

#endif
