/* The correction of sharp corners.
 *
 * At a convex corner the field goes as r^nu with nu < 1, which no lattice follows. The error acts
 * far away as if the tip had moved by a fraction of a cell, and falls only as cell^(2 nu). One
 * number per corner removes it (the energy correction of Zenger and Gietl): the cells round the
 * tip are weakened, or the tip is pinned, until the lattice's static solution for that wedge has no
 * false far field. */
#ifndef FDTD_MESH_CORNER_H
#define FDTD_MESH_CORNER_H

#include "fdtd/mesh/geometry.h"

/* Finds the exposed corners of the solids that `geometry` was built from, and calibrates each. */
Status corners_correct(Geometry *geometry, const Contours *contours);

#endif
