#include "raytd/solver.h"

#include "raytd/plane/plane.h"
#include "raytd/space/space.h"

static Status solve(const Case *problem, const RunOptions *options, Result *result) {
    return (problem->dimensions == 3 ? space_solve : plane_solve)(problem, options, result);
}

const Solver raytd_solver = {.name = "raytd",
                             .command = "raytd",
                             .summary = "Solves a case with rays: time-domain UTD in 2D and 3D.",
                             .solve = solve};
