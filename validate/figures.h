/* validate's --plot: the tables and every figure of the findings, on one page. */
#ifndef VALIDATE_FIGURES_H
#define VALIDATE_FIGURES_H

#include "validate/findings.h"

Status figures_draw(const Findings *findings, const char *folder);

#endif
