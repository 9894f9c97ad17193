/* The findings as one JSON object. docs/commands.md lists the keys. */
#ifndef VALIDATE_JSON_H
#define VALIDATE_JSON_H

#include "validate/findings.h"

Status json_print_findings(const Findings *findings, FILE *stream);

#endif
