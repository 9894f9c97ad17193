/* The two ends of a 2D link, in terms of the scalar field u that rays carry (Ey, or eta0 Hy). */
#ifndef RAYTD_PLANE_ANTENNAS_H
#define RAYTD_PLANE_ANTENNAS_H

#include "common/case/case.h"
#include "raytd/utd/fresnel.h"

/* A dipole, or a field component other than u, weights a ray by axis . direction of travel. */
typedef struct {
    bool directional;
    Vec2 axis;
} Pattern;

/* A pattern near one ray: value + slope d + curvature d^2, for a tilt d to the left. */
typedef struct {
    double value, slope, curvature;
} PatternSeries;

/* A Gaussian spread is a row of these. */
typedef struct {
    Vec2 position;
    double weight;
} Emitter;

typedef struct {
    FieldKind kind;
    Pattern source, receiver;
    Emitter *emitters; /* those in the air */
    size_t emitter_count;
    Emitter *free_emitters; /* the whole source, for E0 */
    size_t free_count;
} Antennas;

/* Fills zeroed antennas, good up to the wavenumber `k`. Release them also after a failure. */
Status antennas_create(const Case *problem, double k, Antennas *antennas);
void antennas_release(Antennas *antennas);

PatternSeries pattern_series(const Pattern *pattern, Vec2 direction);

/* Both patterns on a ray of electrical length `ks`, with the first correction in 1/ks. The
 * receiver's series is in the tilt at the source. */
double complex patterns_mean(PatternSeries source, PatternSeries receiver, double ks);

/* Scales the square of a tilt. A series in 1/ks means nothing much within a radian of an antenna,
 * and is faded out there. */
static inline double near_field_fade(double ks) {
    return fmin(1, ks * ks);
}

/* E0, on the scale on which a line source gives exp(-jkr)/sqrt(r). */
double complex antennas_free_field(const Antennas *antennas, Vec2 receiver, double k);

#endif
