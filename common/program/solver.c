/* The command line that the three solvers share. */
#include "common/program/solver.h"

#include "common/case/manual.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/program/export_options.h"
#include "common/program/run.h"

#include <omp.h>
#include <string.h>

enum { NAME_SIZE = 32, EXAMPLE_SIZE = 160 };

typedef struct {
    RunRequest request;
    WordList operands;
    double threads; /* 0: not given */
    const char *example;
    bool quiet, wants_example, wants_keys, wants_materials, answered;
} Arguments;

static Status parse(const Solver *solver, int argc, char **argv, Arguments *arguments) {
    RunRequest *request = &arguments->request;
    RunOptions *run = &request->options;
    const bool not_fdtd = !solver->has_fdtd_options;
    const Option options[] = {
        {"output", "OUT.h5", "the result (default: CASE.SOLVER.h5, here)", .letter = 'o',
         .text = &request->output},
        {"csv", "FILE", "also write a table; - is standard output", .text = &request->csv},
        {"set", "SECTION.KEY=VALUE", "override or add a key; may be repeated",
         .list = &request->overrides},
        {"plot", "DIR", "draw figures, and DIR/index.html", .text = &request->plot},
        {"threads", "N", "use N threads (default: all cores)", .number = &arguments->threads,
         .range = NUMBER_COUNT},
        {"plan", NULL, "print what would be run, its memory and time", .flag = &run->plan},
        {"quiet", NULL, "print only warnings and errors", .letter = 'q', .flag = &arguments->quiet},
        {"converge", "DB", "estimate the error; refine until it is under DB",
         .flag = &run->converge, .number = &run->converge_db, .range = NUMBER_POSITIVE,
         .unavailable = not_fdtd},
        {"checkpoint", "SECONDS", "save the state this often, in OUT.h5.checkpoint",
         .number = &run->checkpoint_seconds, .range = NUMBER_POSITIVE, .unavailable = not_fdtd},
        {"resume", NULL, "go on with a run that was stopped", .flag = &run->resume},
        EXPORT_OPTIONS(&request->exports),
        {"keys", NULL, "list the sections and keys of a case file", .flag = &arguments->wants_keys},
        {"materials", NULL, "list the built-in materials", .flag = &arguments->wants_materials},
    };
    char example[EXAMPLE_SIZE];
    snprintf(example, sizeof example, "%s hill.cfg --csv hill.csv --plot hill", solver->command);
    const Command command = {solver->command, "CASE.cfg", solver->summary,
                             example,         options,    COUNT_OF(options)};
    return command_parse(&command, argc, argv, &arguments->operands, &arguments->answered);
}

static Status dispatch(const Solver *solver, Arguments *arguments) {
    RunRequest *request = &arguments->request;
    if (arguments->wants_keys)
        case_print_keys(stdout);
    if (arguments->wants_materials)
        material_print_builtins(stdout);
    if (arguments->wants_keys || arguments->wants_materials)
        return STATUS_OK;
    if (arguments->operands.count != 1)
        return FAIL_INPUT("give one case file, not %zu: see %s --help", arguments->operands.count,
                          solver->command);
    request->case_path = arguments->operands.items[0];
    request->options.threads =
        arguments->threads > 0 ? (int)arguments->threads : omp_get_max_threads();
    omp_set_num_threads(request->options.threads);
    return run_case(solver, request);
}

int solver_main(const Solver *solver, int argc, char **argv) {
    static char program[NAME_SIZE];
    snprintf(program, sizeof program, "%.*s", (int)strcspn(solver->command, " "), solver->command);
    command_begin();
    Arguments arguments = {0};
    Status status = parse(solver, argc, argv, &arguments);
    log_configure(program, arguments.quiet);
    if (status == STATUS_OK && !arguments.answered)
        status = dispatch(solver, &arguments);
    free(arguments.operands.items);
    free(arguments.request.overrides.items);
    return command_end(program, status);
}
