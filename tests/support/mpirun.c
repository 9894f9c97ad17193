#include "tests/support/mpirun.h"

#include <stdlib.h>
#include <unistd.h>

void test_allow_mpirun(void) {
    if (geteuid() == 0) {
        setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 1);
        setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 1);
    }
    setenv("ASAN_OPTIONS", "detect_leaks=0", 1); /* Open MPI frees little of what it takes */
}
