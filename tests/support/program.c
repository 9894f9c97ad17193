#include "tests/support/program.h"

#include "tests/support/files.h"

#include <check.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NAME_SIZE = 32, NOT_FOUND = 127 };

static void name_capture(char name[NAME_SIZE], pid_t process, const char *stream) {
    snprintf(name, NAME_SIZE, ".%d.%s", (int)process, stream);
}

static void capture(FILE *stream, const char *kind) {
    char name[NAME_SIZE];
    name_capture(name, getpid(), kind);
    if (!freopen(name, "w", stream))
        _exit(NOT_FOUND);
}

pid_t test_start_function(int (*entry)(int argc, char **argv), const char *const *arguments) {
    fflush(NULL);
    const pid_t process = fork();
    ck_assert_int_ge(process, 0);
    if (process > 0)
        return process;
    capture(stdout, "out");
    capture(stderr, "err");
    int count = 0;
    while (arguments[count])
        count++;
    exit(entry(count, (char **)arguments));
}

static int execute(int argc, char **argv) {
    (void)argc;
    char built[PATH_MAX];
    snprintf(built, sizeof built, "%s/%s", TEST_BIN, argv[0]);
    execv(built, argv);
    execvp(argv[0], argv);
    perror(argv[0]);
    return NOT_FOUND;
}

pid_t test_start_program(const char *const *arguments) {
    return test_start_function(execute, arguments);
}

static const char *collect(pid_t process, const char *kind) {
    char name[NAME_SIZE];
    name_capture(name, process, kind);
    const char *text = test_read_file(name, NULL);
    unlink(name);
    return text;
}

ProgramRun test_finish_program(pid_t process) {
    int ending = 0;
    const pid_t ended = waitpid(process, &ending, 0);
    ck_assert_int_eq(ended, process);
    return (ProgramRun){WIFEXITED(ending) ? WEXITSTATUS(ending) : -WTERMSIG(ending),
                        collect(process, "out"), collect(process, "err")};
}

ProgramRun test_expect_status(ProgramRun run, int status, const char *file, int line) {
    ck_assert_msg(run.status == status, "%s:%d: exit status %d, not %d: %.1500s", file, line,
                  run.status, status, run.err);
    return run;
}
