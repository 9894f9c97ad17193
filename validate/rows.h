/* The comparison of each row as CSV: the errors, and the improving factor cf at each point. */
#ifndef VALIDATE_ROWS_H
#define VALIDATE_ROWS_H

#include "validate/findings.h"

/* "-" is standard output. It needs two results, or a result and measured levels. */
Status rows_save(const Findings *findings, const char *path);

#endif
