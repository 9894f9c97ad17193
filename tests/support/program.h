/* Runs the built programs, with no shell. */
#ifndef TESTS_SUPPORT_PROGRAM_H
#define TESTS_SUPPORT_PROGRAM_H

#include <sys/types.h>

/* The texts live until the test ends. */
typedef struct {
    int status; /* the exit status, or minus the signal that killed the program */
    const char *out, *err;
} ProgramRun;

/* RUN("tdwp", "case.cfg", "--csv", "-"). A name is looked for among the built programs first, and
 * then in PATH. */
#define RUN(...) test_finish_program(START(__VA_ARGS__))

/* RUN, failing the test with the program's messages unless it exits with `status`, or with 0. */
#define RUN_EXPECTING(status, ...) test_expect_status(RUN(__VA_ARGS__), status, __FILE__, __LINE__)
#define RUN_OK(...) RUN_EXPECTING(0, __VA_ARGS__)

/* RUN in two halves, for a test that sends a signal in between. */
#define START(...) test_start_program((const char *[]){__VA_ARGS__, NULL})
pid_t test_start_program(const char *const *arguments);
ProgramRun test_finish_program(pid_t process);

/* Starts `entry` in a process of its own, as if it were a program's main. */
pid_t test_start_function(int (*entry)(int argc, char **argv), const char *const *arguments);

ProgramRun test_expect_status(ProgramRun run, int status, const char *file, int line);

#endif
