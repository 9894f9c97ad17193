/* Puts a recording's frames into a result, with their coordinates. */
#ifndef TDWP_FIELD_SNAPSHOTS_H
#define TDWP_FIELD_SNAPSHOTS_H

#include "common/result/result.h"
#include "tdwp/run/recording.h"

Status snapshots_store(const Plan *plan, const Recording *recording, Result *result);

#endif
