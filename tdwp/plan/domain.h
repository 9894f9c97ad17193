/* The region to simulate, and the lattice over it. */
#ifndef TDWP_PLAN_DOMAIN_H
#define TDWP_PLAN_DOMAIN_H

#include "tdwp/plan/plan.h"

/* Sets the plan's range, height and lattice, given its cell and the time to listen. The domain
 * holds the antennas, and whatever could echo to them in that time. Beyond it the scene runs
 * straight on through the absorbers. STATUS_BAD_INPUT if the lattice would be too large to index.
 */
Status domain_lay_out(Plan *plan);

/* The column nearest to a range in metres. */
int domain_column(const Plan *plan, double x);

#endif
