/* Tells the user what was chosen, and what about it deserves a warning. */
#ifndef TDWP_PLAN_REPORT_H
#define TDWP_PLAN_REPORT_H

#include "tdwp/plan/plan.h"

/* As notices, or on standard output for --plan. */
void plan_describe(const Plan *plan, bool to_output);

void plan_warn(const Plan *plan);

const char *mode_name(FdtdMode mode);

#endif
