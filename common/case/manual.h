/* The reference of case files, made from the schema. docs/case-file.md is its output. */
#ifndef COMMON_CASE_MANUAL_H
#define COMMON_CASE_MANUAL_H

#include <stdio.h>

/* Prints it as Markdown. */
void case_print_keys(FILE *stream);

#endif
