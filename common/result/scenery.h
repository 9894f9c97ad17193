/* The scene and the pulse as lines, kept in the result so that figures need no case file. */
#ifndef COMMON_RESULT_SCENERY_H
#define COMMON_RESULT_SCENERY_H

#include "common/result/result.h"

/* For a 2D case, stores /scene/ground and /scene/outline, where there is a ground or a body; for
 * any case, the pulse in /source. docs/results.md gives the layouts. */
Status scenery_store(const Case *problem, Result *result);

#endif
