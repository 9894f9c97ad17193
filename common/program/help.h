/* A command's --help and manual page, both from its table of options. */
#ifndef COMMON_PROGRAM_HELP_H
#define COMMON_PROGRAM_HELP_H

#include "common/program/options.h"

void help_print(const Command *command, FILE *stream);

/* In the macros of man(7). */
void help_print_manual(const Command *command, FILE *stream);

#endif
