/* Starting the programs under mpirun, on this machine's shared memory alone. */
#ifndef TESTS_SUPPORT_MPIRUN_H
#define TESTS_SUPPORT_MPIRUN_H

#define MPIRUN                                                                                     \
    "mpirun", "--oversubscribe", "--quiet", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",   \
        "--mca", "osc", "sm"

/* Sets the environment that MPIRUN needs in this test. */
void test_allow_mpirun(void);

#endif
