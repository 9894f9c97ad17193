/* Amplitude-only UTD, and the weights of a wedge's terms. */
#include "raytd/plane/edges/carrier.h"

#include "common/constants.h"

/* In a corner sharper than this, in pi, rays reflect twice in either order. */
static const double SHARP_CORNER = 0.75;

/* A term that reflects the incoming leg in one face and the outgoing leg in one; NONE for none. */
static inline TermRoute route(const Meeting *in, int in_face, const Meeting *out, int out_face) {
    TermRoute made = {.weight = 1};
    if (in_face != NONE) {
        made.weight = in->end->reflection[in_face];
        made.in = in->end->mirrored == in_face;
    }
    if (out_face != NONE) {
        made.weight *= out->end->reflection[out_face];
        made.out = out->end->mirrored == out_face;
    }
    return made;
}

/* What passes straight through the end of a wall, or the corner of two. */
static double complex leak(const Edge *edge, const Meeting *in, const Meeting *out) {
    if (edge->shape.n <= 1 || in->end->transmission[0] == 0)
        return 0;
    const double complex first = (in->end->transmission[0] + out->end->transmission[0]) / 2;
    const double complex second = (in->end->transmission[1] + out->end->transmission[1]) / 2;
    return edge->shape.n >= 2 ? first : first * second;
}

void route_terms(const Edge *edge, const Meeting *in, const Meeting *out,
                 TermRoute routes[WEDGE_TERMS]) {
    const int in_face = in->ray->angle > out->ray->angle, out_face = 1 - in_face;
    routes[in_face] = route(in, in_face, out, out_face);
    routes[out_face] = edge->shape.n < SHARP_CORNER
                           ? route(in, out_face, out, in_face)
                           : (TermRoute){.weight = 1 - leak(edge, in, out)};
    routes[3 - in_face] = route(in, in_face, out, NONE);
    routes[3 - out_face] = route(in, NONE, out, out_face);
}

static double complex value_of(const double *field) {
    return CMPLX(field[0], field[1]);
}

static void add_value(double *field, double complex value) {
    field[0] += creal(value);
    field[1] += cimag(value);
}

static double complex leg_gain(const LegFilter *filter) {
    return filter->gain * (filter->source.value * filter->receiver.value / sqrt(filter->length));
}

static void antenna(const Carrier *carrier, const LegFilter *filter, bool receives, double *field) {
    (void)carrier;
    (void)receives;
    add_value(field, leg_gain(filter));
}

static void diffract(const Carrier *carrier, const Edge *edge, const Meeting *in,
                     const double *field, const Meeting *out, double *sources) {
    TermRoute routes[WEDGE_TERMS];
    route_terms(edge, in, out, routes);
    double complex weights[WEDGE_TERMS];
    for (int i = 0; i < WEDGE_TERMS; i++)
        weights[i] = routes[i].weight;
    const WedgeAngles angles = wedge_angles_between(&edge->shape, in->ray, out->ray);
    const double distance = in->length * out->length / (in->length + out->length);
    add_value(sources,
              value_of(field) * wedge_coefficient(&angles, weights, distance, carrier->tone.k));
}

static void travel(const Carrier *carrier, const LegFilter *filter, const double *sources,
                   double *field) {
    (void)carrier;
    add_value(field, value_of(sources) * leg_gain(filter));
}

static double complex receive(const Carrier *carrier, const LegFilter *filter,
                              const double *sources, const double *field) {
    (void)carrier;
    (void)filter;
    return value_of(sources) * value_of(field);
}

Carrier amplitude_carrier(Tone tone) {
    return (Carrier){.tone = tone,
                     .width = 2,
                     .row = 1,
                     .antenna = antenna,
                     .diffract = diffract,
                     .travel = travel,
                     .receive = receive};
}
