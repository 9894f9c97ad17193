/* Closed outlines in a plane: `count` corners, the first not repeated. */
#ifndef COMMON_SCENE_OUTLINE_H
#define COMMON_SCENE_OUTLINE_H

#include "common/scene/vector.h"

#include <stdbool.h>
#include <stddef.h>

/* In metres: a point this near to a surface lies on it. It covers rounding at 1000 km. */
#define SURFACE_TOLERANCE 1e-9

/* Positive for an anticlockwise outline. */
double outline_area(const Vec2 *corners, size_t count);

/* True inside; false outside and on the outline. */
bool outline_encloses(const Vec2 *corners, size_t count, Vec2 point);

/* Finds two sides, each named by its first corner, that cross, touch or fold back. */
bool outline_find_crossing(const Vec2 *corners, size_t count, size_t *first, size_t *second);

/* From a point to the nearest point of the segment from a to b. */
double outline_side_distance(Vec2 a, Vec2 b, Vec2 point);

#endif
