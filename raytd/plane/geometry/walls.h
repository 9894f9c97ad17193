/* Thin walls, as sheets on their centre lines. */
#ifndef RAYTD_PLANE_GEOMETRY_WALLS_H
#define RAYTD_PLANE_GEOMETRY_WALLS_H

#include "common/scene/scene.h"

/* False for a metal wall that is thick enough to be a box. */
bool walls_is_sheet(const Wall *wall, double wavelength);

/* The ends of a sheet. Walls that meet by their thickness have centre lines that stop short of each
 * other or overshoot; such an end is moved to where the lines cross, so that no gap opens. */
void walls_sheet_ends(const Scene *scene, const Wall *wall, double wavelength, Vec2 *from,
                      Vec2 *to);

/* The first wall of the scene that has the same layers, lent. */
const Wall *walls_first_alike(const Scene *scene, const Wall *wall);

#endif
