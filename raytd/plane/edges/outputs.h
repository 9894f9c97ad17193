/* A receiver's path list and waveform, from the legs that reach it. */
#ifndef RAYTD_PLANE_EDGES_OUTPUTS_H
#define RAYTD_PLANE_EDGES_OUTPUTS_H

#include "raytd/plane/edges/method.h"

/* `sweeps` has one for each gain frequency. A listed path is a leg from the source, or a pair of
 * legs that meet at its last edge. It stands for all rays that end with those legs, and is drawn
 * along the shortest of them. */
Status edges_list_paths(const EdgeScene *scene, const Sweep *const *sweeps, const LegSet *set,
                        Site *site);

/* `diffracted` is the field of all legs from edges at every bin, or NULL if there is none. It is
 * overwritten. */
Status edges_make_waveform(const EdgeScene *scene, const LegSet *set, double complex *diffracted,
                           Site *site);

#endif
