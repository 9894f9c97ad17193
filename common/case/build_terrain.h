/* Private to common/case: the terrain files that [ground] names. */
#ifndef COMMON_CASE_BUILD_TERRAIN_H
#define COMMON_CASE_BUILD_TERRAIN_H

#include "common/case/build.h"
#include "common/scene/terrain/profile.h"

/* Reads the section's `profile` or `dem`, cuts its stretch and echoes it. The caller releases
 * `profile`, also after a failure. */
Status build_profile(const Section *section, Profile *profile);

#endif
