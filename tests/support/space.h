/* Worlds, searches and runs in 3D, from the text of a case. A failure fails the test. */
#ifndef TESTS_SUPPORT_SPACE_H
#define TESTS_SUPPORT_SPACE_H

#include "raytd/solver.h"
#include "raytd/space/search/search.h"
#include "tests/support/solve.h"

/* A whole case at 1 GHz without waveforms, with one receiver group `r`, and then `sections`. The
 * text lives until the fourth call after. */
const char *space_case(Vec3 source, Vec3 receiver, const char *sections);

/* Its E/E0. `overrides` is as in solve.h. */
double complex space_ratio(Vec3 source, Vec3 receiver, const char *sections,
                           const char *const *overrides);

/* The world of some sections; any ground reaches 1 km. The caller releases it. */
Status space_try_world(const char *sections, World *world);
World space_world(const char *sections);

/* The caller releases the paths. */
SpacePaths space_search(const World *world, Vec3 source, Vec3 receiver, Orders orders,
                        bool is_exhaustive);

/* Whether a list has a path with the same steps, to within a distance. */
bool space_has_path(const SpacePaths *list, const SpacePaths *other, size_t path, double distance);

void space_assert_same_paths(const SpacePaths *a, const SpacePaths *b, double distance);

#endif
