/* What a leg does to the plane waves that make up a ray, at one frequency.
 *
 * Across a leg the field is taken along the complex line eta = y/sqrt(jk), y real and positive to
 * the left. There a plane wave exp(j kappa y) is tilted by -j kappa/sqrt(jk), and a leg of length s
 * damps it by exp(-s kappa^2/2). A lossy face reflects each wave at its own angle, which gives a
 * pole in kappa: the surface wave. Over flat ground the sum of the waves is Norton's formula. */
#ifndef RAYTD_PLANE_EDGES_FILTER_H
#define RAYTD_PLANE_EDGES_FILTER_H

#include "raytd/plane/edges/network.h"

typedef struct {
    const Boundary *boundary;
    const Antennas *antennas;
    double frequency, k;
    Fade fade;
} Tone;

/* A reflection coefficient (kappa - zero)/(kappa - pole). */
typedef struct {
    double complex zero, pole;
} Mirror;

/* How the two faces of an edge treat the leg that starts or ends there. If the nearer one is lossy
 * it is a Mirror, and the field is carried twice: plain, and as that face reflects it. */
typedef struct {
    double complex reflection[2]; /* 1 for the mirrored face */
    double complex transmission[2];
    int mirrored; /* 0, 1 or NONE */
} LegEnd;

/* Further lossy reflections are taken at the ray's angle. */
enum { MOST_MIRRORS = 24 };

typedef struct {
    double length, parity;
    double complex gain; /* all that is the same for every wave, but for 1/sqrt(length) */
    double complex tilt; /* of a wave, per unit of kappa, for the patterns */
    PatternSeries source, receiver;
    double ks;
    LegEnd start, end;
    Mirror start_mirror, end_mirror, mirrors[MOST_MIRRORS];
    int mirror_count;
} LegFilter;

/* A plane wave and its weights. Index 0 is the plain field and 1 the mirrored one: it enters as
 * in[0] plain + in[1] mirrored, and leaves as out[0] and out[1] times that. */
typedef struct {
    double complex kappa, in[2], out[2];
} Wave;

/* Sums over kappa take the midpoints of steps 2 pi/period, out to this many 1/sqrt(length). */
#define WAVE_REACH 5.0

/* The period for a leg that has an antenna at one end, in sqrt(length), and its waves a side. */
#define ANTENNA_PERIOD 12.0
enum { ANTENNA_WAVES = 10 };

/* Without `per_wave`, every face is taken at the ray's own angle. */
void leg_filter(const Tone *tone, const LegSet *set, const Leg *leg, bool per_wave,
                LegFilter *filter);

static inline bool filter_has_poles(const LegFilter *filter) {
    return filter->mirror_count > 0 || filter->start.mirrored != NONE ||
           filter->end.mirrored != NONE;
}

/* The wave at a real kappa, its input weights times `scale`. */
Wave filter_wave(const LegFilter *filter, double kappa, double complex scale);

/* A sum over kappa with this period misses the poles that lie near the real axis. Each becomes one
 * more wave, whose full weight (2 pi j times its residue, with the Gaussian of `length`) is written
 * here; filter_pole_share of it belongs in the sum. Returns how many, at most MOST_MIRRORS + 2. */
int filter_pole_waves(const LegFilter *filter, double length, double period, Wave *waves);
double complex filter_pole_share(const Wave *wave, double period);

/* The field of a leg that runs from the source to a receiver. */
double complex filter_whole_ray(const LegFilter *filter);

#endif
