#include "common/program/solver.h"
#include "validate/command.h"
#include "validate/exact/exact.h"

#include <string.h>

int main(int argc, char **argv) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--solve") == 0) {
            memmove(&argv[i], &argv[i + 1], (size_t)(argc - i) * sizeof *argv);
            return solver_main(&exact_solver, argc - 1, argv);
        }
    return validate_main(argc, argv);
}
