#include "raytd/solver.h"

#include "raytd/space/space.h"

static Status solve(const Case *problem, const RunOptions *options, Result *result) {
    if (problem->dimensions == 2)
        return FAIL_INPUT("%s: raytd needs dimensions = 3", problem->path);
    return space_solve(problem, options, result);
}

const Solver raytd_solver = {.name = "raytd",
                             .command = "raytd",
                             .summary = "Solves a case with rays: time-domain UTD in 2D and 3D.",
                             .solve = solve};
