/* The Kouyoumjian-Pathak wedge coefficient, in a form that is finite on every shadow boundary.
 *
 * Air fills 0 < phi < n pi, anticlockwise from face 0. `incoming` (phi') points from the edge back
 * towards the source and `outgoing` (phi) towards the receiver, in radians. The coefficient is a
 * weighted sum of four terms; on a conductor the weights are 1, 1, R, R, with R = -1 (soft) or +1
 * (hard). In 2D, L = s s'/(s + s') and the diffracted field is u D exp(-jks)/sqrt(s). */
#ifndef RAYTD_UTD_WEDGE_H
#define RAYTD_UTD_WEDGE_H

#include <complex.h>

/* The terms, by their angle e to a shadow boundary: pi + (phi - phi'), pi - (phi - phi'),
 * pi + (phi + phi') for the reflection in face n, and pi - (phi + phi') for that in face 0. */
enum { WEDGE_TERMS = 4 };

typedef struct {
    double sign;      /* +1 on the lit side, e > 0. At e = 0 the ray must count as blocked */
    double half_sine; /* |sin(e/2)| */
    double scale;     /* h = sin(e/2) / (n sin(e/2n)) */
    double cosine;    /* cos(e/2n) */
} WedgeTerm;

typedef struct {
    WedgeTerm terms[WEDGE_TERMS];
} WedgeAngles;

/* How each term's angle e changes with phi' and with phi. */
extern const double WEDGE_INCOMING_SENSE[WEDGE_TERMS], WEDGE_OUTGOING_SENSE[WEDGE_TERMS];

WedgeAngles wedge_angles(double n, double incoming, double outgoing);

/* The same without a sine or cosine, for many pairs of rays at one wedge. */
typedef struct {
    double n;
    double complex half_turn, wrap; /* exp(j pi/2n), exp(-j pi n) */
} WedgeShape;

typedef struct {
    double angle;
    double complex half, scaled; /* exp(j angle/2), exp(j angle/2n) */
} WedgeRay;

WedgeShape wedge_shape(double n);
WedgeRay wedge_ray(double n, double angle);
WedgeAngles wedge_angles_between(const WedgeShape *shape, const WedgeRay *incoming,
                                 const WedgeRay *outgoing);

/* Holm's weights, from the faces' reflection coefficients, each taken at the grazing angle of the
 * ray nearer to that face. Ordering the rays so makes D reciprocal. Exact for a conductor. */
void wedge_weights(double incoming, double outgoing, double complex face_0, double complex face_n,
                   double complex weights[WEDGE_TERMS]);

/* The four terms T, and their slopes T' = dT/de, for callers that weight them themselves. */
void wedge_terms(const WedgeAngles *angles, double distance, double k,
                 double complex terms[WEDGE_TERMS]);
void wedge_slope_terms(const WedgeAngles *angles, double distance, double k,
                       double complex slopes[WEDGE_TERMS]);

/* D, for the distance parameter L in metres and the wavenumber k. */
double complex wedge_coefficient(const WedgeAngles *angles, const double complex *weights,
                                 double distance, double k);

/* The analytic impulse response of D, at a time in the upper half plane. */
double complex wedge_impulse_response(const WedgeAngles *angles, const double complex *weights,
                                      double distance, double complex time);

#endif
