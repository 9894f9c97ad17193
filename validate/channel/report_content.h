/* Private to validate/channel: what a report holds. */
#ifndef VALIDATE_CHANNEL_REPORT_CONTENT_H
#define VALIDATE_CHANNEL_REPORT_CONTENT_H

#include "validate/channel/difference.h"
#include "validate/channel/measurement.h"
#include "validate/channel/report.h"

typedef struct {
    ChannelInput input;
    Measurement measurement; /* unless the input is a result */
    double noise_db;
    Studies studies;
} ReportSide;

typedef struct {
    const char *name;
    const Study *study, *reference; /* `reference` is NULL in a report on one input */
    ChannelDifference difference;
} ReportEntry;

struct ChannelReport {
    ReportSide sides[2];
    size_t side_count;
    bool is_as_stored;    /* one result, and no option to change its statistics */
    ChannelMethod method; /* its band is NaN if neither side has a spectrum */
    ReportEntry *entries;
    size_t entry_count;
};

#endif
