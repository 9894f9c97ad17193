/* A rough forecast of waves that go back and forth between two faces, as between two cliffs. They
 * reach a receiver as a train of pulses with quiet gaps, each of which looks like the end. */
#ifndef TDWP_PLAN_BOUNCES_H
#define TDWP_PLAN_BOUNCES_H

#include "tdwp/plan/plan.h"

/* Sets the plan's `ringing` and `strong_ringing`. */
Status bounces_forecast(Plan *plan, const Contours *contours);

#endif
