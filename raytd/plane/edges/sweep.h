/* The field on every leg of a network at one frequency. Each step is linear, so all the rays that
 * share a leg are carried together, and the cost grows with the pairs of legs, not with the rays.
 */
#ifndef RAYTD_PLANE_EDGES_SWEEP_H
#define RAYTD_PLANE_EDGES_SWEEP_H

#include "raytd/plane/edges/carrier.h"

typedef struct {
    const Network *network;
    Carrier carrier;
    double *fields; /* [leg, width] at each leg's end */
    double *powers; /* [leg] the sum of their squares */
    LegEnd *ends;   /* [leg] */
    bool settled;   /* false if rays going to and fro could not be summed, and were cut short */
} Sweep;

/* Fills a zeroed sweep with all rays of up to `diffractions` edges, or with RAY_LIMIT_AUTO as many
 * as matter. Release it also after a failure. */
Status sweep_run(const Network *network, Carrier carrier, int diffractions, Sweep *sweep);
void sweep_release(Sweep *sweep);

/* What a sweep holds, in bytes. */
double sweep_bytes(const Network *network, const Carrier *carrier);

/* The field that a leg of `set` brings to its receiver. If the leg starts at an edge and `shares`
 * is not NULL, it gets the part of each leg that comes into that edge. */
double complex sweep_receive(const Sweep *sweep, const LegSet *set, const Leg *leg,
                             double complex *shares);

/* Whether rays along these two legs are strong enough to follow. */
bool sweep_joins(const Leg *in, const Leg *out);

#endif
