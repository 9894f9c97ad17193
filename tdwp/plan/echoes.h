/* A rough forecast of what reaches each receiver, and when.
 *
 * A window that is too short for an echo shows no sign of it if a quiet gap comes first. So the
 * planner sums, by physical optics, the single echoes of every corner and face, each dimmed by the
 * terrain's shadow. Only delays and orders of magnitude are taken from it. */
#ifndef TDWP_PLAN_ECHOES_H
#define TDWP_PLAN_ECHOES_H

#include "tdwp/plan/plan.h"

/* Fills in the plan's forecasts, whose positions are set. */
Status echoes_forecast(Plan *plan, const Contours *contours);

#endif
