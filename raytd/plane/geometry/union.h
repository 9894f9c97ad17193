/* The outline of bodies that touch or overlap. */
#ifndef RAYTD_PLANE_GEOMETRY_UNION_H
#define RAYTD_PLANE_GEOMETRY_UNION_H

#include "raytd/plane/geometry/boundary.h"

/* Cuts the faces where bodies meet, and drops the pieces that have no air beside them. Points
 * within `weld` metres count as one. It uses only each face's ends, lining and body. */
Status union_trim(Boundary *boundary, double weld);

/* Gives ends that count as one the same position and vertex number, and drops the faces that this
 * leaves without length or on top of a later one. */
Status union_weld(Boundary *boundary, double weld);

#endif
