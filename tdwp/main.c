#include "tdwp/solver.h"

int main(int argc, char **argv) {
    return solver_main(&tdwp_solver, argc, argv);
}
