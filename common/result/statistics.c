#include "common/result/statistics.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

double statistics_percentile(double *values, size_t count, double percent) {
    if (count == 0)
        return NAN;
    const double rank = percent / 100 * (double)(count - 1);
    const double below = gsl_stats_select(values, 1, count, (size_t)floor(rank));
    const double above = gsl_stats_select(values, 1, count, (size_t)ceil(rank));
    return below == above ? below : below + (above - below) * (rank - floor(rank));
}

ErrorStatistics statistics_of_errors(double *values, size_t count) {
    if (count == 0)
        return (ErrorStatistics){NAN, NAN, NAN, NAN};
    double sum = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i];
        squares += values[i] * values[i];
    }
    if (isnan(sum))
        return (ErrorStatistics){INFINITY, INFINITY, INFINITY, INFINITY};
    const double p95 = statistics_percentile(values, count, 95);
    return (ErrorStatistics){sum / (double)count, p95, gsl_stats_max(values, 1, count),
                             sqrt(squares / (double)count)};
}
