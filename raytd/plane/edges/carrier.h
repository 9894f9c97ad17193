/* The two ways to carry a field from leg to leg.
 *
 * The edge chain keeps the whole field across each leg. Every term of the wedge coefficient is an
 * integral over a half line, and chaining these integrals gives slope diffraction of all orders.
 * Plain UTD keeps one amplitude, with L from the two legs at each edge. */
#ifndef RAYTD_PLANE_EDGES_CARRIER_H
#define RAYTD_PLANE_EDGES_CARRIER_H

#include "raytd/plane/edges/filter.h"
#include "raytd/plane/edges/transverse.h"
#include "raytd/utd/wedge.h"

/* A leg as it meets an edge. */
typedef struct {
    const WedgeRay *ray;
    double length;
    const LegEnd *end;
} Meeting;

/* A wedge term's weight, and whether it takes and feeds the plain (0) or mirrored (1) field. */
typedef struct {
    double complex weight;
    int in, out;
} TermRoute;

typedef struct Carrier Carrier;
struct Carrier {
    Tone tone;
    const Transverse *across;
    bool per_wave;
    size_t width; /* doubles in one field, its mirrored copy included */
    size_t row;   /* they are rows of this many, real and imaginary in turn */
    /* Adds to the zeroed `field` what a leg from the source brings to its edge; or, for a leg to a
     * receiver, what the receiver makes of each source at the edge. */
    void (*antenna)(const Carrier *, const LegFilter *, bool receives, double *field);
    /* Adds what an edge radiates from one leg into another. */
    void (*diffract)(const Carrier *, const Edge *, const Meeting *in, const double *field,
                     const Meeting *out, double *sources);
    /* Adds to the zeroed `field` what `sources` at a leg's start bring to its end. */
    void (*travel)(const Carrier *, const LegFilter *, const double *sources, double *field);
    /* The received field, from the sources at an edge and the result of `antenna`. */
    double complex (*receive)(const Carrier *, const LegFilter *, const double *sources,
                              const double *field);
};

enum { MOST_FIELD_WIDTH = 2 * FIELD_ROWS * MOST_NODES };

/* `across` is lent. */
Carrier chain_carrier(Tone tone, const Transverse *across);
Carrier amplitude_carrier(Tone tone);

/* Holm's weights, split between the two legs, with what a wall's end lets through. */
void route_terms(const Edge *edge, const Meeting *in, const Meeting *out,
                 TermRoute routes[WEDGE_TERMS]);

#endif
