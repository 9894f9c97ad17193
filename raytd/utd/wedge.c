/* Kouyoumjian and Pathak (1974), with each cotangent and its transition function merged into one
 * scaled error function; the time-domain form is that of Rousseau and Pathak (1995). */
#include "raytd/utd/wedge.h"

#include "common/constants.h"

#include <cerf.h>
#include <stdbool.h>

const double WEDGE_INCOMING_SENSE[WEDGE_TERMS] = {-1, 1, 1, -1};
const double WEDGE_OUTGOING_SENSE[WEDGE_TERMS] = {1, -1, 1, -1};

static WedgeTerm wedge_term(double n, double angle) {
    const double period = 2 * M_PI * n;
    const double e = angle - period * rint(angle / period);
    const double half_sine = sin(e / 2), scaled = e / (2 * n);
    return (WedgeTerm){.sign = e > 0 ? 1 : -1,
                       .half_sine = fabs(half_sine),
                       .scale = e == 0 ? 1 : half_sine / (n * sin(scaled)),
                       .cosine = cos(scaled)};
}

WedgeAngles wedge_angles(double n, double incoming, double outgoing) {
    const double difference = outgoing - incoming, sum = outgoing + incoming;
    return (WedgeAngles){{wedge_term(n, M_PI + difference), wedge_term(n, M_PI - difference),
                          wedge_term(n, M_PI + sum), wedge_term(n, M_PI - sum)}};
}

void wedge_grazing_sines(double n, double incoming, double outgoing, double *face_0,
                         double *face_n) {
    *face_0 = fabs(sin(fmin(incoming, outgoing)));
    *face_n = fabs(sin(n * M_PI - fmax(incoming, outgoing)));
}

void wedge_weights(double incoming, double outgoing, double complex face_0, double complex face_n,
                   double complex weights[WEDGE_TERMS]) {
    const bool ordered = incoming <= outgoing;
    weights[ordered ? 0 : 1] = face_0 * face_n;
    weights[ordered ? 1 : 0] = 1;
    weights[2] = face_n;
    weights[3] = face_0;
}

/* sqrt(jX), X = 2 k L sin^2(e/2) */
static double complex transition_argument(const WedgeTerm *term, double root_kl) {
    return CMPLX(root_kl * term->half_sine, root_kl * term->half_sine);
}

void wedge_terms(const WedgeAngles *angles, double distance, double k,
                 double complex terms[WEDGE_TERMS]) {
    const double root_kl = sqrt(k * distance), size = -sqrt(distance) / 2;
    for (int i = 0; i < WEDGE_TERMS; i++) {
        const WedgeTerm *term = &angles->terms[i];
        terms[i] = size * term->sign * term->scale * term->cosine *
                   cerfcx(transition_argument(term, root_kl));
    }
}

void wedge_slope_terms(const WedgeAngles *angles, double distance, double k,
                       double complex slopes[WEDGE_TERMS]) {
    const double root_kl = sqrt(k * distance);
    const double complex size = distance * sqrt(k / (4 * M_PI)) * CMPLX(1, 1);
    for (int i = 0; i < WEDGE_TERMS; i++) {
        const WedgeTerm *term = &angles->terms[i];
        const double complex x = transition_argument(term, root_kl);
        const double complex transition = sqrt(M_PI) * x * cerfcx(x); /* F(X) */
        slopes[i] = size * (term->scale * term->scale) * (1 - transition);
    }
}

double complex wedge_coefficient(const WedgeAngles *angles, const double complex *weights,
                                 double distance, double k) {
    double complex terms[WEDGE_TERMS], sum = 0;
    wedge_terms(angles, distance, k, terms);
    for (int i = 0; i < WEDGE_TERMS; i++)
        sum += weights[i] * terms[i];
    return sum;
}

double complex wedge_slope(const WedgeAngles *angles, const double complex *weights,
                           const double *sense, double distance, double k) {
    double complex slopes[WEDGE_TERMS], sum = 0;
    wedge_slope_terms(angles, distance, k, slopes);
    for (int i = 0; i < WEDGE_TERMS; i++)
        sum += sense[i] * weights[i] * slopes[i];
    return sum;
}

double complex wedge_impulse_response(const WedgeAngles *angles, const double complex *weights,
                                      double distance, double complex time) {
    const double complex root = csqrt(time);
    const double root_delay = sqrt(2 * distance / SPEED_OF_LIGHT);
    double complex sum = 0;
    for (int i = 0; i < WEDGE_TERMS; i++) {
        const WedgeTerm *term = &angles->terms[i];
        const double real = creal(root), imaginary = cimag(root) + root_delay * term->half_sine;
        const double size =
            term->sign * term->scale * term->cosine / (real * real + imaginary * imaginary);
        sum += weights[i] * CMPLX(size * real, -size * imaginary);
    }
    return -sqrt(distance) / (2 * M_PI) * J * sum / root;
}
