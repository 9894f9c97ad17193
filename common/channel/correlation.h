/* How alike the channels of a group's receivers are. */
#ifndef COMMON_CHANNEL_CORRELATION_H
#define COMMON_CHANNEL_CORRELATION_H

#include "common/channel/layout.h"
#include "common/channel/responses.h"

/* Stores in `folder` each receiver's correlation with the group's first within `band`, its mean
 * against distance, and the distance at which that falls to a half. */
Status channel_store_correlation(const Responses *responses, Band band, const ChannelPath *folder,
                                 Result *result);

#endif
