/* The range of some values. */
#ifndef COMMON_RESULT_SPAN_H
#define COMMON_RESULT_SPAN_H

#include <math.h>

typedef struct {
    double low, high;
} Span;

#define SPAN_EMPTY ((Span){INFINITY, -INFINITY})

/* Passes over a value that is not finite. */
static inline void span_include(Span *span, double value) {
    if (!isfinite(value))
        return;
    span->low = value < span->low ? value : span->low;
    span->high = value > span->high ? value : span->high;
}

static inline double span_length(Span span) {
    return span.high - span.low;
}

/* With that fraction of its length added at each end. */
static inline Span span_widened(Span span, double fraction) {
    return (Span){span.low - fraction * span_length(span),
                  span.high + fraction * span_length(span)};
}

static inline Span span_divided(Span span, double divisor) {
    return (Span){span.low / divisor, span.high / divisor};
}

#endif
