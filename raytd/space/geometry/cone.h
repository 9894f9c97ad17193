/* Convex cones of directions from one apex. */
#ifndef RAYTD_SPACE_GEOMETRY_CONE_H
#define RAYTD_SPACE_GEOMETRY_CONE_H

#include "raytd/space/geometry/convex.h"

/* A side runs from its ray to the next side's. Its normal is handed down from the plane that cut
 * it and never rebuilt from the rays, so it stays exact however thin the cone becomes. */
typedef struct {
    Vec3 ray;    /* of about unit length */
    Vec3 normal; /* of unit length, pointing inwards */
} ConeSide;

enum { CONE_MAX_SIDES = 32, CONE_COUNT_ALL_ROUND = 6 };

typedef struct {
    int count;
    ConeSide sides[CONE_MAX_SIDES];
} Cone;

/* One of the cones that together hold every direction. */
void cone_all_round(int index, Cone *cone);

void cone_set(Cone *cone, const ConeSide *sides, int count);

/* Puts the part on the side that a unit normal points to in `part`, which may be `cone` itself,
 * and says whether there is more of it than rounding. A cone with no room for another side stays
 * whole. */
bool cone_clip(const Cone *cone, Vec3 normal, Cone *part);

/* Cuts a cone of four sides or more in two, between opposite rays. */
void cone_halve(const Cone *cone, Cone *first, Cone *second);

void cone_mirror(Cone *cone, Plane plane);

#endif
