#include "raytd/solver.h"

int main(int argc, char **argv) {
    return solver_main(&raytd_solver, argc, argv);
}
