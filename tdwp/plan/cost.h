/* What a plan will take. All in double, so that no size can overflow. */
#ifndef TDWP_PLAN_COST_H
#define TDWP_PLAN_COST_H

#include "tdwp/plan/plan.h"

/* Sets the plan's updates, seconds and bytes. */
Status cost_estimate(Plan *plan);

/* Bytes of all the waveforms, were they wanted. */
double cost_of_waveforms(const Plan *plan);

#endif
