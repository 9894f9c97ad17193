/* The [coverage] section. Its case has one receiver group for each radial, all with the same x, and
 * the ground of the first radial. */
#ifndef COMMON_CASE_COVERAGE_SETTINGS_H
#define COMMON_CASE_COVERAGE_SETTINGS_H

#include "common/scene/scene.h"
#include "common/scene/terrain/geodesy.h"

typedef struct Coverage {
    Place site;
    double radius;          /* m; n receivers stand at radius/n, 2 radius/n, ... */
    double receiver_height; /* m */
    Ground *radials;        /* evenly spaced, clockwise from north */
    size_t radial_count;
    char *dem_path;
} Coverage;

/* In degrees. */
static inline double coverage_azimuth(const Coverage *coverage, size_t radial) {
    return 360.0 * (double)radial / (double)coverage->radial_count;
}

#endif
