/* raytd in two dimensions. docs/rays-2d.md gives the method and its limits. */
#ifndef RAYTD_PLANE_PLANE_H
#define RAYTD_PLANE_PLANE_H

#include "common/program/solver.h"

/* As Solver.solve. */
Status plane_solve(const Case *problem, const RunOptions *options, Result *result);

#endif
